"""Tropical complete intersections and their images under monomial maps."""

from collections.abc import Sequence
from typing import Any, Unpack

from .._core.errors import InputError, counted
from .._core.vectors import Vector, cleared, embed, unit
from .._geometry.cycles.cycle import Cycle, Fan, as_fan
from .._geometry.cycles.intersection import complete_intersection
from .._geometry.cycles.pushforward import product
from .._geometry.oracles.orthant_shooting import orthant_shooting
from .._geometry.polytopes.polytope import Polytope
from .._jobs.report import note
from .._jobs.run import Options, Run, open_run
from .._text.spelling import plain_name
from .._text.system import System
from .file_kinds import expecting
from .images import PolytopeOrFan, Wanted, either, image_of, polytope_of, vertex_of_image
from .inputs import (
    Direction,
    SystemLike,
    Text,
    Variables,
    direction_of,
    name_list,
    note_ignored_coefficients,
    source_of,
    switch,
    system_of,
)
from .matrix_inputs import MatrixLike, map_of


def cycle_of(given: object, convention: str | None, run: Run, *, balanced: bool = True) -> Cycle:
    """A fan, or the tropical hypersurface of a polytope, from a value or a file."""
    from .._formats.fan_files import ListedFan, checked_cycle, listing_of
    from .._formats.readers import read_listed

    if source := source_of(given, "the fan"):
        with expecting(source, "a fan", "a list of points"):
            given, _ = read_listed(source)
            if not isinstance(given, ListedFan | Polytope):
                raise InputError(f"{source.name} is not a fan or a polytope")
    elif isinstance(given, Fan):
        given = listing_of(given)
    if isinstance(given, ListedFan):
        return checked_cycle(given, convention, run, balanced=balanced)
    if isinstance(given, Polytope):
        if convention is not None:
            note("a polytope has no convention, so --convention was not used")
        vertices, scale = cleared(given.vertices)
        if scale != 1:
            raise InputError("a polytope stands for its tropical hypersurface only if its vertices are integers")
        return complete_intersection(
            [vertices], run, in_any_order=False
        )  # stored checkpoints depend on the order of these cones
    raise InputError("the input is not a fan or a polytope")


def tropical_intersection(
    system: SystemLike,
    *,
    variables: Variables = None,
    typed: bool = False,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> Fan:
    """The tropical variety of Laurent polynomials with generic coefficients.

    It is a subfan of the normal fan of the sum of their Newton polytopes, weighted by mixed volumes
    (Theorem 6.2 of Sturmfels and Yu). A square system gives the origin, weighted by its mixed volume.
    With ``typed``, the coefficients count, and there may be any number of polynomials.
    ``overlapping`` changes nothing, since these cones come as a fan.

    >>> import trim_bridge
    >>> trim_bridge.tropical_intersection("[x,y,z] [x*y + z + 1, x*z + y + 1]")
    <Fan of dimension 1 in R^3: 5 rays, 5 maximal cones>
    """
    parsed = system_of(system, variables)
    supports = parsed.supports()
    switch(overlapping, "overlapping")
    with open_run(options, "trci", supports) as run:
        if switch(typed, "typed"):
            from .typed import cycle_of_system, note_if_special

            fan = as_fan(cycle_of_system(parsed, run))
            note_if_special(fan, [parsed], lambda: as_fan(complete_intersection(supports, run)), run)
        else:
            note_ignored_coefficients(parsed)
            fan = as_fan(complete_intersection(supports, run))
    if not fan.maximal_cones:
        coefficients = "these" if typed else "generic"
        note(f"the tropical variety is empty: with {coefficients} coefficients the system has no solution in the torus")
    return fan


def project(
    variety: Fan | Polytope | Text,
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

    >>> import trim_bridge
    >>> curve = trim_bridge.tropical_intersection("[x,y,z] [x*y + z + 1, x*z + y + 1]")
    >>> trim_bridge.project(curve, [[1, 0, 0], [0, 1, 0]]).vertices
    ((0, 0), (0, 1), (1, 0), (2, 1))
    """
    with open_run(options) as run:
        cycle = cycle_of(variety, convention, run)
        rows = map_of(matrix, cycle.ambient_dim, onto=False)
        wanted = Wanted.of(fan, overlapping, direction, len(rows))
        run.identify("project", cycle.lineality, cycle.cones, rows)
        return either(image_of(cycle, rows, run, wanted, degree))


def chow_polytope(
    variety: Fan | Polytope | Text,
    *,
    convention: str | None = None,
    direction: Direction = None,
    **options: Unpack[Options],
) -> Polytope:
    """The weight polytope of the Chow form of a variety's closure in projective space, from its tropical variety.

    The homogenizing coordinate comes first. The input is a fan or a polytope, as for ``project``.

    >>> import trim_bridge
    >>> trim_bridge.chow_polytope(trim_bridge.implicitize("[t] [t, t^2, t^3]")).vertices
    ((1, 2, 2, 1), (1, 3, 0, 2), (2, 0, 3, 1), (3, 0, 0, 3))
    """
    with open_run(options) as run:
        cycle = cycle_of(variety, convention, run)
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
    direction: Direction = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> PolytopeOrFan:
    """The image of a generic complete intersection under a monomial map: ``tropical_intersection``, then ``project``.

    In place of the matrix, ``keep`` may name the variables to project onto. With ``typed``, the coefficients count.

    >>> import trim_bridge
    >>> trim_bridge.eliminate("[t,x,y] [x + t^2 + 1, y + t^3 + 1]", [[0, 1, 0], [0, 0, 1]]).vertices
    ((0, 0), (0, 2), (3, 0))
    """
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


def common_dimension(first: System, second: System) -> int:
    n, other = len(first.variables), len(second.variables)
    if n != other:
        raise InputError(f"the second system has {counted(other, 'variable')}; expected {n}, as in the first")
    return n


def hadamard_product(
    first: SystemLike,
    second: SystemLike,
    *,
    degree: int | None = None,
    fan: bool = False,
    typed: bool = False,
    direction: Direction = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> PolytopeOrFan:
    """The coordinate-wise product of two generic complete intersections in the same torus.

    It is the push-forward of their product under addition; coordinates are matched by position.
    With ``typed``, the coefficients count.

    >>> import trim_bridge
    >>> line = "[x,y,z] [x + y + z + 1, x + y + z + 1]"
    >>> trim_bridge.hadamard_product(line, line).vertices
    ((0, 0, 0), (0, 0, 2), (0, 2, 0), (2, 0, 0))
    """
    systems = system_of(first), system_of(second)
    n, factors = common_dimension(*systems), [system.supports() for system in systems]

    wanted, rows = Wanted.of(fan, overlapping, direction, n), [unit(i, n) * 2 for i in range(n)]

    def generic(run: Run) -> Polytope | Fan:
        apart = [[embed(p, range(k * n, k * n + n), 2 * n) for p in own] for k in (0, 1) for own in factors[k]]
        if wanted.direction is not None and (vertex := vertex_of_image(apart, rows, run, wanted.direction, degree)):
            return vertex
        in_any_order = not wanted.may_refine(2 * n - len(apart), n)
        both = product(*(complete_intersection(supports, run, in_any_order=in_any_order) for supports in factors))
        return image_of(both, rows, run, wanted, degree)

    with open_run(options, "hadamard", factors) as run:
        if not switch(typed, "typed"):
            note_ignored_coefficients(*systems)
            return either(generic(run))
        from .typed import image_of_product, note_if_special

        result = image_of_product(*systems, run, wanted, degree)
        note_if_special(result, systems, lambda: generic(run.alone()), run)
        return either(result)
