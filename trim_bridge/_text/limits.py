"""Limits on input. docs/formats.md states them; past one, the message says "limit"."""

FILE_BYTES = 2 * 2**30
VARIABLES = 500
NESTING = 100
EXPONENT_DIGITS = 30
NUMBER_DIGITS = 20_000
DECIMAL_EXPONENT = 1000
COEFFICIENT_BITS = 200_000
# Multiplying out, counted in products of two small terms. A product of single terms is free.
EXPANSION = 1_000_000
# Terms times variables: the size of the table of exponents.
EXPONENT_TABLE = 50_000_000
DERIVATIVES = 100
# Of the functions that a text in another program's syntax defines and then calls.
CALLS = 100_000
