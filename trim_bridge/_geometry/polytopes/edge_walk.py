"""From an oracle to a polytope with few facets, without ever taking the hull of its vertices.

The facets found so far bound an outer polyhedron. From one true vertex of each orbit we follow every edge of that
polyhedron to its end. If the oracle confirms the end, it is a neighbour. If not, a new facet cuts it off. Once all
edges at a vertex end in true vertices, its cone in the outer polyhedron is its true cone. The graph of a polytope is
connected, so when that holds at every vertex found, no vertex and no facet is missing.
"""

import time
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trim_adapters import flint_matrices as linear

from ..._core.errors import EngineError, counted
from ..._core.vectors import Rows, Vector, dot, negated, plus
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.records import PolytopeRecord
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..oracles.chambers import Oracle
from ..supports.hulls import full_cone_facets
from ..symmetry.groups import Group
from .charts import Chart
from .separation import Separator

Array = Any

_FIRST_ROUND, _LARGEST_ROUND = 8, 20_000  # vertices
_SEPARATED_TOGETHER = 16


class _Ends(NamedTuple):
    """The far ends of the edges at one vertex. A homogeneous point in ``outside`` is surely not in the polytope."""

    candidates: list[Vector]  # integer points, in all coordinates, each the least of its orbit
    outside: list[Vector]


def _exact(rows: Rows, factor: int) -> Array:
    """As an array in which these entries, times at most ``factor``, cannot overflow."""
    return np.array(rows, dtype=np.int64 if _largest(rows) * factor < 2**62 else object)


def _largest(rows: Rows) -> int:
    return max(1, max(map(max, rows)), -min(map(min, rows)))


