"""The list of routes from a problem to its tropical variety."""

from collections.abc import Callable, Sequence
from importlib import import_module

from .._core.errors import InputError, LimitError
from .._jobs.run import Run
from .identity import identity_of
from .problem import Problem
from .variety import Variety

Route = Callable[[Problem, Run], Variety | None]


def _route(module: str, function: str) -> Route:
    """A route's file is imported when its turn comes, so generic coefficients load no algebra."""
    return lambda problem, run: getattr(import_module(f"{__package__}.routes.{module}"), function)(problem, run)


def _first_to_answer(routes: Sequence[Route], problem: Problem, run: Run) -> Variety | None:
    return next(filter(None, (route(problem, run) for route in routes)), None)


def _image_of_a_quick_source(problem: Problem, run: Run) -> Variety | None:
    """The two factors of a product have half as many variables, so any route is quick enough for them."""
    return _image(problem, ROUTES if problem.factors else QUICK_ROUTES, run)


def _image_of_any_source(problem: Problem, run: Run) -> Variety | None:
    return None if problem.factors else _image(problem, ROUTES, run)


def _image(problem: Problem, routes: Sequence[Route], run: Run) -> Variety | None:
    from .routes.by_push_forward import of_image

    return of_image(problem, lambda source: _first_to_answer(routes, source, run), run)


QUICK_ROUTES: list[Route] = [
    _route("by_supports", "of_generic_problem"),
    _route("by_formula", "of_simple_system"),
    _route("by_formula", "of_simple_map"),
    _route("by_genericity", "of_system"),
    _route("by_factors", "of_map"),
]
ROUTES: list[Route] = [
    *QUICK_ROUTES,
    _image_of_a_quick_source,
    _route("by_equation", "of_hypersurface"),
    _route("by_dimension", "of_small_variety"),
    _image_of_any_source,
    _route("by_traversal", "of_ideal"),
]


def tropicalize(problem: Problem, run: Run) -> Variety:
    """The variety by the first route that gives it. Typed coefficients are never replaced by generic ones."""
    run.identify(*identity_of(problem))
    instead = "--generic gives the result for generic coefficients"
    try:
        variety = _first_to_answer(ROUTES, problem, run)
    except LimitError as error:
        raise error if problem.is_generic else LimitError(f"{error.args[0]}; {instead}") from None
    if variety is None:
        raise InputError(
            "with a prime, typed coefficients are taken for finite sets, curves, hypersurfaces and linear spaces, and "
            f"where they are generic modulo that prime; this is none of them; {instead}"
        )
    return variety
