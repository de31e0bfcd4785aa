"""How to interpolate on a set of monomials, and what that will cost."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ..._core.vectors import Vector, dot, plus, unit
from ..._jobs.machine import available_bytes
from ..systems.maps import RationalMap
from .sampling import slicing_parameter

_BYTES_PER_ENTRY = 80  # an array, a list of Python integers, and FLINT's copies
_BASE_BYTES = 80 * 10**6


def without(exponents: Vector, axis: int | None) -> Vector:
    return exponents if axis is None else exponents[:axis] + exponents[axis + 1 :]


def inserted(column: Vector, axis: int | None, height: int) -> Vector:
    return column if axis is None else (*column[:axis], height, *column[axis:])


def bytes_for(unknowns: int) -> int:
    return _BASE_BYTES + _BYTES_PER_ENTRY * unknowns**2


class Plan(NamedTuple):
    """Columns of monomials along an axis, tallest first. With no axis there is one dense system."""

    axis: int | None
    columns: list[Vector]
    heights: list[int]

    def layers(self) -> list[int]:
        """The number of unknowns in each layer."""
        ending = [0] * (self.heights[0] + 1)
        for height in self.heights:
            ending[height] += 1
        return list(accumulate(reversed(ending)))[::-1]

    def seconds(self, g: RationalMap) -> float:
        """A rough model of one prime's time; only ratios and orders of magnitude are taken from it."""
        choice = None if self.axis is None else slicing_parameter(g, self.axis)
        per_point = 1e-5 + (2e-5 * choice[0] if choice else 0) + 2e-8 * len(self.columns)
        layers = self.layers()
        overhead = 3e-3 + 2e-5 * len(layers)
        return sum(overhead + per_point * n + 2.5e-7 * n**2 + 2e-10 * n**3 for n in layers)


def at_once(unknowns: int, most: int) -> int:
    """How many systems of this size to solve side by side: as many as fit in memory, up to ``most``."""
    return max(1, min(most, available_bytes() // bytes_for(unknowns))) if most > 1 else 1


def stacked(axis: int | None, heights: dict[Vector, int]) -> Plan:
    columns = sorted(heights, key=lambda column: (-heights[column], column))
    return Plan(axis, columns, [heights[column] for column in columns])


def best_plan(support: Iterable[Vector], axes: Sequence[int], g: RationalMap) -> Plan:
    ordered = sorted(support)
    plans = [Plan(None, ordered, [0] * len(ordered))]
    for axis in axes:
        heights = {without(point, axis): point[axis] for point in ordered}  # the last of a column is its top
        if max(heights.values()) < len(ordered):
            plans.append(stacked(axis, heights))
    return min(plans, key=lambda plan: plan.seconds(g))


class Prediction(NamedTuple):
    """``plan`` covers the generic polytope. If that cannot fit in memory, ``refusal`` gives the figures."""

    axis: int | None
    plan: Plan | None
    unknowns: int
    refusal: str
    corners: list[Vector]
    down_closure: list[Vector]
    degrees: list[int]
    monomials: Sequence[Vector]

    def height(self, column: Vector) -> int:
        assert self.axis is not None
        foot, k = (1, *inserted(column, self.axis, 0)), self.axis + 1
        return min(dot(facet, foot) // -facet[k] for facet in self.down_closure if facet[k] < 0)

    def by_degree(self) -> Iterator[list[Vector]]:
        """The monomials of the down-closure, without the axis, one degree at a time."""
        width = len(self.corners[0])
        shell = [(0,) * width]
        while shell:
            yield shell
            raised = sorted({plus(point, unit(i, width)) for point in shell for i in range(width)})
            lifted = [(1, *inserted(point, self.axis, 0)) for point in raised]
            shell = [m for m, x in zip(raised, lifted) if all(dot(facet, x) >= 0 for facet in self.down_closure)]
