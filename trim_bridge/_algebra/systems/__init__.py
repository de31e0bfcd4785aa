"""What is to be eliminated: maps and systems with exact coefficients, and the checks on an answer."""
