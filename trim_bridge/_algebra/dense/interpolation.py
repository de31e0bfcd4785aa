"""The equation modulo one prime, given monomials that some multiple of it fits in."""

from collections.abc import Sequence
from contextlib import closing
from math import inf

from trim_adapters import flint_modular as modular
from trim_adapters.flint_modular import Polynomial

from ..._core.vectors import Vector, corner_of, minus
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.run import Run
from ..systems.maps import RationalMap
from ..systems.polynomials import Unlucky
from .layers import Layers
from .plans import Plan, at_once
from .residues import Array, Residues
from .sampling import Sampler

_SHARED_GAIN = 0.25  # slices are many short tasks, so it takes more work for them to pay than for one long task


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


def _slice_of(task: tuple[Layers, Sampler]) -> tuple[int, Array] | None:
    try:
        return task[0].new_slice(task[1])
    except Unlucky:
        return None


def shares_layers(plan: Plan, g: RationalMap, run: Run) -> bool:
    """Whether one prime is long enough for workers to take its slices."""
    return plan.axis is not None and run.workers.share(plan.seconds(g) * _SHARED_GAIN)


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
    found, sizes = Layers(plan, ring), plan.layers()
    name = [sampler.p, plan.axis, list(map(list, plan.columns)), plan.heights]
    if checkpoint and checkpoint.state.get("plan") == name:
        for level, layer in zip(checkpoint.state["levels"], checkpoint.state["layers"]):
            found.append(level, ring.array(layer).T)
    elif first_slice:
        found.append(first_slice[0], ring.array([[first_slice[1].get(column, 0)] for column in plan.columns]))

    def state() -> dict[str, object]:
        return {"plan": name, "levels": found.levels, "layers": [layer.T.tolist() for layer in found.layers]}

    # A slice that runs ahead has the unknowns of an earlier layer, which costs more the further ahead it is.
    ahead = min(at_once(len(plan.columns), run.workers.jobs), len(sizes) // 4 + 1)
    tasks = ((found.copy(), sampler.offshoot()) for _ in sizes[len(found.layers) :])
    slices = run.workers.map(_slice_of, tasks, inf if shares_layers(plan, sampler.g, run) else 0, ahead)
    done = sum(sizes[: len(found.layers)])
    with closing(slices), run.progress("interpolating", "unknowns", sum(sizes), done) as advance:
        for size, solved in zip(sizes[len(found.layers) :], slices):
            if solved is None:
                raise Unlucky
            found.add(*(found.new_slice(sampler) if solved[0] in found.levels else solved), size)
            if not found.n_solutions:
                return None
            if checkpoint:
                checkpoint.save(state)
            advance(size)
    support, candidates = found.in_monomials()
    points = sampler.anywhere(found.n_solutions + sampler.margin)
    settled = ring.kernel(ring.matmul(ring.monomials(points, support), candidates))
    return _common_factor(support, ring.matmul(candidates, settled), ring.p) if settled.size else None
