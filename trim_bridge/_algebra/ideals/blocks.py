"""The monomials of one degree, split by the finest grading that the input has (Cummings and Hollering)."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations_with_replacement, count
from random import Random
from threading import Lock
from typing import NamedTuple

import numpy as np

from trim_adapters import flint_matrices as linear
from trim_adapters.flint_fields import Field

from ..._core.vectors import Vector
from ..._jobs.run import Run
from ..arithmetic.batches import Array
from ..arithmetic.primes import random_primes
from ..systems.maps import RationalMap
from ..systems.polynomials import Polynomial
from ..systems.projection import Projection
from .conditions import AtPoints, NormalForms
from .lifting import lifted


class Block(NamedTuple):
    """Monomials of one multidegree in printed order, and the multiples of earlier generators that lie among them."""

    monomials: Array
    multiples: list[dict[Vector, int]]


def _all_monomials(n: int, degree: int) -> Array:
    flat = chain.from_iterable(combinations_with_replacement(range(n + 1), degree))
    return np.fromiter(flat, dtype=np.int16).reshape(-1, degree)


def blocks_of(
    n: int, gradings: Sequence[Vector], degree: int, earlier: Sequence[Polynomial], is_prime: bool
) -> list[Block]:
    """Those that can hold a new generator.

    A multidegree is hashed to one word. Two that collide only make one larger block, which is still right. A block
    all of whose monomials share the homogenizing variable has nothing new, nor for a prime ideal if they share any.
    """
    factors = np.random.default_rng(0).integers(2**63, size=len(gradings)).tolist()
    weights = np.array(
        [sum(f * w[i] for f, w in zip(factors, gradings)) % 2**64 for i in range(n)] + [0], dtype=np.uint64
    )
    monomials = _all_monomials(n, degree)
    if linear.rank([*gradings, (1,) * n]) == len(gradings):  # the ideal is homogeneous as it is
        monomials = monomials[monomials[:, -1] < n]
    hashes = weights[monomials].sum(axis=1)
    order = np.lexsort([(monomials == n).sum(axis=1), hashes])
    keys, starts = np.unique(hashes[order], return_index=True)
    blocks = {}
    for key, rows in zip(keys.tolist(), np.split(monomials[order], starts[1:])):
        shared = (
            set(rows[0].tolist()).intersection(*rows[1:].tolist()) if degree > 1 else set(rows[:1, 0].tolist()) & {n}
        )
        if not (n in shared or (is_prime and (shared or (len(rows) == 1 and degree > 1)))):
            blocks[key] = Block(rows, [])
    for f in earlier:
        own = max(map(sum, f))
        terms = [([i for i, e in enumerate(key) for _ in range(e)] + [n] * (own - sum(key)), c) for key, c in f.items()]
        cofactors = _cofactors(n, degree - own)
        sums = weights[cofactors].sum(axis=1) + weights[terms[0][0]].sum(keepdims=True)
        for key, cofactor in zip(sums.tolist(), cofactors.tolist()):
            if key in blocks:
                blocks[key].multiples.append({tuple(sorted(variables + cofactor)): c for variables, c in terms})
    return list(blocks.values())


_cofactors = lru_cache(maxsize=4)(_all_monomials)
_making_conditions = Lock()  # a caller's executor may run several batches in threads


class BlockSolver:
    """It travels to the workers without its conditions, which each worker makes again."""

    def __init__(self, variety: RationalMap | Projection, n: int, run: Run, seed: int, is_retry: bool) -> None:
        self._variety, self._n, self._run, self._seed, self._is_retry = variety, n, run, seed, is_retry
        self._conditions: list[AtPoints | NormalForms] = []
        self._primes = filter(variety.keeps_its_terms, random_primes(Random(seed)))

    def __reduce__(self) -> tuple[object, ...]:
        return BlockSolver, (self._variety, self._n, self._run, self._seed, self._is_retry)

    def _each_prime(self) -> Iterator[AtPoints | NormalForms]:
        for k in count():
            with _making_conditions:
                if k == len(self._conditions):
                    self._conditions.append(self._new_conditions(self._variety.ring.modulus or next(self._primes)))
            yield self._conditions[k]

    def _new_conditions(self, p: int) -> AtPoints | NormalForms:
        if isinstance(self._variety, RationalMap):
            return AtPoints(self._variety, p, self._seed, self._is_retry)
        return NormalForms(self._variety, Field(p), self._run)

    def _kernel(self, conditions: AtPoints | NormalForms, monomials: Array) -> list[Polynomial]:
        """The monomials rise, so each basis vector is monic, and free of the others' leading terms."""
        kernel = conditions.ring.kernel(conditions.matrix(monomials))
        keys = (
            [tuple(np.bincount(row, minlength=self._n + 1)[:-1].tolist()) for row in monomials] if kernel.size else []
        )
        return [{key: c for key, c in zip(keys, column) if c} for column in kernel.T.tolist()]

    def _new_generators(self, block: Block) -> list[Polynomial]:
        sources = self._each_prime()
        first = next(sources)
        ring, monomials = first.ring, block.monomials
        if block.multiples:  # leave out their leading terms
            position = {tuple(row): j for j, row in enumerate(monomials.tolist())}
            matrix = ring.zeros(len(block.multiples), len(monomials))
            for row, multiple in zip(matrix, block.multiples):
                row[list(map(position.__getitem__, multiple))] = [c % ring.p for c in multiple.values()]
            monomials = monomials[[np.flatnonzero(vector)[-1] for vector in ring.kernel(matrix).T]]
        found = self._kernel(first, monomials[::-1]) if len(monomials) else []
        if self._variety.ring.modulus or not found:
            return [self._variety.ring.normalized(f) for f in found]
        others = ((conditions.ring.p, self._kernel(conditions, monomials[::-1])) for conditions in sources)
        return lifted(chain([(ring.p, found)], others), 2)

    def solve(self, blocks: Sequence[Block]) -> list[Polynomial]:
        return [f for block in blocks for f in self._new_generators(block)]
