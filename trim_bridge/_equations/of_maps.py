"""The irreducible equation of the image of a rational map, and the choice of the route to it."""

from collections.abc import Generator
from contextlib import closing, suppress
from fractions import Fraction
from functools import partial
from math import prod

from trim_adapters import flint_matrices as linear
from trim_adapters import flint_modular as modular
from trim_adapters.isolation import call_apart

from .._core.errors import EngineError, LimitError
from .._core.vectors import embed, minus
from .._dense.plans import Prediction, at_once
from .._dense.search import Task, solve
from .._dense.solver import DenseSolver, primes
from .._evaluators.specializing import axes_of
from .._jobs.checkpoint import Checkpoint
from .._jobs.report import detail
from .._jobs.run import Run
from .._sparse.solver import prime_seconds
from .._systems.eliminant import LARGEST_DEGREE
from .._systems.maps import Jacobian, RationalMap, vanishes
from .._systems.polynomials import Polynomial, height, normalized
from .._systems.projection import graph_of
from . import by_replay
from .lifting import COEFFICIENT_BITS, Image, Images, Lift, over_rationals
from .of_systems import NoHypersurface, direct_elimination, no_hypersurface, with_retries

_SAMPLE_FROM = 1000  # smaller primes have too few points
# Times that steer the choice of route. They were set on the equations of benchmarks/elimination.py.
_SHORT_WAIT_SECONDS, _LONG_WAIT_SECONDS = 0.3, 1.0
_WORTH_PREDICTING_SECONDS = 0.1  # for one prime
_PREDICTED_PARAMETERS = 3  # with more, a prediction is seldom quick or tight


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
        plan = dense.plan_for(dict.fromkeys(monomials, 1)) if monomials else None
        sized = plan or (dense.prediction and dense.prediction.plan)
        assert sized
        tasks = (Task(dense.g, p, p, plan, dense.prediction, run.alone()) for p in usable)
        seconds, width = 4 * sized.seconds(dense.g), at_once(len(sized.columns), run.workers.jobs)
        with closing(run.workers.map(solve, tasks, seconds, width)) as found:
            for p, f in found:
                yield Image.of(f, p) if f else None
                if not f:
                    dense.with_prediction(run)
                if not f or (lift.known.monomials is not monomials and not run.workers.share(seconds)):
                    break


class _Routes:
    """For a map all of whose coordinates occur in the equation. ``parameters`` are those that are not spare."""

    def __init__(self, g: RationalMap, parameters: list[int], p: int, run: Run, checkpoint: Checkpoint) -> None:
        self.g, self.parameters, self.run, self.checkpoint = g, parameters, run, checkpoint
        self.dense = DenseSolver(g, parameters, p)
        self._waited = {"with_prediction": 0.0, "with_first_prime": 0.0}

    def _try(self, step: str, seconds: float) -> None:
        """Give a step of the dense route this long, unless it has had nearly as long before."""
        if seconds > 3 * self._waited[step]:
            self._waited[step] = seconds
            with suppress(EngineError):  # out of time
                self.dense = call_apart(True, step, getattr(self.dense, step), self.run.alone(), seconds=seconds)

    def _prediction(self, seconds: float) -> Prediction | None:
        if not self.dense.prediction:
            self._try("with_prediction", seconds)
        return self.dense.prediction

    def _n_primes(self, prediction: Prediction) -> int:
        """A guess, from the heights of the coordinates."""
        return 1 + sum(e * height(pair) for e, pair in zip(prediction.degrees, self.g.quotients)) // 60

    def _review(self, seconds: float) -> None:
        """Replay has cost this much. The dense route wins on high degrees with a small polytope, or a small answer."""
        prediction = self._prediction(max(seconds, _SHORT_WAIT_SECONDS))
        if prediction and prediction.plan:
            total = prediction.plan.seconds(self.g) * max(1, self._n_primes(prediction) / self.run.workers.jobs)
            if total < 3 * seconds:
                raise by_replay.Outrun(f"all of it takes about {total:.2g} s, and replay has not begun")
        if prediction and not self.dense.refusal:
            is_hopeless = not prediction.plan and min(prediction.degrees) > LARGEST_DEGREE
            if is_hopeless:
                self.dense.with_first_prime(self.run)
            elif seconds > _LONG_WAIT_SECONDS:
                self._try("with_first_prime", seconds)
            if self.dense.first:
                raise by_replay.Outrun("it solved a prime sooner than replay could")
            if is_hopeless and self.dense.refusal:
                raise self.dense.refusal

    def _by_replay(self, seed: int) -> Images:
        graph, is_first = graph_of(self.g, self.parameters), seed == 0
        choice = by_replay.choose(graph, axes_of(graph), seed, self.run, review=self._review if is_first else None)
        prediction, most = self.dense.prediction, prime_seconds(choice.evaluator, choice.shape)
        if is_first and most > _WORTH_PREDICTING_SECONDS and len(self.parameters) <= _PREDICTED_PARAMETERS:
            prediction = self._prediction(min(most, _SHORT_WAIT_SECONDS))
        if is_first and prediction and prediction.plan:
            ours, theirs = (
                prime_seconds(choice.evaluator, choice.shape, prediction.unknowns),
                prediction.plan.seconds(self.g),
            )
            if theirs < ours:
                raise by_replay.Outrun(f"a prime takes it about {theirs:.2g} s, and replay {ours:.2g} s")
        detail(choice.description())
        return partial(
            by_replay.images, graph, choice, self.run, self.checkpoint, prediction.monomials if prediction else ()
        )

    def over_rationals(self, seed: int) -> Polynomial:
        images: Images | None = None
        reason = "the equation is tiny"
        if seed or not self.dense.first:
            try:
                images = self._by_replay(seed)
            except by_replay.Outrun as outrun:
                reason = str(outrun)
            except LimitError as error:
                if seed or self.dense.refusal or not self.dense.with_first_prime(self.run).first:
                    raise self.dense.refusal or error from None
                reason = "the fibers are too large for replay"
        if images is None:
            detail(f"route: dense interpolation, since {reason}")
        accepts = partial(vanishes, g=self.g, modulus=None)
        return over_rationals(
            images or partial(_dense_images, self.dense, self.run), accepts, self.run, self.checkpoint
        )

    def dense_wins_modulo_p(self) -> bool:
        """It takes one prime, where replay goes through Q and takes many."""
        if self.dense.first or "plan" in self.checkpoint.state:
            return True
        if not (prediction := self._prediction(_LONG_WAIT_SECONDS)) or not prediction.plan:
            return False
        per_term = 5e-6 + 1e-9 * min(prediction.degrees) ** 2 + 1e-4 * any(len(f) > 1 for _, f in self.g.quotients)
        through_q = 0.3 + 2 * (1 + self._n_primes(prediction)) * prediction.unknowns * per_term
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
