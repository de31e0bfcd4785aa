"""Tropical complete intersections and their images under monomial maps."""

from collections.abc import Sequence
from typing import Any, Unpack

from .._core.errors import InputError
from .._core.vectors import Vector, unit
from .._geometry.cycles.complexes import Complex, recession
from .._geometry.cycles.cycle import Fan, as_fan
from .._geometry.cycles.intersection import complete_intersection
from .._geometry.oracles.orthant_shooting import orthant_shooting
from .._geometry.polytopes.polytope import Polytope
from .._jobs.report import note
from .._jobs.run import Options, Run, open_run
from .._text.spelling import plain_name
from .._text.system import System
from .images import FanOrComplex, PolytopeOrFan, Wanted, either, fan_or_complex, image_of, polytope_of, vertex_of_image
from .inputs import (
    Direction,
    SystemLike,
    ValuationLike,
    Variables,
    direction_of,
    name_list,
    note_ignored_coefficients,
    switch,
    system_of,
)
from .matrix_inputs import MatrixLike, map_of
from .stored_varieties import Variety, cycle_of


def _fan_of(system: System, typed: bool, overlapping: bool, run: Run) -> Fan:
    def generic() -> Fan:
        return as_fan(complete_intersection(system.supports(), run))

    if not typed:
        note_ignored_coefficients(system)
        return generic()
    from .typed import cycle_of_system, note_if_special

    fan = as_fan(cycle_of_system(system, run, in_any_subdivision=overlapping))
    note_if_special(fan, [system], generic, run)
    return fan


