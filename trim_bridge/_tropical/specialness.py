"""Whether typed coefficients are special, where the generic result is cheap enough to be compared."""

from dataclasses import replace

from .._core import costs
from .._core.errors import InputError
from .._geometry.cycles.checks import first_difference
from .._geometry.polytopes.polytope import Polytope
from .._jobs.report import held_back
from .._jobs.run import Run
from .present import Result, Wanted, present
from .problem import Problem
from .tropicalize import tropicalize

_CHEAP_SECONDS = 1.5


def is_shown_special(problem: Problem, wanted: Wanted, typed: Result, run: Run) -> bool:
    """False if generic coefficients give the same result, and also if the problem is too large to ask."""
    n_terms = sum(len(f) for entry in problem.entries for f in entry if f)
    if costs.predicted_polytope(len(problem.variables), n_terms) > _CHEAP_SECONDS:
        return False
    try:
        with held_back():
            generic = present(tropicalize(replace(problem, is_generic=True), run), wanted, run)
    except InputError:  # generic coefficients leave no image
        return True
    if isinstance(generic, Polytope) or isinstance(typed, Polytope):
        return generic != typed
    return first_difference(generic._as_cycle(), typed._as_cycle(), run) is not None
