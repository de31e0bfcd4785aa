"""Takes a map or a system. Gives the minimal generators of its image's ideal, and says how complete the list is.

Read generators.py first. It gives the planner two routes: a basis of the whole ideal (whole.py), and by_degree.py.
"""
