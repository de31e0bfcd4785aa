"""The sparse route over Q: learn an evaluator, find the terms modulo one prime, and lift."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import NamedTuple

from ..._core.errors import LimitError, counted, readable_seconds
from ..._core.vectors import Vector
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.machine import available_bytes
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..evaluators.learning import Lesson, evaluator_of, learn
from ..evaluators.replay import Evaluator
from ..evaluators.specializing import Axis, specialized
from ..interpolation import fourier
from ..interpolation.denominator import Shape
from ..interpolation.solver import KnownSupport, prime_seconds, search, shape_of
from ..systems.eliminant import LARGEST_DEGREE
from ..systems.groebner import by_turns
from ..systems.polynomials import Unlucky
from ..systems.projection import Projection
from .lifting import Image, Lift

# Times that steer the choice of route. They were set on the equations of benchmarks/elimination.py.
_SECONDS_PER_WORK = 2e-7
_FIRST_REVIEW_SECONDS = 0.15  # of learning, after which another route gets its first chance
_SHARED_PRIME_SECONDS = 5.0  # from here the workers share each prime, rather than take one each
_ANNOUNCED_SECONDS = 3.0
_RESERVE_BYTES = 10**8


class Outrun(Exception):
    """Another route is quicker, for the reason given."""


class Choice(NamedTuple):
    lesson: Lesson
    evaluator: Evaluator
    shape: Shape

    def description(self) -> str:
        return (
            f"route: replay along variable {self.evaluator.axis.variable + 1}, of degree {self.evaluator.degree}, "
            f"which at {1e3 * self.evaluator.seconds(1000):.0f} µs a point is the cheapest of those learned"
        )


def _searching_primes(system: Projection) -> Generator[int, None, None]:
    yield from filter(fourier.has_logarithms, filter(system.keeps_its_terms, fourier.primes()))


def _measured(lesson: Lesson, evaluator: Evaluator, system: Projection, run: Run) -> Choice:
    for _, p in zip(range(3), _searching_primes(system)):
        with suppress(Unlucky):
            return Choice(lesson, evaluator, shape_of(evaluator, p, run))
    raise Unlucky


def choose(
    system: Projection,
    axes: Sequence[Axis],
    seed: int,
    run: Run,
    wanted: Callable[[Lesson], bool] = lambda _: True,
    review: Callable[[float], object] | None = None,
) -> Choice:
    """Learn along all axes, in all orders, by turns. Once one is done, look for a better one as long as that can pay.

    Now and then ``review`` is given the seconds that this route has cost, or is about to, and may raise Outrun.
    """
    contenders = [learn(form, weights, seed) for axis in axes for form, weights in specialized(system, axis).variants()]
    best, best_seconds, deadline, next_review = None, 0.0, 0.0, _FIRST_REVIEW_SECONDS
    with run.progress("learning a Gröbner basis"):
        for work, lesson in by_turns(contenders):
            spent = work * _SECONDS_PER_WORK
            if lesson and wanted(lesson):
                evaluator = evaluator_of(lesson)
                line_seconds = evaluator.seconds(2 * evaluator.degree)
                if review and best is None and line_seconds > next_review:
                    review(line_seconds)
                if best is None or 4 * line_seconds < best_seconds:
                    choice = _measured(lesson, evaluator, system, run)
                    seconds = prime_seconds(evaluator, choice.shape)
                    deadline = deadline or spent + min(seconds / 2, 2 * spent + 0.05)
                    if best is None or seconds < best_seconds:
                        best, best_seconds = choice, seconds
            if best and spent > deadline:
                break
            if review and not best and spent > next_review:
                review(spent)
                next_review *= 2
            if work % 1009 == 0 and available_bytes() < _RESERVE_BYTES:
                raise LimitError("the Gröbner basis of one fiber is past the limit of this machine's memory")
    if best is None:
        raise LimitError(f"along every variable the system has more solutions than the limit of {LARGEST_DEGREE:,}")
    return best


def images(
    system: Projection,
    choice: Choice,
    run: Run,
    checkpoint: Checkpoint,
    predicted: Sequence[Vector],
    lift: Lift,
) -> Generator[Image | None, None, None]:
    searching, usable = _searching_primes(system), filter(system.keeps_its_terms, fourier.primes())
    in_doubt = not lift.known.monomials
    while True:
        if in_doubt:
            p = next(filter(lift.is_new, searching))
            try:
                shape = shape_of(choice.evaluator, p, run) if lift.known.monomials else choice.shape
                yield Image(*search(choice.evaluator, shape, p, run, checkpoint, predicted), p)
            except Unlucky:
                choice = choice._replace(shape=shape_of(choice.evaluator, next(searching), run))
                yield None
                continue
        monomials, in_doubt = lift.known.monomials, True
        if max(key[choice.evaluator.axis.variable] for key in monomials) != choice.evaluator.degree:
            raise Unlucky
        plan = KnownSupport(choice.evaluator, monomials)
        (note if plan.seconds > _ANNOUNCED_SECONDS else detail)(
            f"the equation has {counted(len(monomials), 'term')}; each further prime adds 15 digits to its "
            f"coefficients, and takes {plan.n_points:,} points or about {readable_seconds(plan.seconds)} on one core"
        )
        shared = plan.seconds > _SHARED_PRIME_SECONDS
        solve = partial(plan.solve, run if shared else run.alone())
        results = run.workers.map(
            solve, filter(lift.is_new, usable), 0 if shared else 4 * plan.seconds, run.workers.jobs + 1
        )
        with closing(results):
            for p, residues in results:
                yield None if residues is None else Image(monomials, residues, p)
                if residues is None:
                    break
