"""Takes a system and one of its kept variables, the axis. Gives an evaluator: a black box from values of the other
kept variables to the eliminant in the axis, at many points at once.

Read learning.py first, and then replay.py.
"""
