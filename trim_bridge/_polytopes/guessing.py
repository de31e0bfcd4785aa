"""Exploring a large polytope along Qhull's normals. All that this gives is a guess, which is proved later."""

from collections.abc import Callable, Collection, Sequence

from trim_adapters import flint_matrices as linear
from trim_adapters import qhull

from .._core.vectors import Rows, Vector

GuessedFacet = list[list[Vector]]  # the simplices that cover it


def explore(vertices: Collection[Vector], ask: Callable[[Rows], Sequence[Vector]]) -> list[GuessedFacet]:
    """Ask along the normals of the hull so far while they find vertices, and return the facets that stand.

    ``ask`` gives the vertex in each direction. A new facet holds a new vertex, and each of its old ones
    was on a facet that fell. So each round after the first takes the hull of those vertices alone.
    """
    known = set(vertices)
    new, active = set(known), sorted(known)
    spanning = [active[i] for i in linear.pivots([(1,) * len(active), *zip(*active)])]
    standing: list[GuessedFacet] = []
    while new:
        guess = qhull.Guess(active)
        numbers = guess.facets_with([i for i, point in enumerate(active) if point in new])
        answers = ask(guess.directions(numbers))
        fallen = [k for k, answer in zip(numbers, answers) if answer not in known]
        stand = [k for k, answer in zip(numbers, answers) if answer in known]
        new = set(answers) - known
        known |= new
        standing += ([[active[i] for i in simplex] for simplex in guess.simplices(k)] for k in stand)
        active = sorted({*spanning, *new, *(active[i] for i in guess.vertices(fallen))})
    return standing
