"""Takes a polytope, a fan, an equation or a parametrization. Gives the bytes of a picture.

Each becomes a scene of points, lines and patches, which a library then draws. Read plot.py first.
"""
