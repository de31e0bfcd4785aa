"""What `plot` makes of typed equations, parametrizations and control nets."""

from contextlib import suppress
from typing import Any, NamedTuple

from .._algebra.problems.roles import UnclearRoles
from .._algebra.results.equation import Equation, equation_of
from .._algebra.systems.maps import Jacobian, RationalMap
from .._core.errors import InputError
from .._core.vectors import restrict
from .._jobs.report import held_back
from .._jobs.run import Options
from .._pictures.parametrized import Parametrization
from .._text.marks import with_form
from .._text.source import Source, from_text
from .equations import only_equation
from .inputs import Names, Values, is_system, source_of, system_of
from .problem_inputs import Request, patch_in, typed_problems

_USUAL_AXES = ["x", "y", "z"]


class Typed(NamedTuple):
    """A picture of the parametrization alone has no equation."""

    names: list[str]
    equation: Equation | None
    parametrization: Parametrization | None


def _on_usual_axes(equation: Equation) -> Equation:
    """So that y = x^2 opens upwards, and x = 1 is a line."""
    given = list(equation.variables)
    if not set(given) <= set(_USUAL_AXES):
        return equation
    names = _USUAL_AXES[:2] if given in (["x"], ["y"]) else sorted(given)
    order = [given.index(name) if name in given else len(given) for name in names]
    return equation_of({restrict((*key, 0), order): c for key, c in equation.terms}, names, equation.modulus)


def typed_input(given: Any, values: Values, patch_number: int | None, *, wants_zeros: bool) -> Typed:
    """Roots have their principal values.

    A net, a curve in space, and a map whose equation would show its conjugates too, are drawn as parametrized.
    """
    keep: Names = None
    if isinstance(given, Source) and is_system(given) and "=" not in given.text:
        with held_back(), suppress(InputError):
            if len((system := system_of(given)).entries) == 1:  # [x,y] [f] is no parametrization
                keep = system.variables
    given = with_form(source) if (source := source_of(given)) else given
    patch = patch_in(given, patch_number)
    if patch_number is not None and patch is None:
        raise InputError("--patch is for a spline, or for a .bpt file, which may hold several patches")
    request = Request(keep=keep, values=values, principal=True, all_may_stay=True, for_a_picture=True)
    try:
        reading = typed_problems(from_text(patch.text, "the net") if patch else given, request, lines_give_values=True)
    except UnclearRoles:
        cause = "say which names go, with a line such as `eliminate t`; a name inside a sine cannot be an axis"
        raise InputError(cause) from None
    problem = reading.single()
    g, n, parametrization = problem.nearby_map or problem.variety, len(problem.names), None
    if n > 3 and problem.n_constants:
        constants = problem.names[-problem.n_constants :]
        raise InputError(f"give the constants values, as in `--set {','.join(f'{name}=1' for name in constants)}`")
    if isinstance(g, RationalMap) and g.n_parameters < n <= 3:
        parametrization = Parametrization(g, *(patch[1:] if patch and len(patch.ranges) == g.n_parameters else ()))
        if ((patch or problem.nearby_map) and not wants_zeros) or (
            n == 3 and Jacobian(g, None).rank == 1 == g.n_parameters
        ):
            return Typed(problem.names, None, parametrization)
    with held_back():
        found = only_equation(reading, False, Options())
    equation = _on_usual_axes(found)
    if parametrization and sorted(equation.variables) == sorted(found.variables):
        order = list(map(found.variables.index, equation.variables))
        parametrization = parametrization._replace(map=parametrization.map.only(order))
    return Typed(list(equation.variables), equation, parametrization if len(equation.variables) == n else None)
