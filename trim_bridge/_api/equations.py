"""The equation, or the ideal, of the image of a map or a system, for the coefficients that were typed."""

from collections.abc import Sequence
from typing import Any, Unpack

from trim_adapters import flint_polynomials
from trim_adapters.isolation import call_apart

from .._algebra.results.equation import Equation, Ideal, equation_of
from .._algebra.routes.of_maps import implicit_polynomial
from .._algebra.routes.of_systems import NoHypersurface, eliminant_of
from .._algebra.systems.maps import RationalMap
from .._algebra.systems.polynomials import Polynomial
from .._algebra.systems.projection import Projection
from .._core.errors import EngineError, InputError
from .._jobs.report import note
from .._jobs.run import Options, Run, open_run
from .inputs import SystemLike, Variables, positive, source_of, switch
from .problem_inputs import checked_modulus, roles_of, typed_problem

Names = str | Sequence[Any] | None

_SLOW_TO_CERTIFY = 300  # terms


def solved(variety: RationalMap | Projection, modulus: int | None, certify: bool, run: Run) -> Polynomial:
    """The equation of a map or a system, proved by substitution if that is asked for."""
    if isinstance(variety, Projection):
        if switch(certify, "certify"):
            raise InputError("--certify substitutes a rational parametrization, and this input has none")
        return eliminant_of(variety, modulus, run, run.checkpoint())
    certify, f = switch(certify, "certify"), implicit_polynomial(variety, modulus, run, run.checkpoint())
    if certify:
        with run.progress("certifying"):
            check = flint_polynomials.composes_to_zero, f, variety.quotients, modulus
            if not call_apart(len(f) > _SLOW_TO_CERTIFY, "FLINT", *check):
                raise EngineError("the equation failed its exact check")
        note("certified: substituting the map into the equation gives exactly zero")
    return f


def implicit_equation(
    parametrization: SystemLike,
    *,
    eliminate: Names = None,
    keep: Names = None,
    constants: Names = None,
    modulus: int | None = None,
    names: Names = None,
    certify: bool = False,
    variables: Variables = None,
    **options: Unpack[Options],
) -> Equation:
    """The equation of the image of a map, or of the projection of a system, over Q or modulo a prime.

    The input is text, SymPy expressions and equations, a dict from names to expressions, or a control net as a
    NumPy array. ``eliminate`` names what goes, or ``keep`` what stays; ``constants`` stay too. The result is the
    squarefree polynomial of the hypersurfaces in the image. It is tested at fresh points, which a wrong one passes
    with probability below 2^-100. For a map, ``certify`` proves it by substitution.

    >>> import trim_bridge
    >>> trim_bridge.implicit_equation("[t] [(1 - t^2)/(1 + t^2), 2t/(1 + t^2)]", names="x,y")
    <Equation over Q: x^2 + y^2 - 1>
    >>> trim_bridge.implicit_equation("x^2 + b*x + c = 0, 2x + b = 0", eliminate="x")
    <Equation over Q: b^2 - 4*c>
    """
    modulus = checked_modulus(modulus)
    problem = typed_problem(parametrization, variables, roles_of(eliminate, keep, constants), names, modulus)
    with open_run(options, "equation", problem.identity, modulus) as run:
        try:
            return equation_of(solved(problem.variety, modulus, certify, run), problem.names, modulus)
        except NoHypersurface as error:
            if error.codimension == 0 and problem.is_transcendental and modulus is None:
                raise InputError(
                    "there is no algebraic equation: the image is transcendental, as the cycloid is, or it fills its "
                    "space. An angle that also stands outside its sine or exponential is independent of them"
                ) from None
            if error.codimension == 0 and problem.places:
                raise InputError(
                    f"{error}; if the list is polynomials that are zero, pass --eliminate or --keep"
                ) from None
            raise


def implicit_ideal(
    parametrization: SystemLike,
    *,
    max_degree: int | None = None,
    eliminate: Names = None,
    keep: Names = None,
    constants: Names = None,
    modulus: int | None = None,
    names: Names = None,
    variables: Variables = None,
    **options: Unpack[Options],
) -> Ideal:
    """Minimal generators of the ideal of an image of any codimension. The input is that of ``implicit_equation``.

    They generate the ideal of the projective closure through the degree ``complete_through``. Without
    ``max_degree``, the search goes to a proved bound where one is within reach.

    >>> import trim_bridge
    >>> [str(f) for f in trim_bridge.implicit_ideal("x = t, y = t^2, z = t^3").generators]
    ['x^2 - y', 'x*y - z', 'x*z - y^2']
    """
    from .._algebra.ideals.generators import minimal_generators

    modulus, last = checked_modulus(modulus), None if max_degree is None else positive(max_degree, "the degree")
    problem = typed_problem(parametrization, variables, roles_of(eliminate, keep, constants), names, modulus)
    with open_run(options, "ideal", problem.identity, modulus) as run:
        generators, through, is_complete = minimal_generators(problem.variety, modulus, last, run)
    equations = tuple(equation_of(f, problem.names, modulus) for f in generators)
    return Ideal(tuple(problem.names), equations, modulus, through, is_complete)


def bezier(net: Any, weights: Any = None, *, patch: int | None = None) -> str:
    """The parametrization of a Bézier curve or patch, as text that the other functions take.

    ``net`` is a list of points for a curve, equal rows of points for a tensor-product patch, or rows of 1, 2, 3, ...
    points for a triangular one; ``weights`` has the same arrangement. ``net`` may also be the path of a JSON or .bpt
    file, in which ``patch`` counts from 1. A float is read as the decimal that it prints as.

    >>> import trim_bridge
    >>> trim_bridge.implicit_equation(trim_bridge.bezier([(1, 0), (1, 1), (0, 1)], [1, 1, 2]), names="x,y")
    <Equation over Q: x^2 + y^2 - 1>
    """
    from .._algebra.problems.bezier import parametrization, read_net

    if source := source_of(net, "the net"):
        net, stored = read_net(source, None if patch is None else positive(patch, "the patch"))
        weights = stored if weights is None else weights
    elif patch is not None:
        raise InputError("--patch is for a .bpt file, which may hold several patches")
    return parametrization(net, weights)
