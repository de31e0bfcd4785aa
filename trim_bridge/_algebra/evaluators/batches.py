"""Arithmetic modulo a prime between 2^49 and 2^50, on NumPy arrays of 64-bit integers.

Every residue is below 2^50 in absolute value, and may be negative. A sum S of n such products is taken twice: in
wrapping integers, which gives S modulo 2^64, and in floats, whose error is below n²·2^48 in any order of adding. The
float gives a quotient q, and for n up to 128 the true S - q·p is below 2^63, so the integers hold it exactly.
"""

from functools import reduce
from typing import Any

import numpy as np

from ..._core.powers import by_squaring
from ..systems.polynomials import Unlucky

Array = Any

PRIME_LIMIT = 2**50
LONGEST_SUM = 128
_INVERTED_ONE_BY_ONE = 8


class Batches:
    def __init__(self, p: int) -> None:
        assert PRIME_LIMIT // 2 < p < PRIME_LIMIT
        self.p, self._reciprocal = p, 1 / p

    def _less_quotient(self, wrapped: Array, rough: Array) -> Array:
        rough *= self._reciprocal
        quotient = np.rint(rough, out=rough).astype(np.int64)
        quotient *= self.p
        return np.subtract(wrapped, quotient, out=quotient)

    def reduce(self, a: Array) -> Array:
        """From any 64-bit integers. A multiple of p becomes exactly 0, as it does in every method here."""
        return self._less_quotient(a, a.astype(float))

    def times(self, a: Array, b: Array) -> Array:
        return self._less_quotient(a * b, np.multiply(a, b, dtype=float))

    def sum_of_products(self, pattern: str, a: Array, b: Array, floats: tuple[Array, Array] | None = None) -> Array:
        """``numpy.einsum`` over at most LONGEST_SUM products. ``floats`` may hold a and b, converted already."""
        rough = np.einsum(pattern, *(floats or (a.astype(float), b.astype(float))))
        return self.reduce(self._less_quotient(np.einsum(pattern, a, b), rough))

    def apply(self, matrices: Array, vectors: Array, floats: Array = None) -> Array:
        """Each matrix times its vector. ``floats`` may hold the matrices, converted already."""
        floats = matrices.astype(float) if floats is None else floats
        total = None
        for k in range(0, max(1, vectors.shape[-1]), LONGEST_SUM):
            part = (..., slice(k, k + LONGEST_SUM))
            both = floats[part], vectors[part].astype(float)
            piece = self.sum_of_products("...ij,...j->...i", matrices[part], vectors[part], both)
            total = piece if total is None else self.reduce(total + piece)
        return total

    def inverse(self, a: Array) -> Array:
        """Montgomery's trick: invert the products of pairs, and multiply each by the other factor."""
        flat = a.ravel()
        if len(flat) <= _INVERTED_ONE_BY_ONE:
            if not flat.all():
                raise Unlucky
            return np.array([pow(x, -1, self.p) for x in flat.tolist()], dtype=np.int64).reshape(a.shape)
        pairs = (np.append(flat, 1) if len(flat) % 2 else flat).reshape(2, -1)
        return self.times(pairs[::-1], self.inverse(self.times(*pairs))).ravel()[: len(flat)].reshape(a.shape)

    def power(self, a: Array, exponent: int) -> Array:
        return by_squaring(self.times, a, exponent)

    def powers(self, base: int, count: int) -> Array:
        """1, base, base², ..."""
        table = np.array([pow(base, k, self.p) for k in range(min(count, 16))], dtype=np.int64)
        while len(table) < count:
            table = np.concatenate([table, self.times(table[: count - len(table)], pow(base, len(table), self.p))])
        return table

    def monomials(self, point: list[int], exponents: Array) -> Array:
        """The value at one point of each row of exponents."""
        values = np.ones(len(exponents), dtype=np.int64)
        for x, column in zip(point, exponents.T):
            values = self.times(values, self.powers(x, int(column.max(initial=0)) + 1)[column])
        return values

    def polynomial(self, exponents: Array, coefficients: Array, points: Array) -> Array:
        """The values of one polynomial at points that are given as one row for each variable."""
        tables = [np.ones_like(points)]
        while len(tables) <= exponents.max():
            tables.append(self.times(tables[-1], points))
        powers, total = np.stack(tables, axis=1), np.zeros(points.shape[1], dtype=np.int64)
        for k in range(0, len(exponents), LONGEST_SUM):
            factors = (own[column] for own, column in zip(powers, exponents[k : k + LONGEST_SUM].T))
            part = self.sum_of_products("t,tp->p", coefficients[k : k + LONGEST_SUM], reduce(self.times, factors))
            total = self.reduce(total + part)
        return total

    def subtract_at(self, target: Array, places: Array, values: Array) -> None:
        """Subtract each value at its place. Places may repeat, so the halves of the values are added up apart."""
        if not len(places):
            return
        order = np.argsort(places)
        places, values = places[order], values[order]
        starts = np.flatnonzero(np.diff(places, prepend=-1))
        distinct, low, high = (
            places[starts],
            np.add.reduceat(values & 2**25 - 1, starts),
            np.add.reduceat(values >> 25, starts),
        )
        target[distinct] = self.reduce(target[distinct] - low - self.times(self.reduce(high), 2**25))

    def relations(self, vectors: Array) -> Array:
        """For each stack of d + 1 vectors of length d, the weights of a relation whose last weight is 1.

        This is an LU decomposition without pivoting: it raises Unlucky unless all leading minors are nonzero.
        """
        count, _, d = vectors.shape
        lower, upper = np.zeros((count, d, d), dtype=np.int64), np.zeros((count, d + 1, d), dtype=np.int64)
        lower_floats, upper_floats = lower.astype(float), upper.astype(float)
        for k in range(d):  # upper is stored transposed, and has ones on its diagonal
            done = np.s_[:, k:, :k]
            column = self.reduce(vectors[:, k, k:] - self.apply(lower[done], upper[:, k, :k], lower_floats[done]))
            lower[:, k:, k] = lower_floats[:, k:, k] = column
            done = np.s_[:, k + 1 :, :k]
            row = self.reduce(vectors[:, k + 1 :, k] - self.apply(upper[done], lower[:, k, :k], upper_floats[done]))
            upper[:, k + 1 :, k] = upper_floats[:, k + 1 :, k] = self.times(row, self.inverse(column[:, :1]))
        weights = np.ones((count, d + 1), dtype=np.int64)
        for k in reversed(range(d)):
            later = np.s_[:, None, k + 1 :, k]
            weights[:, k] = -self.apply(upper[later], weights[:, k + 1 :], upper_floats[later])[:, 0]
        return weights
