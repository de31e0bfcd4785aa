"""The coefficients of polynomials whose monomials are known."""

from random import Random

import numpy as np

from ..._core.errors import Unlucky
from ..arithmetic.batches import Array, blocks
from ..arithmetic.tables import smallest_type
from .fourier import LENGTHS, Fourier, length_from
from .throws import BlackBox, Terms, Throw

_BUCKETS_PER_TERM = 0.41  # in each of three throws; peeling random buckets succeeds from 0.407 on
_BLOCK = 2**20  # terms


class Schedule:
    """Throws that determine these terms, and the order in which to peel them. It serves every prime."""

    def __init__(self, terms: Terms) -> None:
        self.terms, self.throws = terms, list[Throw]()
        self._rounds: list[tuple[int, Array]] = []  # a throw, and terms that are then alone in its buckets
        rng, width = Random(0), terms.exponents.shape[1]
        waiting: Array = np.arange(len(terms.owners), dtype=smallest_type(len(terms.owners)))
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
        self._places = self._places_of_terms()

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

    def _places_of_terms(self) -> Array:
        """For each throw, the bucket of each term."""
        n_buckets = (int(self.terms.owners.max()) + 1) * max(throw.length for throw in self.throws)
        places: Array = np.empty((len(self.throws), len(self.terms.owners)), dtype=smallest_type(n_buckets))
        for own, throw in zip(places, self.throws):
            own[:] = throw.buckets(self.terms)
        return places

    def _peeled(self, ring: Fourier, sums: list[Array]) -> Array:
        """The value of each term at the start of the throws."""
        scaled, buckets = np.zeros(len(self.terms.owners), dtype=np.int64), [table.ravel() for table in sums]
        for k, chosen in self._rounds:
            places = self._places.take(chosen, axis=1).astype(np.int64)
            scaled[chosen] = values = buckets[k][places[k]]
            for own, own_places in zip(buckets, places):
                ring.subtract_at(own, own_places, values)
        return scaled

    def coefficients(self, ring: Fourier, box: BlackBox, rng: Random) -> Array:
        """Raises Unlucky if the polynomials have a term that is not among the known ones."""
        start, other = ([rng.randrange(1, ring.p) for _ in self._check.strides] for _ in range(2))
        *sums, seen = box([*((throw, start) for throw in self.throws), (self._check, other)])
        coefficients = self._peeled(ring, sums)
        del sums
        inverse, left = [pow(x, -1, ring.p) for x in start], seen.ravel().copy()
        for part in blocks(len(coefficients), _BLOCK):
            terms = self.terms.only(part)
            coefficients[part] = ring.times(coefficients[part], ring.monomials(inverse, terms.exponents))
            at_other = ring.times(coefficients[part], ring.monomials(other, terms.exponents))
            ring.subtract_at(left, self._check.buckets(terms), at_other)
        if left.any():
            raise Unlucky
        return coefficients
