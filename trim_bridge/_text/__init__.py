"""Takes files, text and SymPy's expressions. Gives polynomial systems, relations and matrices.

Read reader.py first. marks.py chooses one language for a text. tokens.py and parser.py then build trees from that
language's table. notation/ gives the trees their meaning for our own syntax and LaTeX, and programs/ for other
programs. The result is a frozen Script, which evaluation.py multiplies out.
"""
