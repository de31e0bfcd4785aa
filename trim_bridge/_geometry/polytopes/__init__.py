"""Polytopes, and the routines that rebuild one from its vertex oracle."""
