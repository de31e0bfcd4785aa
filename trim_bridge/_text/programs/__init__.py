"""Takes text in another program's language. Gives a draft of the problem.

Each language has a file with its table, whose fields program.py explains. statements.py reads the statements in order,
session.py gives each its value, and outcome.py picks the problem from those values. Nothing is handed to the program.
"""
