"""The terms of polynomials of which only the degrees are known.

Each throw is made again from a shifted start, which multiplies the term x^e by g^n, where the digits of n are the
exponents e. If a bucket holds one term, the ratio of its two sums is g^n, and a discrete logarithm gives e. Where the
digits do not fit one logarithm, the variables are split into groups, with one shift for each.
"""

from collections.abc import Callable, Sequence
from itertools import count
from math import comb, log
from random import Random

import numpy as np

from ..._core import costs
from ..._core.errors import LimitError, Unlucky, counted
from ..._jobs.machine import available_bytes, readable_bytes
from ..._jobs.report import detail
from ..arithmetic.batches import PRIME_LIMIT, Array
from ..arithmetic.tables import smallest_type, sorting_keys
from .fourier import Fourier, length_from
from .known_support import Schedule
from .throws import BlackBox, Terms, Throw

_TIGHT = 2.2  # a known support costs less than a search if it has at most this many times the terms
_BLOCK = 2**14  # buckets that are examined together, so that they stay in the cache


def all_monomials(degrees: Sequence[int], width: int) -> Terms:
    rows, room = np.arange(len(degrees))[:, None], np.array(degrees)
    for _ in range(width):
        parent = np.repeat(np.arange(len(rows)), room + 1)
        exponent = np.arange(len(parent)) - np.repeat(np.cumsum(room + 1) - room - 1, room + 1)
        rows, room = np.column_stack([rows[parent], exponent]), room[parent] - exponent
    return Terms(rows[room >= 0, 0], rows[room >= 0, 1:])


def _estimates(sums: Array) -> Array:
    """For each polynomial, its number of terms from its share of empty buckets. With none empty it is too low."""
    length = sums.shape[1]
    return length * np.log(length / np.maximum((sums == 0).sum(axis=1), 0.5))


def _check_memory(terms: int, width: int) -> None:
    if (needed := terms * (costs.BYTES_PER_TERM + costs.BYTES_PER_EXPONENT * width)) > (free := available_bytes()):
        raise LimitError(
            f"the equation has about {counted(terms, 'term')} or more, which need {readable_bytes(needed)}; "
            f"the limit is the free memory of {readable_bytes(free)}"
        )


