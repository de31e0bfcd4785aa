"""The ways to a tropical variety. Each takes a problem and a run, and gives the variety, or None to pass."""
