"""Primes with many roots of unity, Fourier transforms modulo them, and discrete logarithms."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import count, product
from math import prod
from random import Random

import numpy as np

from trim_adapters import flint_modular as modular

from ..._compiled.library import LANES, Loops, lanes
from ..._core import costs
from ..._core.errors import LimitError
from ..._jobs.workers import Workers
from ..arithmetic.batches import PRIME_LIMIT, Array, Batches, blocks

# Every length divides p - 1. None is divisible by 2 or 3, since the exponents in an answer often all are.
_RADICES = {5: 3, 7: 2, 11: 1, 13: 1, 17: 1, 19: 1}
_LONGEST = prod(radix**power for radix, power in _RADICES.items())
LENGTHS = sorted(map(prod, product(*([radix**k for k in range(top + 1)] for radix, top in _RADICES.items()))))[1:]
_SHORTEST_COMPILED, _LONGEST_ON_LANES = 2000, 50_000  # entries
_LONGEST_ON_FEW_LANES = 5000  # with few rows, most lanes would be idle
_COLUMNS_TOGETHER, _ENTRIES_TOGETHER, _ENTRIES_PER_THREAD = 2**13, 2**20, 2**15
_SLOT_BITS = 17  # of the hash table of one subgroup, which should stay in the cache
_MIXER = 0x61C8864680B583EB
_LARGEST_TABLE = 1500  # of the logarithms in one subgroup


def length_from(least: float, used: Sequence[int] = ()) -> int:
    """The first length of a transform that is at least this, and has not been used."""
    for length in LENGTHS:
        if length >= least and length not in used:
            return length
    raise LimitError(f"this takes more than the limit of {_LONGEST:,} points at once")


def primes(rng: Random | None = None) -> Iterator[int]:
    """Those of 50 bits that have roots of unity of every length, in falling order: from the top, or a random start."""
    step, top = 2 * _LONGEST, PRIME_LIMIT - 2 - (rng.randrange(PRIME_LIMIT // 4) if rng else 0)
    return filter(modular.is_prime, range(top // step * step + 1, PRIME_LIMIT // 2, -step))


def has_logarithms(p: int) -> bool:
    return max(modular.prime_powers(p - 1).values()) <= _LARGEST_TABLE


class Fourier(Batches):
    _roots: Array = np.zeros(0, dtype=np.int64)
    _last_rows: tuple[object, list[Array]] = (None, [])

    @cached_property
    def generator(self) -> int:
        divisors = modular.prime_powers(self.p - 1)
        return next(g for g in count(2) if all(pow(g, (self.p - 1) // q, self.p) != 1 for q in divisors))

    def roots_of_unity(self, length: int) -> Array:
        """The last ones are kept, since a long throw asks for them piece by piece."""
        if len(self._roots) != length:
            self._roots = self.powers(pow(self.generator, (self.p - 1) // length, self.p), length)
        return self._roots

    def rows_of_powers(self, length: int, strides: list[int], count: int) -> Iterable[Array]:
        """For each stride, the first powers of that power of the root of unity of this order.

        Those for a piece of a throw are kept, since all its other pieces are multiples of them.
        """
        roots, steps = self.roots_of_unity(length), np.arange(count)
        rows = (roots[steps * stride % length] for stride in strides)
        if count < length and self._last_rows[0] != (length, strides, count):
            self._last_rows = (length, strides, count), list(rows)
        return self._last_rows[1] if count < length else rows

    def _transform(self, rows: Array, roots: Array) -> Array:
        """Cooley and Tukey's recursion along the last axis."""
        length = len(roots)
        radix = next(radix for radix in _RADICES if length % radix == 0)
        rest, digits = length // radix, np.arange(radix)
        rows = rows.reshape(-1, rest, radix).transpose(0, 2, 1)
        if rest > 1:
            rows = self._transform(rows, roots[::radix]).reshape(-1, radix, rest)
            rows = self.times(rows, roots[np.outer(digits, np.arange(rest))])
        matrix = roots[np.outer(digits, digits) * rest % length]
        return self.sum_of_products("kj,njm->nkm", matrix, rows).reshape(-1, length)

    def _transform_on_lanes(self, loops: Loops, rows: Array, roots: Array) -> None:
        """Each lane takes one row."""
        length, doubles = len(roots), self.reduce(roots).astype(float)
        source, target, parts = lanes(length), lanes(length), blocks(length, _COLUMNS_TOGETHER)
        for chosen in blocks(len(rows), LANES):
            own, done = rows[chosen], 1
            for part in parts:
                source[part, : len(own)] = self.reduce(own[:, part]).T
            while done < length:
                radix = next(radix for radix in _RADICES if length // done % radix == 0)
                loops.transform_stage(source, target, doubles, length, done, radix, self.p)
                source, target, done = target, source, done * radix
            for part in parts:
                own[:, part] = source[part, : len(own)].T

    def _transform_as_a_matrix(self, row: Array, roots: Array, workers: Workers) -> None:
        """One long row, by short transforms of its columns and then of its rows. That needs one copy of it."""
        height = max(n for n in LENGTHS if n * n <= len(row) and not len(row) % n)
        width = len(row) // height
        columns = row.reshape(height, width).T.copy()
        self._transform_in_place(columns, roots[::width], workers)
        for part in blocks(width, _COLUMNS_TOGETHER // height + 1):
            columns[part] = self.times(columns[part], roots[np.outer(np.arange(width)[part], np.arange(height))])
        self._transform_in_place(columns.T, roots[::height], workers)
        row[:] = columns.ravel()

    def _transform_in_place(self, rows: Array, roots: Array, workers: Workers | None = None) -> None:
        if len(roots) > (
            _LONGEST_ON_LANES if len(rows) > LANES // 2 else min(_LONGEST_ON_LANES, _LONGEST_ON_FEW_LANES)
        ):
            for row in rows:
                self._transform_as_a_matrix(row, roots, workers or Workers())
            return
        if workers and len(parts := blocks(len(rows), LANES * (_ENTRIES_PER_THREAD // (LANES * len(roots)) + 1))) > 1:
            transform = partial(self._transform_in_place, roots=roots)
            list(workers.in_threads(transform, (rows[part] for part in parts), rows.size * costs.TRANSFORMED_ENTRY))
            return
        if self.loops and rows.size >= _SHORTEST_COMPILED:
            self._transform_on_lanes(self.loops, rows, roots)
            return
        for chosen in blocks(len(rows), _ENTRIES_TOGETHER // len(roots) + 1):
            rows[chosen] = self._transform(rows[chosen], roots)

    def values(self, coefficients: Array) -> Array:
        """Of the polynomial in each row, at the powers of the root of unity whose order is the length of a row."""
        rows = coefficients.copy()
        self._transform_in_place(rows, self.roots_of_unity(rows.shape[1]))
        return rows

    def coefficients(self, values: Array, overwrite: bool = False, workers: Workers | None = None) -> Array:
        """The inverse of ``values``. With ``overwrite``, the result takes the place of the argument."""
        rows, length = values if overwrite else values.copy(), values.shape[1]
        for part in blocks(length, _COLUMNS_TOGETHER):
            rows[:, part] = self.times(rows[:, part], pow(length, -1, self.p))
        self._transform_in_place(rows, self.roots_of_unity(length), workers)
        # The inverse transform is the same one, with its entries from the second on reversed.
        for chosen in blocks(len(rows), _ENTRIES_TOGETHER // length + 1):
            rows[chosen, 1:] = rows[chosen, :0:-1]
        return rows

    def logarithms(self, values: Array) -> Array:
        """To the base ``generator``, by Pohlig and Hellman's method. The prime must pass ``has_logarithms``."""
        orders = _subgroup_orders(self.p)
        result, modulus = np.zeros(len(values), dtype=np.int64), 1
        for order, part in zip(orders, self._in_subgroups(values, orders)):
            residue = _table(self.p, order).logarithms(part + (part >> 63 & self.p))
            result += modulus * ((residue - result) % order * pow(modulus, -1, order) % order)
            modulus *= order
        return result

    def _in_subgroups(self, values: Array, orders: list[int]) -> list[Array]:
        if len(orders) == 1:
            return [values]
        first, second = orders[: len(orders) // 2], orders[len(orders) // 2 :]
        halves = ((first, second), (second, first))
        return [part for own, other in halves for part in self._in_subgroups(self.power(values, prod(other)), own)]


@cache
def _subgroup_orders(p: int) -> list[int]:
    orders = [1]
    for power in sorted(modular.prime_powers(p - 1).values()):
        orders[-1:] = [orders[-1] * power] if orders[-1] * power <= _LARGEST_TABLE else [orders[-1], power]
    return orders


def _slots(residues: Array) -> Array:
    return residues * _MIXER >> 64 - _SLOT_BITS & 2**_SLOT_BITS - 1


class _Logarithms:
    """Those of the roots of unity of one order, in a hash table. The few roots that share a slot are searched for."""

    def __init__(self, p: int, order: int) -> None:
        roots = Fourier(p).roots_of_unity(order) % p
        slots, self._rising = _slots(roots), np.argsort(roots)
        self._roots, self._table = roots[self._rising], np.zeros(2**_SLOT_BITS, dtype=np.int16)
        self._table[slots] = np.arange(order)
        self._table[slots[self._table[slots] != np.arange(order)]] = -1

    def logarithms(self, residues: Array) -> Array:
        found = self._table[_slots(residues)]
        shared = np.flatnonzero(found < 0)
        found[shared] = self._rising.take(np.searchsorted(self._roots, residues[shared]), mode="clip")
        return found


_table = lru_cache(maxsize=32)(_Logarithms)
