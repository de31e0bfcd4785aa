"""Takes equations over a finite field. Gives Gröbner bases, their eliminants, and what random cuts show of an image.

Read bases.py first. It starts with buchberger.py, in plain Python, and hands larger work to f4.py and its compiled
loops. No library lets such a computation be replayed on many points at once, which is why these are ours.
"""