class _Peeling:
    def __init__(self, ring: Fourier, degrees: Sequence[int], start: list[int]) -> None:
        self._ring, self._degrees, self._base = ring, np.array(degrees), max(degrees) + 1
        per_group = int(log(PRIME_LIMIT // 4, max(2, self._base)))
        self._groups = np.array_split(np.arange(len(start)), -(-len(start) // per_group))
        self.starts = [start]
        for group in self._groups:
            shift = {i: pow(ring.generator, self._base**k, ring.p) for k, i in enumerate(group.tolist())}
            self.starts.append([x * shift.get(i, 1) % ring.p for i, x in enumerate(start)])
        self._throws: list[tuple[Throw, Array, Array]] = []  # each with its sums, and which buckets have changed
        self.found: list[tuple[Terms, Array]] = []  # with their values at each start

    def _single_terms(self, throw: Throw, sums: Array, buckets: Array) -> tuple[Terms, Array]:
        """A bucket of several terms gives exponents that seldom fit the degree and the bucket. If they do, the
        false term comes up again later with the opposite sign."""
        ring, values = self._ring, sums[:, buckets]
        ratios = ring.times(values[1:], ring.inverse(values[0]))
        exponents: Array = np.zeros((len(buckets), len(throw.strides)), dtype=smallest_type(self._base))
        fits = np.ones(len(buckets), dtype=bool)
        for group, number in zip(self._groups, ring.logarithms(ratios.ravel()).reshape(ratios.shape)):
            for i in group:
                higher = number // self._base
                number, exponents[:, i] = higher, number - higher * self._base
            fits &= number == 0
        terms = Terms((buckets // throw.length).astype(smallest_type(len(self._degrees))), exponents)
        fits &= exponents.sum(axis=1) <= self._degrees[terms.owners]
        fits[fits] = throw.buckets(terms.only(fits)) == buckets[fits]
        return terms.only(fits), values[:, fits]

    def _take_out(self, terms: Terms, values: Array, throws: list[tuple[Throw, Array, Array]]) -> None:
        for throw, sums, changed in throws:
            places = throw.buckets(terms)
            changed[places] = True
            for row, own in zip(sums, values):
                self._ring.subtract_at(row, places, own)

    def add(self, throw: Throw, tables: list[Array]) -> Array:
        """Peel as far as the throws now allow. Returns what is left in this one."""
        newest = np.stack(tables).reshape(len(tables), -1)
        self._throws.append((throw, newest, np.ones(newest.shape[1], dtype=bool)))
        if self.found:
            self._take_out(*self.result(), self._throws[-1:])
        while any(changed.any() for _, _, changed in self._throws):
            for throw, sums, changed in self._throws:
                buckets = np.flatnonzero(changed & (sums[0] != 0))
                changed[:] = False
                for k in range(0, len(buckets), _BLOCK):
                    self.found.append(self._single_terms(throw, sums, buckets[k : k + _BLOCK]))
                    self._take_out(*self.found[-1], self._throws)
        return newest[0].reshape(tables[0].shape)

    def result(self) -> tuple[Terms, Array]:
        terms, values = zip(*self.found)
        self.found = [(Terms(*map(np.concatenate, zip(*terms))), np.concatenate(values, axis=1))]
        return self.found[0]


def _merged(ring: Fourier, terms: Terms, values: Array) -> tuple[Terms, Array]:
    """Add up the terms that were found more than once."""
    keys = sorting_keys(np.column_stack(terms))
    order = np.argsort(keys[0]) if len(keys) == 1 else np.lexsort(keys)
    is_new = np.r_[True, np.any([np.diff(key[order]) != 0 for key in keys], axis=0)]
    sums = ring.reduce(np.add.reduceat(values[order], np.flatnonzero(is_new)))
    return terms.only(order[is_new]), sums


def find_terms(
    ring: Fourier,
    box: BlackBox,
    degrees: Sequence[int],
    width: int,
    few_points: int,
    rng: Random,
    tell_size: Callable[[int, bool], object] = lambda n_terms, is_estimate: None,
) -> tuple[Terms, Array]:
    """The terms, some perhaps zero, and their coefficients. A polynomial that is zero has the degree -1.

    ``few_points`` cost about as much as a call with a single one. ``tell_size`` is given each count of the terms, and
    whether that is an estimate rather than a lower bound.
    """
    start, most = [rng.randrange(1, ring.p) for _ in range(width)], comb(max(degrees) + width, width)
    least, used, largest = 0.0, list[int](), 0.0
    while most > max(few_points, _TIGHT * largest) and (not used or largest > 3 * used[-1]):
        used.append(length_from(max(few_points / 4, 0.7 * largest, 11)))
        estimates = _estimates(box([(Throw.random(used[-1], width, rng), start)])[0])
        largest, total = estimates.max(), int(estimates.sum())
        tell_size(total, bool(largest <= 3 * used[-1]))
        _check_memory(total, width)
    if most <= max(few_points, _TIGHT * largest):
        _check_memory(sum(comb(degree + width, width) for degree in degrees if degree >= 0), width)
        known = all_monomials(degrees, width)
        return known, Schedule(known).coefficients(ring, box, rng)
    detail(f"about {counted(total, 'term')}, from the empty buckets at {used[-1]:,} points")
    peeling = _Peeling(ring, degrees, start)
    for attempt in count():
        used.append(length_from(max(least, largest / 2, min(3 * largest, few_points)), used[-4:]))
        throw = Throw.random(used[-1], width, rng)
        estimates = _estimates(peeling.add(throw, box([(throw, shifted) for shifted in peeling.starts])))
        if not estimates.any():
            break
        if attempt >= 3 and estimates.max() > 0.8 * largest:  # terms share buckets more often than by chance
            least = 2 * used[-1]
        if used[-1] > 20 * (most + few_points):
            raise Unlucky
        largest = estimates.max()
        _check_memory(int(estimates.sum()) + used[-1] * len(degrees) // 4, width)
    terms, values = peeling.result()
    del peeling
    terms, scaled = _merged(ring, terms, values[0])
    return terms, ring.times(scaled, ring.monomials([pow(x, -1, ring.p) for x in start], terms.exponents))
