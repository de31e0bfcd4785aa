"""The secondary polytope, by a walk along its edges.

It has too many dimensions and vertices for one hull. But the cone at each vertex is small: it is
spanned by the flips of that vertex's triangulation (Gelfand, Kapranov and Zelevinsky).
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from types import MappingProxyType

from trim_adapters import flint_matrices as linear

from .._core.errors import LimitError
from .._core.vectors import Point, Vector, cleared, dot, embed, members, minus, restrict
from .._jobs.run import Run
from .._supports.flips import Flips, Triangulation
from .._supports.hulls import extreme, full_cone_facets
from .incidence import Incidence
from .polytope import Polytope, assembled

VERTEX_LIMIT = 3_000_000
_VERTEX_SECONDS = 3e-4

_flips_of = lru_cache(maxsize=1)(Flips)  # so a worker keeps its circuits from one batch to the next


@dataclass(frozen=True, repr=False, eq=False)
class SecondaryPolytope(Polytope):
    """A polytope of GKZ vectors, which also knows the triangulation at each vertex."""

    _cells: tuple[Triangulation, ...] = ()

    @property
    def triangulations(self) -> Mapping[Point, tuple[tuple[int, ...], ...]]:
        """For each vertex its regular triangulation: sorted simplices, as indices of the points."""
        simplices = (tuple(sorted(tuple(members(simplex)) for simplex in cells)) for cells in self._cells)
        return MappingProxyType(dict(zip(self.vertices, simplices)))


def _facets_at(flips: Flips, cells: Triangulation, normals: Iterable[Vector]) -> list[Vector]:
    vertex = restrict(flips.gkz_vector(cells), flips.free)
    return [(-dot(normal, vertex), *normal) for normal in normals]


def _visit(
    points: tuple[Vector, ...], run: Run, batch: Sequence[Triangulation]
) -> tuple[list[int], set[Triangulation], set[Vector]]:
    """The number of facets at each vertex, the neighbours, and the facets that were found on the way."""
    flips, counts = _flips_of(points), []
    reached: set[Triangulation] = set()
    facets: set[Vector] = set()
    for cells in batch:
        forms, neighbours = zip(*sorted(flips.of(cells)))
        if len(forms) == len(flips.free):
            counts.append(len(forms))
            reached.update(neighbours)
        elif len(forms) == len(flips.free) + 1:  # one relation: a flip that is alone on its side is no edge
            (relation,) = linear.kernel(list(zip(*forms)), len(forms))
            sides = [[i for i, x in enumerate(relation) if sign * x > 0] for sign in (1, -1)]
            counts.append(len(sides[0]) * len(sides[1]) + relation.count(0))
            reached.update(other for i, other in enumerate(neighbours) if [i] not in sides)
        else:
            normals = full_cone_facets(forms, run)
            counts.append(len(normals))
            reached.update(neighbours[i] for i in extreme(forms, normals))
            facets.update(_facets_at(flips, cells, normals))
    return counts, reached, facets


def _walk(points: tuple[Vector, ...], run: Run) -> tuple[dict[Triangulation, int], set[Vector]]:
    """Breadth first: every regular triangulation with its number of facets, and some of the facets."""
    checkpoint = run.checkpoint()
    saved = checkpoint.state or {"visited": [], "frontier": [_flips_of(points).first(run)], "facets": []}
    visited = {tuple(cells): count for cells, count in saved["visited"]}
    frontier, facets = list(map(tuple, saved["frontier"])), set(map(tuple, saved["facets"]))

    def state() -> dict[str, object]:
        return {"visited": list(visited.items()), "frontier": frontier, "facets": sorted(facets)}

    with run.progress(f"walking a polytope of dimension {len(_flips_of(points).free)}", "vertices") as advance:
        while frontier:
            step = min(2000, len(frontier) // (2 * run.workers.jobs) + 1)
            batches = [frontier[k : k + step] for k in range(0, len(frontier), step)]
            seconds = (len(visited) + 3 * len(frontier)) * _VERTEX_SECONDS if len(frontier) > 100 else 0
            reached: set[Triangulation] = set()
            results = run.workers.map(partial(_visit, points, run.alone()), batches, seconds)
            for (counts, neighbours, found), batch in zip(results, batches):
                visited.update(zip(batch, counts))
                reached |= neighbours
                facets |= found
                advance(len(batch))
            frontier = sorted(cells for cells in reached if cells not in visited)
            checkpoint.save(state, now=not frontier)
            if len(visited) + len(frontier) > VERTEX_LIMIT:
                raise LimitError(f"the number of regular triangulations is past the limit of {VERTEX_LIMIT:,}")
    return visited, facets


def secondary(rational_points: Sequence[Point], run: Run) -> SecondaryPolytope:
    whole, scale = cleared(rational_points)
    points = tuple((1, *point) for point in linear.in_own_span([minus(point, whole[0]) for point in whole]))
    flips = _flips_of(points)
    expected, facets = _walk(points, run) if flips.free else ({flips.first(run): 0}, set())
    vertices, triangulations = zip(*sorted((flips.gkz_vector(cells), cells) for cells in expected))
    incidence = Incidence([(1, *restrict(vertex, flips.free)) for vertex in vertices])
    missing = [expected[cells] for cells in triangulations]

    def record(found: list[Vector]) -> None:
        facets.update(found)
        for on_facet in incidence.zeros(found):
            for i in on_facet or ():
                missing[i] -= 1

    record(sorted(facets))
    for i, cells in enumerate(triangulations):
        if missing[i]:
            normals = full_cone_facets([form for form, _ in flips.of(cells)], run)
            record([facet for facet in _facets_at(flips, cells, normals) if facet not in facets])
    columns = [0, *(i + 1 for i in flips.free)]
    rows = [embed(facet, columns, len(points) + 1) for facet in facets]
    return assembled(SecondaryPolytope, vertices, rows, scale ** (len(points[0]) - 1), _cells=triangulations)
