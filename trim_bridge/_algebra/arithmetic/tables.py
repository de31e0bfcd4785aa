"""A polynomial as two arrays, which hold millions of terms in little memory."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trim_adapters.flint_fields import Element, Field
from trim_adapters.flint_rings import Polynomial

from ..._core.vectors import Rows, Vector
from .batches import PRIME_LIMIT, Array, Batches, blocks, exact_sum, group_codes, variable_groups

LONG = 3000  # terms, from which arrays are quicker than dicts
_HIGHEST_EXPONENT = 10**6  # for a table of powers
_BLOCK, _TUPLES_AT_ONCE = 2**18, 2**14  # terms


def smallest_type(highest: int) -> type:
    """For integers of at most this absolute value."""
    return next((kind for kind in (np.int8, np.int16, np.int32, np.int64) if highest < np.iinfo(kind).max // 2), object)


def exponent_array(rows: Rows) -> Array:
    return np.array(rows, dtype=smallest_type(max(map(sum, rows))))


def coefficient_array(values: Sequence[int]) -> Array:
    return np.array(values, dtype=np.int64 if min(values) > -(2**62) and max(values) < 2**62 else object)


def largest_size(integers: Array) -> int:
    """The largest absolute value."""
    return max(int(integers.max()), -int(integers.min()))


def row_degrees(exponents: Array) -> Array:
    return exponents.sum(axis=1, dtype=object if exponents.dtype == object else np.int64)


def sorting_keys(exponents: Array) -> list[Array]:
    """Few columns that compare as the rows do, lexicographically."""
    lengths = [int(e) + 1 for e in exponents.max(axis=0, initial=0)]
    if exponents.dtype == object:
        return list(exponents.T)
    return [group_codes(exponents, group, lengths) for group in variable_groups(lengths, 2**62)]


def printed_order(exponents: Array) -> Array:
    """The numbers of the rows, by falling degree and then lexicographically."""
    parts = blocks(len(exponents), _BLOCK)
    degrees = np.concatenate(
        [(own := row_degrees(exponents[part])).astype(smallest_type(int(own.max()))) for part in parts]
    )
    degrees -= degrees.min()
    lengths = [int(degrees.max()) + 1, *(int(e) + 1 for e in exponents.max(axis=0))]
    if object in (degrees.dtype, exponents.dtype):
        return np.lexsort([*exponents.T[::-1], degrees])[::-1]
    groups = variable_groups(lengths, 2**62)
    keys = np.empty((len(groups), len(exponents)), dtype=np.int64)
    for part in parts:
        rows = np.column_stack([degrees[part], exponents[part]])
        keys[:, part] = [group_codes(rows, group, lengths) for group in groups]
    return (np.argsort(keys[0]) if len(keys) == 1 else np.lexsort(keys[::-1]))[::-1]


def without_inner_points(exponents: Array) -> Array:
    """A point between two others along an axis is no vertex, and that spares a hull most points."""
    for i in range(exponents.shape[1]):
        keys = sorting_keys(np.delete(exponents, i, axis=1))
        order = np.lexsort([exponents[:, i], *keys])
        is_first = np.zeros(len(order), dtype=bool)
        for key in (own[order] for own in keys):
            is_first[1:] |= key[1:] != key[:-1]
        is_first[0] = True
        exponents = exponents[order[is_first | np.roll(is_first, -1)]]
    return exponents


class Table(NamedTuple):
    """One row of exponents for each coefficient, in printed order. Long integers have the dtype object."""

    exponents: Array
    coefficients: Array

    @staticmethod
    def of(f: Polynomial) -> "Table":
        return Table(exponent_array(list(f)), coefficient_array(list(f.values()))).ordered()

    def ordered(self) -> "Table":
        order = printed_order(self.exponents)
        return Table(self.exponents[order], self.coefficients[order])

    def blocks_of_terms(self) -> Iterator[list[tuple[Vector, int]]]:
        for part in blocks(self.n_terms, _TUPLES_AT_ONCE):
            yield list(zip(map(tuple, self.exponents[part].tolist()), self.coefficients[part].tolist()))

    def as_dict(self) -> Polynomial:
        return dict(zip(map(tuple, self.exponents.tolist()), self.coefficients.tolist()))

    @property
    def n_terms(self) -> int:
        return len(self.coefficients)

    @property
    def degree(self) -> int:
        return sum(self.exponents[0].tolist())

    @property
    def height(self) -> int:
        """A bound on the bits of the sum of the absolute values of the coefficients."""
        return largest_size(self.coefficients).bit_length() + self.n_terms.bit_length()

    def embedded(self, columns: Sequence[int], width: int) -> "Table":
        """With its variables in these rising columns, among more."""
        if len(columns) == width:
            return self
        exponents = np.zeros((self.n_terms, width), dtype=self.exponents.dtype)
        exponents[:, list(columns)] = self.exponents
        return Table(exponents, self.coefficients)

    def modulo(self, p: int) -> "Table":
        """Monic, with coefficients from 1 to p - 1. Some coefficient must not be divisible by p."""
        residues = self.coefficients.astype(object) % p
        nonzero = np.flatnonzero(residues)
        residues = residues[nonzero] * pow(residues[nonzero[0]], -1, p) % p
        return Table(self.exponents[nonzero], residues.astype(np.int64) if p < 2**62 else residues)

    def values(self, field: Field, points: Sequence[Sequence[Element]]) -> list[Element]:
        if self.n_terms < LONG or field.degree > 1 or field.p >= PRIME_LIMIT or self.degree > _HIGHEST_EXPONENT:
            f = self.as_dict()
            return [field.value(f, point) for point in points]
        ring, totals = Batches(field.p), [0] * len(points)
        for part in blocks(self.n_terms, _BLOCK):
            residues = (self.coefficients[part] % field.p).astype(np.int64)
            for k, point in enumerate(points):
                totals[k] += exact_sum(ring.times(residues, ring.monomials(list(point), self.exponents[part])))
        return [total % field.p for total in totals]
