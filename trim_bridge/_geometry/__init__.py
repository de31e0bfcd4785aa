"""The wing for generic coefficients. Takes supports. Gives fans and polytopes. It never imports the algebra.

The data runs from supports to an oracle, and from there to a polytope. Read cycles/cycle.py first, and then
polytopes/reconstruction.py.
"""
