"""Takes supports. Gives tropical varieties as cones with weights, and their images under linear maps.

Read cycle.py first.
"""
