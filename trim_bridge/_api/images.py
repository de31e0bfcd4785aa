"""The last step that implicitization and elimination share: from the cycle of an image to the result."""

from collections.abc import Sequence
from dataclasses import replace
from operator import mul
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

from .._core.errors import InputError
from .._core.numerals import numeral
from .._core.vectors import Rows, Vector, blocks_of, unit
from .._geometry.cycles.complexes import Complex, as_complex, subdivided
from .._geometry.cycles.cycle import Cycle, Fan
from .._geometry.cycles.pushforward import push_forward
from .._geometry.cycles.refinement import refine, unrefined
from .._geometry.oracles.chambers import Oracle
from .._geometry.oracles.ray_shooting import Hypersurface
from .._geometry.polytopes.hypersurface import tropical_hypersurface
from .._geometry.polytopes.polytope import Polytope
from .._geometry.polytopes.reconstruction import one_vertex, reconstruct
from .._geometry.symmetry.finding import Symmetries
from .._jobs.report import note
from .._jobs.run import Run
from .inputs import Direction, direction_of, positive, switch

if TYPE_CHECKING:

    class FanOrComplex(Fan, Complex):
        """Which it is depends on the input, so a type checker allows either use."""

    class PolytopeOrFan(Polytope, FanOrComplex):
        """The same where the dimension of the image has a say too."""

else:
    FanOrComplex = Fan | Complex
    PolytopeOrFan = Polytope | Fan | Complex

Weighted = TypeVar("Weighted", Fan, Complex)


def either(result: Polytope | Fan | Complex) -> PolytopeOrFan:
    return cast(PolytopeOrFan, result)


def fan_or_complex(result: Fan | Complex) -> FanOrComplex:
    return cast(FanOrComplex, result)


def indivisible(degree: int) -> InputError:
    return InputError(f"the multiplicities of the image are not all divisible by the degree {numeral(degree)}")


class Wanted(NamedTuple):
    """What to give of an image. ``direction`` asks for one vertex of its polytope."""

    fan: bool = False
    overlapping: bool = False
    direction: Vector | None = None

    @staticmethod
    def of(fan: bool, overlapping: bool, direction: Direction, width: int) -> "Wanted":
        wanted = Wanted(switch(fan, "fan"), switch(overlapping, "overlapping"), direction_of(direction, width))
        if wanted.direction is not None and (wanted.fan or wanted.overlapping):
            raise InputError("--direction gives one vertex of a polytope, and has no meaning for a fan")
        return wanted

    def check_for_a_complex(self) -> None:
        if self.direction is not None:
            raise InputError("--direction gives one vertex of a polytope, and has no meaning for a complex")

    def may_refine(self, dim: int, width: int) -> bool:
        """Whether the image of a variety of this dimension, in a space of this width, may have its cones cut."""
        return not self.overlapping and dim > 1 and dim != width - 1

    def from_polytope(self, polytope: Polytope) -> Polytope | Fan:
        if self.direction is not None:
            return Polytope([min(polytope.vertices, key=lambda v: (sum(map(mul, self.direction or (), v)), v))])
        if self.overlapping and not self.fan:
            note("the result is a polytope, so --overlapping changes nothing; --fan gives its tropical hypersurface")
        return tropical_hypersurface(polytope) if self.fan else polytope


def no_polytope(dim: int, width: int) -> InputError:
    return InputError(f"the image has dimension {dim} in {width}-space, so it has no polytope for --direction")


def polytope_of(oracle: Oracle, run: Run, direction: Vector | None, symmetries: Symmetries | None = None) -> Polytope:
    if direction is None:
        return reconstruct(oracle, run, symmetries)
    return one_vertex(oracle.vertices([direction], run)[0], oracle.scale)


