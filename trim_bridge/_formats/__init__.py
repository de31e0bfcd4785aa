"""Stored results: reading them back, and writing them as text, JSON or Gfan files."""
