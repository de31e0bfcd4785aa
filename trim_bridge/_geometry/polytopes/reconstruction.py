"""From a vertex oracle to its polytope."""

from collections.abc import Callable, Sequence
from functools import partial
from math import comb, inf
from typing import Any

from trim_adapters import flint_matrices as linear
from trim_adapters import normaliz

from ..._core.errors import EngineError
from ..._core.lanes import zero_masks
from ..._core.vectors import Vector, differences, dot, negated
from ..._jobs.progress import Advance
from ..._jobs.records import PolytopeRecord
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..oracles.chambers import Oracle
from ..supports.faces import FaceLattice
from ..supports.hulls import full_cone_facets
from ..symmetry.finding import Symmetries
from .certificate import closed_lattice, supporting_hyperplanes
from .charts import Chart
from .descriptions import Proved
from .guessing import Exploration
from .polytope import Polytope

# By dimension, the number of vertices from which a guess by Qhull pays for importing SciPy.
_GUESS_FROM = {2: 2000, 3: 900, 4: 850, 5: 600, 6: 300}
# When hulls give way to the edge walk. These were set on the polytopes of benchmarks/families.py.
_WALK_DIM, _WALK_VERTICES, _WALK_SHARE = 5, 300, 0.7
_HULL_FACETS = 10**5  # in a hull beyond Qhull's dimensions


class _Search:
    """The vertices found so far, by their coordinates in a chart."""

    def __init__(self, oracle: Oracle, run: Run, advance: Advance) -> None:
        self.oracle, self.run, self.advance = oracle, run, advance
        self.checkpoint = run.checkpoint()
        self.saved = self.checkpoint.record(PolytopeRecord)
        found = set(self.saved.vertices)
        self.checkpoint.require(all(len(vertex) == oracle.width for vertex in found))
        found.update(oracle.vertices([(0,) * oracle.width], run))
        rank = -1
        while rank < (rank := linear.rank(span := differences(sorted(found)))):
            normals = linear.kernel(span, oracle.width)
            found.update(oracle.vertices([*normals, *map(negated, normals)], run))
        self.chart = Chart(sorted(found))
        self.found = {self.chart.inside(vertex): vertex for vertex in sorted(found)}
        self._hull = normaliz.GrowingCone()
        self._at_last_hull = len(self.found)
        self.lattice: FaceLattice | None = None

    def save(self, more: Callable[[], dict[str, Any]] = dict, now: bool = False) -> None:
        self.checkpoint.save(lambda: PolytopeRecord(list(self.found.values()), **more()), now=now)

    def ask(self, directions: Sequence[Vector]) -> list[Vector]:
        known = len(self.found)
        answers = self.oracle.vertices(list(map(self.chart.direction, directions)), self.run)
        inside = {vertex: self.chart.inside(vertex) for vertex in set(answers)}
        self.found.update((point, vertex) for vertex, point in inside.items())
        detail(f"asked the oracle in {len(directions)} directions; {len(self.found)} vertices so far")
        self.advance(len(self.found) - known)
        return [inside[vertex] for vertex in answers]

    def _guessed_facets(self) -> list[Vector] | None:
        """Explore along Qhull's normals, and prove the result. Where that fails, start once more from all vertices."""
        self.run.uses("qhull", "guesses at large hulls")
        for _ in range(2):
            exploration = Exploration(list(self.found), self.saved.exploration)
            self.saved.exploration = None
            while exploration.has_new:
                exploration.step(self.ask)
                self.save(partial(exploration.state, self.found))
            facets = supporting_hyperplanes(sorted(self.found), exploration.standing)
            self.lattice = closed_lattice(list(facets.values()), len(self.found), self.chart.dim)
            if self.lattice:
                return list(facets)
            detail("Qhull's guess could not be proved")
        return None

    def _next_hull_is_large(self) -> bool:
        count = len(self.found)
        expected = count * max(1, count / self._at_last_hull / 2)  # growth about halves from one round to the next
        return expected >= _GUESS_FROM.get(self.chart.dim, inf)

    def _facets(self) -> list[Vector]:
        self.lattice = None
        is_large = self._next_hull_is_large() or self.saved.exploration
        self._at_last_hull = len(self.found)
        if is_large and not self.run.hull and self.run.has("qhull"):
            try:
                if facets := self._guessed_facets():
                    return facets
            except EngineError as error:
                detail(str(error))
                self.run.give_up_on("qhull")
        return full_cone_facets([(1, *point) for point in sorted(self.found)], self.run, self._hull)

    def by_hulls(self, may_give_way: bool, has_large_faces: bool = False) -> list[Vector] | None:
        """Ask along every facet of the hull so far, until the oracle confirms them all (Huggins).

        None if the hulls have so many more facets than the polytope seems to have that a walk will be quicker.
        """
        if self.saved.facets:
            return self.saved.facets
        confirmed: set[Vector] = set()
        while True:
            facets, count = self._facets(), len(self.found)
            fresh = [facet for facet in facets if facet not in confirmed]
            answers = self.ask([facet[1:] for facet in fresh])
            confirmed.update(facet for facet, point in zip(fresh, answers) if not dot(facet, (1, *point)))
            if confirmed.issuperset(facets):
                self.save(lambda: {"facets": facets}, now=True)  # noqa: B023
                return facets
            self.save()
            if may_give_way and has_large_faces and self._next_hull_is_large():
                return None
            if may_give_way and self._walk_looks_quicker(count, len(facets), confirmed):
                return None

    def _walk_looks_quicker(self, count: int, n_facets: int, confirmed: set[Vector]) -> bool:
        """The last hull had ``count`` vertices. Either the next is out of reach, or the polytope shows few facets.

        That shows when the new vertices lie on nearly as many confirmed facets as a simple vertex has.
        """
        dim, new = self.chart.dim, [(1, *point) for point in list(self.found)[count:]]
        if dim > max(_GUESS_FROM) and n_facets * (len(self.found) / count) ** (dim - 4) > _HULL_FACETS:
            return True
        if len(self.found) < _WALK_VERTICES or not new:
            return False
        incidences = sum(mask.bit_count() for mask in zero_masks(sorted(confirmed), new[:_WALK_VERTICES]))
        return incidences >= _WALK_SHARE * dim * min(len(new), _WALK_VERTICES) and 2 * len(confirmed) < len(self.found)


