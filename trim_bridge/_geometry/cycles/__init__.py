"""Weighted cycles: making them, pushing them forward, and refining them to fans."""
