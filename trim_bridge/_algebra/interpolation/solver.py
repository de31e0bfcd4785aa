"""The wanted polynomial modulo one prime: first its leading coefficient in the axis, and then all the others."""

from collections.abc import Callable, Sequence
from functools import partial
from math import comb
from random import Random
from typing import Any

import numpy as np

from ..._core.vectors import Vector
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.run import Run
from ..evaluators.batches import Array
from ..evaluators.replay import Evaluator
from ..systems.polynomials import Unlucky
from .denominator import (
    Shape,
    base_point,
    denominators,
    find_shape,
    lines_for_all_terms,
    nodes_per_line,
    times_monomial,
)
from .fourier import Fourier
from .known_support import Schedule
from .throws import Terms, Throw
from .unknown_support import all_monomials, find_terms

_TASK_SECONDS = 1.0
_SAVED_FROM_SECONDS = 0.5  # throws that take this long go into the checkpoint
_FEW_LINES = 150  # about as many as it takes to search for the terms of a small leading coefficient


class _Boxes:
    """The two black boxes of one prime."""

    def __init__(self, evaluator: Evaluator, p: int, run: Run, checkpoint: Checkpoint | None = None) -> None:
        self.evaluator, self.ring, self._run, self._checkpoint = evaluator, Fourier(p), run, checkpoint
        self.shape = Shape([0], [])
        # The leading coefficient without its monomial factor, at the points of a throw. None if that is constant.
        self._leading: Callable[[Throw, Sequence[int]], Array] | None = None

    def evaluate(self, points: Array) -> Array:
        count, workers = points.shape[1], self._run.workers
        seconds = self.evaluator.seconds(count)
        pieces = int(seconds / _TASK_SECONDS) + 1
        pieces += -pieces % workers.jobs * workers.share(seconds)
        blocks, found = np.array_split(points, min(count, pieces), axis=1), []
        with self._run.progress("evaluating", "points", count) as advance:
            for values in workers.map(partial(self.evaluator.at, self.ring.p), blocks, seconds):
                found.append(values)
                advance(values.shape[1])
        return np.hstack(found)

    def _in_buckets(self, values: Array, throws: Sequence[tuple[Throw, Sequence[int]]]) -> list[Array]:
        ends = np.cumsum([throw.length for throw, _ in throws[:-1]], dtype=int)
        return list(map(self.ring.coefficients, np.hsplit(values, ends)))

    def of_leading(self, throws: Sequence[tuple[Throw, Sequence[int]]]) -> list[Array]:
        """One line for each point, which is cheap where the leading coefficient has few terms."""
        ring = self.ring
        targets = np.hstack([throw.points(ring, start) for throw, start in throws])
        lines = denominators(ring, self.evaluate, self.shape, ring.reduce(targets - base_point(ring, len(targets))))
        return self._in_buckets(ring.apply(lines.T, np.ones(len(lines), dtype=np.int64))[None], throws)

    def set_leading(self, terms: Terms, coefficients: Array) -> None:
        self._leading = lambda throw, start: throw.values(self.ring, start, terms, coefficients)

    def find_leading_around_base(self, rng: Random) -> None:
        """A line gives each homogeneous part of L(base + u) at once, which is cheap in few variables."""
        ring, width = self.ring, len(self.shape.monomial)

        def parts(throws: Sequence[tuple[Throw, Sequence[int]]]) -> list[Array]:
            others = np.hstack([throw.points(ring, start) for throw, start in throws])
            directions = np.vstack([np.ones((1, others.shape[1]), dtype=np.int64), others])
            return self._in_buckets(denominators(ring, self.evaluate, self.shape, directions), throws)

        terms = all_monomials(range(self.shape.rest_degree + 1), width - 1)
        if width == 1:
            coefficients = denominators(ring, self.evaluate, self.shape, np.ones((1, 1), dtype=np.int64))[:, 0]
        else:
            coefficients = Schedule(terms).coefficients(ring, parts, rng)
        exponents, base = (
            np.column_stack([terms.owners - terms.exponents.sum(axis=1), terms.exponents]),
            base_point(ring, width),
        )
        self._leading = lambda throw, start: ring.polynomial(
            exponents, coefficients, ring.reduce(throw.points(ring, start) - base)
        )

    def _saved_values(self, points: Array) -> Array:
        """The points are the same on every run, so a run that resumes finds its earlier values under their hash."""
        if self._checkpoint is None or self.evaluator.seconds(points.shape[1]) < _SAVED_FROM_SECONDS:
            return self.evaluate(points)
        from base64 import b64decode, b64encode
        from hashlib import sha256

        state: dict[str, Any] = self._checkpoint.state
        name = sha256(
            b"%d %d " % (self.ring.p, self.evaluator.axis.variable) + points.astype("<i8").tobytes()
        ).hexdigest()
        if name in state.setdefault("values", {}):
            return np.frombuffer(b64decode(state["values"][name]), dtype="<i8").reshape(-1, points.shape[1])
        values = self.evaluate(points)
        state["values"][name] = b64encode(values.astype("<i8").tobytes()).decode()
        self._checkpoint.save(lambda: state)
        return values

    def of_all(self, throws: Sequence[tuple[Throw, Sequence[int]]]) -> list[Array]:
        ring = self.ring
        points = np.hstack([throw.points(ring, start) for throw, start in throws])
        values = times_monomial(ring, self._saved_values(points), points, self.shape.monomial)
        if self._leading:
            values = ring.times(values, np.concatenate([self._leading(throw, start) for throw, start in throws]))
        return self._in_buckets(values, throws)


