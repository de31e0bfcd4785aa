"""Errors, exact vectors, and the settings of one run. Every other folder may import this one."""
