"""The irreducible equation of the image of a rational map, over Q or modulo a prime."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial

from trim_adapters import flint_modular as modular
from trim_adapters.flint_modular import Polynomial

from .._core.checkpoint import Checkpoint
from .._core.errors import EngineError, InputError, LimitError, counted
from .._core.memory import available_bytes, readable
from .._core.report import detail, note
from .._core.run import Run
from .._core.vectors import placed
from .equation import normalized
from .lifting import Lift
from .maps import Jacobian, RationalMap, vanishes
from .plans import Plan, best_plan, bytes_for
from .prediction import Prediction, predict
from .sampling import Sampler, Unlucky
from .search import Task, solve, tiny_equation

COEFFICIENT_BITS = 200_000
_LARGEST_PRIME = 2**60  # up to here FLINT solves a system in the same time, whatever the prime
_SAMPLE_FROM = 1000  # smaller primes have too few points, and go through Q
_TRIES = 4


class NoHypersurface(InputError):
    pass


def primes(below: int = _LARGEST_PRIME) -> Iterator[int]:
    return filter(modular.is_prime, range(below - 1, 2, -1))


class _Problem:
    """A map all of whose coordinates occur in the equation."""

    def __init__(self, g: RationalMap, parameters: list[int], p: int, run: Run) -> None:
        self.g, self.run, self._parameters, self._p = g, run, parameters, p
        self.tiny: Polynomial | None = None
        self.prediction: Prediction | None = None
        self._axes: list[int] = []
        with suppress(Unlucky):
            self.tiny = tiny_equation(Sampler(g, p, 0))
        run.uses("flint", "interpolation")

    def predict(self) -> Prediction:
        if self.prediction is None:
            n = len(self.g.quotients)
            with suppress(Unlucky):
                p = self._p
                if p >= modular.FACTOR_LIMIT:  # almost every prime gives the same answer, and only speed is at stake
                    p = next(filter(self.g.keeps_its_terms, primes(modular.FACTOR_LIMIT)))
                self._axes = list(filter(Sampler(self.g, p, 0).slices_are_irreducible, range(n if n > 2 else 0)))
            self.prediction = predict(self.g, self._parameters, self._axes, self.run)
            if plan := self.prediction.plan:
                (note if plan.seconds(self.g) > 0.2 else detail)(
                    f"at most {counted(self.prediction.unknowns, 'unknown')}, "
                    f"in {counted(len(plan.layers()), 'layer')} of up to {len(plan.columns):,}; "
                    f"about {readable(bytes_for(len(plan.columns)))} of memory a prime"
                )
        return self.prediction

    def plan(self, f: Polynomial) -> Plan:
        return best_plan(f, self._axes, self.g)


def _modulo(problem: _Problem, p: int, checkpoint: Checkpoint) -> Polynomial | None:
    if problem.tiny and vanishes(problem.tiny, problem.g, p):
        return problem.tiny
    for seed in range(1, _TRIES):
        _, f = solve(Task(problem.g, p, seed, None, problem.predict(), problem.run), checkpoint)
        if f and vanishes(f, problem.g, p):
            return f
        detail("unlucky samples; drawing others")
        checkpoint.state.clear()
    return None


def _over_rationals(problem: _Problem, first: int, checkpoint: Checkpoint) -> Polynomial:
    g, run, saved = problem.g, problem.run, checkpoint.state
    lift, last = Lift(), first + 1
    if "modulus" in saved:
        lift, last = (
            Lift({tuple(key): r for key, r in saved["residues"]}, saved["modulus"]),
            saved["last_prime"],
        )
    elif problem.tiny:
        lift, last = Lift(normalized(problem.tiny, first), first), first
    generic = None if problem.tiny else problem.predict().plan
    plan = problem.plan(lift.residues) if lift.residues else None
    sized = plan or generic
    seconds = 8 * sized.seconds(g) if sized else 0  # few equations take fewer primes than that
    fitting = available_bytes() // bytes_for(len(sized.columns) if sized else 0)
    at_once = max(1, min(run.workers.jobs + 1, fitting))  # one in reserve, so that no worker waits for this loop
    away = run.workers.share(seconds)
    tasks = (
        Task(g, p, p, plan, problem.prediction, run.alone() if away else run)
        for p in primes(last)
        if g.keeps_its_terms(p)
    )
    failures, began, attempting = 0, time.monotonic(), 0.0
    results = run.workers.map(solve, tasks, seconds, at_once)
    with closing(results), run.progress("lifting to Q", "primes") as advance:
        while True:
            if lift.residues and 2 * attempting <= (start := time.monotonic()) - began:  # at most half of the time
                if (candidate := lift.candidate()) and vanishes(candidate, g, None):
                    return candidate
                attempting += time.monotonic() - start
            if lift.modulus.bit_length() > COEFFICIENT_BITS:
                raise LimitError(f"the equation's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
            p, f = next(results)
            if f is None:
                detail(f"the prime {p} or its samples were unlucky; taking another")
                problem.predict()
                if (failures := failures + 1) > _TRIES + at_once:
                    raise EngineError("the interpolation found no equation modulo several primes in a row")
                continue
            failures = 0
            lift.add(f, p)
            detail(f"{counted(len(f), 'term')} modulo {p}; the modulus has {lift.modulus.bit_length()} bits")
            if lift.modulus == p:
                plan = problem.plan(f)
            checkpoint.save(partial(lift.state, p))
            advance(1)


def _constant_coordinate(g: RationalMap, modulus: int | None) -> Polynomial:
    top, below = (modular.reduced(f, modulus) for f in g.quotients[0])
    key = min(below)
    return {exponent: c for exponent, c in (((1,), below[key]), ((0,), -top.get(key, 0))) if c}


def _through_rationals(g: RationalMap, p: int, run: Run, checkpoint: Checkpoint) -> Polynomial:
    """The equation over Q still vanishes on the image modulo p, and so does one of its factors."""
    note(f"the modulus {p} is too small to sample in; reducing the equation over Q instead")
    with suppress(NoHypersurface):
        for factor in modular.factors(implicit_polynomial(g, None, run, checkpoint), p):
            if vanishes(factor, g, p):
                return factor
    raise InputError(f"the modulus {p} is too small to sample in, and over Q the image is not a hypersurface")


def implicit_polynomial(g: RationalMap, modulus: int | None, run: Run, checkpoint: Checkpoint) -> Polynomial:
    """Normalized, and checked at a fresh point."""
    n, jacobian = len(g.quotients), Jacobian(g, modulus)
    if jacobian.rank != n - 1:
        over_q = jacobian.rank if modulus is None else Jacobian(g, None).rank
        if over_q != jacobian.rank:
            raise NoHypersurface(
                f"modulo {modulus} the Jacobian has rank {jacobian.rank}, and over Q {over_q}: the map is "
                f"inseparable there, or its image is not a hypersurface in {n}-space; take another modulus"
            )
        raise NoHypersurface(
            f"the image is not a hypersurface: it has dimension {over_q} in {n}-space, so codimension {n - over_q}"
        )
    coordinates = jacobian.dependent_coordinates()
    core = g.only(coordinates)
    f: Polynomial | None = None
    if len(coordinates) == 1:
        f = _constant_coordinate(core, modulus)
        f = f if vanishes(f, core, modulus) else None
    elif modulus is None or modulus >= _SAMPLE_FROM:
        p = modulus or next(filter(core.keeps_its_terms, primes()))
        problem = _Problem(core, jacobian.enough_parameters(coordinates), p, run)
        f = _modulo(problem, p, checkpoint) if modulus else _over_rationals(problem, p, checkpoint)
    if f is not None:
        return normalized({placed(key, coordinates, n): c for key, c in f.items()}, modulus)
    if modulus is None or modulus >= modular.FACTOR_LIMIT:
        raise EngineError("the interpolation found no equation that passes its check; please report this input")
    return normalized(_through_rationals(g, modulus, run, checkpoint), modulus)
