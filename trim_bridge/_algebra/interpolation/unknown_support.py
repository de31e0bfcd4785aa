"""The terms of polynomials of which only the degrees are known.

Each throw is made again from a shifted start, which multiplies the term x^e by g^n, where the digits of n are the
exponents e. If a bucket holds one term, the ratio of its two sums is g^n, and a discrete logarithm gives e. Where the
digits do not fit one logarithm, the variables are split into groups, with one shift for each. To need few groups, each
digit is only as large as the degree in its variable.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate
from math import comb, log
from operator import mul
from random import Random
from typing import NamedTuple

import numpy as np

from ..._core import costs
from ..._core.errors import DoesNotFit, Unlucky, counted
from ..._core.vectors import unit
from ..._jobs.machine import available_bytes, readable_bytes, return_freed_memory
from ..._jobs.report import detail
from ..._jobs.shelf import Shelf
from ..._jobs.workers import Workers
from ..arithmetic.batches import PRIME_LIMIT, Array, blocks, variable_groups
from ..arithmetic.tables import smallest_type, sorting_keys
from .fourier import Fourier, length_from
from .known_support import Schedule
from .throws import BlackBox, Group, Request, Terms, Throw, grouped_by_size

_TIGHT = 2.2  # a known support costs less than a search if it has at most this many times the terms
_ESTIMATED_FROM, _SURE_SHARE = 10_000, 0.6  # a throw this long counts terms while its length^0.4 buckets stay empty
_ROUGH_FROM, _FEW_EMPTY = 10**6, 3  # in a throw this long, so few empty buckets give a count that is worth telling
_BLOCK = 2**14  # buckets that are examined together, so that they stay in the cache
_SAVED_TOGETHER = 2**17  # buckets
_BUCKETS_AFTER_FOLDING = 1.5  # for each term that is left
_MOST_SUMMANDS = 2**12  # residues, whose sum fits a word


def all_monomials(degrees: Sequence[int], width: int) -> Terms:
    kind = smallest_type(max(len(degrees), *degrees))
    rows: Array = np.arange(len(degrees), dtype=kind)[:, None]
    room = np.array(degrees)
    for _ in range(width):
        parent = np.repeat(np.arange(len(rows)), room + 1)
        exponent = np.arange(len(parent)) - np.repeat(np.cumsum(room + 1) - room - 1, room + 1)
        rows, room = np.column_stack([rows[parent], exponent.astype(kind)]), room[parent] - exponent
    return Terms(rows[room >= 0, 0], rows[room >= 0, 1:])


def _estimates(sums: Array) -> Array:
    """For each polynomial, its number of terms from its share of empty buckets. With none empty it is too low."""
    length = sums.shape[1]
    return length * np.log(length / np.maximum((sums == 0).sum(axis=1), 0.5))


def _check_memory(n_terms: int, needed: int, jobs: int) -> None:
    if (needed := needed + jobs * costs.BYTES_PER_WORKER) > (free := available_bytes()):
        raise DoesNotFit(
            f"the equation has about {counted(n_terms, 'term')} or more, which need {readable_bytes(needed)}; "
            f"the limit is the free memory of {readable_bytes(free)}"
        )


class _Digits:
    """How the exponents of a term are read from logarithms. Each is below its base."""

    def __init__(self, bases: list[int]) -> None:
        self.bases, self.groups = bases, variable_groups(bases, PRIME_LIMIT // 4)

    def starts(self, ring: Fourier, start: list[int]) -> list[list[int]]:
        """The start itself, and then its shift for each group."""
        found = [start]
        for group in self.groups:
            weights = dict(zip(group, accumulate((self.bases[i] for i in group), mul, initial=1)))
            shift = {i: pow(ring.generator, weight, ring.p) for i, weight in weights.items()}
            found.append([x * shift.get(i, 1) % ring.p for i, x in enumerate(start)])
        return found

    def exponents(self, logarithms: Array) -> tuple[Array, Array]:
        """From one row for each group. Also whether each column had no more digits than these."""
        exponents: Array = np.zeros((len(self.bases), logarithms.shape[1]), dtype=smallest_type(max(self.bases)))
        fits = np.ones(logarithms.shape[1], dtype=bool)
        for group, number in zip(self.groups, logarithms):
            for i in group:
                higher = number // self.bases[i]
                number, exponents[i] = higher, number - higher * self.bases[i]
            fits &= number == 0
        return exponents.T, fits


def _digits_for(box: BlackBox, degrees: Sequence[int], start: list[int], n_points: float) -> _Digits:
    """For a search of about this many points. A throw along one variable alone shows the exponents of that variable."""
    width, length = len(start), length_from(max(degrees) + 1)
    digits = _Digits([max(degrees) + 1] * width)
    if len(digits.groups) == 1 or n_points < 4 * width * length:
        return digits
    everything = [Group(list(range(len(degrees))))]
    tables = box([Request(Throw(length, list(unit(i, width))), start, everything) for i in range(width)])
    return _Digits([int(np.flatnonzero(sums.any(axis=0)).max(initial=0)) + 1 for (sums,) in tables])


class _Buckets(NamedTuple):
    throw: Throw
    sums: list[Array]  # for each start
    changed: Array  # since the bucket was last examined


class _Peeling:
    """Of the polynomials with these numbers. ``largest`` estimates how many terms are left in one of them."""

    def __init__(
        self,
        ring: Fourier,
        degrees: Sequence[int],
        rows: list[int],
        start: list[int],
        digits: _Digits,
        shelf: Shelf,
        workers: Workers,
    ) -> None:
        self._ring, self._degrees, self._start, self._digits = ring, np.take(degrees, rows), start, digits
        self._shifts = digits.starts(ring, [1] * len(start))[1:]
        self.rows, self.largest, self.least = rows, 0.0, 0.0
        self._throws: list[_Buckets] = []
        self._found: list[tuple[Terms, Array]] = []  # with their values at the start
        self._shelf, self._workers = shelf, workers

    @property
    def lengths(self) -> list[int]:
        return [own.throw.length for own in self._throws]

    def _single_terms(self, throw: Throw, sums: list[Array], buckets: Array) -> tuple[Terms, Array]:
        """A bucket of several terms gives exponents that seldom fit the degree and the bucket. If they do, the
        false term comes up again later with the opposite sign."""
        ring, values = self._ring, np.array([own[buckets] for own in sums])
        ratios = ring.times(values[1:], ring.inverse(values[0]))
        exponents, fits = self._digits.exponents(ring.logarithms(ratios.ravel()).reshape(ratios.shape))
        terms = Terms((buckets // throw.length).astype(smallest_type(len(self._degrees))), exponents)
        fits &= exponents.sum(axis=1) <= self._degrees[terms.owners]
        fits[fits] = throw.buckets(terms.only(fits)) == buckets[fits]
        return terms.only(fits), values[:, fits]

    def _take_out(self, terms: Terms, values: Iterable[Array], throws: list[_Buckets]) -> None:
        for throw, sums, changed in throws:
            places = throw.buckets(terms)
            changed[places] = True
            for row, own in zip(sums, values):
                self._ring.subtract_at(row, places, own)

    def _examine(self, throw: Throw, sums: list[Array], buckets: Array) -> None:
        """Find the terms that are alone in these buckets, and take them out of all throws."""

        def found_here(_: Shelf) -> list[Array]:
            parts = (buckets[part] for part in blocks(len(buckets), _BLOCK))
            seconds = len(buckets) * costs.EXAMINED_BUCKET
            found = list(self._workers.in_threads(partial(self._single_terms, throw, sums), parts, seconds))
            owners, exponents = map(np.concatenate, zip(*(terms for terms, _ in found)))
            return [owners, exponents, np.hstack([values for _, values in found])]

        step = [self._start, self._digits.bases, self.rows, [own.throw for own in self._throws], len(self._found)]
        owners, exponents, values = self._shelf.remembered(step, found_here)
        self._found.append((Terms(owners, exponents), values[0].copy()))
        self._take_out(Terms(owners, exponents), values, self._throws)

    def add(self, throw: Throw, tables: list[Array]) -> None:
        """Peel as far as the throws now allow."""
        sums = [table.ravel() for table in tables]
        newest = _Buckets(throw, sums, np.ones(len(sums[0]), dtype=bool))
        self._throws.append(newest)
        for terms, values in self._found:
            shifted = (self._ring.times(values, self._ring.monomials(own, terms.exponents)) for own in self._shifts)
            self._take_out(terms, [values, *shifted], [newest])
        n_before, n_parts = _estimates(sums[0].reshape(tables[0].shape)), len(self._found)
        while any(own.changed.any() for own in self._throws):
            for throw, sums, changed in self._throws:
                buckets = np.flatnonzero(changed & (sums[0] != 0))
                changed[:] = False
                for part in blocks(len(buckets), _SAVED_TOGETHER):
                    self._examine(throw, sums, buckets[part])
        for terms, _ in self._found[n_parts:]:
            n_before -= np.bincount(terms.owners, minlength=len(self.rows))
        # The buckets that peeling has emptied make the second estimate too low. But it is exact about 0.
        left = _estimates(newest.sums[0].reshape(tables[0].shape))
        before, self.largest = self.largest, np.where(left > 0, np.maximum(n_before, left), 0).max()
        if len(self._throws) > 3 and self.largest > 0.8 * before:  # terms share buckets more often than by chance
            self.least = 2 * throw.length
        if self.largest:
            self._throws = list(map(self._folded, self._throws))

    def _folded(self, buckets: _Buckets) -> _Buckets:
        """Where few terms are left, adding up the buckets gives a shorter throw, which holds them in less memory."""
        least = max(_BUCKETS_AFTER_FOLDING * self.largest, _BLOCK, buckets.throw.length / _MOST_SUMMANDS)
        step = buckets.throw.step_for(least, self.lengths)
        if step == 1:
            return buckets
        sums = [self._ring.reduce(own.reshape(len(self.rows), step, -1).sum(axis=1)).ravel() for own in buckets.sums]
        return _Buckets(buckets.throw.every(step), sums, np.zeros(len(sums[0]), dtype=bool))

    def finish(self) -> tuple[Terms, Array]:
        """The terms with their coefficients. All else is freed."""
        ring, found, self._found, self._throws = self._ring, self._found, [], []
        owners = np.array(self.rows, dtype=smallest_type(max(self.rows)))[
            np.concatenate([own.owners for own, _ in found])
        ]
        terms = Terms(owners, np.concatenate([own.exponents for own, _ in found]))
        values = np.concatenate([own for _, own in found])
        del found
        terms, values = _merged(ring, terms, values)
        inverse = [pow(x, -1, ring.p) for x in self._start]
        for part in blocks(len(values), _SAVED_TOGETHER):
            values[part] = ring.times(values[part], ring.monomials(inverse, terms.exponents[part]))
        return terms, values


def _merged(ring: Fourier, terms: Terms, values: Array) -> tuple[Terms, Array]:
    """Add up the terms that were found more than once."""
    keys = sorting_keys(np.column_stack(terms))
    order = np.argsort(keys[0]) if len(keys) == 1 else np.lexsort(keys)
    is_new = np.zeros(len(order), dtype=bool)
    while keys:
        key = keys.pop()[order]
        is_new[0], is_new[1:] = True, is_new[1:] | (key[1:] != key[:-1])
    if is_new.all():
        return terms, values
    return terms.only(order[is_new]), ring.reduce(np.add.reduceat(values[order], np.flatnonzero(is_new)))


def _count_terms(
    box: BlackBox,
    n_rows: int,
    start: list[int],
    most: int,
    few_points: int,
    rng: Random,
    tell_size: Callable[[int, bool], object],
    jobs: int,
) -> tuple[Array, Throw, Array]:
    """For each polynomial an estimate, from ever longer throws; and the last throw, with its buckets."""
    estimates, length, width = np.zeros(n_rows), 0, len(start)
    throw, sums = Throw(0, []), np.zeros((n_rows, 0), dtype=np.int64)
    while most > max(few_points, _TIGHT * estimates.max()):
        least = 0.7 * estimates.max()
        if length > _ESTIMATED_FROM:  # the shortest throw that can count them, or show that they do not fit
            n_full = int((estimates > _SURE_SHARE * length * log(length)).sum())
            least = min(
                least / 2, max(1.5 * length, available_bytes() / costs.bytes_of_terms(n_full, width) / log(least))
            )
        length = length_from(max(few_points / 4, least, 11))
        throw = Throw.random(length, width, rng)
        estimates = _estimates(sums := box([Request(throw, start, [Group(list(range(n_rows)))])])[0][0])
        is_estimate = bool(estimates.max() <= length * (_SURE_SHARE * log(length) if length > _ESTIMATED_FROM else 3))
        is_nearly_sure = length > _ROUGH_FROM and (sums == 0).sum(axis=1).min() >= _FEW_EMPTY
        tell_size(total := int(estimates.sum()), bool(is_estimate or is_nearly_sure))
        _check_memory(total, costs.bytes_of_terms(total, width), jobs)
        if is_estimate:
            break
    return estimates, throw, sums


def find_terms(
    ring: Fourier,
    box: BlackBox,
    degrees: Sequence[int],
    width: int,
    few_points: int,
    rng: Random,
    shelf: Shelf,
    tell_size: Callable[[int, bool], object] = lambda n_terms, is_estimate: None,
    workers: Workers | None = None,
) -> list[tuple[Terms, Array]]:
    """In parts: the terms, some perhaps zero, and their coefficients. A zero polynomial has the degree -1.

    ``few_points`` cost about as much as a call with a single one. ``tell_size`` is given each count of the terms, and
    whether that is an estimate rather than a lower bound.
    """
    start, most = [rng.randrange(1, ring.p) for _ in range(width)], comb(max(degrees) + width, width)
    jobs = (workers := workers or Workers()).jobs
    estimates, throw, sums = _count_terms(box, len(degrees), start, most, few_points, rng, tell_size, jobs)
    if most <= max(few_points, _TIGHT * estimates.max()):
        total = sum(comb(degree + width, width) for degree in degrees if degree >= 0)
        _check_memory(total, costs.bytes_of_terms(total, width), jobs)
        tell_size(total, True)
        known = all_monomials(degrees, width)
        return [(known, Schedule(*known).coefficients(ring, box, len(degrees), rng))]
    detail(f"about {counted(total := int(estimates.sum()), 'term')}, from the empty buckets at {throw.length:,} points")
    digits = _digits_for(box, degrees, start, estimates.max())
    waiting = [_Peeling(ring, degrees, rows, start, digits, shelf, workers) for rows in grouped_by_size(estimates)]
    for own in waiting:
        own.largest = estimates[own.rows].max()
    found, used, starts = [], [throw.length], digits.starts(ring, start)
    count = [sums[own.rows] for own in waiting] if throw.length > estimates.max() / 3 else []
    del sums
    while waiting := [own for own in waiting if own.largest]:
        if count:  # its throw is long enough to serve as the first
            groups = [Group(own.rows) for own in waiting]
        else:
            wanted = [max(own.least, own.largest / 2, min(3 * own.largest, few_points)) for own in waiting]
            throw = Throw.after(used[-4:], max(wanted), width, rng)
            used.append(throw.length)
            if throw.length > 20 * (most + few_points):
                raise Unlucky
            groups = [Group(own.rows, throw.step_for(least, own.lengths)) for own, least in zip(waiting, wanted)]
        _check_memory(total, 8 * len(starts) * sum(len(rows) * throw.length // step for rows, step in groups), jobs)
        given, count = [count[: len(waiting)]] if count else [], []
        tables = given + box([Request(throw, shifted, groups) for shifted in starts[len(given) :]])
        for own, group in reversed(list(zip(waiting, groups))):  # the small ones first, which free their buckets
            own.add(throw.every(group.step), [at_start.pop() for at_start in tables])
            found += [] if own.largest else [own.finish()]
            return_freed_memory(total)
    return found
