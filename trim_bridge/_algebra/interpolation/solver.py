"""The wanted polynomial modulo one prime: first its leading coefficient in the axis, and then all the others."""

from collections.abc import Callable, Sequence
from functools import partial
from math import comb
from random import Random

import numpy as np

from ..._core import costs
from ..._core.errors import Unlucky
from ..._jobs.run import Run
from ..._jobs.shelf import Shelf
from ..arithmetic.batches import Array, blocks
from ..arithmetic.tables import Table, smallest_type
from ..evaluators.replay import Evaluator
from .denominator import (
    Shape,
    base_point,
    denominators,
    find_shape,
    lines_for_all_terms,
    lines_together,
    nodes_per_line,
    times_monomial,
)
from .evaluating import evaluated
from .fourier import Fourier
from .known_support import Schedule
from .throws import Terms, Throw
from .unknown_support import all_monomials, find_terms

_FEW_LINES = 150  # about as many as it takes to search for the terms of a small leading coefficient
_POINTS_TOGETHER = 50_000  # from here each throw is evaluated by itself, to save memory

Throws = Sequence[tuple[Throw, Sequence[int]]]


class _Boxes:
    """The two black boxes of one prime. The shelf belongs to this evaluator and this prime."""

    def __init__(self, evaluator: Evaluator, p: int, run: Run, shelf: Shelf) -> None:
        self.evaluator, self.ring, self._run, self._shelf = evaluator, Fourier(p), run, shelf
        self.shape = Shape([0], [])
        # The leading coefficient without its monomial factor, at the points of a throw. None if that is constant.
        self._leading: Callable[[Throw, Sequence[int]], Array] | None = None

    def evaluate(self, shelf: Shelf, points: Array) -> Array:
        values = evaluated(self.evaluator, self.ring.p, points, self._run, shelf)
        self.ring.use_loops_if_loaded()
        return values

    def _in_buckets(self, name: str, throws: Throws, values_at: Callable[[Throws, Shelf], Array]) -> list[Array]:
        """From the values at the points of all the throws to the buckets of each."""

        def transformed(unfinished: Shelf) -> list[Array]:
            ends = np.cumsum([throw.length for throw, _ in throws[:-1]], dtype=int)
            parts = np.hsplit(values_at(throws, unfinished), ends)
            return [self.ring.coefficients(own, overwrite=True) for own in parts]

        return self._shelf.remembered([name, self.shape, throws], transformed)

    def _points(self, throws: Throws) -> Array:
        return np.hstack([throw.points(self.ring, start) for throw, start in throws])

    def _on_lines(self, directions: Array, shelf: Shelf) -> Array:
        """As ``denominators``, in blocks."""

        def of_block(part: slice, unfinished: Shelf) -> list[Array]:
            return [denominators(self.ring, partial(self.evaluate, unfinished), self.shape, directions[:, part])]

        parts = blocks(directions.shape[1], lines_together(self.shape))
        return np.hstack([shelf.remembered([part.start, part.stop], partial(of_block, part))[0] for part in parts])

    def _leading_values(self, throws: Throws, shelf: Shelf) -> Array:
        ring, targets = self.ring, self._points(throws)
        lines = self._on_lines(ring.reduce(targets - base_point(ring, len(targets))), shelf)
        return ring.apply(lines.T, np.ones(len(lines), dtype=np.int64))[None]

    def of_leading(self, throws: Throws) -> list[Array]:
        """One line for each point, which is cheap where the leading coefficient has few terms."""
        return self._in_buckets("leading", throws, self._leading_values)

    def set_leading(self, terms: Terms, coefficients: Array) -> None:
        self._leading = lambda throw, start: throw.values(self.ring, start, terms, coefficients)

    def find_leading_around_base(self, rng: Random) -> None:
        """A line gives each homogeneous part of L(base + u) at once, which is cheap in few variables."""
        ring, width = self.ring, len(self.shape.monomial)

        def parts(throws: Throws, shelf: Shelf) -> Array:
            others = self._points(throws)
            return self._on_lines(np.vstack([np.ones((1, others.shape[1]), dtype=np.int64), others]), shelf)

        terms = all_monomials(range(self.shape.rest_degree + 1), width - 1)
        if width == 1:
            coefficients = self._on_lines(np.ones((1, 1), dtype=np.int64), self._shelf.within(self.shape))[:, 0]
        else:
            box = partial(self._in_buckets, "around the base", values_at=parts)
            coefficients = Schedule(terms).coefficients(ring, box, rng)
        exponents, base = (
            np.column_stack([terms.owners - terms.exponents.sum(axis=1), terms.exponents]),
            base_point(ring, width),
        )
        self._leading = lambda throw, start: ring.polynomial(
            exponents, coefficients, ring.reduce(throw.points(ring, start) - base)
        )

    def _all_values(self, throws: Throws, shelf: Shelf) -> Array:
        ring, points = self.ring, self._points(throws)
        values, parts = self.evaluate(shelf, points), blocks(points.shape[1], _POINTS_TOGETHER)
        for part in parts:
            values[:, part] = times_monomial(ring, values[:, part], points[:, part], self.shape.monomial)
        del points
        if self._leading:
            leading = np.concatenate([self._leading(throw, start) for throw, start in throws])
            for part in parts:
                values[:, part] = ring.times(values[:, part], leading[part])
        return values

    def of_all(self, throws: Throws) -> list[Array]:
        if len(throws) > 1 and sum(throw.length for throw, _ in throws) > _POINTS_TOGETHER:
            return [self.of_all([throw])[0] for throw in throws]
        return self._in_buckets("all", throws, self._all_values)


