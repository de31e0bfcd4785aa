"""Text in: decoding, and the parsers of polynomials, matrices and sectioned files."""
