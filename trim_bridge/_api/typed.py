"""What `typed=True` gives: the tropical variety or the polytope for the coefficients typed."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from .._algebra.systems.constructions import hadamard_image, monomial_image
from .._algebra.systems.maps import map_of_quotients
from .._algebra.systems.projection import Projection
from .._algebra.tropical import varieties
from .._core import costs
from .._core.errors import InputError
from .._core.vectors import Rows, ratio
from .._geometry.cycles.checks import first_difference
from .._geometry.cycles.cycle import Cycle, Fan, cycle_of_fan
from .._geometry.cycles.pushforward import DimensionDrop, product
from .._geometry.polytopes.polytope import Polytope
from .._jobs.report import held_back, note
from .._jobs.run import Run
from .._text.algebra import Laurent
from .._text.system import System
from .images import Wanted, addition, divisor_of, image_of, indivisible, polytope_or_fan

_CHEAP_SECONDS = 1.5  # estimated, of the generic result that is found only to be compared


def polynomials_of(system: System) -> list[Laurent]:
    system.supports()
    _check_coefficients(system)
    return [entry.numerator for entry in system.entries]


def _check_coefficients(system: System) -> None:
    if not system.has_coefficients:
        raise InputError("this input has no coefficients, or complex or symbolic ones; it needs rational numbers here")


def note_if_special(
    typed: Polytope | Fan, systems: Sequence[System], generic: Callable[[], Polytope | Fan], run: Run
) -> None:
    """The generic result is found only where that is cheap."""
    n_terms = sum(len(f) for system in systems for entry in system.entries for f in entry if f)
    if costs.predicted_polytope(sum(len(system.variables) for system in systems), n_terms) > _CHEAP_SECONDS:
        return
    is_special = True
    with held_back(), suppress(InputError):  # the generic variety may be empty
        other = generic()
        if isinstance(typed, Fan) and isinstance(other, Fan):
            is_special = first_difference(cycle_of_fan(typed), cycle_of_fan(other), run) is not None
        else:
            is_special = typed != other
    if is_special:
        note("the coefficients are special: generic ones, as without --typed, give another result")


def cycle_of_system(system: System, run: Run, *, in_any_subdivision: bool = False) -> Cycle:
    return varieties.of_system(
        polynomials_of(system), len(system.variables), run, in_any_subdivision=in_any_subdivision
    )


def image_of_map(system: System, wanted: Wanted, run: Run) -> tuple[Polytope | Fan, int | None]:
    """With the degree of the map."""
    _check_coefficients(system)
    g = map_of_quotients(system.entries, len(system.variables))
    run.identify("implicitize, typed", [[sorted(f.items()) for f in pair] for pair in g.quotients])
    variety, degree = varieties.of_map(g, run)
    if isinstance(variety, Polytope):
        return wanted.from_polytope(variety), degree
    return polytope_or_fan(variety, run, wanted), degree


def _pushed_forward(
    image: Projection, cycle: Callable[[], Cycle], rows: Rows, run: Run, wanted: Wanted, degree: int | None
) -> Polytope | Fan:
    """From the equation of the image, or else from the cycle. That also divides out a torus that acts on the fibers."""
    divisor = divisor_of(degree)
    run.identify("push-forward, typed", [sorted(f.items()) for f in image.equations], image.n_kept)
    if (found := varieties.pushed_forward(image, run)) is None:
        return image_of(cycle(), rows, run, wanted, degree)
    polytope, times_covered = found
    if times_covered == 0:
        with suppress(DimensionDrop):
            run.checkpoint_folder = None  # it holds the equation's work
            return image_of(cycle(), rows, run, wanted, degree)
        note("the fibers are not finite, so this is no push-forward: each component of the image counts once")
    if divisor > 1:
        if any(x % divisor for vertex in polytope.vertices for x in vertex):
            raise indivisible(divisor)
        polytope = Polytope([[ratio(int(x), divisor) for x in vertex] for vertex in polytope.vertices])
    elif times_covered is None:
        note("this is the push-forward: each component of the image counts as often as it is covered")
    elif times_covered > 1:
        note(f"this is the push-forward: the map has degree {times_covered}; `--degree {times_covered}` divides by it")
    return wanted.from_polytope(polytope)


def image_of_system(system: System, rows: Rows, run: Run, wanted: Wanted, degree: int | None) -> Polytope | Fan:
    image = monomial_image(polynomials_of(system), rows)
    return _pushed_forward(image, lambda: cycle_of_system(system, run), rows, run, wanted, degree)


def image_of_product(first: System, second: System, run: Run, wanted: Wanted, degree: int | None) -> Polytope | Fan:
    def both() -> Cycle:
        return product(cycle_of_system(first, run), cycle_of_system(second, run))

    n = len(first.variables)
    image = hadamard_image(polynomials_of(first), polynomials_of(second), n)
    return _pushed_forward(image, both, addition(n), run, wanted, degree)
