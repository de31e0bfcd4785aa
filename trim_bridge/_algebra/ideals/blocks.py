"""The monomials of one degree, split by the finest grading that the input has (Cummings and Hollering)."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations_with_replacement
from typing import NamedTuple

import numpy as np

from trim_adapters import flint_matrices as linear
from trim_adapters.flint_fields import Field

from ..._core.errors import LimitError
from ..._core.vectors import Vector
from ..dense.residues import Array
from ..dense.solver import primes
from ..routes.lifting import COEFFICIENT_BITS, Image, Lift
from ..systems.maps import RationalMap
from ..systems.polynomials import Polynomial, Unlucky, normalized
from ..systems.projection import Projection
from .conditions import AtPoints, NormalForms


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


class BlockSolver:
    """It travels to the workers without its conditions, which each worker makes again."""

    def __init__(self, variety: RationalMap | Projection, n: int, modulus: int | None, seed: int) -> None:
        self._variety, self._n, self._modulus, self._seed = variety, n, modulus, seed
        self._conditions: list[AtPoints | NormalForms] = []

    def __reduce__(self) -> tuple[object, ...]:
        return BlockSolver, (self._variety, self._n, self._modulus, self._seed)

    def _each_prime(self) -> Iterator[AtPoints | NormalForms]:
        yield from self._conditions
        below = self._conditions[-1].ring.p if self._conditions else 2**60 - 10**9 * self._seed - 123456789
        for p in [self._modulus] if self._modulus else filter(self._variety.keeps_its_terms, primes(below)):
            variety = self._variety
            self._conditions.append(
                AtPoints(variety, p, self._seed) if isinstance(variety, RationalMap) else NormalForms(variety, Field(p))
            )
            yield self._conditions[-1]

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
        if self._modulus or not found:
            return [normalized(f, self._modulus) for f in found]
        lifts, p = [Lift() for _ in found], ring.p
        for conditions in sources:  # a candidate is taken once the next prime agrees with it
            for lift, f in zip(lifts, found):
                lift.add(Image.of(f, p))
            p, found = conditions.ring.p, self._kernel(conditions, monomials[::-1])
            if len(found) != len(lifts):
                raise Unlucky
            candidates = [c for lift, f in zip(lifts, found) if (c := lift.candidate()) and _reduces_to(c, f, p)]
            if len(candidates) == len(lifts):
                break
            if lifts[0].known.modulus.bit_length() > COEFFICIENT_BITS:
                raise LimitError(f"a generator's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
        return candidates

    def solve(self, blocks: Sequence[Block]) -> list[Polynomial]:
        return [f for block in blocks for f in self._new_generators(block)]


def _reduces_to(f: Polynomial, image: Polynomial, p: int) -> bool:
    return next(iter(f.values())) % p != 0 and normalized(f, p) == image
