"""The choice between replay and dense interpolation, for a map."""

from collections.abc import Generator
from contextlib import closing, suppress
from functools import partial

from trim_adapters.isolation import call_apart

from ..._core.errors import EngineError, LimitError
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..dense.plans import Prediction, at_once
from ..dense.search import Task, solve
from ..dense.solver import DenseSolver, primes
from ..evaluators.specializing import axes_of
from ..interpolation.solver import prime_seconds
from ..systems.eliminant import LARGEST_DEGREE
from ..systems.maps import RationalMap, vanishes
from ..systems.polynomials import Polynomial, height
from ..systems.projection import graph_of
from . import by_replay
from .lifting import Image, Images, Lift, over_rationals

# Times that steer the choice of route. They were set on the equations of benchmarks/elimination.py.
_SHORT_WAIT_SECONDS, _LONG_WAIT_SECONDS = 0.3, 1.0
_WORTH_PREDICTING_SECONDS = 0.1  # for one prime
_PREDICTED_PARAMETERS = 3  # with more, a prediction is seldom quick or tight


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


class Routes:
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
