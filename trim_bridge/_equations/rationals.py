"""The equation over Q: one prime after another, until the lift passes its check."""

import time
from collections.abc import Generator
from contextlib import closing
from functools import partial
from itertools import count, islice

from trim_adapters.flint_modular import Polynomial

from .._core.errors import EngineError, LimitError, counted
from .._core.vectors import Vector
from .._jobs.checkpoint import Checkpoint
from .._jobs.report import detail
from .equation import normalized
from .interpolation import shares_layers
from .lifting import Lift
from .maps import vanishes
from .plans import at_once
from .problem import TRIES, Problem, primes
from .search import Task, solve

COEFFICIENT_BITS = 200_000
_ROUNDS = 4  # after so many, a core that idles at the end costs less than waiting for each round


def _solutions(problem: Problem, lift: Lift, below: int) -> Generator[tuple[int, Polynomial | None], None, None]:
    """The equation modulo each prime. The caller adds it to the lift before asking for the next.

    Each worker takes a prime. Where one more looks enough, they share its slices instead, since
    all but one of them would work for nothing.
    """
    g, run = problem.g, problem.run
    usable = filter(g.keeps_its_terms, primes(below))
    generic = None if problem.tiny else problem.predict().plan
    plan, planned = None, set[Vector]()
    for rounds in count():
        if lift.residues.keys() != planned:
            plan, planned = problem.plan(lift.residues), set(lift.residues)
        sized = plan or generic
        seconds = 4 * sized.seconds(g) if sized else 0  # few equations take fewer primes than that
        away = run.workers.share(seconds)
        if not away or (plan and shares_layers(plan, g, run) and lift.lacks_one_prime(below)):
            p = next(usable)
            yield solve(Task(g, p, p, plan, problem.prediction, run))
        else:
            width = at_once(sized, run.workers.jobs)
            batch = islice(usable, width * (1 if rounds < _ROUNDS else rounds))
            tasks = (Task(g, p, p, plan, problem.prediction, run.alone()) for p in batch)
            yield from run.workers.map(solve, tasks, seconds, width)


def over_rationals(problem: Problem, first: int, checkpoint: Checkpoint) -> Polynomial:
    """``first`` is the prime to begin with, and the one that a tiny equation was found for."""
    run, saved = problem.run, checkpoint.state
    lift, below = Lift(), first + 1
    if "modulus" in saved:
        lift, below = Lift({tuple(key): r for key, r in saved["residues"]}, saved["modulus"]), saved["last_prime"]
    elif problem.tiny:
        lift, below = Lift(normalized(problem.tiny, first), first), first
    failures, began, attempting = 0, time.monotonic(), 0.0
    with closing(_solutions(problem, lift, below)) as solutions, run.progress("lifting to Q", "primes") as advance:
        while True:
            if lift.residues and 2 * attempting <= (start := time.monotonic()) - began:  # at most half of the time
                if (candidate := lift.candidate()) and vanishes(candidate, problem.g, None):
                    return candidate
                attempting += time.monotonic() - start
            if lift.modulus.bit_length() > COEFFICIENT_BITS:
                raise LimitError(f"the equation's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
            p, f = next(solutions)
            if f is None:
                detail(f"the prime {p} or its samples were unlucky; taking another")
                problem.predict()
                if (failures := failures + 1) > TRIES + run.workers.jobs:
                    raise EngineError("the interpolation found no equation modulo several primes in a row")
                continue
            failures = 0
            lift.add(f, p)
            detail(f"{counted(len(f), 'term')} modulo {p}; the modulus has {lift.modulus.bit_length()} bits")
            checkpoint.save(partial(lift.state, p))
            advance(1)
