"""Replaying a learned computation on many points, modulo any prime of 50 bits."""

from random import Random
from typing import NamedTuple

import numpy as np

from trim_adapters.flint_fields import Field

from ..systems.polynomials import Unlucky
from .batches import Array, Batches
from .program import Program
from .specializing import Axis

_MATRIX_ENTRIES = 2**20  # of all the matrices that are decomposed together
_CACHED_ENTRIES = 2**17  # of all those whose powers are taken together


class Evaluator(NamedTuple):
    """From values of the free variables to the monic, squarefree eliminant in the axis.

    That is the wanted polynomial with those values put in, divided by its leading coefficient in the axis.
    """

    axis: Axis
    program: Program
    pivots: list[int]
    degree: int
    n_spare: int

    def seconds(self, points: int) -> float:
        """A rough model, from which only ratios and orders of magnitude are taken."""
        size, d = len(self.program.outputs), len(self.pivots)
        passes = 1 + points * size**2 // _MATRIX_ENTRIES
        per_point = 6e-10 * size**2 * d + 4e-10 * d**3 + 4e-8 * size * d + 2e-5 * (d != self.degree)
        return self.program.seconds(points) + passes * d * 2e-4 + points * per_point

    def _powers(self, ring: Batches, matrices: Array) -> Array:
        """1, s, s², ... in the pivot coordinates, given the matrices of multiplication by s."""
        floats = matrices.astype(float)
        powers = np.zeros((len(matrices), len(self.pivots) + 1, matrices.shape[1]), dtype=np.int64)
        powers[:, 0, 0], powers[:, 1] = 1, matrices[:, :, 0]
        for k in range(1, len(self.pivots)):
            powers[:, k + 1] = ring.apply(matrices, powers[:, k], floats)
        return powers[:, :, self.pivots]

    def _squarefree(self, ring: Batches, eliminants: Array) -> Array:
        parts = list(map(Field(ring.p).squarefree_part, eliminants.tolist()))
        if any(len(part) != self.degree + 1 for part in parts):
            raise Unlucky
        return np.array(parts, dtype=np.int64)

    def at(self, p: int, points: Array) -> Array:
        """From one row for each free variable to one row for each coefficient, from the constant term up."""
        ring, outputs, found = Batches(p), self.program.outputs, []
        spare = np.array(Random(f"spare {p}").sample(range(1, p), self.n_spare), dtype=np.int64)[:, None].repeat(
            points.shape[1], 1
        )
        together, cached = (max(1, entries // outputs.size) for entries in (_MATRIX_ENTRIES, _CACHED_ENTRIES))
        for table in self.program.run(ring, np.vstack([points, spare])):
            for block in np.array_split(table, -(-table.shape[1] // together), axis=1):
                matrices = block[outputs].transpose(2, 0, 1)
                pieces = (np.ascontiguousarray(matrices[k : k + cached]) for k in range(0, len(matrices), cached))
                found.append(ring.relations(np.concatenate([self._powers(ring, piece) for piece in pieces])))
        eliminants = np.concatenate(found)
        return (eliminants if len(self.pivots) == self.degree else self._squarefree(ring, eliminants)).T
