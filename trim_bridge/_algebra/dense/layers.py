"""Building a polynomial modulo a prime from its slices, one layer at a time."""

import numpy as np

from ..._core.vectors import Vector
from .plans import Plan, inserted
from .residues import Array, Residues
from .sampling import Sampler


class Layers:
    """The polynomials Σ b_k(u) F_k that vanish on the slices so far.

    b_k has degree k, is zero at the earlier levels of u and one at level k. F_k uses the columns that
    reach height k, so a new slice gives a small system for F_k alone. Where that leaves freedom,
    several solutions are carried along: each layer has one array column for each.
    """

    def __init__(self, plan: Plan, ring: Residues) -> None:
        self.plan, self.ring = plan, ring
        self.levels: list[int] = []
        self.layers: list[Array] = []
        self._scales: list[int] = []  # b_k over the monic product of its linear factors

    def append(self, level: int, layer: Array) -> None:
        monic = 1
        for earlier in self.levels:
            monic = monic * (level - earlier) % self.ring.p
        self._scales.append(pow(monic, -1, self.ring.p))
        self.levels.append(level)
        self.layers.append(layer)

    def copy(self) -> "Layers":
        other = Layers(self.plan, self.ring)
        other.levels, other.layers, other._scales = self.levels[:], self.layers[:], self._scales[:]
        return other

    def _at(self, u: int) -> Array:
        ring, monic = self.ring, 1
        values = ring.zeros(len(self.plan.columns), self.n_solutions)
        for level, scale, layer in zip(self.levels, self._scales, self.layers):
            values[: len(layer)] = (values[: len(layer)] + ring.times(layer, monic * scale % ring.p)) % ring.p
            monic = monic * (u - level) % ring.p
        return values

    @property
    def n_solutions(self) -> int:
        return int(self.layers[0].shape[1]) if self.layers else 0

    def new_slice(self, sampler: Sampler) -> tuple[int, Array]:
        """A new level, and the polynomials in the columns that vanish on its slice.

        The columns that end below the next layer are settled, so together they count as one unknown
        for each solution. That stays true when more layers are added, so this can run ahead of them.
        """
        assert self.plan.axis is not None
        ring, width = self.ring, self.plan.layers()[len(self.layers)]
        level, points = sampler.fresh_slice(self.plan.axis, width + self.n_solutions + sampler.margin, self.levels)
        settled = ring.independent_columns(self._at(level)[width:])
        matrix = ring.monomials(points, self.plan.columns)
        matrix = np.hstack([matrix[:, :width], ring.matmul(matrix[:, width:], settled)])
        solutions = ring.kernel(matrix)
        return level, np.vstack([solutions[:width], ring.matmul(settled, solutions[width:])])

    def add(self, level: int, slices: Array, size: int) -> None:
        """Keep the solutions that a layer of this size can turn into a combination of the slices."""
        ring = self.ring
        both = np.hstack([slices, self._at(level)])
        solutions = ring.kernel(both[size:])
        mixing = solutions[slices.shape[1] :]
        if self.layers and mixing.tolist() != [[1]]:
            ends = np.cumsum([len(layer) for layer in self.layers[:-1]], dtype=int)
            self.layers = np.vsplit(ring.matmul(np.vstack(self.layers), mixing), ends)
        self.append(level, ring.times(ring.matmul(both[:size], solutions), ring.p - 1))

    def in_monomials(self) -> tuple[list[Vector], Array]:
        """Horner's rule, from Newton's basis to the powers of u."""
        ring, plan = self.ring, self.plan
        powers = ring.zeros(len(self.layers), *self.layers[0].shape)
        for k in reversed(range(len(self.layers))):
            live = powers[: len(self.layers) - k, : len(self.layers[k])]
            shifted = np.concatenate([ring.times(self.layers[k], self._scales[k])[None], live[:-1]])
            live[...] = (shifted + ring.times(live, -self.levels[k] % ring.p)) % ring.p
        sizes = list(map(len, self.layers))
        support = [inserted(column, plan.axis, k) for k, size in enumerate(sizes) for column in plan.columns[:size]]
        return support, np.vstack([powers[k, :size] for k, size in enumerate(sizes)])
