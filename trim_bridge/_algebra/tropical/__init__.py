"""Tropical varieties for the coefficients typed. It takes a map or a system, and gives a weighted cycle or a polytope.

Read varieties.py first: it picks the route by the dimension.
"""
