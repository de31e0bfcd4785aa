"""From a vertex oracle to its polytope."""

from collections.abc import Callable
from math import inf

from trim_adapters import flint_matrices as linear
from trim_adapters import normaliz

from .._core.errors import EngineError
from .._core.lanes import sign_masks, zero_masks
from .._core.vectors import Rows, Vector, differences, dot, embed, members, negated, primitive, restrict, total
from .._jobs.report import detail
from .._jobs.run import Run
from .._oracles.chambers import Oracle
from .._supports.hulls import full_cone_facets, transposed
from .certificate import closed_lattice, supporting_hyperplanes
from .guessing import explore
from .lattice import FaceLattice
from .polytope import Polytope, assembled

# By dimension, the number of vertices from which a guess by Qhull pays for importing SciPy.
_GUESS_FROM = {2: 2000, 3: 900, 4: 850, 5: 600, 6: 300}
_FROM_OUTSIDE = 5  # the dimension from which fiber polytopes have far fewer facets than vertices


class _Search:
    """The vertices found so far, in coordinates in which the polytope has full dimension."""

    def __init__(self, oracle: Oracle, run: Run, advance: Callable[[int], object]) -> None:
        self.oracle, self.run, self.advance = oracle, run, advance
        self.checkpoint = run.checkpoint()
        found = set(map(tuple, self.checkpoint.state.get("vertices", [])))
        found.update(oracle.vertices([(0,) * oracle.width], run))
        rank = -1
        while rank < (rank := linear.rank(span := differences(sorted(found)))):
            normals = linear.kernel(span, oracle.width)
            found.update(oracle.vertices([*normals, *map(negated, normals)], run))
        self.columns = linear.pivots(span)
        self.found = {restrict(vertex, self.columns): vertex for vertex in sorted(found)}
        self._hull = normaliz.GrowingCone()
        self._at_last_hull = len(self.found)
        self.lattice: FaceLattice | None = None

    def widened(self, directions: Rows) -> Rows:
        width = self.oracle.width
        return directions if len(self.columns) == width else [embed(w, self.columns, width) for w in directions]

    def ask(self, directions: Rows) -> list[Vector]:
        known = len(self.found)
        answers = self.oracle.vertices(self.widened(directions), self.run)
        inside = {vertex: restrict(vertex, self.columns) for vertex in set(answers)}
        self.found.update((point, vertex) for vertex, point in inside.items())
        detail(f"asked the oracle in {len(directions)} directions; {len(self.found)} vertices so far")
        if len(self.found) > known:
            self.checkpoint.save(lambda: {"vertices": list(self.found.values())})
            self.advance(len(self.found) - known)
        return [inside[vertex] for vertex in answers]

    def _guessed_facets(self) -> list[Vector] | None:
        """Explore along Qhull's normals, and prove the result. Where that fails, start once more from all vertices."""
        self.run.uses("qhull", "guesses at large hulls")
        for _ in range(2):
            guessed = explore(self.found, self.ask)
            facets = supporting_hyperplanes(sorted(self.found), guessed)
            self.lattice = closed_lattice(list(facets.values()), len(self.found), len(self.columns))
            if self.lattice:
                return list(facets)
            detail("Qhull's guess could not be proved")
        return None

    def _facets(self) -> list[Vector]:
        self.lattice = None
        count, before = len(self.found), self._at_last_hull
        self._at_last_hull = count
        expected = count * max(1, count / before / 2)  # growth about halves from one round to the next
        if expected >= _GUESS_FROM.get(len(self.columns), inf) and not self.run.hull and self.run.has("qhull"):
            try:
                if facets := self._guessed_facets():
                    return facets
            except EngineError as error:
                detail(str(error))
                self.run.give_up_on("qhull")
        return full_cone_facets([(1, *point) for point in sorted(self.found)], self.run, self._hull)

    def from_inside(self) -> list[Vector]:
        """Ask along every facet of the hull so far, until the oracle confirms them all."""
        confirmed: set[Vector] = set()
        while True:
            facets = self._facets()
            fresh = [facet for facet in facets if facet not in confirmed]
            answers = self.ask([facet[1:] for facet in fresh])
            confirmed.update(facet for facet, point in zip(fresh, answers) if not dot(facet, (1, *point)))
            if confirmed.issuperset(facets):
                return facets

    def _facets_at(self, direction: Vector, point: Vector) -> list[Vector]:
        """The facets at a vertex, from the walls of its normal cone."""
        (chambers,) = self.oracle.active(self.widened([direction]))
        edges = [restrict(wall, self.columns) for wall in self.oracle.walls(chambers)]
        return [primitive((-dot(normal, point), *normal)) for normal in full_cone_facets(edges, self.run)]

    def from_outside(self) -> list[Vector]:
        """Intersect the facets so far, until the oracle confirms every vertex of the intersection.

        A false vertex is cut off by a facet at the true vertex in its direction.
        """
        dim = len(self.columns)
        at_infinity = (1,) + (0,) * dim
        facets = set(self._facets_at((0,) * dim, self.ask([(0,) * dim])[0]))
        while True:
            forms = sorted(facets)
            corners = full_cone_facets([at_infinity, *forms], self.run)
            fresh = [corner for corner in corners if corner[0] != 1 or corner[1:] not in self.found]
            directions = [
                total((forms[k][1:] for k in members(tight)), dim) if corner[0] else negated(corner[1:])
                for corner, tight in zip(fresh, transposed(zero_masks(forms, fresh), len(fresh)))
            ]
            answers = self.ask(directions)
            false = sum(1 << k for k, corner in enumerate(fresh) if corner != (1, *answers[k]))
            if not false:
                return forms
            while false:
                k = next(members(false))
                new = sorted(set(self._facets_at(directions[k], answers[k])) - facets)
                facets.update(new)
                for _, below in sign_masks(new, fresh):
                    false &= ~below


def reconstruct(oracle: Oracle, run: Run, *, chambers_are_normal_cones: bool = False) -> Polytope:
    """The polytope of an oracle, after Huggins, with every question of a round asked at once.

    Set the flag where the chambers that hold a direction intersect in the whole normal cone of its
    vertex. In high dimension the polytope is then approached from outside, which is much quicker.
    """
    with run.progress("finding vertices", "vertices") as advance:
        search = _Search(oracle, run, advance)
        dim = len(search.columns)
        outside = chambers_are_normal_cones and dim >= _FROM_OUTSIDE
        facets = [] if dim == 0 else search.from_outside() if outside else search.from_inside()
    search.checkpoint.save(lambda: {"vertices": list(search.found.values())}, now=True)
    columns = [0, *(j + 1 for j in search.columns)]
    facets = [embed(facet, columns, oracle.width + 1) for facet in facets]
    return assembled(Polytope, sorted(search.found.values()), facets, oracle.scale, _faces=search.lattice)
