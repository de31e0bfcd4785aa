"""Takes what people type: named coordinates, sines, roots, derivatives and control nets. Gives a map or a system.

Read problem.py first.
"""
