"""Takes a caller's options. Gives a run: the settings, workers, checkpoint and progress of one computation.

Read run.py first.
"""
