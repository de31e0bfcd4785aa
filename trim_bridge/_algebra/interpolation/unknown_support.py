"""The terms of polynomials of which only the degrees are known.

Each throw is made again from a shifted start, which multiplies the term x^e by g^n, where the digits of n are the
exponents e. If a bucket holds one term, the ratio of its two sums is g^n, and a discrete logarithm gives e. Where the
digits do not fit one logarithm, the variables are split into groups, with one shift for each.
"""

from collections.abc import Callable, Sequence
from itertools import count
from math import comb, log
from random import Random
from typing import NamedTuple

import numpy as np

from ..._core import costs
from ..._core.errors import DoesNotFit, Unlucky, counted
from ..._jobs.machine import available_bytes, readable_bytes
from ..._jobs.report import detail
from ..._jobs.shelf import Shelf
from ..arithmetic.batches import PRIME_LIMIT, Array, blocks
from ..arithmetic.tables import smallest_type, sorting_keys
from .fourier import Fourier, length_from
from .known_support import Schedule
from .throws import BlackBox, Terms, Throw

_TIGHT = 2.2  # a known support costs less than a search if it has at most this many times the terms
_BLOCK = 2**14  # buckets that are examined together, so that they stay in the cache
_SAVED_TOGETHER = 2**18  # buckets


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


def _check_memory(n_terms: int, needed: int) -> None:
    if needed > (free := available_bytes()):
        raise DoesNotFit(
            f"the equation has about {counted(n_terms, 'term')} or more, which need {readable_bytes(needed)}; "
            f"the limit is the free memory of {readable_bytes(free)}"
        )


class _Buckets(NamedTuple):
    throw: Throw
    sums: list[Array]  # for each start
    changed: Array  # since the bucket was last examined


class _Peeling:
    def __init__(self, ring: Fourier, degrees: Sequence[int], start: list[int], shelf: Shelf) -> None:
        self._ring, self._degrees, self._base = ring, np.array(degrees), max(degrees) + 1
        per_group = int(log(PRIME_LIMIT // 4, max(2, self._base)))
        self._groups = np.array_split(np.arange(len(start)), -(-len(start) // per_group))
        self.starts = [start]
        for group in self._groups:
            shift = {i: pow(ring.generator, self._base**k, ring.p) for k, i in enumerate(group.tolist())}
            self.starts.append([x * shift.get(i, 1) % ring.p for i, x in enumerate(start)])
        self._throws: list[_Buckets] = []
        self._found: list[tuple[Terms, Array]] = []  # with their values at each start
        self._shelf = shelf

    def _single_terms(self, throw: Throw, sums: list[Array], buckets: Array) -> tuple[Terms, Array]:
        """A bucket of several terms gives exponents that seldom fit the degree and the bucket. If they do, the
        false term comes up again later with the opposite sign."""
        ring, values = self._ring, np.array([own[buckets] for own in sums])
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

    def _take_out(self, terms: Terms, values: Array, throws: list[_Buckets]) -> None:
        for throw, sums, changed in throws:
            places = throw.buckets(terms)
            changed[places] = True
            for row, own in zip(sums, values):
                self._ring.subtract_at(row, places, own)

    def _examine(self, throw: Throw, sums: list[Array], buckets: Array) -> None:
        """Find the terms that are alone in these buckets, and take them out of all throws."""

        def found_here(_: Shelf) -> list[Array]:
            found = [self._single_terms(throw, sums, buckets[part]) for part in blocks(len(buckets), _BLOCK)]
            owners, exponents = map(np.concatenate, zip(*(terms for terms, _ in found)))
            return [owners, exponents, np.hstack([values for _, values in found])]

        step = [self.starts[0], [own.throw for own in self._throws], len(self._found)]
        owners, exponents, values = self._shelf.remembered(step, found_here)
        self._found.append((Terms(owners, exponents), values))
        self._take_out(*self._found[-1], self._throws)

    def add(self, throw: Throw, tables: list[Array]) -> Array:
        """Peel as far as the throws now allow. Returns what is left in this one."""
        sums = [table.ravel() for table in tables]
        newest = _Buckets(throw, sums, np.ones(len(sums[0]), dtype=bool))
        self._throws.append(newest)
        for terms, values in self._found:
            self._take_out(terms, values, [newest])
        while any(own.changed.any() for own in self._throws):
            for throw, sums, changed in self._throws:
                buckets = np.flatnonzero(changed & (sums[0] != 0))
                changed[:] = False
                for part in blocks(len(buckets), _SAVED_TOGETHER):
                    self._examine(throw, sums, buckets[part])
        return newest.sums[0].reshape(tables[0].shape)

    def finish(self) -> tuple[Terms, Array]:
        """The terms with their values at the first start. All else is freed."""
        found, self._found, self._throws = self._found, [], []
        owners = np.concatenate([terms.owners for terms, _ in found])
        exponents = np.concatenate([terms.exponents for terms, _ in found])
        return Terms(owners, exponents), np.concatenate([values[0] for _, values in found])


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
    shelf: Shelf,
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
        _check_memory(total, costs.bytes_of_terms(total, width))
    if most <= max(few_points, _TIGHT * largest):
        total = sum(comb(degree + width, width) for degree in degrees if degree >= 0)
        _check_memory(total, costs.bytes_of_terms(total, width))
        tell_size(total, True)
        known = all_monomials(degrees, width)
        return known, Schedule(known).coefficients(ring, box, rng)
    detail(f"about {counted(total, 'term')}, from the empty buckets at {used[-1]:,} points")
    peeling = _Peeling(ring, degrees, start, shelf)
    for attempt in count():
        used.append(length_from(max(least, largest / 2, min(3 * largest, few_points)), used[-4:]))
        n_sums = used[-1] * len(degrees) * len(peeling.starts)
        _check_memory(total, 8 * n_sums)
        throw = Throw.random(used[-1], width, rng)
        estimates = _estimates(peeling.add(throw, box([(throw, shifted) for shifted in peeling.starts])))
        if not estimates.any():
            break
        if attempt >= 3 and estimates.max() > 0.8 * largest:  # terms share buckets more often than by chance
            least = 2 * used[-1]
        if used[-1] > 20 * (most + few_points):
            raise Unlucky
        largest = estimates.max()
    terms, scaled = _merged(ring, *peeling.finish())
    return terms, ring.times(scaled, ring.monomials([pow(x, -1, ring.p) for x in start], terms.exponents))
