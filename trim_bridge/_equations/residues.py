"""Arrays of residues modulo a prime: machine words below 2^50, and Python's integers above."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from trim_adapters.flint_modular import Polynomial

from .._core.vectors import Rows

WORD_LIMIT = 2**50
_LIMB = 17  # three limbs hold a residue; 2^18 products of two limbs add up below 2^53
_BLOCK = 2**16  # entries, so that the temporaries stay in the cache

Array = Any


class Residues:
    def __init__(self, p: int) -> None:
        self.p = p
        self.dtype: Any = np.uint64 if p < WORD_LIMIT else object

    def array(self, values: Any) -> Array:
        return np.array(values, dtype=self.dtype)

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape, dtype=self.dtype)

    def times(self, a: Array, b: Array) -> Array:
        p = self.p
        if not 2**32 <= p < WORD_LIMIT:
            return a * b % p
        # Three roundings put the float quotient within 3/8 of a * b / p < 2^50, so its floor is off by
        # at most 1, and the remainder plus p lies in [0, 3p). Words wrap, which leaves that value right.
        quotient = (np.multiply(a, b, dtype=float) * (1 / p)).astype(np.uint64)
        remainder = a * b - quotient * p + p
        remainder = np.minimum(remainder, remainder - p)
        return np.minimum(remainder, remainder - p)

    def inverse(self, a: Array) -> Array:
        return self.array([pow(x, -1, self.p) if x else 0 for x in a.tolist()])

    def power(self, a: Array, exponent: int) -> Array:
        result = a if exponent else np.ones_like(a)
        for bit in bin(exponent)[3:]:
            result = self.times(result, result)
            if bit == "1":
                result = self.times(result, a)
        return result

    def matmul(self, a: Array, b: Array) -> Array:
        if self.dtype is object:
            return a.dot(b) % self.p
        shifts = range(0, self.p.bit_length(), _LIMB)
        result = self.zeros(len(a), b.shape[1])
        for k in range(0, len(b), 2**18):
            right = np.hstack([(b[k : k + 2**18] >> s & 2**_LIMB - 1).astype(float) for s in shifts])
            for s in shifts:
                exact = (a[:, k : k + 2**18] >> s & 2**_LIMB - 1).astype(float) @ right
                for t, part in zip(shifts, np.hsplit(exact.astype(np.uint64) % self.p, len(shifts))):
                    result = (result + self.times(part, pow(2, s + t, self.p))) % self.p
        return result

    def monomials(self, points: Array, support: Rows) -> Array:
        """The value of each monomial at each point: one row per point."""
        tables = []
        for x, column in zip(points.T, zip(*support)):
            exponents = sorted(set(column))
            powers = [self.power(x, exponents[0])]
            for previous, e in zip(exponents, exponents[1:]):
                powers.append(self.times(powers[-1], self.power(x, e - previous)))
            position = {e: k for k, e in enumerate(exponents)}
            tables.append((np.stack(powers, axis=1), np.array([position[e] for e in column])))
        result = np.ones((len(points), len(support)), dtype=self.dtype)
        step = _BLOCK // len(support) + 1
        for k in range(0, len(points), step):
            for i, (table, columns) in enumerate(tables):
                factor = table[k : k + step].take(columns, axis=1)
                result[k : k + step] = self.times(result[k : k + step], factor) if i else factor
        return result

    def evaluate(self, polynomials: Sequence[Polynomial], points: Array) -> Array:
        """One row per point, one column per polynomial."""
        support = sorted({key for f in polynomials for key in f})
        coefficients = self.array([[f.get(key, 0) % self.p for f in polynomials] for key in support])
        return self.matmul(self.monomials(points, support), coefficients)
