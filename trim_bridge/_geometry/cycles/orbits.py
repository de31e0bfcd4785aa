"""Cycles and fans that are held by one cone of each orbit, under a group that permutes the coordinates.

A canonical ray is primitive and orthogonal to the lineality space, so a symmetry takes it to a canonical ray. The sum
of a cone's rays then tells the cone's orbit in a fan.
"""

from functools import cached_property

from ..._core.details import with_details
from ..._core.vectors import Vector, restrict, total
from .cycle import Cycle, Fan, as_fan, cycle_of_fan, distinct_rays


def all_rays(cycle: Cycle) -> list[Vector]:
    rays = distinct_rays(cone for cone, _ in cycle.cones)
    return cycle.group.orbits(rays) if cycle.group and rays else rays


def expanded(cycle: Cycle) -> Cycle:
    """The cycle with all its cones, and no group."""
    if cycle.group is None:
        return cycle
    from .cone_orbits import numbered_orbits

    rays = all_rays(cycle)
    cones = [
        (tuple(map(rays.__getitem__, numbers)), weight)
        for orbit, (_, weight) in zip(numbered_orbits(cycle, rays), cycle.cones)
        for numbers in orbit.tolist()
    ]
    return cycle._replace(cones=cones, group=None)


class FanInOrbits(Fan):
    """A fan that lists its cones only when they are asked for."""

    def __init__(self, cycle: Cycle) -> None:
        self._cycle: Cycle
        head = {"ambient_dim": cycle.ambient_dim, "dim": cycle.dim, "lineality_space": cycle.lineality}
        vars(self).update(head, _cycle=cycle, rays=tuple(all_rays(cycle)))

    @property
    def _by_orbits(self) -> "FanInOrbits":
        return self

    @cached_property
    def _representatives(self) -> list[tuple[Vector, int, int]]:
        """For each orbit: the cone whose rays have the least sum, the number of its cones, and their multiplicity."""
        cycle, number = self._cycle, {ray: k for k, ray in enumerate(self.rays)}
        sums = [total(cone, self.ambient_dim) for cone, _ in cycle.cones]
        moves, sizes = [tuple(range(self.ambient_dim))] * len(sums), [1] * len(sums)
        if cycle.group:
            _, moves, sizes = cycle.group.least_images(sums)
        if cycle.group and self._may_overlap:  # two cones may then have the same sum
            from .cone_orbits import numbered_orbits

            sizes = list(map(len, numbered_orbits(cycle, self.rays)))
        return sorted(
            (tuple(sorted(number[restrict(ray, move)] for ray in cone)), size, weight)
            for (cone, weight), move, size in zip(cycle.cones, moves, sizes)
        )

    @cached_property
    def orbits(self) -> tuple[tuple[tuple[int, ...], int], ...]:
        return tuple((cone, size) for cone, size, _ in self._representatives)

    @property
    def _n_cones(self) -> int:
        return sum(size for _, size in self.orbits)

    @cached_property
    def _all_cones(self) -> list[tuple[Vector, int]]:
        from .cone_orbits import numbered_orbits

        orbits = zip(numbered_orbits(self._cycle, self.rays), self._cycle.cones)
        return sorted((cone, weight) for orbit, (_, weight) in orbits for cone in map(tuple, orbit.tolist()))

    @cached_property
    def maximal_cones(self) -> tuple[tuple[int, ...], ...]:
        return tuple(cone for cone, _ in self._all_cones)

    @cached_property
    def multiplicities(self) -> tuple[int, ...]:
        return tuple(weight for _, weight in self._all_cones)

    def _stored_sections(self) -> str:
        return "orbits"


def fan_of(cycle: Cycle) -> Fan:
    """A cycle whose rays are canonical, as it is listed: with all its cones, or by orbits."""
    return FanInOrbits(cycle) if cycle.group else as_fan(cycle)


def cycle_in(fan: Fan) -> Cycle:
    """The cycle of a fan, which stays in orbits if the fan is."""
    return fan._cycle if isinstance(fan, FanInOrbits) else cycle_of_fan(fan)


def in_orbits(fan: Fan) -> FanInOrbits:
    from .cone_orbits import by_orbits

    return with_details(FanInOrbits(by_orbits(cycle_of_fan(fan))), _may_overlap=fan._may_overlap)
