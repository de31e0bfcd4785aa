"""Takes an oracle or a list of points. Gives a polytope, with its facets, faces, lattice points and volume.

Read polytope.py first, and then reconstruction.py.
"""
