"""Tropical varieties as input: fans, complexes, and polytopes that stand for their hypersurfaces."""

import re
from typing import Unpack

from .._core.errors import InputError
from .._core.vectors import cleared
from .._geometry.cycles.complexes import Complex, as_complex, recession, subdivided, with_a_vertex
from .._geometry.cycles.cycle import Cycle, Fan, as_fan
from .._geometry.cycles.intersection import complete_intersection
from .._geometry.cycles.refinement import refine, unrefined
from .._geometry.polytopes.polytope import Polytope
from .._jobs.report import note
from .._jobs.run import Options, Run, open_run
from .file_kinds import expecting
from .images import FanOrComplex, fan_or_complex
from .inputs import Text, source_of, switch

Variety = Fan | Complex | Polytope | Text

_MARKS = re.compile(
    r'(?im)^[ \t"]*+(MAXIMAL_CONES\w*+|MAXIMAL_CELLS|VERTICES)[ \t,;:"]*+(#.*+)?$'
    r'|"(maximal_cones|maximal_cells|vertices|_ns)"'
)


def is_stored(given: object) -> bool:
    """Whether this is a tropical variety, and no system of equations."""
    source = source_of(given)
    return bool(_MARKS.search(source.text)) if source else isinstance(given, Fan | Complex | Polytope)


def cycle_of(given: object, convention: str | None, run: Run, *, balanced: bool = True) -> Cycle:
    """From a value or a file."""
    from .._formats.complex_files import listing_of_complex
    from .._formats.fan_files import ListedFan, checked_cycle, listing_of
    from .._formats.readers import read_listed

    if source := source_of(given, "the fan"):
        with expecting(source, "a fan", "a complex", "a list of points"):
            given, _ = read_listed(source)
            if not isinstance(given, ListedFan | Polytope):
                raise InputError(f"{source.name} is not a fan or a polytope")
    elif isinstance(given, Fan | Complex):
        given = listing_of(given) if isinstance(given, Fan) else listing_of_complex(given)
    if isinstance(given, ListedFan):
        return checked_cycle(given, convention, run, balanced=balanced)
    if isinstance(given, Polytope):
        if convention is not None:
            note("a polytope has no convention, so --convention was not used")
        vertices, scale = cleared(given.vertices)
        if scale != 1:
            raise InputError("a polytope stands for its tropical hypersurface only if its vertices are integers")
        return complete_intersection([vertices], run, in_any_order=False)  # checkpoints depend on the order
    raise InputError("the input is not a fan or a polytope")


def stored_degree(given: object, convention: str | None, run: Run) -> tuple[int, int]:
    """The dimension, and the degree of the closure in projective space. An empty variety gives (-1, 0)."""
    from .._geometry.cycles.degree import degree_of

    fan = recession(cycle_of(given, convention, run))
    return (fan.dim, degree_of(fan, run)) if fan.cones else (-1, 0)


def of_one_kind(first: Cycle, second: Cycle) -> tuple[Cycle, Cycle]:
    """In one space. Beside a complex, a fan is taken as one too."""
    n, other = (cycle.ambient_dim - cycle.is_complex for cycle in (first, second))
    if n != other:
        raise InputError(f"the varieties lie in different spaces: the first in dimension {n}, the second in {other}")
    return (with_a_vertex(first), with_a_vertex(second)) if first.is_complex or second.is_complex else (first, second)


def intersect(
    first: Variety,
    second: Variety,
    *,
    convention: str | None = None,
    overlapping: bool = False,
    **options: Unpack[Options],
) -> FanOrComplex:
    """The stable intersection of two fans or complexes: the limit, as one of them is moved a little at random.

    It is the tropical variety of the intersection of one variety with a generic translate of the other.
    The result is a complex if either is one. A polytope stands for its tropical hypersurface.

    >>> import trim_bridge
    >>> conic = trim_bridge.tropical_intersection("[x,y] [x^2 + y^2 + 1]")
    >>> trim_bridge.intersect(conic, conic).multiplicities
    (4,)
    """
    from .._geometry.cycles.stable import stable_intersection

    with open_run(options) as run:
        cycle = stable_intersection(*of_one_kind(*(cycle_of(own, convention, run) for own in (first, second))), run)
        if not cycle.cones:
            note("the stable intersection is empty")
            return fan_or_complex(as_complex(cycle) if cycle.is_complex else as_fan(cycle))
        if cycle.is_complex:
            return fan_or_complex(as_complex(subdivided(cycle, run, overlapping=switch(overlapping, "overlapping"))))
        return fan_or_complex((unrefined if switch(overlapping, "overlapping") else refine)(cycle, run))
