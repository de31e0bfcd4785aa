"""The wanted polynomial modulo one prime: first its leading coefficient in the axis, and then all the others."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from functools import partial
from hashlib import sha256
from math import comb
from random import Random
from typing import Any

import numpy as np

from .._core.vectors import Vector
from .._evaluators.batches import Array
from .._evaluators.replay import Evaluator
from .._jobs.checkpoint import Checkpoint
from .._jobs.run import Run
from .._systems.polynomials import Unlucky
from .denominator import Shape, find_shape, leading_values, nodes_per_line, times_monomial
from .fourier import Fourier
from .known_support import Schedule
from .throws import Terms, Throw
from .unknown_support import find_terms

_TASK_SECONDS = 1.0
_SAVED_FROM_SECONDS = 0.5  # throws that take this long go into the checkpoint
_MOST_LINE_POINTS = 2**20  # on the lines that are evaluated together


class _Boxes:
    """The two black boxes of one prime."""

    def __init__(self, evaluator: Evaluator, p: int, run: Run, checkpoint: Checkpoint | None = None) -> None:
        self.evaluator, self.ring, self._run, self._checkpoint = evaluator, Fourier(p), run, checkpoint
        self.shape = Shape([0], [])
        self.leading: tuple[Terms, Array] | None = None  # without its monomial factor, if there is more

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
        targets = np.hstack([throw.points(self.ring, start) for throw, start in throws])
        pieces = min(targets.shape[1], 1 + targets.shape[1] * nodes_per_line(self.shape) // _MOST_LINE_POINTS)
        blocks = np.array_split(targets, pieces, axis=1)
        values = [leading_values(self.ring, self.evaluate, self.shape, block) for block in blocks]
        return self._in_buckets(np.concatenate(values)[None], throws)

    def _saved_values(self, points: Array) -> Array:
        """The points are the same on every run, so a run that resumes finds its earlier values under their hash."""
        if self._checkpoint is None or self.evaluator.seconds(points.shape[1]) < _SAVED_FROM_SECONDS:
            return self.evaluate(points)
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
        if self.leading:
            values = ring.times(values, np.concatenate([t.values(ring, start, *self.leading) for t, start in throws]))
        return self._in_buckets(values, throws)


def shape_of(evaluator: Evaluator, p: int, run: Run) -> Shape:
    boxes = _Boxes(evaluator, p, run)
    return find_shape(boxes.ring, boxes.evaluate, len(evaluator.axis.free), evaluator.degree, Random(p))


def dense_seconds(evaluator: Evaluator, shape: Shape) -> float:
    """The time of one prime if every monomial within the degrees occurs: an upper bound, good for comparing."""
    width = len(shape.monomial)
    lines = comb(shape.rest_degree + width, width) if shape.rest_degree else 0
    return evaluator.seconds(min(10**15, comb(max(shape.degrees) + width, width) + lines * nodes_per_line(shape)))


def _terms_along(evaluator: Evaluator, support: Array) -> Terms:
    return Terms(support[:, evaluator.axis.variable].astype(np.int32), support[:, evaluator.axis.free].astype(np.int32))


def search(
    evaluator: Evaluator,
    shape: Shape,
    p: int,
    run: Run,
    checkpoint: Checkpoint,
    predict: Callable[[float], Sequence[Vector] | None],
) -> tuple[list[Vector], list[int]]:
    """The monomials in printed order, and their coefficients modulo a prime that has logarithms.

    Given the seconds that it may take, ``predict`` may offer monomials that include all those of the answer.
    """
    boxes = _Boxes(evaluator, p, run, checkpoint if checkpoint.is_kept else None)
    ring, rng, width = boxes.ring, Random(p + 1), len(evaluator.axis.free)
    boxes.shape = shape
    few = int(max(evaluator.seconds(1), 5e-3) * 1000 / (evaluator.seconds(1000) + 5e-4 * evaluator.degree)) + 1

    def predicted(n_terms: int) -> Terms | None:
        support = predict(evaluator.seconds(n_terms // evaluator.degree))
        if support is None:
            return None
        rows = np.column_stack(_terms_along(evaluator, np.array(support)))
        rows = np.unique(rows[rows[:, 0] <= evaluator.degree], axis=0)
        return Terms(rows[:, 0], rows[:, 1:])

    if shape.rest_degree:
        with run.progress("finding the leading coefficient"):
            boxes.leading = find_terms(
                ring, boxes.of_leading, [shape.rest_degree], width, few // nodes_per_line(shape), rng
            )
    terms, values = find_terms(ring, boxes.of_all, shape.degrees, width, few, rng, predicted)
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
        self._leading, self._all = Schedule(rest) if len(leading) > 1 else None, Schedule(terms)
        on_lines = self._leading.n_points * nodes_per_line(self._shape) if self._leading else 0
        self.n_points = self._all.n_points + on_lines
        self.seconds = evaluator.seconds(self.n_points) + 1e-6 * len(support) + 3e-3

    def solve(self, run: Run, p: int) -> tuple[int, list[int] | None]:
        """The prime, and the coefficients with the first made 1; None if it is zero, or a monomial is missing."""
        boxes, rng = _Boxes(self._evaluator, p, run), Random(p)
        boxes.shape = self._shape
        try:
            if self._leading:
                boxes.leading = self._leading.terms, self._leading.coefficients(boxes.ring, boxes.of_leading, rng)
            return p, _monic(boxes.ring, self._all.coefficients(boxes.ring, boxes.of_all, rng))
        except Unlucky:
            return p, None
