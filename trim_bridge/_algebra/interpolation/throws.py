"""Throwing the terms of polynomials into buckets, by evaluating at roots of unity.

At the points x_i = a_i·ω^(t_i·j), for ω of order r, the term c·x^e takes the values c·a^e·ω^(j·t·e). So a Fourier
transform of the r values gives r buckets, where bucket k holds the sum of c·a^e over the terms with t·e = k modulo r.
A term that is alone in its bucket can be read off, and taken out of its buckets in other throws, which leaves more
terms alone. About 1.3 points for each term suffice. This peeling is how an invertible Bloom filter is read.
"""

from collections.abc import Callable, Sequence
from math import gcd
from random import Random
from typing import NamedTuple

import numpy as np

from ..arithmetic.batches import Array
from .fourier import Fourier

_BLOCK = 2**12  # terms, so that they stay in the cache


class Terms(NamedTuple):
    """The monomials of several polynomials: for each, the number of its polynomial and a row of exponents."""

    owners: Array
    exponents: Array

    def only(self, chosen: Array | slice) -> "Terms":
        return Terms(self.owners[chosen], self.exponents[chosen])


class Throw(NamedTuple):
    length: int
    strides: list[int]

    @staticmethod
    def random(length: int, width: int, rng: Random) -> "Throw":
        units = (t for t in iter(lambda: rng.randrange(length), None) if gcd(t, length) == 1)
        return Throw(length, [next(units) for _ in range(width)])

    def buckets(self, terms: Terms) -> Array:
        """The bucket of each term. Those of polynomial k start at k times the length."""
        own, strides = np.empty(len(terms.owners), dtype=np.int64), np.array(self.strides, dtype=np.int64)
        for k in range(0, len(own), _BLOCK):
            own[k : k + _BLOCK] = terms.exponents[k : k + _BLOCK].astype(np.int64) @ strides
        return terms.owners.astype(np.int64) * self.length + own % self.length

    def points(self, ring: Fourier, start: Sequence[int]) -> Array:
        """One row for each variable."""
        roots, steps = ring.roots_of_unity(self.length), np.arange(self.length)
        points = np.empty((len(start), self.length), dtype=np.int64)
        for row, stride, x in zip(points, self.strides, start):
            row[:] = ring.times(roots[steps * stride % self.length], x)
        return points

    def values(self, ring: Fourier, start: Sequence[int], terms: Terms, coefficients: Array) -> Array:
        """Those of one known polynomial at the points."""
        sums = np.zeros(self.length, dtype=np.int64)
        ring.subtract_at(
            sums, self.buckets(terms), -ring.times(coefficients, ring.monomials(list(start), terms.exponents))
        )
        return ring.values(sums[None])[0]


# From throws, each with its first point, to their buckets: one row for each polynomial.
BlackBox = Callable[[Sequence[tuple[Throw, Sequence[int]]]], list[Array]]
