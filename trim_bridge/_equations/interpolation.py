"""The equation modulo one prime, given monomials that some multiple of it fits in."""

from collections.abc import Sequence

import numpy as np

from trim_adapters import flint_modular as modular
from trim_adapters.flint_modular import Polynomial

from .._core.checkpoint import Checkpoint
from .._core.run import Run
from .._core.vectors import Vector, corner_of, minus
from .plans import Plan, inserted
from .residues import Array, Residues
from .sampling import Sampler, Unlucky

_LEVEL_TRIES = 20


def _common_factor(support: Sequence[Vector], solutions: Array, p: int) -> Polynomial | None:
    """The solutions are multiples of the equation, which is their gcd without its monomial factor."""
    multiples = [{key: c for key, c in zip(support, column) if c} for column in solutions.T.tolist()]
    if not multiples:
        return None
    f = multiples[0] if len(multiples) == 1 else modular.gcd(multiples, p)
    if len(f) == 1:
        raise Unlucky
    corner = corner_of(f)
    return {minus(key, corner): c for key, c in f.items()}


def dense(support: Sequence[Vector], points: Array, ring: Residues) -> Polynomial | None:
    return _common_factor(support, ring.kernel(ring.monomials(points, support)), ring.p)


def fresh_slice(sampler: Sampler, axis: int, count: int, used: Sequence[int]) -> tuple[int, Array]:
    """A new level of one coordinate, and points on it. A level with too few points is replaced."""
    for _ in range(_LEVEL_TRIES):
        if (level := sampler.level(axis)) not in used:
            try:
                return level, sampler.on_slice(axis, level, count)
            except Unlucky:
                continue
    raise Unlucky


class _Layers:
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

    def _at(self, u: int) -> Array:
        ring, monic = self.ring, 1
        values = ring.zeros(*self.layers[0].shape)
        for level, scale, layer in zip(self.levels, self._scales, self.layers):
            values[: len(layer)] = (values[: len(layer)] + ring.times(layer, monic * scale % ring.p)) % ring.p
            monic = monic * (u - level) % ring.p
        return values

    @property
    def n_solutions(self) -> int:
        return int(self.layers[0].shape[1]) if self.layers else 0

    def solve(self, level: int, points: Array, size: int) -> None:
        ring = self.ring
        matrix = ring.monomials(points, self.plan.columns)
        if self.layers:
            matrix = np.hstack([matrix[:, :size], ring.matmul(matrix, self._at(level))])
        solutions = ring.kernel(matrix)
        mixing = solutions[size:]
        if self.layers and mixing.tolist() != [[1]]:
            ends = np.cumsum([len(layer) for layer in self.layers[:-1]], dtype=int)
            mixed = ring.matmul(np.vstack(self.layers), mixing) if mixing.size else np.vstack(self.layers)[:, :0]
            self.layers = np.vsplit(mixed, ends)
        self.append(level, solutions[:size])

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


def interpolate(
    plan: Plan,
    sampler: Sampler,
    run: Run,
    first_slice: tuple[int, Polynomial] | None = None,
    checkpoint: Checkpoint | None = None,
) -> Polynomial | None:
    """None if no multiple of the equation fits the plan. A slice that is solved already is not solved again."""
    ring = sampler.ring
    if plan.axis is None:
        return dense(plan.columns, sampler.anywhere(len(plan.columns) + sampler.margin), ring)
    found, sizes = _Layers(plan, ring), plan.layers()
    name = [sampler.p, plan.axis, list(map(list, plan.columns)), plan.heights]
    if checkpoint and checkpoint.state.get("plan") == name:
        for level, layer in zip(checkpoint.state["levels"], checkpoint.state["layers"]):
            found.append(level, ring.array(layer).T)
    elif first_slice:
        found.append(first_slice[0], ring.array([[first_slice[1].get(column, 0)] for column in plan.columns]))

    def state() -> dict[str, object]:
        return {"plan": name, "levels": found.levels, "layers": [layer.T.tolist() for layer in found.layers]}

    with run.progress("interpolating", "unknowns", sum(sizes)) as advance:
        advance(sum(sizes[: len(found.layers)]))
        for size in sizes[len(found.layers) :]:
            count = size + found.n_solutions + sampler.margin
            found.solve(*fresh_slice(sampler, plan.axis, count, found.levels), size)
            if not found.n_solutions:
                return None
            if checkpoint:
                checkpoint.save(state)
            advance(size)
    support, candidates = found.in_monomials()
    points = sampler.anywhere(found.n_solutions + sampler.margin)
    settled = ring.kernel(ring.matmul(ring.monomials(points, support), candidates))
    return _common_factor(support, ring.matmul(candidates, settled), ring.p) if settled.size else None
