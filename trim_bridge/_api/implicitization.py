"""The Newton polytope, or the tropical variety, of the image of a generic map."""

from dataclasses import replace
from typing import Unpack

from .._core.errors import InputError
from .._core.numerals import numeral
from .._core.vectors import Vector, unit
from .._geometry.cycles.cycle import Fan
from .._geometry.cycles.parametrization import rational_image
from .._geometry.polytopes.polytope import Polytope, with_map_degree
from .._geometry.polytopes.reconstruction import one_vertex
from .._jobs.report import held_back, note
from .._jobs.run import Options, Run, open_run
from .._text.algebra import Laurent
from .._text.system import System
from .images import PolytopeOrFan, Wanted, either, image_vertex, polytope_or_fan
from .inputs import Direction, SystemLike, ValuationLike, Variables, note_ignored_coefficients, switch, system_of


def _denominators(system: System, independent: bool) -> tuple[list[Laurent], list[int | None]]:
    """The distinct denominators, and which of them each coordinate has."""
    number: dict[object, int] = {}
    distinct: list[Laurent] = []
    over: list[int | None] = []
    for i, (numerator, denominator) in enumerate(system.entries):
        if not numerator:
            raise system.error(i, "this coordinate is zero, so the image misses the torus; `equation` takes such maps")
        key = i if independent or denominator is None else frozenset(denominator.items())
        if denominator is not None and key not in number:
            number[key] = len(distinct)
            distinct.append(denominator)
        over.append(number.get(key))
    if independent and len(distinct) < 2:
        note("no two coordinates divide by a sum, so --independent-denominators changes nothing")
    for k in range(len(distinct)):
        if len(sharing := [str(i + 1) for i, j in enumerate(over) if j == k]) > 1:
            note(
                f"coordinates {', '.join(sharing)} have the same denominator, which is taken as one polynomial; "
                "--independent-denominators gives each its own generic coefficients"
            )
    return distinct, over


def _graph(
    numerators: list[list[Vector]], denominators: list[list[Vector]], over: list[int | None]
) -> tuple[list[list[Vector]], list[int | None]]:
    """The supports of y·z - p for each coordinate and z - q for each denominator; and for each term its y, if any."""
    k, d = len(denominators), len(numerators[0][0])
    firsts = [(0,) * (d + k) if j is None else unit(d + j, d + k) for j in (*over, *range(k))]
    supports = [[z, *((*point, *[0] * k) for point in own)] for z, own in zip(firsts, [*numerators, *denominators])]
    return supports, [
        i if place == 0 and i < len(over) else None for i, own in enumerate(supports) for place in range(len(own))
    ]


def _note_degree(degree: int | None) -> None:
    if degree and degree > 1:
        note(f"the map has degree {numeral(degree)}, which has been divided out")


def implicitize(
    parametrization: SystemLike,
    *,
    variables: Variables = None,
    independent_denominators: bool = False,
    fan: bool = False,
    typed: bool = False,
    valuation: ValuationLike = None,
    direction: Direction = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> PolytopeOrFan:
    """The Newton polytope of the irreducible equation of the image of a map with generic coefficients.

    Where the image is no hypersurface, or ``fan`` is set, the result is its tropical variety. The
    coordinates are Laurent polynomials or quotients of them, and equal denominators are one
    polynomial unless ``independent_denominators`` is set. The degree of the map is divided out, and
    kept as ``map_degree``. The method is that of Sturmfels, Tevelev and Yu, in the parameter space.
    With ``typed``, the coefficients count. ``direction`` gives only the vertex where that form is least.
    With ``overlapping``, the cones of a fan are left as they come. With a ``valuation``, which is a name or a prime,
    the orders of the coefficients count, and the result is a complex.

    >>> import trim_bridge
    >>> trim_bridge.implicitize("[t] [t^2 + 1, t^4 + t^2 + 1]")
    <Polytope of dimension 2 in R^2: 3 vertices, 3 facets, from a map of degree 2>
    """
    typed, independent = switch(typed, "typed"), switch(independent_denominators, "independent_denominators")
    if typed and independent:
        raise InputError("--independent-denominators is for generic coefficients, and has no meaning with --typed")
    if valuation is not None:
        from .valued import complex_of_map, valued_systems

        (valued,) = valued_systems([parametrization], variables, valuation, typed=typed, as_map=True)
        with held_back() as messages:
            shared = _denominators(valued.without_coefficient_denominators(), independent)
        if not typed:
            messages.release()
        with open_run(options) as run:
            image = complex_of_map(valued, *shared, typed, Wanted.of(fan, overlapping, direction, len(shared[1])), run)
        _note_degree(image.map_degree)
        return either(image)
    system = system_of(parametrization, variables, as_map=True)
    with held_back() as messages:
        note_ignored_coefficients(system)
        distinct, over = _denominators(system, independent)
    numerators, denominators = [sorted(entry.numerator) for entry in system.entries], list(map(sorted, distinct))
    wanted = Wanted.of(fan, overlapping, direction, len(numerators))

    def generic(run: Run) -> tuple[Polytope | Fan, int | None]:
        if wanted.direction is not None:
            if found := image_vertex(*_graph(numerators, denominators, over), wanted.direction, run):
                return one_vertex(found[0]), found[1]
            raise InputError("the image is no hypersurface, so it has no polytope for --direction")
        with run.progress("finding the tropical variety"):
            cycle, degree = rational_image(numerators, denominators, over, run)
        return polytope_or_fan(cycle, run, wanted), degree

    with open_run(options, "implicitize", numerators, denominators, over) as run:
        if typed:
            from .typed import image_of_map, note_if_special

            result, degree = image_of_map(system, wanted, run)
            note_if_special(result, [system], lambda: generic(run.alone())[0], run)
        else:
            messages.release()
            result, degree = generic(run)
    _note_degree(degree)
    return either(replace(result, map_degree=degree) if isinstance(result, Fan) else with_map_degree(result, degree))
