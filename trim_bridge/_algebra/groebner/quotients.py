"""The quotient algebra of a system with finitely many solutions, modulo a prime."""

from typing import NamedTuple

import numpy as np

from ..._core.vectors import Vector, plus, unit
from ..arithmetic.batches import Array


class Quotient(NamedTuple):
    """A sparse matrix with one row for each of the ``size`` standard monomials. Its entries are sorted by column.

    The first ``size`` columns multiply by the last variable. Then come the element 1, and each variable.
    From an F4 basis, each entry is the value at that ``place`` in the tail of the polynomial ``owner``.
    """

    size: int
    width: int
    rows: Array
    columns: Array
    values: Array
    owners: Array
    places: Array

    def entries(self, width: int) -> list[tuple[int, int, int]]:
        """The entries in the first columns, each as its row, its column and its value."""
        end = np.searchsorted(self.columns, width)
        return list(zip(*(array[:end].tolist() for array in (self.rows, self.columns, self.values))))


def column_monomials(monomials: list[Vector]) -> list[Vector]:
    """The monomials whose normal forms are the columns, given the standard ones."""
    width = len(monomials[0])
    variables = [unit(i, width) for i in range(width)]
    return [*(plus(key, variables[-1]) for key in monomials), monomials[0], *variables]
