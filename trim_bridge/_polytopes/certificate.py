"""Proving a list of facets that came from floats or from a file."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from trim_adapters import flint_matrices as linear

from .._core.lanes import sign_masks
from .._core.vectors import Rows, Vector, negated, picked, placed, primitive
from .._supports.faces import descend


def supporting_hyperplanes(points: Rows, guessed: Sequence[Sequence[Sequence[int]]]) -> dict[Vector, int]:
    """The exact facets among the guessed ones, each with the mask of the points on it."""
    lifted = [(1, *point) for point in points]
    candidates: set[Vector] = set()
    for simplices in guessed:
        found = linear.kernel([lifted[i] for i in set(chain(*simplices))], len(lifted[0]))
        if not found:  # facets that were merged in floats may still be found one simplex at a time
            kernels = (linear.kernel([lifted[i] for i in simplex], len(lifted[0])) for simplex in simplices)
            found = [kernel[0] for kernel in kernels if len(kernel) == 1]
        elif len(found) > 1:
            continue
        candidates.update(max(form, negated(form)) for form in found)
    forms, everything = sorted(candidates), (1 << len(points)) - 1
    return {
        negated(form) if below else form: everything ^ above ^ below
        for form, (above, below) in zip(forms, sign_masks(forms, lifted))
        if not (above and below)
    }


def closed_lattice(n_vertices: int, facets: list[int], dim: int) -> list[dict[int, list[int]]] | None:
    """The face lattice if these true facets are all the facets of the polytope, and otherwise None.

    Intersections of facets are true faces, and chains of length ``dim`` fix their dimensions. If each
    edge has two ends, and each ridge of each face lies in two of its listed facets, then by induction
    nothing is missing, because the facets of a polytope are connected through ridges.
    """
    levels = list(descend((1 << n_vertices) - 1, facets))
    if len(levels) != dim + 1 or any(len(ends) != 2 for ends in levels[-2].values()):
        return None
    for level, below in zip(levels[:-2], levels[1:]):
        for sides in level.values():
            if set(Counter(chain.from_iterable(map(below.__getitem__, sides))).values()) != {2}:
                return None
    return levels


def are_all_facets(lifted: Rows, claimed: Sequence[Vector]) -> bool:
    """Whether these are exactly the facets, in canonical form, and every homogeneous point is a vertex."""
    columns, width = linear.pivots(lifted), len(lifted[0])
    if any(len(f) != width or f != primitive(placed(picked(f, columns), columns, width)) for f in claimed):
        return False
    above, below = zip(*sign_masks(claimed, lifted))
    if any(below) or not all(above) or len(set(above)) < len(claimed):
        return False
    levels = closed_lattice(len(lifted), [mask ^ (1 << len(lifted)) - 1 for mask in above], len(columns) - 1)
    return levels is not None and len(levels[-1]) == len(lifted)
