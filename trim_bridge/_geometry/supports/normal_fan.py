"""The normal fan of a Minkowski sum, read off one hull of the Cayley embedding.

The Cayley embedding puts each support at its own vertex of a simplex. A face of its hull that meets every support is a
face of the Minkowski sum, and it shows the summands of that face.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from trim_adapters import flint_matrices as linear

from ..._core.lanes import zero_masks
from ..._core.vectors import Rows, Vector, differences, members, minus, primitive, unit
from ..._jobs.run import Run
from .faces import levels_below
from .hulls import cone_facets, transposed, vertices_of


def modulo(rays: Rows, lineality: Rows) -> list[Vector]:
    """The canonical form of each ray: primitive, and orthogonal to the lineality space."""
    if lineality and rays:
        columns = list(zip(*lineality))
        weights, scale = linear.solve(linear.product(lineality, columns), lineality)
        shadows = linear.product(linear.product(rays, columns), weights)
        rays = [minus([scale * x for x in ray], shadow) for ray, shadow in zip(rays, shadows)]
    return [primitive(ray) for ray in rays]


def cayley(supports: Sequence[Rows]) -> list[Vector]:
    return [(*unit(i, len(supports)), *point) for i, support in enumerate(supports) for point in support]


def directions(supports: Sequence[Rows]) -> list[Vector]:
    """Vectors that span the directions of the Minkowski sum."""
    return [vector for support in supports for vector in differences(support)]


class NormalFan:
    """Inner normals. A face of the sum is a bit mask over the vertices of all the summands."""

    def __init__(self, supports: Sequence[Rows], run: Run) -> None:
        self._run = run
        self.summands = [vertices_of(support, run) for support in supports]
        self._points = [point for summand in self.summands for point in summand]
        width = len(self._points[0])
        self.lineality = linear.lattice_basis(linear.kernel_lattice(directions(self.summands), width))
        self.sum_dim = width - len(self.lineality)
        self._blocks, start = [], 0
        for summand in self.summands:
            self._blocks.append(((1 << len(summand)) - 1) << start)
            start += len(summand)
        self._top = (1 << start) - 1

    @cached_property
    def _facets(self) -> dict[int, Vector]:
        """The facets of the sum are those of the Cayley polytope that meet every summand."""
        generators = cayley(self.summands)
        normals = cone_facets(generators, self._run)
        found = {
            mask: normal[len(self.summands) :]
            for normal, mask in zip(normals, zero_masks(normals, generators))
            if all(mask & block for block in self._blocks)
        }
        return dict(zip(found, modulo(list(found.values()), self.lineality)))

    @cached_property
    def _ray_table(self) -> tuple[list[Vector], list[int]]:
        return list(self._facets.values()), transposed(list(self._facets), len(self._points))

    def levels(self, least: int = 1) -> Iterator[list[int]]:
        """The faces with at least ``least`` vertices in each summand, by falling dimension."""

        def keep(face: int) -> bool:
            for block in self._blocks:  # noqa: SIM110 (the hot loop: all() takes twice as long)
                if (face & block).bit_count() < least:
                    return False
            return True

        if keep(self._top):
            yield [self._top]
            if self.sum_dim:
                yield from (faces for faces, _ in levels_below(list(self._facets), self.sum_dim, int.bit_count, keep))

    def faces(self, dim: int, least: int = 1) -> list[int]:
        return next(islice(self.levels(least), self.sum_dim - dim, None), []) if dim <= self.sum_dim else []

    def parts(self, face: int) -> list[list[Vector]]:
        """The face of each summand."""
        return [[self._points[i] for i in members(face & block)] for block in self._blocks]

    def rays(self, face: int) -> tuple[Vector, ...]:
        """The rays of the normal cone."""
        if face == self._top:
            return ()
        normals, holders = self._ray_table
        common = -1
        for i in members(face):
            common &= holders[i]
        return tuple(normals[k] for k in members(common))
