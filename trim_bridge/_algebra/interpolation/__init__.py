"""Takes an evaluator. Gives its polynomial modulo a prime, at a cost that follows the number of terms.

Read throws.py first for the idea, and then solver.py.
"""