def shape_of(evaluator: Evaluator, p: int, run: Run, shelf: Shelf) -> Shape:
    boxes, width = _Boxes(evaluator, p, run, shelf), len(evaluator.axis.free)

    def found(unfinished: Shelf) -> list[Array]:
        shape = find_shape(boxes.ring, partial(boxes.evaluate, unfinished), width, evaluator.degree, Random(p))
        return list(map(np.array, shape))

    degrees, monomial = shelf.remembered(["shape", evaluator.axis.variable, p], found)
    return Shape(degrees.tolist(), monomial.tolist())


def most_terms(shape: Shape) -> int:
    """The number of monomials within the degrees."""
    return sum(comb(degree + len(shape.monomial), degree) for degree in shape.degrees if degree >= 0)


def prime_seconds(evaluator: Evaluator, shape: Shape, n_terms: int = 10**15) -> float:
    """The time of one prime if every monomial within the degrees occurs, up to a known bound on their number."""
    width = len(shape.monomial)
    points = min(comb(max(shape.degrees) + width, width), 2 * n_terms // evaluator.degree + 1)
    lines = min(points, lines_for_all_terms(shape)) if shape.rest_degree else 0
    peeling = costs.PRIME + min(n_terms, most_terms(shape)) * costs.KNOWN_TERM
    return evaluator.seconds(points + lines * nodes_per_line(shape)) + peeling


def _terms_along(evaluator: Evaluator, support: Array) -> Terms:
    free = support[:, evaluator.axis.free]
    owners: Array = support[:, evaluator.axis.variable].astype(smallest_type(evaluator.degree))
    return Terms(owners, free.astype(smallest_type(int(free.max()))))


def search(
    evaluator: Evaluator,
    shape: Shape,
    p: int,
    run: Run,
    shelf: Shelf,
    tell_size: Callable[[int, bool], object],
) -> Table:
    """The monic polynomial modulo a prime that has logarithms. ``tell_size`` is as for ``find_terms``."""

    def tell_part(n_terms: int, is_estimate: bool) -> None:
        """The terms of the leading coefficient are only a lower bound for the whole."""
        tell_size(n_terms, False)

    shelf = shelf.within(evaluator.axis.variable, p)
    boxes = _Boxes(evaluator, p, run, shelf)
    ring, rng, width = boxes.ring, Random(p + 1), len(evaluator.axis.free)
    boxes.shape = shape
    few = int(max(evaluator.seconds(1), costs.PRIME) * 1000 / (evaluator.seconds(1000) + 5e-4 * evaluator.degree)) + 1
    if shape.rest_degree and lines_for_all_terms(shape) <= _FEW_LINES:
        boxes.find_leading_around_base(rng)
    elif shape.rest_degree:
        with run.progress("finding the leading coefficient"):
            lines = few // nodes_per_line(shape)
            degrees, own = [shape.rest_degree], shelf.within("leading")
            boxes.set_leading(*find_terms(ring, boxes.of_leading, degrees, width, lines, rng, own, tell_part))
    terms, values = find_terms(ring, boxes.of_all, shape.degrees, width, few, rng, shelf, tell_size)
    table = Table(evaluator.axis.homogenized(np.column_stack(terms)[values != 0]), values[values != 0]).ordered()
    return Table(table.exponents, _monic(ring, table.coefficients))


def _monic(ring: Fourier, values: Array) -> Array:
    if not values[0]:
        raise Unlucky
    return ring.times(values, pow(int(values[0]), -1, ring.p))


class KnownSupport:
    """The plan for the primes after the first, which share its monomials."""

    def __init__(self, evaluator: Evaluator, support: Array) -> None:
        self._evaluator = evaluator
        terms = _terms_along(evaluator, support)
        degrees = np.full(evaluator.degree + 1, -1)
        np.maximum.at(degrees, terms.owners, terms.exponents.sum(axis=1))
        leading = terms.exponents[terms.owners == evaluator.degree]
        self._shape = Shape(degrees.tolist(), leading.min(axis=0).tolist())
        rest = Terms(np.zeros(len(leading), dtype=np.int32), leading - leading.min(axis=0))
        self._all, self._leading, lines = Schedule(terms), None, 0
        if len(leading) > 1:
            lines = lines_for_all_terms(self._shape)
            if len(leading) < lines:
                self._leading = Schedule(rest)
                lines = self._leading.n_points
        self.n_points = self._all.n_points + lines * nodes_per_line(self._shape)
        evaluator.prepare_for(self.n_points)
        self.seconds = evaluator.seconds(self.n_points) + costs.KNOWN_TERM * len(support) + costs.PRIME

    def solve(self, run: Run, shelf: Shelf, p: int) -> tuple[int, Array | None]:
        """The prime, and the coefficients with the first made 1; None if it is zero, or a monomial is missing."""
        boxes, rng = _Boxes(self._evaluator, p, run, shelf.within(self._evaluator.axis.variable, p)), Random(p)
        boxes.shape = self._shape
        try:
            if self._leading:
                boxes.set_leading(self._leading.terms, self._leading.coefficients(boxes.ring, boxes.of_leading, rng))
            elif self._shape.rest_degree:
                boxes.find_leading_around_base(rng)
            return p, _monic(boxes.ring, self._all.coefficients(boxes.ring, boxes.of_all, rng))
        except Unlucky:
            return p, None
