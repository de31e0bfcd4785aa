"""The public functions. Each takes text, a path or Python values, checks them, calls one wing, and gives a result.

Read implicitization.py first for the geometry, and equations.py for the algebra.
"""
