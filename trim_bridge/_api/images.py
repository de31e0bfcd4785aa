"""The last step that implicitization and elimination share: from the cycle of an image to the result."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from .._core.errors import InputError
from .._core.numerals import numeral
from .._core.vectors import Rows
from .._geometry.cycles.cycle import Cycle, Fan
from .._geometry.cycles.pushforward import push_forward
from .._geometry.oracles.ray_shooting import ray_shooting
from .._geometry.polytopes.hypersurface import tropical_hypersurface
from .._geometry.polytopes.polytope import Polytope
from .._geometry.polytopes.reconstruction import reconstruct
from .._jobs.report import note
from .._jobs.run import Run
from .inputs import positive, switch

if TYPE_CHECKING:

    class PolytopeOrFan(Polytope, Fan):
        """Which of the two it is depends on the dimension of the image, so a type checker allows either use."""

else:
    PolytopeOrFan = Polytope | Fan


def either(result: Polytope | Fan) -> PolytopeOrFan:
    return cast(PolytopeOrFan, result)


def indivisible(degree: int) -> InputError:
    return InputError(f"the multiplicities of the image are not all divisible by the degree {numeral(degree)}")


def polytope_or_fan(cycle: Cycle, run: Run, fan: bool, degree: int = 1) -> Polytope | Fan:
    """The polytope in codimension one, unless the fan is asked for; and otherwise the fan."""
    fan = switch(fan, "fan")
    if cycle.dim == cycle.ambient_dim - 1:
        oracle = ray_shooting(cycle, run)
        oracle.scale = degree
        polytope = reconstruct(oracle, run)
        if any(x.denominator > 1 for vertex in polytope.vertices for x in vertex):
            raise indivisible(degree)
        return tropical_hypersurface(polytope) if fan else polytope
    from .._geometry.cycles.refinement import refine

    if not fan:
        note(
            f"the image has dimension {cycle.dim} in {cycle.ambient_dim}-space, so it is no hypersurface: "
            "this is its tropical variety"
        )
    refined = refine(cycle, run)
    if any(m % degree for m in refined.multiplicities):
        raise indivisible(degree)
    return replace(refined, multiplicities=tuple(m // degree for m in refined.multiplicities))


def image_of(cycle: Cycle, matrix: Rows, run: Run, fan: bool, degree: int | None) -> Polytope | Fan:
    divisor = 1 if degree is None else positive(degree, "the degree")
    result = polytope_or_fan(push_forward(cycle, matrix), run, fan, divisor)
    if degree is None:
        note("this is the push-forward: if the map has degree N on the variety, divide by it with `--degree N`")
    return result
