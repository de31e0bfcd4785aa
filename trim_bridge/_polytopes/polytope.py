"""The polytope: its vertices, and all else on demand."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from trim_adapters import flint_matrices as linear

from .._core.errors import EngineError, InputError, LimitError, counted, readable_number
from .._core.result import Drawable, knowing
from .._core.vectors import Number, Point, Rows, Vector, cleared, negated, primitive, ratio
from .._jobs.run import Run
from .._supports.hulls import cone_facets, extreme, vertices_of
from .._text.matrices import rows_from_python
from . import measures
from .certificate import proved_lattice
from .incidence import Incidence
from .lattice import FaceLattice
from .lattice_points import LISTING_LIMIT, LatticePoints, projection_steps

CHEAP_COUNT = 10**7  # in the steps of LatticePoints.effort
COUNT_LIMIT = 10**11
_OPTIONAL_COUNT_SECONDS = 20  # for a count that was not asked for, should the estimate of a second be far off
_HULL_ON_LOADING = 100  # vertices
_NORMALIZ_VOLUME = 100  # vertices
_NORMALIZ_FACES = 7  # the dimension from which it counts faces more quickly than we list them

Kind = TypeVar("Kind", bound="Polytope")


@dataclass(frozen=True, repr=False, eq=False)
class Polytope(Drawable):
    """A polytope with exact, sorted vertices. Everything else is computed when first asked for.

    A row (b, a_1, ..., a_n) of ``facets`` means b + a·x >= 0, and one of ``equations`` b + a·x = 0.
    ``map_degree`` is set by ``implicitize``. ``Polytope(points)`` is the convex hull of the points.

    >>> import trim_bridge
    >>> cusp = trim_bridge.implicitize("[t] [t^2 + 1, t^3 + 1]")
    >>> cusp.vertices, cusp.f_vector, cusp.n_lattice_points, cusp.normalized_volume
    (((0, 0), (0, 2), (3, 0)), (3, 3), 7, 6)
    """

    vertices: tuple[Point, ...]
    map_degree: int | None = None

    def __post_init__(self) -> None:
        whole, scale = cleared(rows_from_python(self.vertices, "the points").rows)
        knowing(self, vertices=_over(vertices_of(whole, Run()), scale))

    @property
    def ambient_dim(self) -> int:
        return len(self.vertices[0])

    @property
    def dim(self) -> int:
        return self.ambient_dim - len(self.equations)

    @cached_property
    def _cleared(self) -> tuple[list[Vector], int]:
        return cleared(self.vertices)

    @cached_property
    def _lifted(self) -> list[Vector]:
        points, scale = self._cleared
        return [(scale, *point) for point in points]

    @cached_property
    def equations(self) -> tuple[Vector, ...]:
        """A basis of the equations of the affine hull."""
        kernel = linear.kernel(self._lifted, self.ambient_dim + 1)
        return tuple(sorted(max(row, negated(row), key=lambda v: v[::-1]) for row in kernel))

    @cached_property
    def facets(self) -> tuple[Vector, ...]:
        """Primitive inner normals, sorted."""
        claimed = vars(self).get("_claimed_facets")
        if claimed and (lattice := proved_lattice(self._lifted, claimed)):
            knowing(self, _faces=lattice)
            return tuple(sorted(claimed))
        found = cone_facets(self._lifted, Run()) if self.dim else []
        if claimed is not None and len(extreme(self._lifted, found)) < len(self.vertices):
            raise InputError("some of the stored vertices are not vertices; list them under POINTS instead")
        return tuple(found)

    @cached_property
    def _on_facets(self) -> list[list[int]]:
        return [on_it or [] for on_it in Incidence(self._lifted).zeros(self.facets)]

    @cached_property
    def _faces(self) -> FaceLattice:
        _ = self.facets  # proving stored ones leaves their lattice here
        return vars(self).get("_faces") or FaceLattice(self._on_facets, self.dim)

    @cached_property
    def f_vector(self) -> tuple[int, ...]:
        """The numbers of vertices, edges, ..., facets."""
        if self.dim >= _NORMALIZ_FACES and "_faces" not in vars(self):
            return measures.f_vector(self._lifted, self.facets)
        return self._faces.f_vector

    @cached_property
    def normalized_volume(self) -> Number:
        """dim! times the volume, in the lattice parallel to the affine hull."""
        points, scale = self._cleared
        if not self.dim:
            return 1
        if len(points) <= _NORMALIZ_VOLUME:
            return ratio(measures.volume_by_normaliz(points), scale**self.dim)
        return ratio(measures.volume_from_faces(points, self._faces), scale**self.dim)

    @cached_property
    def _points(self) -> LatticePoints:
        return LatticePoints(*self._cleared, len(self.facets))

    @cached_property
    def _counting_effort(self) -> int:
        steps = projection_steps(self.dim, len(self.facets))
        return steps if steps > COUNT_LIMIT else self._points.effort()

    @cached_property
    def _cheap_count(self) -> int | None:
        """The number of lattice points if that takes about a second or less, and otherwise None."""
        if self._counting_effort <= CHEAP_COUNT:
            with suppress(EngineError, LimitError):
                return self._points.count(_OPTIONAL_COUNT_SECONDS)
        return None

    @cached_property
    def n_lattice_points(self) -> int:
        if self._counting_effort > COUNT_LIMIT:
            raise LimitError(
                f"counting these lattice points takes about {readable_number(self._counting_effort)} steps, "
                f"past the limit of {COUNT_LIMIT:,}; the volume is quick, and estimates the count"
            )
        return self._points.count() if self._cheap_count is None else self._cheap_count

    @cached_property
    def lattice_points(self) -> tuple[Vector, ...]:
        if self.n_lattice_points > LISTING_LIMIT:
            raise LimitError(
                f"{readable_number(self.n_lattice_points)} lattice points are past "
                f"the limit of {LISTING_LIMIT:,} for a list"
            )
        return tuple(self._points.listed())

    def edge_graph(self) -> Any:
        """A new ``networkx.Graph`` whose nodes are the vertices."""
        import networkx

        graph = networkx.Graph()
        graph.add_nodes_from(self.vertices)
        graph.add_edges_from([self.vertices[i] for i in edge] for edge in faces_of(self, 1))
        return graph

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polytope) and self.vertices == other.vertices

    def __hash__(self) -> int:
        return hash(self.vertices)

    def __repr__(self) -> str:
        degree = f", from a map of degree {self.map_degree}" if self.map_degree not in (None, 1) else ""
        vertices = "1 vertex" if len(self.vertices) == 1 else f"{len(self.vertices):,} vertices"
        facets = f", {counted(len(self.facets), 'facet')}" if "facets" in vars(self) else ""
        return f"<Polytope of dimension {self.dim} in R^{self.ambient_dim}: {vertices}{facets}{degree}>"


def faces_of(polytope: Polytope, dim: int) -> list[list[int]]:
    """The faces of one dimension, as sorted indices of vertices."""
    return sorted(polytope._faces.faces(dim)) if dim <= polytope.dim else []


def count_is_cheap(polytope: Polytope, seconds: int = 1) -> bool:
    """Whether counting the lattice points takes at most about this long."""
    return polytope._counting_effort <= seconds * CHEAP_COUNT if seconds > 1 else polytope._cheap_count is not None


def _over(vertices: Rows, scale: int) -> tuple[Point, ...]:
    return tuple(map(tuple, vertices) if scale == 1 else (tuple(ratio(x, scale) for x in v) for v in vertices))


def assembled(kind: type[Kind], vertices: Rows, facets: Rows, scale: int, **facts: object) -> Kind:
    """From the sorted vertices and the facets of ``scale`` times the polytope, with no hull taken again."""
    scaled = sorted(primitive((facet[0], *(scale * x for x in facet[1:]))) for facet in facets)
    return knowing(object.__new__(kind), vertices=_over(vertices, scale), facets=tuple(scaled), **facts)


def stored(vertices: Sequence[Point], facets: Sequence[Vector]) -> Polytope:
    """From a file. A hull of many vertices can take hours, so the file's claims are checked only on need."""
    if len(distinct := tuple(sorted(set(vertices)))) <= _HULL_ON_LOADING:
        return Polytope(distinct)
    return knowing(object.__new__(Polytope), vertices=distinct, _claimed_facets=facets)
