"""The tropical variety of any ideal, from cone to neighbouring cone, with one Gröbner basis for each orbit.

The method is that of Bogart, Jensen, Speyer, Sturmfels and Thomas (Computing tropical varieties, 2007), without the
Gröbner walk: each new orbit gets a fresh basis. All work is done modulo two random primes, which must agree. One start
finds all of an irreducible variety. For any other, we start again until the degree of the fan is that of the ideal.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from math import inf
from random import Random
from typing import NamedTuple

import numpy as np

from trim_adapters import flint_matrices as linear

from ..._core.errors import LimitError, Unlucky
from ..._core.rows import integer_array
from ..._core.vectors import Rows, Vector, total
from ..._geometry.cycles.complexes import at_height_one, recession
from ..._geometry.cycles.cycle import Cone, Cycle
from ..._geometry.cycles.degree import degree_of
from ..._geometry.cycles.orbits import expanded
from ..._geometry.supports.normal_fan import modulo
from ..._geometry.symmetry.groups import generated_by
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.machine import available_bytes, readable_bytes
from ..._jobs.planner import with_retries
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..._jobs.shelf import Arrays, Shelf
from ..groebner.multiplication import LARGEST_SPACE
from ..systems.polynomials import Polynomial, homogenized
from .groebner_cones import Crossing, Ideal, Visit, starting_weights, visit
from .ideals_in_the_torus import is_shown_irreducible, saturated, size_of, without_vertical_components
from .subtori import homogeneity_space
from .symmetries import symmetries_of

_MOST_STARTS = 300
_SAVE_SECONDS = 2.0
_BYTES_PER_LABEL = 60  # and coordinate


class Traversed(NamedTuple):
    """The largest components in the torus. The cycle is in the min convention, and by orbits if it has a group."""

    cycle: Cycle
    is_irreducible: bool


def _visit_modulo_both(
    ideals: Sequence[Ideal], run: Run, task: tuple[Crossing, frozenset[Vector]]
) -> tuple[Crossing, Visit | None]:
    crossing, known_ridges = task
    first, second = (visit(ideal, crossing.weights, known_ridges, run) for ideal in ideals)
    if first != second:
        raise Unlucky
    return crossing, first


class _Search:
    """The cones found so far by their labels, and the crossings that are still to be tried."""

    def __init__(self, ideals: Sequence[Ideal], run: Run) -> None:
        self._ideals, self._ideal, self._run = ideals, ideals[0], run
        self.cones: dict[Vector, tuple[Cone, int]] = {}
        self._crossed: set[Vector] = set()
        self._ridges: set[Vector] = set()
        self._waiting: dict[Vector, Crossing] = {}  # with those that a worker has in hand
        self._shelf = Shelf(run.checkpoint()) if run.checkpoint_folder else Shelf()
        ideal = self._ideal
        self._label = ["traversal", [sorted(f) for f in ideal.basis], ideal.group and ideal.group.generators]
        self._next_save, self._seconds_each = time.monotonic() + _SAVE_SECONDS, 0.0
        if saved := self._shelf.get(self._label):
            self._restore(saved)

    def _arrays(self) -> Arrays:
        cones, waiting, width = list(self.cones.values()), list(self._waiting.values()), self._ideal.width
        rows: list[Rows] = [list(self._crossed), list(self._ridges), [ray for cone, _ in cones for ray in cone]]
        rows += [[crossing.label for crossing in waiting], [row for crossing in waiting for row in crossing.weights]]
        sizes = integer_array([(len(cone), weight) for cone, weight in cones], 2)
        return [
            *(integer_array(vectors, width) for vectors in rows),
            sizes,
            np.array([len(crossing.weights) for crossing in waiting]),
        ]

    def _restore(self, saved: Arrays) -> None:
        crossed, ridges, rays, labels, weights = (iter(map(tuple, array.tolist())) for array in saved[:5])
        self._crossed, self._ridges = set(crossed), set(ridges)
        for n_rays, multiplicity in saved[5].tolist():
            self._add_cone(tuple(islice(rays, n_rays)), multiplicity)
        for label, n_weights in zip(labels, saved[6].tolist()):
            self._waiting[label] = Crossing(tuple(islice(weights, n_weights)), label)

    def _save(self) -> None:
        start = time.monotonic()
        if self._shelf.is_kept and (start > self._next_save or not self._waiting):
            self._shelf.put(self._label, self._arrays())
            self._next_save = time.monotonic() + max(_SAVE_SECONDS, 10 * (time.monotonic() - start))

    def _add_cone(self, rays: Cone, multiplicity: int) -> None:
        self.cones[self._ideal.labels([total(rays, self._ideal.width)])[0]] = rays, multiplicity

    def _take(self, crossing: Crossing, found: Visit | None) -> None:
        self._crossed.add(crossing.label)
        self._waiting.pop(crossing.label, None)
        if found and self._ideal.reaches_the_valuation(found.rays):
            self._add_cone(found.rays, found.multiplicity)
            self._crossed |= found.own_crossings
            self._ridges |= found.ridges
            for label in found.own_crossings:
                self._waiting.pop(label, None)
            self._waiting |= {new.label: new for new in sorted(found.onward) if new.label not in self._crossed}

    def _tasks(self, is_shared: bool) -> Iterator[tuple[Crossing, frozenset[Vector]]]:
        """The newest and the oldest crossing by turns, so that two workers seldom enter the same orbit."""
        handed_out: set[Vector] = set()
        while is_shared or not self._run.workers.share(self._seconds_each * len(self._waiting)):
            labels = reversed(self._waiting) if len(handed_out) % 2 else iter(self._waiting)
            if (label := next((label for label in labels if label not in handed_out), None)) is None:
                return
            handed_out.add(label)
            yield self._waiting[label], frozenset(self._ridges)

    def _check_room(self, room: int) -> None:
        if (
            len(self._crossed) + len(self._ridges) + 3 * len(self._waiting)
        ) * self._ideal.width * _BYTES_PER_LABEL > room:
            raise LimitError(
                f"after {len(self.cones):,} orbits, the traversal is past the limit of the free memory, "
                f"{readable_bytes(room)}"
            )

    def go_on(self, start: Sequence[Vector] | None) -> None:
        """Visit cones until no crossing is left."""
        if start is not None:
            first = Crossing(tuple(start), (0,) * self._ideal.width)
            self._waiting[first.label] = first
        workers, room = self._run.workers, available_bytes()
        with self._run.progress("traversing the tropical variety", "orbits", None, len(self.cones)) as advance:
            while self._waiting:
                is_shared = workers.share(self._seconds_each * len(self._waiting))
                work = partial(_visit_modulo_both, self._ideals, self._run.alone() if is_shared else self._run)
                last = time.monotonic()
                for crossing, found in workers.map(
                    work, self._tasks(is_shared), inf if is_shared else 0, workers.jobs + 1
                ):
                    n_before = len(self.cones)
                    self._take(crossing, found)
                    self._seconds_each, last = max(self._seconds_each, time.monotonic() - last), time.monotonic()
                    self._run.reporter.outlook = f"{len(self._waiting):,} crossings are waiting"
                    advance(len(self.cones) - n_before)
                    self._check_room(room)
                    self._save()
        self._run.reporter.outlook = ""

    @property
    def has_begun(self) -> bool:
        return bool(self.cones or self._waiting)


def _in_the_torus(
    ideal: Ideal, cones: Iterable[tuple[Cone, int]], is_homogenized: bool, moves: Sequence[Vector]
) -> Cycle:
    """In the min convention, and without the homogenizing variable."""
    width = ideal.width - is_homogenized

    def affine(vectors: Rows) -> list[Vector]:
        return [tuple(v[-1] * is_homogenized - x for x in v[:width]) for v in vectors]

    lineality = tuple(linear.saturation(affine(ideal.lineality), width))
    listed = [(tuple(sorted(modulo(affine(cone), lineality))), weight) for cone, weight in cones]
    return Cycle(
        width, ideal.dim - is_homogenized, lineality, sorted(listed), group=generated_by(move[:width] for move in moves)
    )


def _at_a_general_height(basis: Sequence[Polynomial], p: int, rng: Random) -> list[Polynomial]:
    """The first variable becomes a random multiple of the last, and goes."""
    value, found = rng.randrange(1, p), []
    for f in basis:
        terms: Polynomial = {}
        for (height, *key, last), c in f.items():
            terms[*key, last + height] = (terms.get((*key, last + height), 0) + c * pow(value, height, p)) % p
        found.append({key: c for key, c in terms.items() if c})
    return list(filter(None, found))


def _attempt(
    generators_modulo: Callable[[int], list[Polynomial]],
    primes: Sequence[int],
    width: int,
    has_height: bool,
    is_of_a_map: bool,
    run: Run,
) -> Traversed:
    given, rng, p = [generators_modulo(q) for q in primes], Random(0), primes[0]
    is_homogenized = has_height or not all(len(set(map(sum, f))) == 1 for f in given[0])
    if is_homogenized:
        given, width = [list(map(homogenized, generators)) for generators in given], width + 1
    with run.progress("finding the ideal in the torus"):
        moves = symmetries_of(
            given[0], width, ([0] if has_height else []) + ([width - 1] if is_homogenized else []), p, run
        )
        bases = [saturated(generators, width, range(width), q, run) for generators, q in zip(given, primes)]
        if [list(map(list, basis)) for basis in bases[1:]] != [list(map(list, bases[0]))]:
            raise Unlucky
        fiber = bases[0]
        if has_height:  # a component over another height meets this fiber at infinity
            fiber = saturated(_at_a_general_height(fiber, p, rng), width - 1, [width - 2], p, run)
        size = size_of(fiber, width - has_height)
        if has_height and 0 < size.dim < size_of(bases[0], width).dim - 1:
            bases = [without_vertical_components(basis, width, q, run) for basis, q in zip(bases, primes)]
    if size.dim < 1:
        return Traversed(Cycle(width - is_homogenized, -1, (), []), False)
    lineality, group = tuple(homogeneity_space(bases[0], width)), generated_by(moves)
    detail(f"route: a traversal, with a group of order {group.order if group else 1:,}")
    ideals = [
        Ideal(basis, q, width, size.dim + has_height, lineality, group, 0 if has_height else None)
        for basis, q in zip(bases, primes)
    ]
    search, n_checked = _Search(ideals, run), 0
    is_irreducible: bool | None = True if is_of_a_map else None  # None until it has been tested
    for attempt in range(_MOST_STARTS):
        start = None
        if attempt or not search.has_begun:
            independent = [*([0] if has_height else []), *(i + has_height for i in rng.choice(size.bases))]
            with run.progress("looking for a first cone"):
                start = starting_weights(ideals[0], independent, rng, run)
        search.go_on(start)
        if len(search.cones) == n_checked:
            continue
        n_checked, cycle = len(search.cones), _in_the_torus(ideals[0], search.cones.values(), is_homogenized, moves)
        with run.progress("checking that no component is missing"):
            if is_irreducible is None:
                is_irreducible = size.degree <= LARGEST_SPACE and is_shown_irreducible(
                    fiber, width - has_height, size.dim, p, run
                )
            if (
                is_irreducible
                or degree_of(recession(at_height_one(expanded(cycle), run)) if has_height else cycle, run)
                == size.degree
            ):
                return Traversed(cycle, is_irreducible)
    raise LimitError(f"some components were not found within the limit of {_MOST_STARTS} starts")


def traversed(
    generators_modulo: Callable[[int], list[Polynomial]],
    next_prime: Callable[[], int],
    width: int,
    run: Run,
    *,
    has_height: bool,
    is_of_a_map: bool,
) -> Traversed:
    """The tropical variety of an ideal. That of the image of a map is known to be irreducible.

    With ``has_height``, the first variable is the name of a valuation, and only the cones above zero are found.
    """

    def attempt(_: int) -> Traversed:
        return _attempt(generators_modulo, [next_prime(), next_prime()], width, has_height, is_of_a_map, run)

    return with_retries(attempt, Checkpoint())
