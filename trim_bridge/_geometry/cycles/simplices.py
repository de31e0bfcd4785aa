"""A fan cut into simplicial cones and held in arrays, for the work on all pairs of cones of two fans."""

from functools import cached_property, lru_cache

import numpy as np

from trim_adapters import flint_matrices as linear

from ..._core.rows import Array, exact_product, integer_array
from ..._core.small_matrices import eliminated
from ..._core.vectors import Rows, Vector, primitive
from ..._jobs.run import Run
from .cycle import Cycle, distinct_rays
from .shapes import Shapes


def _triangulation(face: frozenset[int], facets: set[frozenset[int]], dim: int) -> list[Vector]:
    """A triangulation of a face of a cone: its first ray is joined to the triangulations of the sides that do not hold
    that ray.
    """
    if len(face) == dim:
        return [tuple(face)]
    meets, first = {face & facet for facet in facets} - {face}, min(face)
    far_sides = [side for side in meets if first not in side and not any(side < other for other in meets)]
    return [(first, *simplex) for side in far_sides for simplex in _triangulation(side, meets, dim - 1)]


@lru_cache(maxsize=1024)
def _simplices_of(distances: tuple[Vector, ...], dim: int) -> list[Vector]:
    facets = {frozenset(k for k, x in enumerate(row) if not x) for row in distances}
    return _triangulation(frozenset(range(len(distances[0]))), facets, dim)


class Simplices:
    """The cones of a fan without a group. ``chart`` has a basis of the integer forms that vanish on its lineality
    space, and all vectors here are in those coordinates. Row k of ``cones`` has the numbers of the rays of cone k.
    """

    def __init__(self, fan: Cycle, chart: Rows, run: Run) -> None:
        self.dim, self.width = fan.dim - len(fan.lineality), len(chart)
        rays, shapes = distinct_rays(cone for cone, _ in fan.cones), Shapes(run)
        number = {ray: k for k, ray in enumerate(rays)}
        self.rays = integer_array(list(map(primitive, linear.product(rays, list(zip(*chart))))), self.width)
        cones, weights = [], []
        for cone, weight in fan.cones:
            is_simplicial = len(cone) == self.dim
            pieces = [range(self.dim)] if is_simplicial else _simplices_of(tuple(shapes.of(cone).distances), self.dim)
            cones += [[number[cone[k]] for k in piece] for piece in pieces]
            weights += [weight] * len(pieces)
        self.cones, self.weights = np.array(cones, dtype=np.int32), np.array(weights, dtype=object)

    @cached_property
    def indices(self) -> Array:
        """For each cone, the index of the lattice of its rays among the integer vectors of its span."""
        return np.array([linear.index(rays) for rays in self.rays[self.cones].tolist()], dtype=object)

    @cached_property
    def equations(self) -> Array:
        """For each cone, a basis of the integer forms that vanish on it."""
        forms = [form for rays in self.rays[self.cones].tolist() for form in linear.kernel_lattice(rays, self.width)]
        return integer_array(forms, self.width).reshape(len(self.cones), -1, self.width)


def independent_pairs(first: Simplices, second: Simplices, left: Array, right: Array) -> Array:
    """The places k where the cones ``left[k]`` of the first fan and ``right[k]`` of the second span a direct sum."""
    return eliminated(exact_product(first.equations[left], second.rays[second.cones[right]].mT), second.dim)[0]


def forms_of_pairs(first: Simplices, second: Simplices, left: Array, right: Array) -> tuple[Array, Array]:
    """The independent pairs, and for each the forms that vanish on the first cone and on all rays of the second but
    one.

    If the pair spans a hyperplane, its normal comes last, times the index of the lattice that the second cone's rays
    and the first cone's integer vectors generate.
    """
    equations = first.equations[left]
    beside = np.concatenate([exact_product(equations, second.rays[second.cones[right]].mT), equations], axis=2)
    return eliminated(beside, second.dim)
