"""The syntaxes of other programs, one in each file. marks.py recognizes them, and syntax.py has what they share."""
