"""Takes lists of points. Gives the group of permutations that affine maps induce on them, and its orbits.

Read finding.py first.
"""
