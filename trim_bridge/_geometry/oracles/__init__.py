"""Takes a cycle or a list of points. Gives an oracle: a function from a direction to the vertex that is least in it.

Read chambers.py first: every oracle is built on it.
"""
