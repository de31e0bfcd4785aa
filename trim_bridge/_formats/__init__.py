"""Takes results, and gives them as text, JSON or another program's file; and back again.

Read writers.py first, and then readers.py.
"""
