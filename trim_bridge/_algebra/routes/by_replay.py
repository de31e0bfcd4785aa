"""Learn one Gröbner computation, replay it at many points, and interpolate. The cost follows the number of terms."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import comb
from typing import NamedTuple

from trim_adapters import flint_polynomials
from trim_adapters.flint_fields import Field

from ..._core import costs
from ..._core.errors import LimitError, Unlucky, readable_number
from ..._core.work import Work, by_turns, completed
from ..._jobs.machine import available_bytes
from ..._jobs.report import detail
from ..arithmetic.primes import generator_for, random_prime
from ..arithmetic.tables import Table
from ..evaluators.learning import Lesson, learn
from ..evaluators.replay import Evaluator
from ..evaluators.specializing import Axis, axes_of, specialized
from ..groebner.slices import Witness
from ..interpolation import fourier
from ..interpolation.denominator import Shape
from ..interpolation.solver import prime_seconds, shape_of
from ..systems.maps import vanishes
from ..systems.polynomials import Polynomial, height, normalized, total_degree
from .contract import NoHypersurface, Offer, Task
from .primes_in_turn import Interpolation, directly_modulo_p, usable_primes

_NO_AXIS = "along every variable the system has more solutions than the limit that fits in memory"


class _Choice(NamedTuple):
    lesson: Lesson
    evaluator: Evaluator
    shape: Shape

    @property
    def seconds(self) -> float:
        """Of one prime."""
        return prime_seconds(self.evaluator, self.shape)

    def description(self) -> str:
        return (
            f"along variable {self.evaluator.axis.variable + 1} the degree is {self.evaluator.degree}, "
            f"and a point costs {1e3 * self.evaluator.seconds(1000):.2g} µs"
        )


def _shape(task: Task, evaluator: Evaluator) -> Shape:
    if not evaluator.axis.free:
        return Shape([0] * (evaluator.degree + 1), [])
    for _, p in zip(range(3), filter(fourier.has_logarithms, usable_primes(task))):
        with suppress(Unlucky):
            return shape_of(evaluator, p, task.run)
    raise Unlucky


def _first_outlook(evaluator: Evaluator) -> str:
    """What the degree along one axis tells, before any point is evaluated."""
    n_terms = comb(evaluator.degree + len(evaluator.axis.free) + 1, evaluator.degree)
    verdict = ", far more than fit in memory" if n_terms * costs.BYTES_PER_TERM > 10 * available_bytes() else ""
    return (
        f"The equation has degree {evaluator.degree:,} in one variable. A dense one of that degree has about "
        f"{readable_number(n_terms)} terms{verdict}; no estimate for this one exists yet"
    )


def _choose(task: Task, axes: Sequence[Axis], wanted: Callable[[Lesson], bool]) -> Work[_Choice]:
    """Learn along all axes, in all orders, by turns. Once one is done, look for a better one while that can pay."""
    rng, system = generator_for(task.attempt), task.system
    field = Field(random_prime(rng))
    point = [field.random(rng) for _ in range(system.width)]
    forms = [variant for axis in axes for variant in specialized(system, axis).variants()]
    best, spent, deadline = None, 0.0, 0.0
    for cost, lesson in by_turns([learn(form, weights, field, point) for form, weights in forms]):
        if lesson and wanted(lesson):
            evaluator = lesson.evaluator()
            evaluator.prepare_for(0)
            cost += evaluator.recording_seconds
            on_a_line = 4 * evaluator.degree if evaluator.axis.free else 1
            if best is None or 2 * evaluator.seconds(on_a_line) < best.seconds:
                evaluator.prepare_for(on_a_line)
                if evaluator.axis.free:
                    task.run.reporter.outlook = _first_outlook(evaluator)
                    yield evaluator.seconds(on_a_line)
                    cost += costs.PRIME
                    spent += evaluator.seconds(on_a_line)
                choice = _Choice(lesson, evaluator, _shape(task, evaluator))
                deadline = deadline or spent + cost + min(choice.seconds / 2, 2 * spent + 0.1)
                if best:
                    best.evaluator.prepare_for(0)
                best = choice if best is None or choice.seconds < best.seconds else best
        spent += cost
        yield cost
        if best and (spent > deadline or not best.evaluator.axis.free):
            break
    if best is None:
        raise LimitError(_NO_AXIS) if task.attempt else Unlucky
    return best


class _Components:
    """An axis shows the components whose equations hold its variable. The line's degree tells when all are in."""

    def __init__(self, task: Task, degree: int) -> None:
        self._task, self._degree, self._axes, n = task, degree, axes_of(task.system), task.system.n_kept
        self.found: Polynomial = {tuple(map(int, map(task.witness.has_hyperplane, range(n)))): 1}
        with task.checkpoint.reading() as state:
            if "factor" in state:
                self.found = Table.of({tuple(key): c + 0 for key, c in state["factor"]}).embedded(range(n), n).as_dict()
                if len(next(iter(self.found))) != n:
                    raise ValueError

    def _shows_more(self, lesson: Lesson) -> bool:
        return lesson.degree > max(key[lesson.problem.axis.variable] for key in self.found)

    def next_choice(self) -> Work[_Choice | None]:
        if total_degree(self.found) >= self._degree:
            return None
        saved = self._task.checkpoint.state.get("axis")
        axes = [axis for axis in self._axes if axis.variable == saved] or self._axes
        return (yield from _choose(self._task, axes, self._shows_more))

    def equation(self, choice: _Choice | None) -> Table:
        task, state, f = self._task, self._task.checkpoint.state, Table.of(self.found)
        while choice:
            state["axis"] = choice.evaluator.axis.variable
            self._axes.remove(choice.evaluator.axis)
            f = Interpolation(task, choice.evaluator, choice.shape).over_rationals(choice.lesson.agrees_with)
            if f.degree < self._degree:
                self.found = normalized(flint_polynomials.lcm(self.found, f.as_dict()), None)
                f = Table.of(self.found)
            state.clear()
            if f.degree >= self._degree:
                break
            state["factor"] = list(self.found.items())
            if choice := completed(self.next_choice()):
                detail(f"more components: {choice.description()}")
        if not task.accepts(f):
            raise Unlucky
        return f


