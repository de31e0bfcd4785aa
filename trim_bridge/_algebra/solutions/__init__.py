"""The solutions of a system that has finitely many: a parametrization over Q, and exact decisions about its points.

Read solver.py first.
"""
