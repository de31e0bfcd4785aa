"""The coefficients of polynomials whose monomials are known."""

from collections.abc import Iterator
from random import Random

import numpy as np

from ..._core.errors import Unlucky
from ..arithmetic.batches import Array
from .fourier import LENGTHS, Fourier, length_from
from .throws import BlackBox, Terms, Throw

_BUCKETS_PER_TERM = 0.41  # in each of three throws; peeling random buckets succeeds from 0.407 on


class Schedule:
    """Throws that determine these terms, and the order in which to peel them. It serves every prime."""

    def __init__(self, terms: Terms) -> None:
        self.terms, self.throws = terms, list[Throw]()
        self._rounds: list[tuple[int, Array]] = []  # a throw, and terms that are then alone in its buckets
        rng, width = Random(0), terms.exponents.shape[1]
        waiting = np.arange(len(terms.owners))
        most = int(np.bincount(terms.owners).max())
        if width == 1 and (span := int(np.ptp(terms.exponents)) + 1) <= 2 * most:
            lengths = [float(span)]
        else:
            lengths = [_BUCKETS_PER_TERM * most] * 3 if most > LENGTHS[0] else [most]
        while len(waiting):
            for least in lengths:
                self.throws.append(Throw.random(length_from(least, [t.length for t in self.throws]), width, rng))
            waiting = self._peel(waiting)
            lengths = [np.bincount(terms.owners[waiting], minlength=1).max() / 6]
        self._check = Throw.random(LENGTHS[0], width, rng)  # from another start, it shows whether a term is missing

    @property
    def n_points(self) -> int:
        return sum(throw.length for throw in (*self.throws, self._check))

    def _peel(self, waiting: Array) -> Array:
        places = [throw.buckets(self.terms.only(waiting)) for throw in self.throws]
        before = -1
        while before != (before := len(waiting)):
            for k in range(len(places)):
                if (alone := np.bincount(places[k])[places[k]] == 1).any():
                    self._rounds.append((k, waiting[alone]))
                    waiting, places = waiting[~alone], [buckets[~alone] for buckets in places]
        return waiting

    def _peeled(self, ring: Fourier, sums: list[Array]) -> Iterator[tuple[Array, Array]]:
        starts = np.cumsum([0, *(table.size for table in sums)])
        buckets = np.concatenate([table.ravel() for table in sums])
        places = np.stack([start + throw.buckets(self.terms) for start, throw in zip(starts, self.throws)])
        for k, chosen in self._rounds:
            values = buckets[places[k, chosen]]
            ring.subtract_at(buckets, places[:, chosen].ravel(), np.tile(values, len(places)))
            yield chosen, values

    def coefficients(self, ring: Fourier, box: BlackBox, rng: Random) -> Array:
        """Raises Unlucky if the polynomials have a term that is not among the known ones."""
        start, other = ([rng.randrange(1, ring.p) for _ in self._check.strides] for _ in range(2))
        *sums, seen = box([*((throw, start) for throw in self.throws), (self._check, other)])
        scaled = np.zeros(len(self.terms.owners), dtype=np.int64)
        for chosen, values in self._peeled(ring, sums):
            scaled[chosen] = values
        coefficients = ring.times(scaled, ring.monomials([pow(x, -1, ring.p) for x in start], self.terms.exponents))
        left = seen.ravel().copy()
        ring.subtract_at(
            left, self._check.buckets(self.terms), ring.times(coefficients, ring.monomials(other, self.terms.exponents))
        )
        if left.any():
            raise Unlucky
        return coefficients
