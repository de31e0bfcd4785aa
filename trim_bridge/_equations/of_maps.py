"""The irreducible equation of the image of a rational map, and the choice of the route to it."""

from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from fractions import Fraction
from functools import partial
from math import prod

from trim_adapters import flint_matrices as linear
from trim_adapters import flint_modular as modular
from trim_adapters.isolation import call_apart

from .._core.errors import EngineError, LimitError
from .._core.vectors import Vector, embed, minus
from .._dense.plans import at_once
from .._dense.prediction import predicted_monomials
from .._dense.search import Task, solve
from .._dense.solver import DenseSolver, primes
from .._evaluators.specializing import axes_of
from .._jobs.checkpoint import Checkpoint
from .._jobs.report import detail
from .._jobs.run import Run
from .._systems.eliminant import LARGEST_DEGREE
from .._systems.maps import Jacobian, RationalMap, vanishes
from .._systems.polynomials import Polynomial, height, normalized
from .._systems.projection import graph_of
from . import by_replay
from .lifting import COEFFICIENT_BITS, Image, Lift, over_rationals
from .of_systems import NoHypersurface, direct_elimination, no_hypersurface, with_retries

_SAMPLE_FROM = 1000  # smaller primes have too few points
_PREDICTION_SECONDS = 1.0  # the longest wait for a prediction before the route modulo a prime is chosen
_PREDICTED_PARAMETERS = 4  # with more, a prediction is seldom quick or tight
_SEARCH_WORTH_PREDICTING = 0.1  # seconds


def _constant_coordinate(g: RationalMap, modulus: int | None) -> Polynomial:
    top, below = g.quotients[0]
    key = min(below)
    return modular.reduced(
        {exponent: c for exponent, c in (((1,), below[key]), ((0,), -top.get(key, 0))) if c}, modulus
    )


