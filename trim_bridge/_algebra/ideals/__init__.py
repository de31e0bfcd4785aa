"""Takes a map or a system. Gives the minimal generators of its image's ideal, and says how complete the list is.

Read generators.py first. It runs two ways by turns: whole.py, from a basis of the whole ideal, and by_degree.py.
"""
