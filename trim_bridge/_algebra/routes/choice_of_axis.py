"""For the route by replay: the axis and the order along which a point costs least, and that choice in a checkpoint."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from trim_adapters.flint_fields import Field

from ..._compiled.library import loops_if_worthwhile
from ..._compiled.storage import source_digest
from ..._core import costs
from ..._core.errors import LimitError, Unlucky
from ..._core.work import Work, by_turns
from ..._jobs.shelf import Shelf
from ..arithmetic.primes import generator_for, random_prime
from ..evaluators.learning import Lesson, learn
from ..evaluators.replay import Evaluator
from ..evaluators.saved_tapes import tape_as_arrays, tape_from_arrays
from ..evaluators.specializing import Axis, n_variants, specialized
from ..interpolation.denominator import Shape
from ..interpolation.logarithms import has_logarithms
from ..interpolation.solver import prime_seconds, shape_of
from .contract import Task
from .outlook import weigh_lesson
from .primes_in_turn import usable_primes

_NO_AXIS = "along every variable the system has more solutions than the limit that fits in memory"


class Choice(NamedTuple):
    """``search_seconds`` is the counted work that went into finding it, and 0 for one that was saved."""

    lesson: Lesson
    evaluator: Evaluator
    shape: Shape
    search_seconds: float = 0.0

    @property
    def seconds(self) -> float:
        """Of one prime, at worst."""
        return prime_seconds(self.evaluator, self.shape)

    @property
    def likely_seconds(self) -> float:
        """In many variables, an equation has few of the terms that its degrees allow."""
        return self.seconds * costs.SPARSITY ** max(0, len(self.evaluator.axis.free) - 5)

    def description(self) -> str:
        return (
            f"along variable {self.evaluator.axis.variable + 1} the degree is {self.evaluator.degree}, "
            f"and a point costs {1e3 * self.evaluator.seconds(1000):,.1f} µs"
        )


def _label(variable: int) -> list[object]:
    """A tape suits only the loops that it was made for."""
    return ["trace", source_digest(), variable]


def save_choice(task: Task, choice: Choice) -> None:
    lesson, tape, shelf = choice.lesson, choice.evaluator.machine.tape, Shelf(task.checkpoint)
    if tape and shelf.is_worth_keeping(choice.search_seconds):
        numbers = [[lesson.field.p], lesson.point, lesson.squarefree, *choice.shape]
        arrays = [np.array(own, dtype=np.int64) for own in numbers] + tape_as_arrays(tape)
        shelf.put(_label(choice.evaluator.axis.variable), arrays)


def _saved_choice(task: Task, axis: Axis) -> Choice | None:
    if not (arrays := Shelf(task.checkpoint).get(_label(axis.variable))) or not loops_if_worthwhile(task.run, inf):
        return None
    problem = specialized(task.system, axis)
    try:
        (p,), point, squarefree, degrees, monomial = (own.tolist() for own in arrays[:5])
        tape = tape_from_arrays(arrays[5:], len(axis.free) + problem.n_spare)
    except ValueError:
        raise task.checkpoint.damage() from None
    lesson = Lesson(problem, Field(p), point, squarefree, lambda: tape)
    return Choice(lesson, lesson.evaluator(), Shape(degrees, monomial))


def _shape(task: Task, evaluator: Evaluator) -> Shape:
    if not evaluator.axis.free:
        return Shape([0] * (evaluator.degree + 1), [])
    for _, p in zip(range(3), filter(has_logarithms, usable_primes(task))):
        with suppress(Unlucky):
            return shape_of(evaluator, p, task.run, Shelf(task.checkpoint))
    raise Unlucky


def _learned_choice(task: Task, axes: Sequence[Axis], wanted: Callable[[Lesson], bool]) -> Work[Choice]:
    """Learn along all axes, in all orders, by turns. Once one is done, look for a better one while that can pay."""
    rng, system = generator_for(task.attempt), task.system
    field = Field(random_prime(rng))
    point = [field.random(rng) for _ in range(system.width)]
    n_terms, setup = system.n_terms, costs.reading_terms(system.n_terms, system.width)
    variants = cache(lambda k: list(specialized(system, axes[k]).variants()))

    settled = set[int]()  # axes where a point costs little more than evaluating the input, so that no order is better

    def learned(k: int, variant: int) -> Work[Lesson | None]:
        if axes[k].variable in settled:
            return None
        yield setup
        return (yield from learn(*variants(k)[variant], field, point, task.run))

    best, spent, deadline = None, 0.0, 0.0
    contenders = [learned(*choice) for choice in product(range(len(axes)), range(n_variants(system)))]
    for cost, lesson in by_turns(contenders, setup):
        if lesson and lesson.problem.axis.variable not in settled and wanted(lesson):
            if best is None and lesson.problem.axis.free:
                yield from weigh_lesson(task, lesson)
            cost += n_terms * costs.RECORDED_TERM
            evaluator = lesson.evaluator()
            evaluator.prepare_for(0, task.run)
            cost += evaluator.machine.recording_seconds
            if evaluator.is_compiled and evaluator.seconds(1000) < 1000 * n_terms * 1.5 * costs.EVALUATED_TERM:
                settled.add(evaluator.axis.variable)
            on_a_line = 4 * evaluator.degree if evaluator.axis.free else 1
            if best is None or 2 * evaluator.seconds(on_a_line) < best.seconds:
                evaluator.prepare_for(on_a_line, task.run)
                if evaluator.axis.free:
                    yield evaluator.seconds(on_a_line)
                    cost += costs.PRIME
                    spent += evaluator.seconds(on_a_line)
                choice = Choice(lesson, evaluator, _shape(task, evaluator))
                deadline = deadline or spent + cost + min(choice.likely_seconds / 2, 2 * spent + 0.1)
                if best:
                    best.evaluator.prepare_for(0, task.run)
                best = choice if best is None or choice.seconds < best.seconds else best
        spent += cost
        yield cost
        if best and (spent > deadline or not best.evaluator.axis.free):
            break
    if best is None:
        raise LimitError(_NO_AXIS) if task.attempt else Unlucky
    return best._replace(search_seconds=spent)


def choose(task: Task, axes: Sequence[Axis], wanted: Callable[[Lesson], bool]) -> Work[Choice]:
    """A run that resumes takes the choice that it saved."""
    for axis in axes if task.checkpoint.is_kept else ():
        if (saved := _saved_choice(task, axis)) and wanted(saved.lesson):
            return saved
    return (yield from _learned_choice(task, axes, wanted))