def tropical_intersection(
    system: SystemLike,
    *,
    variables: Variables = None,
    typed: bool = False,
    valuation: ValuationLike = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> FanOrComplex:
    """The tropical variety of Laurent polynomials with generic coefficients.

    It is a subfan of the normal fan of the sum of their Newton polytopes, weighted by mixed volumes
    (Theorem 6.2 of Sturmfels and Yu). A square system gives the origin, weighted by its mixed volume.
    With ``typed``, the coefficients count, and there may be any number of polynomials.
    With a ``valuation``, which is a name or a prime, the orders of the coefficients count, and the result is a complex.
    These cones never overlap, but ``overlapping`` lets ``typed`` take them from a quicker route.

    >>> import trim_bridge
    >>> trim_bridge.tropical_intersection("[x,y,z] [x*y + z + 1, x*z + y + 1]")
    <Fan of dimension 1 in R^3: 5 rays, 5 maximal cones>
    """
    typed, overlapping = switch(typed, "typed"), switch(overlapping, "overlapping")
    result: Fan | Complex
    if valuation is not None:
        from .valued import complex_of_system, valued_systems

        (valued,) = valued_systems([system], variables, valuation, typed=typed)
        with open_run(options) as run:
            result = complex_of_system(valued, typed, run)
    else:
        parsed = system_of(system, variables)
        with open_run(options, "trci", parsed.supports()) as run:
            result = _fan_of(parsed, typed, overlapping, run)
    if not result.multiplicities:
        coefficients = "these" if typed else "generic"
        note(f"the tropical variety is empty: with {coefficients} coefficients the system has no solution in the torus")
    return fan_or_complex(result)


def project(
    variety: Variety,
    matrix: MatrixLike,
    *,
    degree: int | None = None,
    convention: str | None = None,
    fan: bool = False,
    direction: Direction = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> PolytopeOrFan:
    """The push-forward of a pure, balanced fan under an integer matrix (Theorem 6.4 of Sturmfels and Yu).

    In codimension one the result is the Newton polytope, unless ``fan`` is set. A fan does not tell
    the degree of the map on the variety; pass ``degree`` to divide by it. The map must keep the
    dimension, apart from lineality in its kernel. A polytope stands for its tropical hypersurface.
    The image of a complex is a complex.

    >>> import trim_bridge
    >>> curve = trim_bridge.tropical_intersection("[x,y,z] [x*y + z + 1, x*z + y + 1]")
    >>> trim_bridge.project(curve, [[1, 0, 0], [0, 1, 0]]).vertices
    ((0, 0), (0, 1), (1, 0), (2, 1))
    """
    with open_run(options) as run:
        cycle = cycle_of(variety, convention, run)
        rows = map_of(matrix, cycle.ambient_dim - cycle.is_complex, onto=False)
        wanted = Wanted.of(fan, overlapping, direction, len(rows))
        run.identify("project", cycle.lineality, cycle.cones, rows)
        return either(image_of(cycle, rows, run, wanted, degree))


def chow_polytope(
    variety: Variety,
    *,
    convention: str | None = None,
    direction: Direction = None,
    **options: Unpack[Options],
) -> Polytope:
    """The weight polytope of the Chow form of a variety's closure in projective space, from its tropical variety.

    The homogenizing coordinate comes first. The input is as for ``project``.

    >>> import trim_bridge
    >>> trim_bridge.chow_polytope(trim_bridge.implicitize("[t] [t, t^2, t^3]")).vertices
    ((1, 2, 2, 1), (1, 3, 0, 2), (2, 0, 3, 1), (3, 0, 0, 3))
    """
    with open_run(options) as run:
        cycle = recession(cycle_of(variety, convention, run))
        run.identify("chow", cycle.lineality, sorted(cycle.cones))
        return polytope_of(orthant_shooting(cycle, run), run, direction_of(direction, cycle.ambient_dim + 1))


def projecting_rows(system: System, matrix: MatrixLike, keep: Any) -> list[Vector]:
    """The rows of a monomial map: a matrix, or the projection onto the variables to keep."""
    if (matrix is None) == (keep is None):
        raise InputError("give either a MAP or, with `--keep x,y`, the variables to project onto")
    if matrix is not None:
        return map_of(matrix, len(system.variables), onto=False)
    names = list(map(plain_name, name_list(keep, "keep")))
    if not names or len(set(names)) < len(names) or not set(names) <= set(system.variables):
        raise InputError(f"--keep takes different names from {', '.join(system.variables)}")
    return [unit(system.variables.index(name), len(system.variables)) for name in names]


def eliminate(
    system: SystemLike,
    matrix: MatrixLike = None,
    *,
    keep: str | Sequence[Any] | None = None,
    variables: Variables = None,
    degree: int | None = None,
    fan: bool = False,
    typed: bool = False,
    valuation: ValuationLike = None,
    direction: Direction = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> PolytopeOrFan:
    """The image of a generic complete intersection under a monomial map: ``tropical_intersection``, then ``project``.

    In place of the matrix, ``keep`` may name the variables to project onto. With ``typed``, the coefficients count.
    With a ``valuation``, their orders do, and the result is a complex.

    >>> import trim_bridge
    >>> trim_bridge.eliminate("[t,x,y] [x + t^2 + 1, y + t^3 + 1]", [[0, 1, 0], [0, 0, 1]]).vertices
    ((0, 0), (0, 2), (3, 0))
    """
    if valuation is not None:
        from .valued import complex_of_projection, intersection_of, valued_systems

        (valued,) = valued_systems([system], variables, valuation, typed=(typed := switch(typed, "typed")))
        rows = projecting_rows(valued.system._replace(variables=valued.variables), matrix, keep)
        wanted = Wanted.of(fan, overlapping, direction, len(rows))
        with open_run(options) as run:
            return either(
                complex_of_projection(
                    valued, lambda: intersection_of(valued, typed, run)[0], rows, typed, wanted, degree, run
                )
            )
    parsed = system_of(system, variables)
    rows = projecting_rows(parsed, matrix, keep)
    supports = parsed.supports()

    wanted = Wanted.of(fan, overlapping, direction, len(rows))

    def generic(run: Run) -> Polytope | Fan:
        if wanted.direction is not None and (vertex := vertex_of_image(supports, rows, run, wanted.direction, degree)):
            return vertex
        in_any_order = not wanted.may_refine(len(rows[0]) - len(supports), len(rows))
        return image_of(complete_intersection(supports, run, in_any_order=in_any_order), rows, run, wanted, degree)

    with open_run(options, "eliminate", supports, rows) as run:
        if not switch(typed, "typed"):
            note_ignored_coefficients(parsed)
            return either(generic(run))
        from .typed import image_of_system, note_if_special

        result = image_of_system(parsed, rows, run, wanted, degree)
        note_if_special(result, [parsed], lambda: generic(run.alone()), run)
        return either(result)
