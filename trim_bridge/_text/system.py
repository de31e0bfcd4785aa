"""A list of polynomials or quotients, however it was given."""

from typing import NamedTuple

from .._core.errors import InputError
from .._core.vectors import Vector
from .algebra import Quotient
from .source import Source


class System(NamedTuple):
    variables: tuple[str, ...]
    entries: tuple[Quotient, ...]
    source: Source | None = None
    positions: tuple[int, ...] = ()
    has_coefficients: bool = True
    uses_valuation: bool = False  # whether the name of the valuation occurs in the input

    def error(self, entry: int, cause: str) -> InputError:
        """An error placed at one entry of the list."""
        if self.source is None:
            return InputError(f"polynomial {entry + 1}: {cause}")
        return self.source.error(self.positions[entry], cause)

    def supports(self) -> list[list[Vector]]:
        """The exponents of each polynomial, in the order written."""
        for i, (numerator, denominator) in enumerate(self.entries):
            if denominator is not None:
                raise self.error(i, "expected a Laurent polynomial: only implicitize and equation divide by a sum")
            if not numerator:
                raise self.error(i, "this polynomial is zero once like terms are collected")
        return [list(entry.numerator) for entry in self.entries]
