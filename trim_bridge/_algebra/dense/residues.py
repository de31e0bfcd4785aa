"""Arrays of residues modulo a prime: machine words below 2^63, and Python's integers above."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from trim_adapters import flint_modular as modular
from trim_adapters import flint_words as words
from trim_adapters.flint_modular import Polynomial

from ..._core.powers import by_squaring
from ..._core.vectors import Rows

_WORD_LIMIT = 2**63  # the sum of two residues fits a word; every product is FLINT's
_BLOCK = 2**15  # entries, so that the temporaries stay in the cache

Array = Any


class Residues:
    def __init__(self, p: int) -> None:
        self.p = p
        self._in_words = p < _WORD_LIMIT and words.usable()
        self.dtype: Any = np.uint64 if self._in_words else object

    def array(self, values: Any) -> Array:
        return np.array(values, dtype=self.dtype)

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape, dtype=self.dtype)

    def times(self, a: Array, b: Array) -> Array:
        return words.times(a, b, self.p) if self._in_words else a * b % self.p

    def inverse(self, a: Array) -> Array:
        return self.array([pow(x, -1, self.p) if x else 0 for x in a.tolist()])

    def power(self, a: Array, exponent: int) -> Array:
        return by_squaring(self.times, a, exponent)

    def matmul(self, a: Array, b: Array) -> Array:
        if not (a.size and b.size):
            return self.zeros(len(a), b.shape[1])
        return words.product(a, b, self.p) if self._in_words else a.dot(b) % self.p

    def kernel(self, matrix: Array) -> Array:
        """One column for each basis vector. It ends with a 1, at a column that depends on earlier ones."""
        width = matrix.shape[1]
        if not matrix.size:
            return np.eye(width, dtype=self.dtype)
        if self._in_words:
            return words.kernel(matrix, self.p)
        return self.array(modular.kernel(matrix.ravel().tolist(), width, self.p)).reshape(-1, width).T

    def independent_columns(self, matrix: Array) -> Array:
        return np.delete(matrix, [np.flatnonzero(relation)[-1] for relation in self.kernel(matrix).T], axis=1)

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