def divided(fan: Weighted, degree: int) -> Weighted | None:
    if any(m % degree for m in fan.multiplicities):
        return None
    return replace(fan, multiplicities=tuple(m // degree for m in fan.multiplicities))


def polytope_or_fan(cycle: Cycle, run: Run, wanted: Wanted, degree: int = 1) -> Polytope | Fan:
    """The polytope in codimension one, unless the fan is asked for; and otherwise the fan."""
    is_hypersurface = cycle.dim == cycle.ambient_dim - 1
    if not is_hypersurface and wanted.direction is not None:
        raise no_polytope(cycle.dim, cycle.ambient_dim)
    if not is_hypersurface and not wanted.fan:
        note(
            f"the image has dimension {cycle.dim} in {cycle.ambient_dim}-space, so it is no hypersurface: "
            "this is its tropical variety"
        )
    may_overlap = wanted.overlapping and (wanted.fan or not is_hypersurface)
    if may_overlap and (fan := divided(unrefined(cycle, run), degree)):  # else only sums of weights may be divisible
        return fan
    if is_hypersurface:
        polytope = polytope_of(Hypersurface(cycle, run, degree), run, wanted.direction)
        if degree > 1 and any(x.denominator > 1 for vertex in polytope.vertices for x in vertex):
            raise indivisible(degree)
        return wanted.from_polytope(polytope)
    if not (fan := divided(refine(cycle, run), degree)):
        raise indivisible(degree)
    return fan


def complex_of(cycle: Cycle, run: Run, wanted: Wanted, degree: int = 1) -> Complex:
    wanted.check_for_a_complex()
    for overlapping in [True] * wanted.overlapping + [False]:  # only the sums of overlapping weights may be divisible
        if found := divided(as_complex(subdivided(cycle, run, overlapping=overlapping)), degree):
            return found
    raise indivisible(degree)


def divisor_of(degree: int | None) -> int:
    return 1 if degree is None else positive(degree, "the degree")


def addition(n: int) -> list[Vector]:
    """The matrix that adds two vectors of this length, which stand side by side."""
    return [unit(i, n) * 2 for i in range(n)]


def note_push_forward(degree: int | None) -> None:
    if degree is None:
        note("this is the push-forward: if the map has degree N on the variety, divide by it with `--degree N`")


def image_of(cycle: Cycle, matrix: Rows, run: Run, wanted: Wanted, degree: int | None) -> PolytopeOrFan:
    divisor, image = divisor_of(degree), push_forward(cycle, matrix)
    result = (
        complex_of(image, run, wanted, divisor) if image.is_complex else polytope_or_fan(image, run, wanted, divisor)
    )
    note_push_forward(degree)
    return either(result)


def vertex_of_image(
    supports: Sequence[Rows], matrix: Rows, run: Run, direction: Vector, degree: int | None
) -> Polytope | None:
    """For a complete intersection, from mixed cells. None if its equations and those of the map have no resultant."""
    divisor, origin = divisor_of(degree), (0,) * len(matrix[0])
    columns = [*[None] * sum(map(len, supports)), *(column for j in range(len(matrix)) for column in (j, None))]
    found = image_vertex([*supports, *([origin, row] for row in matrix)], columns, direction, run)
    if found is None:
        return None
    vertex, times_covered = found
    if any(x * times_covered % divisor for x in vertex):
        raise indivisible(divisor)
    note_push_forward(degree)
    return one_vertex(tuple(x * times_covered for x in vertex), divisor)


def image_vertex(
    supports: Sequence[Rows], columns: Sequence[int | None], direction: Vector, run: Run
) -> tuple[Vector, int] | None:
    """For an image whose coordinates are coefficients: a vertex of their resultant, and the degree of the map."""
    from .._geometry.oracles.subdivisions import resultant_oracle
    from .._geometry.supports.essential import essential

    core, blocks = essential(supports, run), blocks_of(supports)
    own = [columns[k] for i in core.indices for k in blocks[i]]
    if core.excess != 1 or all(column is None for column in own):
        return None
    oracle = resultant_oracle(core.supports, own, len(direction), run, for_one_vertex=True)
    return oracle.vertices([direction], run)[0], core.degree
