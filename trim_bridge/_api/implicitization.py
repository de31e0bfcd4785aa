"""The Newton polytope, or the tropical variety, of the image of a map."""

from dataclasses import replace
from typing import Unpack

from .._core.errors import InputError
from .._jobs.run import Options
from .inputs import Direction, Names, SystemLike, ValuationLike, Variables, switch
from .tropical_inputs import Coefficients, PolytopeOrFan, answer, problem_of, wanted_of


def implicitize(
    parametrization: SystemLike,
    *,
    variables: Variables = None,
    independent_denominators: bool = False,
    fan: bool = False,
    typed: bool = False,
    generic: bool = False,
    constants: Names = None,
    valuation: ValuationLike = None,
    direction: Direction = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> PolytopeOrFan:
    """The Newton polytope of the irreducible equation of the image of a map.

    Where the image is no hypersurface, or ``fan`` is set, the result is its tropical variety. The coordinates are
    Laurent polynomials or quotients of them. The degree of the map is divided out, and kept as ``map_degree``.
    ``direction`` gives only the vertex where that form is least. With ``overlapping``, the cones of a fan are left as
    they come. The coefficients and the ``valuation`` are as for ``tropical_intersection``. Generic denominators that
    are typed alike are one polynomial; ``independent_denominators`` makes the coefficients generic, and each
    denominator its own.

    >>> import trim_bridge
    >>> trim_bridge.implicitize("[t] [t^2 + 1, t^4 + t^2 + 1]")
    <Polytope of dimension 2 in R^2: 3 vertices, 3 facets, from a map of degree 2>
    """
    if (independent := switch(independent_denominators, "independent_denominators")) and switch(typed, "typed"):
        raise InputError("--independent-denominators is for generic coefficients, and has no meaning with --typed")
    problem = problem_of(
        parametrization, variables, Coefficients(typed, independent or generic, constants, valuation), is_map=True
    )
    wanted = wanted_of(fan, overlapping, direction, problem.width)
    return answer(replace(problem, shares_denominators=not independent), wanted, problem.system.coordinates, options)
