"""Errors and exact arithmetic on vectors and numerals. Every other folder may import this one."""
