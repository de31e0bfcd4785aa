"""Takes equations over a finite field. Gives Gröbner bases, their eliminants, and what random cuts show of an image.

Read bases.py first. It starts with buchberger.py, in plain Python, and hands larger work to f4.py and its compiled
loops. They are ours because the computation must be replayed on many points at once. Groebner.jl can do that, but
only from Julia, and msolve replays one prime at a time.
"""
