"""Equations and ideals: the choice of route, the lift to Q, and the results as values."""
