"""Takes files, text and SymPy's expressions. Gives polynomial systems, relations and matrices.

Read reader.py first. It runs four steps, each of which can be tested alone: tokens.py cuts the text, grammar.py builds
trees, names.py decides what each name means, and evaluation.py multiplies the trees out.
"""
