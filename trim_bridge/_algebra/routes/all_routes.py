"""The routes to an equation, and the share of the planner's work that each gets."""

from ..._core.errors import EngineError
from ..._core.work import Work
from ..._jobs.planner import ATTEMPTS, Route, forced_route, planned
from ..arithmetic.tables import Table
from . import by_basis, by_formula, by_linear_system, by_replay, by_resultant
from .contract import Task


def _refusal_of_a_forced_route(task: Task) -> Work[None]:
    if task.attempt == ATTEMPTS - 1:
        yield from task.line()  # this refuses an image that has no equation
        raise EngineError(f"the route {forced_route()} does not apply")


def _routes(task: Task) -> dict[str, Route[Table]]:
    routes = {
        "formula": Route(by_formula.offer(task)),
        "resultant": Route(by_resultant.offer(task)),
        "linear-system": Route(by_linear_system.offer(task), share=0.5),
        "replay": Route(by_replay.offer(task), is_general=True),
        "basis": Route(by_basis.offer(task), share=0.3, patience=0.05),
    }
    if (forced := forced_route()) not in routes:
        return routes
    refusal: Route[Table] = Route(_refusal_of_a_forced_route(task), share=0, has_the_last_word=True)
    return {"formula": routes["formula"]._replace(share=0), forced: routes[forced], "refusal": refusal}


def planned_equation(task: Task) -> Table:
    return planned(lambda k: _routes(task._replace(attempt=k)), "looking for a route", task.run, task.checkpoint)
