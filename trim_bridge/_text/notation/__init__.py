"""Takes text as mathematicians write it: our own syntax, and LaTeX. Gives a draft of the problem.

Here the order of the lines has no meaning, and products need no sign. plain.py and latex.py hold the two tables.
layout.py and items.py find the items, and names.py then decides what each name means.
"""
