"""Whether a cycle is balanced: around each ridge, the weighted primitive normals of the cones add up to zero.

A cone's primitive normal at a ridge is any of its rays off that ridge, divided by the ray's lattice distance from it.
A complex is balanced if the fan over it is, apart from the ridges at height zero.
"""

from collections.abc import Sequence
from functools import cache
from math import gcd, lcm
from typing import Any, NamedTuple

from trim_adapters import flint_matrices as linear

from ..._core.vectors import Vector, dot
from ..._jobs.run import Run
from .cells import Cell, overlay
from .cycle import Cone, Cycle, distinct_rays
from .orbits import all_rays, expanded
from .shapes import Shapes


class _Normal(NamedTuple):
    """The weighted primitive normal of one cone is ``weight * ray / distance``."""

    cone: int
    ray: Vector
    weight: int
    distance: int


def _normals_by_ridge(cycle: Cycle, shapes: Shapes) -> dict[Cone, list[_Normal]]:
    rays, chart = (
        distinct_rays(cone for cone, _ in cycle.cones),
        linear.kernel_lattice(cycle.lineality, cycle.ambient_dim),
    )
    in_chart = dict(zip(rays, linear.product(rays, list(zip(*chart)))))
    around: dict[Cone, list[_Normal]] = {}
    for k, (cone, weight) in enumerate(cycle.cones):
        # The weight of a cell is that of its cone times the least height of an integer vector in the cone's span.
        height = 1
        if cycle.is_complex:
            height = gcd(*(row[0] for row in linear.saturation([*cone, *cycle.lineality], cycle.ambient_dim)))
        for distances in shapes.of([in_chart[ray] for ray in cone]).distances:
            ridge, distance = tuple([ray for ray, x in zip(cone, distances) if not x]), max(distances)
            if not cycle.is_complex or any(ray[0] for ray in ridge):
                normal = _Normal(k, cone[distances.index(distance)], weight, distance * height)
                around.setdefault(ridge, []).append(normal)
    return around


def _cancel(normals: Sequence[_Normal], ridge: Cone, cycle: Cycle) -> bool:
    """Whether their sum lies in the span of the ridge."""
    scale = lcm(*[normal.distance for normal in normals])
    factors = [normal.weight * scale // normal.distance for normal in normals]
    excess = [dot(factors, column) for column in zip(*[normal.ray for normal in normals])]
    return linear.rank([*ridge, excess]) < cycle.dim - len(cycle.lineality)


def _is_balanced_by_orbits(cycle: Cycle, shapes: Shapes) -> bool:
    """Whether the fan is balanced.

    Only the ridges of the listed cones are tested, each with all cones of the fan around it.
    """
    from .cone_orbits import numbered_orbits

    rays = all_rays(cycle)
    number, orbits = {ray: k for k, ray in enumerate(rays)}, numbered_orbits(cycle, rays)

    @cache
    def cones_at(face: Cone) -> list[tuple[int, Any]]:
        if not face:
            return list(enumerate(orbits))
        fewer = ((k, cones[(cones == number[face[-1]]).any(axis=1)]) for k, cones in cones_at(face[:-1]))
        return [(k, cones) for k, cones in fewer if len(cones)]

    ridges = _normals_by_ridge(cycle, shapes)
    nearby = {(k, tuple(cone)) for ridge in ridges for k, cones in cones_at(ridge) for cone in cones.tolist()}
    star = cycle._replace(cones=[(tuple(rays[i] for i in cone), cycle.cones[k][1]) for k, cone in nearby])
    around = _normals_by_ridge(star, shapes)
    return all(_cancel(around[ridge], ridge, cycle) for ridge in ridges)


def unbalanced_ridge(cycle: Cycle, run: Run, shapes: Shapes | None = None) -> tuple[Cone, list[Cone]] | None:
    """A ridge where the normals do not cancel, and the cones around it.

    The cycle may be held by orbits. Its rays must be canonical, and sorted in each cone.
    ``shapes`` may know the hulls of its cones already.
    """
    shapes = shapes or Shapes(run)
    if cycle.dim <= len(cycle.lineality) or not cycle.cones or (cycle.group and _is_balanced_by_orbits(cycle, shapes)):
        return None
    cycle = expanded(cycle)
    around = {
        ridge: at_ridge
        for ridge, at_ridge in _normals_by_ridge(cycle, shapes).items()
        if not _cancel(at_ridge, ridge, cycle)
    }
    ridges, width = list(around), cycle.ambient_dim
    # Where cones do not meet in faces, overlapping ridges may still cancel.
    for piece, covering in overlay([Cell(ridge, width, run) for ridge in ridges]):
        normals = [normal for k in covering for normal in around[ridges[k]]]
        if not _cancel(normals, piece.rays, cycle):
            return piece.rays, [cycle.cones[k][0] for k in sorted({normal.cone for normal in normals})]
    return None