def shape_of(evaluator: Evaluator, p: int, run: Run) -> Shape:
    boxes = _Boxes(evaluator, p, run)
    return find_shape(boxes.ring, boxes.evaluate, len(evaluator.axis.free), evaluator.degree, Random(p))


def prime_seconds(evaluator: Evaluator, shape: Shape, most_terms: int = 10**15) -> float:
    """The time of one prime if every monomial within the degrees occurs, up to a known bound on their number."""
    width = len(shape.monomial)
    points = min(comb(max(shape.degrees) + width, width), 2 * most_terms // evaluator.degree + 1)
    lines = min(points, lines_for_all_terms(shape)) if shape.rest_degree else 0
    return evaluator.seconds(points + lines * nodes_per_line(shape))


def _terms_along(evaluator: Evaluator, support: Array) -> Terms:
    return Terms(support[:, evaluator.axis.variable].astype(np.int32), support[:, evaluator.axis.free].astype(np.int32))


def search(
    evaluator: Evaluator,
    shape: Shape,
    p: int,
    run: Run,
    checkpoint: Checkpoint,
    predicted: Sequence[Vector] = (),
) -> tuple[list[Vector], list[int]]:
    """The monomials in printed order, and their coefficients modulo a prime that has logarithms.

    The ``predicted`` monomials are taken as the support if they turn out to be few enough, and to hold the answer.
    """
    boxes = _Boxes(evaluator, p, run, checkpoint if checkpoint.is_kept else None)
    ring, rng, width = boxes.ring, Random(p + 1), len(evaluator.axis.free)
    boxes.shape = shape
    few = int(max(evaluator.seconds(1), 5e-3) * 1000 / (evaluator.seconds(1000) + 5e-4 * evaluator.degree)) + 1

    def offered() -> Terms:
        rows = np.column_stack(_terms_along(evaluator, np.array(predicted)))
        rows = np.unique(rows[rows[:, 0] <= evaluator.degree], axis=0)
        return Terms(rows[:, 0], rows[:, 1:])

    if shape.rest_degree and lines_for_all_terms(shape) <= _FEW_LINES:
        boxes.find_leading_around_base(rng)
    elif shape.rest_degree:
        with run.progress("finding the leading coefficient"):
            lines = few // nodes_per_line(shape)
            boxes.set_leading(*find_terms(ring, boxes.of_leading, [shape.rest_degree], width, lines, rng))
    terms, values = find_terms(ring, boxes.of_all, shape.degrees, width, few, rng, (len(predicted), offered))
    support = evaluator.axis.homogenized(np.column_stack(terms)[values != 0])
    order = np.lexsort([*support.T[::-1], support.sum(axis=1)])[::-1]
    return list(zip(*(column.tolist() for column in support[order].T))), _monic(ring, values[values != 0][order])


def _monic(ring: Fourier, values: Array) -> list[int]:
    if not values[0]:
        raise Unlucky
    return list((ring.times(values, pow(int(values[0]), -1, ring.p)) % ring.p).tolist())


class KnownSupport:
    """The plan for the primes after the first, which share its monomials."""

    def __init__(self, evaluator: Evaluator, support: Sequence[Vector]) -> None:
        self._evaluator = evaluator
        terms = _terms_along(evaluator, np.array(support))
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
        self.seconds = evaluator.seconds(self.n_points) + 1e-6 * len(support) + 3e-3

    def solve(self, run: Run, p: int) -> tuple[int, list[int] | None]:
        """The prime, and the coefficients with the first made 1; None if it is zero, or a monomial is missing."""
        boxes, rng = _Boxes(self._evaluator, p, run), Random(p)
        boxes.shape = self._shape
        try:
            if self._leading:
                boxes.set_leading(self._leading.terms, self._leading.coefficients(boxes.ring, boxes.of_leading, rng))
            elif self._shape.rest_degree:
                boxes.find_leading_around_base(rng)
            return p, _monic(boxes.ring, self._all.coefficients(boxes.ring, boxes.of_all, rng))
        except Unlucky:
            return p, None
