"""Compile the loops ahead of their first use: python -m trim_bridge._compiled"""

from .library import is_available, loops

if is_available():
    loops()
