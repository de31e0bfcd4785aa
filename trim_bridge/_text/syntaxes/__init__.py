"""Takes text in another program's syntax. Gives the same script as our own syntax would.

Each program has a file. Read syntax.py first for what they share; marks.py tells them apart.
"""
