"""The algebra behind tropical varieties with typed coefficients: linear spaces, fibers, links and the traversal.

The routes in _tropical choose among these. Read traversal.py first.
"""
