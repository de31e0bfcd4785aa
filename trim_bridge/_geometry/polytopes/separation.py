"""Finding true facets that cut off points outside a polytope, of which only the oracle is known."""

from collections.abc import Callable, Iterable, Sequence

from trim_adapters import flint_matrices as linear
from trim_adapters import highs

from ..._core.errors import EngineError
from ..._core.vectors import Rows, Vector, dot, negated, total

Ask = Callable[[Rows], Sequence[Vector]]

_JITTERS = (0, 1e-5, 1e-4, 1e-3)  # where the ray meets a smaller face than a facet, a nearby ray will not


class Separator:
    """All in the coordinates of a chart. ``ask`` gives the vertex that is least in each direction."""

    def __init__(self, simplex: Sequence[Vector], ask: Ask) -> None:
        self._ask, self._guesser = ask, highs.FacetGuesser(simplex)
        self._vertices, self._known = list(simplex), set(simplex)
        self._centre = total(((1, *vertex) for vertex in simplex), len(simplex))

    def add(self, vertices: Iterable[Vector]) -> None:
        if new := sorted(set(vertices) - self._known):
            self._guesser.add(new)
            self._vertices += new
            self._known.update(new)

    def _guess(self, point: Vector) -> Vector:
        """An exact hyperplane through vertices that span it."""
        for jitter in _JITTERS:
            tight = self._guesser.facet_towards([point[1:]], point[0], jitter)
            forms = linear.kernel([(1, *self._vertices[i]) for i in tight], len(point))
            if len(forms) == 1:
                return forms[0] if dot(forms[0], self._centre) > 0 else negated(forms[0])
        raise EngineError("the vertices that HiGHS gave span no hyperplane")

    def facets_towards(self, points: Sequence[Vector]) -> set[Vector]:
        """For each point (denominator, numerators), the facet where the ray to it leaves the polytope.

        A guess becomes a facet when the oracle finds nothing beyond it. Otherwise the answer improves the next guess.
        """
        facets: set[Vector] = set()
        while points:
            guesses = list(map(self._guess, points))
            asked = sorted(set(guesses) - facets)
            beyond = []
            for guess, vertex in zip(asked, self._ask([guess[1:] for guess in asked])):
                if dot(guess, (1, *vertex)) < 0:
                    beyond.append(vertex)
                else:
                    facets.add(guess)
            if beyond and self._known.issuperset(beyond):
                raise EngineError("HiGHS took a hyperplane that cuts the known vertices")
            self.add(beyond)
            points = [
                p for p, guess in zip(points, guesses) if guess not in facets and all(dot(f, p) >= 0 for f in facets)
            ]
        return facets
