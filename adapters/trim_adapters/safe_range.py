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


def _squared_diameter(support: Rows) -> int:
    """For many points, a bound on it."""
    if len(points := shifted(support)) > 100:
        return sum(max(column) ** 2 for column in zip(*points))
    return max((sum((x - y) ** 2 for x, y in zip(a, b)) for a, b in combinations(points, 2)), default=0)


def _degree(support: Rows) -> int:
    return max(map(sum, shifted(support)))


def determinant_bound(supports: Sequence[Rows]) -> int:
    """Hadamard's bound on a determinant with one edge from each support. Zero if one is a monomial."""
    return isqrt(prod(map(_squared_diameter, supports)))


def safe_for_phcpack(supports: Sequence[Rows]) -> bool:
    """Small determinants, and a Bezout number that fits the 32-bit result."""
    return (
        len(supports) >= 2
        and 0 < determinant_bound(supports) <= PHCPACK_DETERMINANT
        and prod(map(_degree, supports)) < 2**31
    )


def safe_for_gfan(supports: Sequence[Rows]) -> bool:
    """Whether a sum of n of Gfan's minors fits 32 bits. It notices only some overflows, and errs on the others.

    Its homotopies put unit simplices in the place of some supports, and a simplex of its degree d around one. A minor
    may also take a second edge from one support, and none from another. So two rows may each be d times longer.
    """
    if len(supports) < 2 or not all(squares := list(map(_squared_diameter, supports))):
        return False
    minor = (isqrt(prod(max(2, own) for own in squares)) + 1) * max(map(_degree, supports)) ** 2
    return len(supports) * minor < 2**31
