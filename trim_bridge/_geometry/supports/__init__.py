"""Takes supports, which are lists of exponent vectors. Gives their hulls, faces, normal fans and mixed volumes.

Read hulls.py first.
"""
