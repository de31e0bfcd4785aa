"""Exact vectors, as tuples."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from fractions import Fraction
from itertools import accumulate, pairwise
from math import gcd, lcm
from operator import add, itemgetter, mul, neg, sub

from trim_adapters.contracts import Rows as Rows
from trim_adapters.contracts import Vector as Vector

Number = int | Fraction
Point = tuple[Number, ...]


def dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(map(mul, a, b))


def plus(a: Sequence[int], b: Sequence[int]) -> Vector:
    return tuple(map(add, a, b))


def minus(a: Sequence[int], b: Sequence[int]) -> Vector:
    return tuple(map(sub, a, b))


def negated(a: Sequence[int]) -> Vector:
    return tuple(map(neg, a))


def total(rows: Iterable[Sequence[int]], width: int) -> Vector:
    return tuple(map(sum, zip((0,) * width, *rows)))


def unit(i: int, width: int) -> Vector:
    return (0,) * i + (1,) + (0,) * (width - i - 1)


def primitive(a: Sequence[int]) -> Vector:
    divisor = gcd(*a)
    return tuple(a) if divisor <= 1 else tuple([x // divisor for x in a])


def restrict(a: Sequence[int], columns: Iterable[int]) -> Vector:
    return tuple([a[j] for j in columns])


def restricting(columns: Sequence[int]) -> Callable[[Sequence[int]], Vector]:
    """A function that picks these columns, which is quicker on many vectors than ``restrict``."""
    return itemgetter(*columns) if len(columns) > 1 else lambda a: restrict(a, columns)


def embed(a: Sequence[int], columns: Iterable[int], width: int) -> Vector:
    """The vector with these entries in these columns, and zero elsewhere."""
    row = [0] * width
    for j, x in zip(columns, a):
        row[j] = x
    return tuple(row)


def differences(points: Rows) -> list[Vector]:
    """Vectors that generate the lattice of differences of the points."""
    return [minus(point, points[0]) for point in points[1:]]


def corner_of(points: Iterable[Sequence[int]]) -> Vector:
    """The least value of each coordinate: for exponents, the monomial that divides them all."""
    return tuple(map(min, zip(*points)))


def blocks_of(lists: Iterable[Sized]) -> list[range]:
    """The places that each list takes, once all of them are joined into one."""
    return [range(start, end) for start, end in pairwise(accumulate(map(len, lists), initial=0))]


def ratio(numerator: Number, denominator: Number) -> Number:
    """The quotient: an int where it is whole."""
    value = Fraction(numerator, denominator)
    return value.numerator if value.denominator == 1 else value


def cleared(points: Sequence[Sequence[Number]]) -> tuple[list[Vector], int]:
    """The points times their least common denominator, and that denominator."""
    scale = lcm(*{x.denominator for point in points for x in point})
    return [tuple([x.numerator * (scale // x.denominator) for x in point]) for point in points], scale


def members(mask: int) -> Iterator[int]:
    """The indices in a set that is held as the bits of an integer, in increasing order."""
    if mask.bit_length() > 500 and mask.bit_count() > 30:  # one pass, rather than a long subtraction for each
        digits, i = bin(mask)[:1:-1], -1
        while (i := digits.find("1", i + 1)) >= 0:
            yield i
        return
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
