"""Takes integers, and gives NumPy arrays of residues and of terms. Read batches.py first."""
