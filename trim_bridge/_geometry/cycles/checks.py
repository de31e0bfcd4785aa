"""Whether a cycle is balanced, and whether two cycles are equal, whatever their subdivisions."""

from itertools import product

from ..._core.vectors import Vector, dot, negated, primitive, total
from ..._jobs.run import Run
from .cells import Cell, cells_of, overlay
from .comparison import Difference
from .cycle import Cone, Cycle


def unbalanced_ridge(cycle: Cycle, run: Run) -> tuple[Cone, list[int]] | None:
    """A ridge where the weighted primitive normals do not add up to zero, and the cones around it."""
    width = cycle.ambient_dim
    around: dict[Cone, list[tuple[int, Vector]]] = {}
    for i, cell in enumerate(cells_of(cycle, run)):
        for ridge in cell.boundary():
            around.setdefault(ridge, []).append((i, next(ray for ray in cell.rays if ray not in ridge)))
    ridges, sums = [], []
    for ridge, cones in around.items():
        corner = max(ridge, default=())  # of a cell; at height zero there is none, and nothing to balance
        if cycle.is_complex and not any(corner[:1]):
            continue
        if cycle.is_complex:
            cones = [(i, tuple(corner[0] * x - ray[0] * y for x, y in zip(ray, corner))) for i, ray in cones]
        quotient = cycle.forms_on_quotient(ridge)  # these depend only on the span of the ridge
        normals = [(cycle.cones[i][1], primitive([dot(row, ray) for row in quotient])) for i, ray in cones]
        excess = total(([weight * x for x in normal] for weight, normal in normals), len(quotient))
        if any(excess):
            ridges.append(ridge)
            sums.append(excess)
    # Where cones do not meet in faces, overlapping ridges may still cancel.
    for piece, covering in overlay([Cell(ridge, width, run) for ridge in ridges]):
        if any(total((sums[k] for k in covering), len(sums[0]))):
            return piece.rays, sorted({i for k in covering for i, _ in around[ridges[k]]})
    return None


def _without_lineality(cycle: Cycle) -> Cycle:
    orthants = list(product(*((line, negated(line)) for line in cycle.lineality)))
    return cycle._replace(lineality=(), cones=[((*cone, *o), m) for cone, m in cycle.cones for o in orthants])


def first_difference(first: Cycle, second: Cycle, run: Run) -> Difference | None:
    if not first.cones or not second.cones or first.dim != second.dim:
        larger = max(first, second, key=lambda cycle: (bool(cycle.cones), cycle.dim))
        if not larger.cones:
            return None
        first, second = (c if c is larger else larger._replace(cones=[]) for c in (first, second))
    if first.lineality != second.lineality:
        first, second = _without_lineality(first), _without_lineality(second)
    both = first._replace(cones=first.cones + second.cones)
    differences = []
    for piece, covering in overlay(cells_of(both, run)):
        ours = sum(both.cones[i][1] for i in covering if i < len(first.cones))
        theirs = sum(both.cones[i][1] for i in covering) - ours
        if ours != theirs:
            differences.append(Difference(piece.rays, first.lineality, ours, theirs))
    return min(differences, key=lambda difference: difference.rays, default=None)
