"""The hot loops. Each takes NumPy arrays and numbers, and works in place.

They are Python, which Numba compiles once for each kind of processor. The rest of the package imports only library.py,
which loads the machine code without Numba. Read that first, and then residues.py for the arithmetic.
"""