def _follow_edges(chart: Chart, facets: Rows, group: Group | None, run: Run, vertices: Sequence[Vector]) -> list[_Ends]:
    points = [(1, *chart.inside(vertex)) for vertex in vertices]
    size, largest = _largest(facets) * (chart.dim + 1), _largest(points)
    matrix = _exact(facets, largest * (chart.dim + 1))
    found, ends = [], []
    for point, slack in zip(points, np.array(points, dtype=matrix.dtype) @ matrix.T):
        rays = full_cone_facets([facets[k][1:] for k in np.flatnonzero(slack == 0).tolist()], run)
        speeds = -(_exact(rays, size) @ matrix[:, 1:].T)
        # A true vertex is an integer point. So an edge that is unbounded, or ends between two, is false.
        edge, facet = np.nonzero(speeds > 0)
        steps = np.full(len(rays), slack.max() + 1, dtype=np.result_type(slack, speeds))
        quotients = slack[facet] // speeds[edge, facet]
        np.minimum.at(steps, edge, quotients)
        nearest = quotients == steps[edge]
        edge, facet = edge[nearest], facet[nearest]
        whole = set(edge[slack[facet] % speeds[edge, facet] == 0].tolist())
        outside = []
        for k, (ray, step) in enumerate(zip(rays, steps.tolist())):
            if k in whole:
                ends.append((1, *(x + step * r for x, r in zip(point[1:], ray))))
            else:
                outside.append(_far_end(point, ray, slack.tolist(), speeds[k].tolist()))
        found.append((len(whole), outside))
    lifting, scale = chart.lifting
    lifted = [row[1:] for row in linear.product(ends, lifting)] if chart.dim < chart.width else [e[1:] for e in ends]
    if group and lifted:
        lifted = group.least_images(lifted)[0]
    stream, result = iter(lifted), []
    for count, outside in found:
        candidates = []
        for end in {next(stream) for _ in range(count)}:
            if scale == 1 or chart.dim == chart.width:
                candidates.append(end)
            elif any(x % scale for x in end):
                outside.append((scale, *chart.inside(end)))
            else:
                candidates.append(tuple([x // scale for x in end]))
        result.append(_Ends(candidates, outside))
    return result


def _far_end(point: Vector, ray: Vector, slacks: list[int], speeds: list[int]) -> Vector:
    """The homogeneous point where the ray meets a facet; or, if it meets none, one far along it."""
    distance, per = 2**20 * max(1, *map(abs, point)), 1
    for k, (slack, speed) in enumerate(pair for pair in zip(slacks, speeds) if pair[1] > 0):
        if k == 0 or slack * per < distance * speed:
            distance, per = slack, speed
    return plus([per * x for x in point], [0, *(distance * x for x in ray)])


class EdgeWalk:
    """A vertex is in all coordinates, and stands for its orbit, in which it is the least."""

    def __init__(self, oracle: Oracle, chart: Chart, group: Group | None, run: Run, checkpoint: Checkpoint) -> None:
        self._oracle, self._chart, self._group, self._run, self._checkpoint = oracle, chart, group, run, checkpoint
        self._separator = Separator(list(map(chart.inside, chart.simplex)), self._ask)
        saved = checkpoint.record(PolytopeRecord).walk or {}
        self.facets: set[Vector] = set(map(tuple, saved.get("facets", [])))
        self.finished: set[Vector] = set(map(tuple, saved.get("finished", [])))
        self._waiting: dict[Vector, None] = dict.fromkeys(map(tuple, saved.get("waiting", [])))

    def _ask(self, normals: Rows) -> list[Vector]:
        directions = [self._chart.direction(tuple(normal)) for normal in normals]
        return list(map(self._chart.inside, self._oracle.vertices(directions, self._run)))

    def _cut_off(self, points: Sequence[Vector]) -> None:
        """Add facets until none of the points is left; or at least one facet, should a point be inside after all."""
        before = len(self.facets)
        while points:
            new = self._separator.facets_towards(points[:_SEPARATED_TOGETHER])
            new = self._chart.facet_orbits(new - self.facets, self._group.generators if self._group else [])
            self.facets |= new
            points = [point for point in points[_SEPARATED_TOGETHER:] if all(dot(facet, point) >= 0 for facet in new)]
        if len(self.facets) == before:
            raise EngineError("HiGHS found no facet that cuts off a false vertex")

    def _start(self) -> None:
        """Find facets until a first vertex is also one of the outer polyhedron."""
        vertex = self._chart.simplex[0]
        vertex = self._group.least_images([vertex])[0][0] if self._group else vertex
        point = (1, *self._chart.inside(vertex))
        while lines := linear.kernel([facet[1:] for facet in self.facets if not dot(facet, point)], self._chart.dim):
            slacks = [dot(facet, point) for facet in self.facets]
            rays = [*lines, *map(negated, lines)]
            ends = [_far_end(point, ray, slacks, [-dot(f[1:], ray) for f in self.facets]) for ray in rays]
            self._cut_off([plus([7 * end[0] * x for x in point], end) if end[0] > 0 else end for end in ends])
        self._waiting[vertex] = None

    def _confirmed(self, candidates: Sequence[Vector], facets: Rows) -> list[bool]:
        """Ask along the sum of the facets at each point, which is least at that point alone in the outer polyhedron."""
        points = [(1, *self._chart.inside(candidate)) for candidate in candidates]
        matrix = _exact(facets, max(len(facets), _largest(points) * (self._chart.dim + 1)))
        normals = []
        for k in range(0, len(points), 1024):
            tight = np.array(points[k : k + 1024], dtype=matrix.dtype) @ matrix.T == 0
            normals += (tight.astype(np.int64) @ matrix[:, 1:]).tolist()
        return [answer == point[1:] for answer, point in zip(self._ask(normals), points)]

    def _round(self, vertices: list[Vector], seconds: float) -> int:
        """Returns how many of the vertices are now finished."""
        facets, workers = sorted(self.facets), self._run.workers
        step = -(-len(vertices) // (2 * workers.jobs)) if workers.share(seconds) else len(vertices)
        work = partial(_follow_edges, self._chart, facets, self._group, self._run.alone())
        batches = [vertices[k : k + step] for k in range(0, len(vertices), step)]
        ends = [found for batch in workers.map(work, batches, seconds) for found in batch]
        new = sorted(
            {end for own in ends for end in own.candidates if end not in self.finished and end not in self._waiting}
        )
        false = {end for end, holds in zip(new, self._confirmed(new, facets) if new else []) if not holds}
        self._waiting |= dict.fromkeys(end for end in new if end not in false)
        outside = {point for own in ends for point in own.outside} | {(1, *self._chart.inside(end)) for end in false}
        done = [vertex for vertex, own in zip(vertices, ends) if not own.outside and false.isdisjoint(own.candidates)]
        if outside:
            self._cut_off(sorted(outside))
        self.finished.update(done)
        for vertex in done:
            del self._waiting[vertex]
        return len(done)

    def _state(self) -> PolytopeRecord:
        walk = {"facets": sorted(self.facets), "finished": sorted(self.finished), "waiting": list(self._waiting)}
        return PolytopeRecord(self._chart.simplex, walk=walk)

    def complete(self) -> None:
        """Raises EngineError where floats cannot tell the facets apart."""
        if not self.finished and not self._waiting:
            self._start()
        size, each, unit = _FIRST_ROUND, 0.0, "orbits" if self._group else "vertices"
        with self._run.progress(
            f"walking a polytope of dimension {self._chart.dim}", unit, None, len(self.finished)
        ) as advance:
            while self._waiting:
                vertices, start = list(self._waiting)[:size], time.monotonic()
                done = self._round(vertices, each * len(vertices) * 3)
                each = max(each, 3e-4) if done < len(vertices) else (time.monotonic() - start) / done
                size = min(2 * size, _LARGEST_ROUND) if 2 * done > len(vertices) else max(size // 2, _FIRST_ROUND)
                advance(done)
                self._checkpoint.save(self._state, now=not self._waiting)
        detail(f"the edge walk found {counted(len(self.facets), 'facet')}, and {len(self.finished):,} {unit}")
