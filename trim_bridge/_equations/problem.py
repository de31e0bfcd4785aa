"""What is known about a map's equation before it is interpolated."""

from collections.abc import Iterator
from contextlib import suppress

from trim_adapters import flint_modular as modular
from trim_adapters.flint_modular import Polynomial

from .._core.errors import counted
from .._jobs.machine import readable_bytes
from .._jobs.report import detail, note
from .._jobs.run import Run
from .maps import RationalMap
from .plans import Plan, best_plan, bytes_for
from .prediction import Prediction, predict
from .sampling import Sampler, Unlucky
from .search import tiny_equation

TRIES = 4  # with unlucky primes or samples
_LARGEST_PRIME = 2**60  # up to here FLINT solves a system in the same time, whatever the prime


def primes(below: int = _LARGEST_PRIME) -> Iterator[int]:
    return filter(modular.is_prime, range(below - 1, 2, -1))


class Problem:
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
                    f"about {readable_bytes(bytes_for(len(plan.columns)))} of memory a prime"
                )
        return self.prediction

    def plan(self, f: Polynomial) -> Plan:
        return best_plan(f, self._axes, self.g)
