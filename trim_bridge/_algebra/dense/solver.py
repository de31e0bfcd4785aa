"""The dense route, for a map all of whose coordinates occur in its equation."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from trim_adapters import flint_modular as modular

from ..._core.errors import LimitError, counted
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.machine import readable_bytes
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..systems.maps import RationalMap, vanishes
from ..systems.polynomials import Polynomial, Unlucky
from .plans import Plan, Prediction, best_plan, bytes_for
from .sampling import Sampler
from .search import Task, solve, tiny_equation

_TRIES = 3  # with unlucky samples
_LARGEST_PRIME = 2**60  # up to here FLINT solves a system in the same time, whatever the prime
_LONG_SECONDS = 0.2


def primes(below: int = _LARGEST_PRIME) -> Iterator[int]:
    return filter(modular.is_prime, range(below - 1, 2, -1))


class DenseSolver:
    """``p`` is the user's modulus, or the first prime of a lift to Q. ``parameters`` are those that are not spare."""

    def __init__(self, g: RationalMap, parameters: list[int], p: int) -> None:
        self.g, self.p, self._parameters = g, p, parameters
        self.prediction: Prediction | None = None
        self.first: Polynomial | None = None  # the equation modulo p, once it is known
        self.refusal: LimitError | None = None
        with suppress(Unlucky):
            self.first = tiny_equation(Sampler(g, p, 0))

    @cached_property
    def _axes(self) -> list[int]:
        n, p = len(self.g.quotients), self.p
        if p >= modular.FACTOR_LIMIT:  # almost every prime gives the same answer, and only speed is at stake
            p = next(filter(self.g.keeps_its_terms, primes(modular.FACTOR_LIMIT)))
        with suppress(Unlucky):
            return list(filter(Sampler(self.g, p, 0).slices_are_irreducible, range(n if n > 2 else 0)))
        return []

    def with_prediction(self, run: Run) -> "DenseSolver":
        from .prediction import predict

        self.prediction = self.prediction or predict(self.g, self._parameters, self._axes, run)
        return self

    def with_first_prime(self, run: Run) -> "DenseSolver":
        try:
            _, self.first = solve(Task(self.g, self.p, 1, None, self.with_prediction(run).prediction, run))
        except LimitError as error:
            self.refusal = error
        return self

    def plan_for(self, support: Polynomial) -> Plan:
        return best_plan(support, self._axes if self.prediction else [], self.g)

    def modulo_p(self, run: Run, checkpoint: Checkpoint) -> Polynomial | None:
        """The checked equation, or None if F_p has too few points to find it."""
        if self.first and vanishes(self.first, self.g, self.p):
            return self.first
        prediction = self.with_prediction(run).prediction
        if prediction and (plan := prediction.plan):
            (note if plan.seconds(self.g) > _LONG_SECONDS else detail)(
                f"at most {counted(prediction.unknowns, 'unknown')}, "
                f"in {counted(len(plan.layers()), 'layer')} of up to {len(plan.columns):,}; "
                f"about {readable_bytes(bytes_for(len(plan.columns)))} of memory"
            )
        for seed in range(1, 1 + _TRIES):
            _, f = solve(Task(self.g, self.p, seed, None, prediction, run), checkpoint)
            if f and vanishes(f, self.g, self.p):
                return f
            detail("unlucky samples; drawing others")
            checkpoint.state.clear()
        return None
