"""Exploring a large polytope along Qhull's normals. All that this gives is a guess, which is proved later."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from trim_adapters import flint_matrices as linear
from trim_adapters import qhull

from ..._core.vectors import Vector

GuessedFacet = list[list[Vector]]  # the simplices that cover it


class Exploration:
    """Asking along the normals of the hull so far, for as long as they find vertices.

    A facet *stands* if the vertex in its direction is known already, and otherwise it falls. Each new facet holds a
    new vertex, and each of its old vertices was on a facet that fell. So a round needs only the hull of those.
    """

    def __init__(self, vertices: list[Vector], saved: dict[str, Any] | None = None) -> None:
        self._known, self._new, self._active = set(vertices), set(vertices), sorted(vertices)
        self._spanning = [self._active[i] for i in linear.pivots([(1,) * len(vertices), *zip(*self._active)])]
        self.standing: list[GuessedFacet] = []
        if saved and saved["count"] == len(vertices):
            ordered = self._active
            self._new, self._active = {ordered[i] for i in saved["new"]}, [ordered[i] for i in saved["active"]]
            self.standing = [[[ordered[i] for i in simplex] for simplex in facet] for facet in saved["standing"]]

    @property
    def has_new(self) -> bool:
        return bool(self._new)

    def state(self, vertices: Collection[Vector]) -> dict[str, object]:
        """For a checkpoint that lists these vertices. Each is given by its place when they are sorted."""
        place = {vertex: i for i, vertex in enumerate(sorted(vertices))}.__getitem__
        standing = [[list(map(place, simplex)) for simplex in facet] for facet in self.standing]
        lists = {"new": sorted(map(place, self._new)), "active": list(map(place, self._active)), "standing": standing}
        return {"exploration": {"count": len(vertices), **lists}}

    def step(self, ask: Callable[[Sequence[Vector]], Sequence[Vector]]) -> None:
        """``ask`` gives the vertex in each direction."""
        active, known, guess = self._active, self._known, qhull.Guess(self._active)
        numbers = guess.facets_with([i for i, point in enumerate(active) if point in self._new])
        answers = ask(guess.directions(numbers))
        fallen = [k for k, answer in zip(numbers, answers) if answer not in known]
        stand = [k for k, answer in zip(numbers, answers) if answer in known]
        self._new = set(answers) - known
        known |= self._new
        self.standing += ([[active[i] for i in simplex] for simplex in guess.simplices(k)] for k in stand)
        self._active = sorted({*self._spanning, *self._new, *(active[i] for i in guess.vertices(fallen))})
