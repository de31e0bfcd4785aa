"""Taking one prime after another until the equation over Q is known, and saying how long that will be."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from math import log2
from random import Random

import numpy as np

from ..._compiled.library import LANES
from ..._core import costs
from ..._core.errors import LimitError, Unlucky, counted, readable_number, readable_seconds
from ..._jobs.report import detail
from ..arithmetic.batches import Array
from ..arithmetic.primes import generator_for
from ..arithmetic.tables import Table
from ..evaluators.replay import Evaluator
from ..interpolation import fourier
from ..interpolation.denominator import Shape
from ..interpolation.lifting import COEFFICIENT_BITS, Image, Lift
from ..interpolation.on_lines import polynomial_on_lines, seconds_on_lines
from ..interpolation.solver import KnownSupport, most_terms, prime_seconds, search, shape_of
from .contract import Task

# Given the lift, which the caller keeps up to date: the polynomial modulo a few new primes at a time, or None for one.
Images = Callable[[Lift], Generator[list[Image | None], None, None]]

_FAILURES = 6  # unlucky primes in a row, after which the route itself is at fault
_GROWTH = 1.06  # of the modulus's bits, between two attempts to read the coefficients
_SHARED_PRIME_SECONDS = 1.5  # from here the workers share each prime, rather than take one each
_LONG_JOB_SECONDS = 2.0  # for one prime; then the number of primes is worth an estimate
_UNSAVED_SECONDS = 5.0
_SAMPLE_BITS = 12  # of each coordinate of the point that gives this estimate


def over_rationals(task: Task, images: Images, accepts: Callable[[Table], bool], subject: str) -> Table:
    """Raises Unlucky if the primes fail, or agree on a wrong answer. ``subject`` names what is lifted."""
    checkpoint = task.checkpoint
    with checkpoint.reading() as state:
        if state.get("subject", "equation") != subject:
            state.clear()
        state["subject"], lift = subject, Lift(state)
        if lift.exponents is not None and lift.exponents.shape[1] != task.system.n_kept + (subject == "resultant"):
            raise ValueError

    rejected, failures, tried_at = None, 0, 1
    with closing(images(lift)) as source, task.run.progress("lifting to Q", "primes") as advance:
        while True:
            if lift.modulus != tried_at and not 1 <= log2(lift.modulus) / log2(tried_at + 1) < _GROWTH:
                tried_at, candidate = lift.modulus, lift.candidate()
                if candidate and accepts(candidate):
                    return candidate
                if candidate and rejected and np.array_equal(candidate.coefficients, rejected.coefficients):
                    raise Unlucky
                rejected = candidate
            if lift.modulus.bit_length() > COEFFICIENT_BITS:
                raise LimitError(f"the equation's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
            found = [image for image in next(source) if image]
            failures = 0 if found else failures + 1
            if failures > _FAILURES:
                raise Unlucky
            for image in found:
                lift.add(image)
            if found:
                detail(f"{counted(found[-1].table.n_terms, 'term')}; the modulus has {lift.modulus.bit_length()} bits")
                state.pop("values", None)
                if checkpoint.is_kept:
                    for key in ("residues", "modulus", "lift"):
                        state.pop(key, None)
                    state.update(lift.state())
                    checkpoint.save(lambda: state)
                advance(len(found))


def directly_modulo_p(
    task: Task, evaluator: Evaluator, shape: Shape, seconds_over_q: float
) -> tuple[float, Callable[[], Table | None]] | None:
    """The cost and the work of interpolating modulo the user's prime, if that beats going through Q.

    It saves no checkpoint, so a long job that keeps one goes through Q.
    """
    if (p := task.modulus) is None:
        return None
    seconds = seconds_on_lines(evaluator, shape, p)
    if seconds >= seconds_over_q or (task.checkpoint.is_kept and (task.checkpoint.state or seconds > _UNSAVED_SECONDS)):
        return None

    def solve() -> Table | None:
        task.run.reporter.outlook = f"The whole job takes about {readable_seconds(seconds)}"
        with suppress(Unlucky):
            return polynomial_on_lines(evaluator, shape, p, task.run, generator_for(task.attempt))
        return None

    return seconds, solve


def usable_primes(task: Task) -> Iterator[int]:
    return filter(task.system.keeps_its_terms, fourier.primes(generator_for(task.attempt) if task.attempt else None))


def _in_one_variable(evaluator: Evaluator, coefficients: Array | None, p: int) -> Image | None:
    if coefficients is None:
        return None
    powers = np.flatnonzero(coefficients)
    table = Table(evaluator.axis.homogenized(powers[:, None]), coefficients[powers]).ordered()
    return Image(table.modulo(p), p)


class Interpolation:
    """The polynomial of an evaluator: its terms modulo one prime, and then its coefficients modulo more."""

    def __init__(self, task: Task, evaluator: Evaluator, shape: Shape, subject: str = "equation") -> None:
        self._task, self._evaluator, self._shape, self._subject = task, evaluator, shape, subject
        self._n_primes: int | None = None

    def over_rationals(self, accepts: Callable[[Table], bool]) -> Table:
        images = self._on_lanes_of_points if self._evaluator.axis.free else self._on_lanes_of_primes
        return over_rationals(self._task, images, accepts, self._subject)

    def _on_lanes_of_primes(self, lift: Lift) -> Generator[list[Image | None], None, None]:
        """With no free variable there is nothing to interpolate."""
        evaluator, workers = self._evaluator, self._task.run.workers
        primes = filter(lift.is_new, usable_primes(self._task))
        degree = f"The equation has degree {evaluator.degree:,}"
        self._task.run.reporter.outlook = f"{degree}; each {readable_seconds(evaluator.seconds(1))} adds 120 digits"
        while not evaluator.is_compiled:
            yield _images_in_one_variable(evaluator, [next(primes)])
            evaluator.prepare_for(1)
        batches = (list(islice(primes, LANES)) for _ in iter(int, 1))
        results = workers.map_compiled(
            partial(_images_in_one_variable, evaluator), batches, 2 * evaluator.seconds(1), workers.jobs
        )
        with closing(results):
            yield from results

    def _primes_needed(self) -> int:
        """An estimate, from the length of the coefficients where the free variables are small integers."""
        if self._n_primes is None:
            rng, primes, lift = Random(0), usable_primes(self._task), Lift()
            point = [rng.randrange(2 ** (_SAMPLE_BITS - 1), 2**_SAMPLE_BITS) for _ in self._evaluator.axis.free]
            for _ in range(COEFFICIENT_BITS // (50 * LANES)):
                batch = list(islice(primes, LANES))
                for p, row in zip(batch, self._evaluator.at_primes(point, batch)):
                    if row is not None:
                        lift.add(Image(Table(np.flatnonzero(row)[::-1, None], row[np.flatnonzero(row)[::-1]]), p))
                if lift.exponents is None or (found := lift.candidate()):
                    break
            bits = found.height - (_SAMPLE_BITS - 0.5) * max(self._shape.degrees) if lift.modulus > 1 and found else 0
            self._n_primes = max(1, round(0.5 + 1.15 * bits / 50))
        return self._n_primes

    def _tell_size(self, n_terms: int, is_estimate: bool) -> None:
        """A count that is no estimate yet comes from buckets that are nearly all full. A third of it is safe to say."""
        evaluator, shape, most = self._evaluator, self._shape, most_terms(self._shape)
        n_terms = min(n_terms, most)
        degree = f"degree {evaluator.degree:,} in one variable"
        if self._subject == "resultant":
            degree = f"degree at most {shape.degrees[0]:,}"
        if is_estimate:
            seconds = prime_seconds(evaluator, shape, n_terms)
            is_sparse = 3 * n_terms < most
            first = 2 * seconds if is_sparse else seconds
            later = (self._primes_needed() - 1) * seconds if seconds > _LONG_JOB_SECONDS / 10 else 0
            on_one_core = n_terms * (costs.FINISHED_TERM + (costs.UNKNOWN_TERM if is_sparse else 0))
            whole = readable_seconds((first + later) / self._task.run.workers.jobs**0.7 + on_one_core)
            size = f"about {readable_number(n_terms)} terms, and the whole job takes about {whole}"
        else:
            size = (
                f"from {readable_number(n_terms // 3 + 1)} to {readable_number(most)} terms; no time is estimated yet"
            )
        self._task.run.reporter.outlook = f"The equation has {degree}, and {size}"

    def _on_lanes_of_points(self, lift: Lift) -> Generator[list[Image | None], None, None]:
        task, evaluator = self._task, self._evaluator
        searching, in_doubt = filter(fourier.has_logarithms, usable_primes(task)), lift.exponents is None
        self._tell_size(1, False)
        if prime_seconds(evaluator, self._shape) < 5 * _LONG_JOB_SECONDS:
            self._tell_size(most_terms(self._shape), True)
        while True:
            if in_doubt:
                p = next(filter(lift.is_new, searching))
                try:
                    yield [Image(search(evaluator, self._shape, p, task.run, task.checkpoint, self._tell_size), p)]
                except Unlucky:
                    self._shape = shape_of(evaluator, next(searching), task.run)
                    yield [None]
                    continue
            in_doubt = True
            yield from self._with_known_support(lift)

    def _with_known_support(self, lift: Lift) -> Generator[list[Image | None], None, None]:
        """It ends at a prime that shows a term to be missing."""
        task, evaluator, run, support = self._task, self._evaluator, self._task.run, lift.exponents
        assert support is not None
        if support[:, evaluator.axis.variable].max() != evaluator.degree:
            raise Unlucky
        plan = KnownSupport(evaluator, support)
        each = f"each further prime adds 15 digits to its coefficients, in about {readable_seconds(plan.seconds)}"
        detail(f"the equation has {counted(len(support), 'term')}; {each} on one core, with {plan.n_points:,} points")
        if plan.seconds > _LONG_JOB_SECONDS / 10:
            n_done = -(-lift.modulus.bit_length() // 50)
            n_left = max(1, self._primes_needed() - n_done)
            run.reporter.outlook = (
                f"The equation has {counted(len(support), 'term')}, and needs about {n_done + n_left} primes; "
                f"those left take about {readable_seconds(n_left * plan.seconds / run.workers.jobs)}"
            )
        is_shared = plan.seconds > _SHARED_PRIME_SECONDS * (1 if evaluator.is_compiled else 3)
        solve = partial(plan.solve, run, task.checkpoint) if is_shared else partial(plan.solve, run.alone(), None)
        share = run.workers.map_compiled if evaluator.is_compiled else run.workers.map
        primes = filter(lift.is_new, usable_primes(task))
        with closing(share(solve, primes, 0 if is_shared else 4 * plan.seconds, run.workers.jobs)) as results:
            for p, residues in results:
                yield [None if residues is None else Image(Table(support, residues), p)]
                if residues is None:
                    break


def _images_in_one_variable(evaluator: Evaluator, primes: list[int]) -> list[Image | None]:
    return list(map(partial(_in_one_variable, evaluator), evaluator.at_primes([], primes), primes))
