"""The quotient algebra of a system with finitely many solutions, modulo a prime."""

from typing import NamedTuple

import numpy as np

from ..._core.vectors import Vector, plus, unit
from ..._core.work import Work
from ..arithmetic.batches import Array
from .bases import AnyBasis
from .buchberger import Basis
from .eliminant import ONE
from .f4 import F4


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
        """Those in the first columns, each as its row, its column and its value."""
        end = np.searchsorted(self.columns, width)
        return list(zip(*(own[:end].tolist() for own in (self.rows, self.columns, self.values))))


def _from_f4(basis: F4, monomials: list[Vector], wanted: list[Vector]) -> Work[Quotient]:
    table, store, known = basis.space.monomials, basis.space.polynomials, set(monomials)
    rule_of = dict(zip(basis.leads(), basis.rules.tolist()))
    if others := [key for key in dict.fromkeys(wanted) if key not in known and key not in rule_of]:
        rule_of |= zip(others, (yield from basis.normal_forms([0] * len(others), table.padded(others))).tolist())
    numbers, own_numbers = (table.numbers(table.padded(own)) for own in (monomials, wanted))
    position = np.full(len(table.column_of), -1)
    position[numbers] = np.arange(len(monomials))
    owners = np.array([rule_of.get(key, 0) for key in wanted])  # number 0 is the constant 1
    _, starts, lengths = store.heads[owners].T
    columns = np.repeat(np.arange(len(wanted)), lengths)
    places = np.arange(len(columns)) - (np.cumsum(lengths) - lengths)[columns]
    terms = np.where(owners[columns] > 0, store.terms[starts[columns] + places], own_numbers[columns])
    values = store.values[starts[columns] + places].astype(np.int64) % basis.field.p
    return Quotient(len(monomials), len(wanted), position[terms], columns, values, owners[columns], places)


def _from_plain(basis: Basis, monomials: list[Vector], wanted: list[Vector]) -> Work[Quotient]:
    position, entries = {basis.order.pack(key): k for k, key in enumerate(monomials)}, []
    for column, key in enumerate(wanted):
        form = yield from basis.normal_form((1, basis.order.pack(key), ONE))
        entries += [(position[monomial], column, value) for monomial, value in zip(form.monomials, form.values)]
    rows, columns, values = np.array(entries, dtype=np.int64).T
    return Quotient(len(monomials), len(wanted), rows, columns, values, rows[:0], rows[:0])


def quotient_of(basis: AnyBasis, monomials: list[Vector]) -> Work[Quotient]:
    """``monomials`` are all the standard ones, with 1 first. The prime must be below 2^50."""
    width = len(monomials[0])
    wanted = [
        *(plus(key, unit(width - 1, width)) for key in monomials),
        monomials[0],
        *(unit(i, width) for i in range(width)),
    ]
    if isinstance(basis, F4):
        return (yield from _from_f4(basis, monomials, wanted))
    return (yield from _from_plain(basis, monomials, wanted))
