"""Minimal generators of an ideal, one degree and one graded block at a time."""
