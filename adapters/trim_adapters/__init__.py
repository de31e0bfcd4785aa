"""One module per engine: the only code that imports or starts one.

This package is private to trim-bridge and may change in any release. It knows nothing of
``trim_bridge``. Only integers and fractions, in sequences or NumPy arrays, go in and come out.
"""