def _offer_over_rationals(task: Task) -> Work[tuple[Offer, _Choice | None]]:
    solve: Callable[[], Table]
    if task.map:
        choice: _Choice | None = yield from _choose(task, axes_of(task.system), lambda _: True)
        assert choice
        solve = partial(Interpolation(task, choice.evaluator, choice.shape).over_rationals, task.accepts)
    else:
        line = yield from task.line()
        task.run.reporter.outlook = f"The equation has degree {line.degree:,}; its size is not estimated yet"
        components = _Components(task, line.degree)
        choice = yield from components.next_choice()
        solve = partial(components.equation, choice)
    if choice is None:
        return Offer("replay", 0.0, "a random line shows all components", solve), None
    n_primes = 1 + (choice.evaluator.degree + max(choice.shape.degrees)) * height(task.system.equations) // 100
    return Offer("replay", choice.seconds * n_primes, choice.description(), solve), choice


def _reduction(task: Task, over_rationals: Offer, p: int) -> Table | None:
    """The equation over Q still vanishes on the image modulo p, though it may have more factors there."""
    whole = over_rationals.solve()
    assert whole
    f = whole.modulo(p)
    if task.map is None:
        if task.accepts(f):
            return f
        f = Table.of(flint_polynomials.squarefree_part(f.as_dict(), p)).modulo(p)
        return f if task.accepts(f) else None
    with suppress(OverflowError):  # python-flint cannot sort several factors modulo a large prime
        for factor, _ in flint_polynomials.irreducible_factors(f.as_dict(), p):
            if vanishes(f := Table.of(factor).modulo(p), task.map, p):
                return f
    return None


def offer(task: Task) -> Work[Offer | None]:
    if task.modulus is None:
        return (yield from _offer_over_rationals(task))[0]
    if task.map is None:
        line = yield from task.line()
        if task.system.n_kept == 1:
            f = Table.of({(e,): c for e, c in enumerate(line.zeros) if c})
            return Offer("one eliminant", 0.0, "one variable is kept", lambda: f)
    try:
        found, choice = yield from _offer_over_rationals(
            task._replace(modulus=None, witness=Witness(task.system, None))
        )
    except NoHypersurface:
        return None
    through_q = partial(_reduction, task, found, task.modulus)
    if not choice or not (direct := directly_modulo_p(task, choice.evaluator, choice.shape, found.seconds)):
        return Offer("replay", found.seconds, f"{found.reason}; going through Q is quickest", through_q)
    seconds, interpolate = direct

    def solve() -> Table | None:
        if (f := interpolate()) is not None and task.accepts(f):
            return f
        detail(f"one axis modulo {task.modulus} did not give the equation, so the work goes through Q")
        return through_q()

    return Offer(f"replay modulo {task.modulus}", seconds, found.reason, solve)