def _binomial(g: RationalMap, modulus: int | None) -> Polynomial:
    """The equation of a map whose coordinates are single terms: the one relation among their exponents."""
    exponents = [minus(min(top), min(below)) for top, below in g.quotients]
    if not (relations := linear.kernel(list(zip(*exponents)), len(exponents))):  # inseparable modulo p
        raise no_hypersurface(0, len(exponents))
    (relation,) = relations
    factors = [(max(top.values()), max(below.values()), k) for (top, below), k in zip(g.quotients, relation)]
    if modulus is not None:
        value = Fraction(prod(pow(a, k, modulus) * pow(b, -k, modulus) for a, b, k in factors))
    elif sum((abs(a * b).bit_length() - 1) * abs(k) for a, b, k in factors) > COEFFICIENT_BITS:
        raise LimitError(f"the equation's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
    else:
        value = prod((Fraction(a, b) ** k for a, b, k in factors), start=Fraction(1))
    above, below = (tuple(max(0, sign * k) for k in relation) for sign in (1, -1))
    return {above: value.denominator, below: -value.numerator}


def _dense_images(dense: DenseSolver, run: Run, lift: Lift) -> Generator[Image | None, None, None]:
    if dense.first and lift.is_new(dense.p):
        yield Image.of(dense.first, dense.p)
    usable = filter(lift.is_new, filter(dense.g.keeps_its_terms, primes(dense.p)))
    while True:
        monomials = lift.known.monomials
        plan = dense.plan_for(dict.fromkeys(monomials, 1))
        tasks = (Task(dense.g, p, p, plan, dense.prediction, run.alone()) for p in usable)
        with closing(
            run.workers.map(solve, tasks, 4 * plan.seconds(dense.g), at_once(len(plan.columns), run.workers.jobs))
        ) as found:
            for p, f in found:
                yield Image.of(f, p) if f else None
                if not f or lift.known.monomials is not monomials:
                    break
        dense.with_prediction(run)


class _Routes:
    """For a map all of whose coordinates occur in the equation. ``parameters`` are those that are not spare."""

    def __init__(self, g: RationalMap, parameters: list[int], p: int, run: Run, checkpoint: Checkpoint) -> None:
        self.g, self.parameters, self.run, self.checkpoint = g, parameters, run, checkpoint
        self.dense = DenseSolver(g, parameters, p)

    def _try_dense(self, seconds: float) -> None:
        """Give the dense route as long as the sparse one has taken. It wins on high degrees with a small polytope."""
        if not self.dense.refusal:
            with suppress(EngineError):
                self.dense = call_apart(
                    True, "the dense route", self.dense.with_first_prime, self.run.alone(), seconds=seconds
                )
        if self.dense.first:
            raise by_replay.Outrun
        if self.dense.refusal and self.dense.prediction and min(self.dense.prediction.degrees) > LARGEST_DEGREE:
            raise self.dense.refusal

    def _predicted(self, seconds: float) -> Sequence[Vector] | None:
        if seconds > _SEARCH_WORTH_PREDICTING and self.g.n_parameters <= _PREDICTED_PARAMETERS:
            with suppress(EngineError, LimitError):
                arguments = self.g, self.parameters, self.run.alone()
                return call_apart(True, "the prediction", predicted_monomials, *arguments, seconds=seconds)
        return None

    def over_rationals(self, seed: int) -> Polynomial:
        accepts, graph = partial(vanishes, g=self.g, modulus=None), graph_of(self.g, self.parameters)
        reason = "the equation is tiny"
        if seed or not self.dense.first:
            try:
                review = self._try_dense if seed == 0 else lambda _: None
                choice = by_replay.choose(graph, axes_of(graph), seed, self.run, review=review)
            except by_replay.Outrun:
                reason = "it solved a prime sooner than replay could"
            except LimitError:
                if seed or not self.dense.with_first_prime(self.run).first:
                    raise self.dense.refusal or LimitError("the equation is past the limit of every route") from None
                reason = "the fibers are too large for replay"
            else:
                images = partial(by_replay.images, graph, choice, self.run, self.checkpoint, self._predicted)
                return over_rationals(images, accepts, self.run, self.checkpoint)
        detail(f"route: dense interpolation, since {reason}")
        return over_rationals(partial(_dense_images, self.dense, self.run), accepts, self.run, self.checkpoint)

    def dense_wins_modulo_p(self) -> bool:
        """It takes one prime, where replay goes through Q and takes many."""
        if self.dense.first or "plan" in self.checkpoint.state:
            return True
        with suppress(EngineError):
            self.dense = call_apart(
                True, "the prediction", self.dense.with_prediction, self.run.alone(), seconds=_PREDICTION_SECONDS
            )
        if not (prediction := self.dense.prediction) or not prediction.plan:
            return False
        n_primes = 2 + sum(e * height(pair) for e, pair in zip(prediction.degrees, self.g.quotients)) // 50
        through_q = 0.3 + n_primes * prediction.unknowns * (5e-6 + 2e-9 * max(prediction.degrees) ** 2)
        detail(f"estimated: {prediction.plan.seconds(self.g):.2g} s for dense layers, {through_q:.2g} s through Q")
        return bool(prediction.plan.seconds(self.g) < through_q)


def _reduction(g: RationalMap, p: int, run: Run, checkpoint: Checkpoint) -> Polynomial | None:
    """The equation over Q still vanishes on the image modulo p, and so does one of its factors."""
    detail(f"route: over Q, and then modulo {p}")
    with suppress(NoHypersurface, OverflowError):  # python-flint cannot sort several factors modulo a large prime
        factors = modular.factors(implicit_polynomial(g, None, run, checkpoint), p)
        return next((factor for factor in factors if vanishes(factor, g, p)), None)
    return None


def _modulo(g: RationalMap, parameters: list[int], p: int, run: Run, checkpoint: Checkpoint) -> Polynomial:
    small = g.modulo(p)
    routes = _Routes(small, parameters, p, run, checkpoint) if p >= _SAMPLE_FROM else None
    f = None
    if routes and routes.dense_wins_modulo_p():
        detail("route: dense interpolation, which needs this prime alone")
        f, routes = routes.dense.modulo_p(run, checkpoint), None
    f = f or _reduction(g if g.degrees() == small.degrees() else small, p, run, checkpoint)
    if not f and routes:
        f = routes.dense.modulo_p(run, Checkpoint())
    if not f:
        f = direct_elimination(graph_of(small), p, run)
        if not vanishes(f, small, p):
            raise EngineError("the Gröbner basis gave an equation that fails its check")
    return f


def _is_dependent(g: RationalMap, p: int) -> bool:
    """Whether coordinates whose Jacobian is singular modulo p surely have a relation there.

    They need not: the Jacobian misses a variable that the equation holds only in p-th powers. That cannot happen
    where p is above Bézout's bound on the degree, or where the coordinates are dependent over Q too.
    """
    small = g.modulo(p)
    return p > sum(small.degrees()) ** len(g.quotients) or any(
        Jacobian(h, None).rank < len(g.quotients) for h in (g, small)
    )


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
        raise no_hypersurface(n - over_q, n)
    coordinates = jacobian.dependent_coordinates()
    if modulus and len(coordinates) < n and not _is_dependent(g.only(coordinates), modulus):
        coordinates = list(range(n))
    core, parameters = g.only(coordinates), jacobian.enough_parameters(coordinates)
    plain = core.modulo(modulus) if modulus else core
    if len(coordinates) == 1:
        detail("route: one coordinate is constant")
        f = _constant_coordinate(plain, modulus)
    elif all(len(part) == 1 for pair in plain.quotients for part in pair):
        detail("route: the coordinates are single terms, so the equation is a binomial")
        f = _binomial(plain, modulus)
    elif modulus:
        f = _modulo(core, parameters, modulus, run, checkpoint)
    else:
        routes = _Routes(core, parameters, next(filter(core.keeps_its_terms, primes())), run, checkpoint)
        f = with_retries(routes.over_rationals, checkpoint)
    return normalized(f if len(coordinates) == n else {embed(key, coordinates, n): c for key, c in f.items()}, modulus)
