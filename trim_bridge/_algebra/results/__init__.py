"""Takes tables of terms. Gives the values that a caller gets, and their text. Read equation.py first."""
