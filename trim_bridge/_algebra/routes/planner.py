"""The choice among the routes. It goes by counted work and never by the clock, so an input always takes one route."""

import os
from collections.abc import Callable
from contextlib import suppress
from math import inf
from typing import NamedTuple, TypeVar

from ..._core.errors import DoesNotFit, EngineError, LimitError, Unlucky, readable_seconds
from ..._core.work import Resumable, completed
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import detail
from ..arithmetic.tables import Table
from . import by_basis, by_formula, by_linear_system, by_replay, by_resultant
from .contract import HardlyFits, Offer, Route, Task

Value = TypeVar("Value")


class _Entry(NamedTuple):
    """A route's share of the work while none has been chosen. It is halved once the route has cost ``patience``."""

    offer: Route
    share: float = 1.0
    patience: float = inf
    is_general: bool = False  # it is worth waiting longer for its offer


ROUTES = {
    "formula": _Entry(by_formula.offer),
    "resultant": _Entry(by_resultant.offer),
    "linear-system": _Entry(by_linear_system.offer, share=0.5),
    "replay": _Entry(by_replay.offer, is_general=True),
    "basis": _Entry(by_basis.offer, share=0.3, patience=0.05),
}
FORCING_VARIABLE = "_TRIM_BRIDGE_ROUTE"  # private: names the only route beside a formula, for tests and benchmarks

_ATTEMPTS = 3
_LOOKING_SHARE = 0.25  # of the best offer's cost, that may go into looking for a better one
_LOOKING_GROWTH = 0.5  # and at most this share of the work that it took to get an offer,
_LOOKING_AT_LEAST = 0.15  # plus this much,
_WAITING_SHARE = 0.03  # plus this share of the best offer's cost, while a general route has made none
_LOOKING_IN_SPITE_OF_SIZE = 3.0  # once the equation is predicted not to fit


def forced_route() -> str:
    return os.environ.get(FORCING_VARIABLE, "")


def with_retries(attempt: Callable[[int], Value], checkpoint: Checkpoint) -> Value:
    """Each attempt makes random choices of its own. One is special with a probability of about 2^-30."""
    for number in range(_ATTEMPTS):
        with suppress(Unlucky):
            return attempt(number)
        detail("a random choice was special; starting again")
        checkpoint.clear()
    raise EngineError(f"{_ATTEMPTS} attempts gave no equation that passes its check")


class _Planner:
    def __init__(self, task: Task, names: list[str]) -> None:
        self._task = task
        self._looking = {name: Resumable(ROUTES[name].offer(task)) for name in names}
        self._offers: list[Offer] = []
        self.refusal: LimitError | EngineError | None = None
        self._deadline = inf  # for the first offer

    def _lead(self, name: str) -> float:
        """A route's work so far, by its share. A route may announce a large step, and then waits for its turn."""
        spent, entry = self._looking[name].spent, ROUTES[name]
        return spent / entry.share * (1 + spent / entry.patience)

    def _clock(self) -> float:
        return min(map(self._lead, self._looking), default=inf)

    def _note_failure(self, error: LimitError | EngineError, is_about_size: bool) -> None:
        """The other routes get their turn. If the answer seems too large, they must make an offer soon."""
        if self._deadline == inf:
            self.refusal = error
            if is_about_size:
                self._deadline = self._clock() + _LOOKING_IN_SPITE_OF_SIZE

    def _turn(self) -> None:
        """The route that is furthest behind takes one step."""
        name = min(self._looking, key=self._lead)
        route = self._looking[name]
        try:
            route.step()
        except DoesNotFit:
            raise
        except (LimitError, EngineError) as error:
            self._note_failure(error, isinstance(error, HardlyFits))
            route.is_done = True
        if route.is_done:
            del self._looking[name]
            if route.result:
                self._offers.append(route.result)

    def _best_offer(self) -> Offer | None:
        start = 0.0
        while self._looking and not self._offers:
            if (start := self._clock()) > self._deadline:
                return None
            self._turn()
        while self._looking:
            best = min(offer.seconds for offer in self._offers)
            allowance = _LOOKING_GROWTH * start + _LOOKING_AT_LEAST
            if any(ROUTES[name].is_general for name in self._looking):
                allowance += _WAITING_SHARE * best
            if self._clock() - start >= min(allowance, _LOOKING_SHARE * best):
                break
            self._turn()
        self._offers.sort(key=lambda offer: offer.seconds)
        return self._offers.pop(0) if self._offers else None

    def equation(self) -> Table | None:
        while True:
            with self._task.run.progress("looking for a route"):
                offer = self._best_offer()
            if offer is None:
                return None
            others = "".join(f"; {other.route} would take {readable_seconds(other.seconds)}" for other in self._offers)
            worst = readable_seconds(offer.seconds)
            detail(f"route: {offer.route}, since {offer.reason}; at worst about {worst}{others}")
            try:
                if (f := offer.solve()) is not None:
                    return f
            except DoesNotFit:
                raise
            except (LimitError, EngineError) as error:
                self._note_failure(error, isinstance(error, LimitError))
            detail(f"the route by {offer.route} did not give the equation")


def planned_equation(task: Task) -> Table:
    forced = forced_route()

    def attempt(number: int) -> Table:
        own = task._replace(attempt=number)
        for names in ([forced], ["formula"]) if forced in ROUTES else (list(ROUTES),):
            planner = _Planner(own, names)
            if (f := planner.equation()) is not None:
                return f
            if planner.refusal:
                raise planner.refusal
        if forced in ROUTES and number == _ATTEMPTS - 1:
            completed(task.line())  # this refuses an image that has no equation
            raise EngineError(f"the route {forced} does not apply")
        raise Unlucky

    return with_retries(attempt, task.checkpoint)
