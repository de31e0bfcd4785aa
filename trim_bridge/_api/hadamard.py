"""The coordinate-wise product of two varieties."""

from collections.abc import Sequence
from typing import Unpack

from .._core.errors import InputError, counted
from .._core.vectors import embed
from .._geometry.cycles.cycle import Cycle, Fan
from .._geometry.cycles.intersection import complete_intersection
from .._geometry.cycles.pushforward import product
from .._geometry.polytopes.polytope import Polytope
from .._jobs.run import Options, Run, open_run
from .._text.system import System
from .images import PolytopeOrFan, Wanted, addition, either, image_of, vertex_of_image
from .inputs import Direction, SystemLike, ValuationLike, note_ignored_coefficients, switch, system_of
from .stored_varieties import Variety, cycle_of, is_stored, of_one_kind


def common_dimension(first: Sequence[str], second: Sequence[str]) -> int:
    """From the variables of two systems."""
    if (n := len(first)) != len(second):
        raise InputError(f"the second system has {counted(len(second), 'variable')}; expected {n}, as in the first")
    return n


def _of_systems(systems: Sequence[System], typed: bool, wanted: Wanted, degree: int | None, run: Run) -> Polytope | Fan:
    n, factors = len(systems[0].variables), [system.supports() for system in systems]
    run.identify("hadamard", factors)

    def generic(run: Run) -> Polytope | Fan:
        apart = [[embed(p, range(k * n, k * n + n), 2 * n) for p in own] for k in (0, 1) for own in factors[k]]
        if wanted.direction is not None and (
            vertex := vertex_of_image(apart, addition(n), run, wanted.direction, degree)
        ):
            return vertex
        in_any_order = not wanted.may_refine(2 * n - len(apart), n)
        both = product(*(complete_intersection(supports, run, in_any_order=in_any_order) for supports in factors))
        return image_of(both, addition(n), run, wanted, degree)

    if not typed:
        note_ignored_coefficients(*systems)
        return generic(run)
    from .typed import image_of_product, note_if_special

    result = image_of_product(systems[0], systems[1], run, wanted, degree)
    note_if_special(result, systems, lambda: generic(run.alone()), run)
    return result


def _cycle(
    given: SystemLike | Variety, convention: str | None, typed: bool, valuation: ValuationLike, run: Run
) -> Cycle:
    """Of a stored variety, or of a system that stands beside one."""
    from .typed import cycle_of_system
    from .valued import intersection_of, valued_systems

    if is_stored(given):
        return cycle_of(given, convention, run)
    if valuation is not None:
        return intersection_of(valued_systems([given], None, valuation, typed=typed)[0], typed, run)[0]
    if typed:
        return cycle_of_system(system_of(given), run)
    note_ignored_coefficients(system := system_of(given))
    return complete_intersection(system.supports(), run)


def hadamard_product(
    first: SystemLike | Variety,
    second: SystemLike | Variety,
    *,
    degree: int | None = None,
    fan: bool = False,
    typed: bool = False,
    valuation: ValuationLike = None,
    convention: str | None = None,
    direction: Direction = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> PolytopeOrFan:
    """The coordinate-wise product of two generic complete intersections in the same torus.

    It is the push-forward of their product under addition; coordinates are matched by position.
    With ``typed``, the coefficients count. With a ``valuation``, their orders do, and the result is a complex.
    A fan, a complex or a polytope may take the place of either system, as for ``project``.

    >>> import trim_bridge
    >>> line = "[x,y,z] [x + y + z + 1, x + y + z + 1]"
    >>> trim_bridge.hadamard_product(line, line).vertices
    ((0, 0, 0), (0, 0, 2), (0, 2, 0), (2, 0, 0))
    """
    typed, n_stored = switch(typed, "typed"), is_stored(first) + is_stored(second)
    if n_stored == 2 and (typed or valuation is not None):
        raise InputError("--typed and --valuation are for systems, and both of these are tropical varieties already")
    if not n_stored and convention is not None:
        raise InputError("--convention is for a stored fan or complex, and both of these are systems")
    with open_run(options) as run:
        if n_stored:
            cycles = of_one_kind(*(_cycle(given, convention, typed, valuation, run) for given in (first, second)))
            n, both = cycles[0].ambient_dim - cycles[0].is_complex, product(*cycles)
            run.identify("project", both.lineality, both.cones, addition(n))
            return image_of(both, addition(n), run, Wanted.of(fan, overlapping, direction, n), degree)
        if valuation is None:
            systems = system_of(first), system_of(second)
            wanted = Wanted.of(fan, overlapping, direction, common_dimension(*(own.variables for own in systems)))
            return either(_of_systems(systems, typed, wanted, degree, run))
        from .valued import complex_of_projection, intersection_of, side_by_side, valued_systems

        factors = valued_systems([first, second], None, valuation, typed=typed)
        wanted = Wanted.of(fan, overlapping, direction, n := common_dimension(*(own.variables for own in factors)))

        def both_complexes() -> Cycle:
            return product(*(intersection_of(own, typed, run)[0] for own in factors))

        return either(
            complex_of_projection(side_by_side(*factors), both_complexes, addition(n), typed, wanted, degree, run)
        )