def _walked(search: _Search, symmetries: Symmetries | None) -> Proved | None:
    from .edge_walk import EdgeWalk

    chart, run = search.chart, search.run
    run.uses("highs", "guesses at facets, for the edge walk")
    try:
        walk = EdgeWalk(search.oracle, chart, symmetries.group if symmetries else None, run, search.checkpoint)
        walk.complete()
    except EngineError as error:
        if "HiGHS" not in str(error):
            raise
        detail(f"{error}; going on with hulls")
        return None
    facets = list(map(chart.inequality, walk.facets)).copy
    return Proved(
        sorted(walk.finished), facets, search.oracle.scale, symmetries, spanning=chart.simplex, by_orbits=True
    )


def reconstruct(
    oracle: Oracle, run: Run, symmetries: Symmetries | None = None, *, has_large_faces: bool = False
) -> Polytope:
    """The polytope of an oracle, by hulls or by a walk along its edges. The symmetries must keep the polytope.

    Qhull cuts each facet into simplices. So where the faces are known to be large, the walk takes its place.
    """
    with run.progress("finding vertices", "vertices") as advance:
        search = _Search(oracle, run, advance)
        chart, facets = search.chart, None
        may_walk = chart.dim >= _WALK_DIM and run.has("highs")
        most_facets = comb(len(search.found) - chart.dim // 2, chart.dim // 2)  # about, by the upper bound theorem
        is_out_of_reach = chart.dim > max(_GUESS_FROM) and most_facets > _HULL_FACETS and not search.saved.facets
        if not (may_walk and (is_out_of_reach or search.saved.walk)):
            facets = search.by_hulls(may_walk, has_large_faces) if chart.dim else []
    if facets is None and (walked := _walked(search, symmetries)):
        return Polytope(walked)
    if facets is None:
        with run.progress("finding vertices", "vertices") as search.advance:
            facets = search.by_hulls(False) or []
    inequalities = list(map(chart.inequality, facets)).copy
    vertices = sorted(search.found.values())
    return Polytope(
        Proved(vertices, inequalities, oracle.scale, symmetries, spanning=chart.simplex, lattice=search.lattice)
    )
