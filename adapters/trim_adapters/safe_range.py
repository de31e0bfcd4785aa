"""The inputs on which the machine-arithmetic mixed volume engines can be trusted.

What matters is not the size of the exponents but that of the cells' determinants: PHCpack decides
signs in floats with a fixed tolerance, and goes wrong in five variables with exponents below 30.
benchmarks/safe_range.py holds the differential test, and docs/engines.md its figures.
"""

from collections.abc import Sequence
from itertools import combinations
from math import isqrt, prod

from .contracts import Rows, Vector

PHCPACK_DETERMINANT = 2 * 10**4


def shifted(support: Rows) -> list[Vector]:
    """The support moved into the positive orthant, as close to the origin as it goes."""
    corner = [min(column) for column in zip(*support)]
    return sorted({tuple(x - low for x, low in zip(point, corner)) for point in support})


def determinant_bound(supports: Sequence[Rows]) -> int:
    """Hadamard's bound on a determinant with one edge from each support. Zero if one is a monomial."""

    def squared_diameter(points: list[Vector]) -> int:
        if len(points) > 100:
            return sum(max(column) ** 2 for column in zip(*points))
        return max((sum((x - y) ** 2 for x, y in zip(a, b)) for a, b in combinations(points, 2)), default=0)

    return isqrt(prod(squared_diameter(shifted(support)) for support in supports))


def safe_for_phcpack(supports: Sequence[Rows]) -> bool:
    """Small determinants, and a Bezout number that fits the 32-bit result."""
    return (
        len(supports) >= 2
        and 0 < determinant_bound(supports) <= PHCPACK_DETERMINANT
        and prod(max(map(sum, shifted(support))) for support in supports) < 2**31
    )
