"""What every other folder may import: errors, exact vectors and numerals, and counted work with its costs.

It takes and gives plain Python values. Read errors.py first.
"""
