"""The facets of many cones. Most cones of a fan are alike up to a change of lattice basis, and share one hull."""

from typing import NamedTuple

from trim_adapters import flint_matrices as linear

from ..._core.vectors import Rows, Vector
from ..._jobs.run import Run
from ..supports.hulls import extreme, full_cone_facets


class Shape(NamedTuple):
    """``distances`` has a row for each facet, with the lattice distance of each generator from it.

    ``extreme`` has the numbers of the extreme rays, or is None if the cone holds a line.
    """

    dim: int
    distances: list[Vector]
    extreme: list[int] | None


class Shapes:
    def __init__(self, run: Run) -> None:
        self._run, self._known = run, dict[tuple[Vector, ...], Shape]()

    def of(self, generators: Rows) -> Shape:
        """No two generators may be parallel, unless they are opposite."""
        if not generators:
            return Shape(0, [], [])
        if (in_lattice := tuple(linear.in_own_span(generators))) not in self._known:
            facets, dim = full_cone_facets(in_lattice, self._run), len(in_lattice[0])
            distances = linear.product(facets, list(zip(*in_lattice))) if facets else []
            rays = extreme(in_lattice, facets) if linear.rank(facets) == dim else None
            self._known[in_lattice] = Shape(dim, distances, rays)
        return self._known[in_lattice]
