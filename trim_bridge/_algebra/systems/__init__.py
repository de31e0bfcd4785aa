"""Takes polynomials with integer coefficients. Gives the two kinds of problem, a map and a system, in simple form.

Read maps.py and projection.py first.
"""
