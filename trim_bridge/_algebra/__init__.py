"""The wing for the coefficients typed. Takes a map or a system. Gives its equation, its ideal or its degree.

The data runs from a system to an evaluator, and from there to a polynomial. Read routes/solver.py first.
"""
