"""The weighted cycle, and the fan: a cycle whose cones meet in faces."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, combinations
from typing import NamedTuple

from ..._core.display import Drawable
from ..._core.errors import counted
from ..._core.vectors import Vector, dot
from ..._jobs.run import Run
from ..supports.hulls import cone_facets

Cone = tuple[Vector, ...]


class Cycle(NamedTuple):
    """Cones of one dimension with weights. They may overlap, and then their weights add.

    ``lineality`` is the Hermite basis of a saturated lattice, and is part of every cone. Modulo it
    each cone is pointed.
    """

    ambient_dim: int
    dim: int
    lineality: tuple[Vector, ...]
    cones: list[tuple[Cone, int]]


@dataclass(frozen=True, repr=False)
class Fan(Drawable):
    """A pure, balanced fan with multiplicities, in the min convention.

    Rays are primitive, orthogonal to the lineality space, and sorted. Each maximal cone lists the
    indices of its rays. The empty fan has dimension -1. Fans come from this package's functions.

    >>> import trim_bridge
    >>> trim_bridge.tropical_intersection("[x,y] [x + y + 1]").rays
    ((-1, -1), (0, 1), (1, 0))
    """

    ambient_dim: int
    dim: int
    rays: tuple[Vector, ...]
    lineality_space: tuple[Vector, ...]
    maximal_cones: tuple[tuple[int, ...], ...]
    multiplicities: tuple[int, ...]
    map_degree: int | None = field(default=None, compare=False)

    @cached_property
    def f_vector(self) -> tuple[int, ...]:
        """The number of cones of each dimension, from the lineality space up. The empty fan has none."""
        counts, cones = [], set(self.maximal_cones)
        for dim in range(self.dim - len(self.lineality_space), -1, -1):
            counts.append(len(cones))
            cones = {side for cone in cones for side in self._sides(cone, dim)}
        return tuple(reversed(counts))

    def _sides(self, cone: tuple[int, ...], dim: int) -> Iterable[tuple[int, ...]]:
        """The facets of a cone that has this dimension modulo the lineality space."""
        if len(cone) == dim:
            return combinations(cone, dim - 1) if dim else ()
        normals = cone_facets([self.rays[i] for i in cone], Run())
        return [tuple(i for i in cone if not dot(normal, self.rays[i])) for normal in normals]

    def __repr__(self) -> str:
        if not self.maximal_cones:
            return f"<empty Fan in R^{self.ambient_dim}>"
        lineality = f", lineality {len(self.lineality_space)}" if self.lineality_space else ""
        return (
            f"<Fan of dimension {self.dim} in R^{self.ambient_dim}: {counted(len(self.rays), 'ray')}, "
            f"{counted(len(self.maximal_cones), 'maximal cone')}{lineality}>"
        )


def as_fan(cycle: Cycle) -> Fan:
    """Number and sort a cycle that is a fan already, with canonical rays."""
    if not cycle.cones:
        return Fan(cycle.ambient_dim, -1, (), (), (), ())
    rays = distinct_rays(cone for cone, _ in cycle.cones)
    number = {ray: i for i, ray in enumerate(rays)}
    cones, weights = zip(*sorted((tuple(sorted(map(number.__getitem__, cone))), m) for cone, m in cycle.cones))
    return Fan(cycle.ambient_dim, cycle.dim, tuple(rays), cycle.lineality, cones, weights)


def distinct_rays(cones: Iterable[Cone]) -> list[Vector]:
    return sorted(set(chain.from_iterable(cones)))
