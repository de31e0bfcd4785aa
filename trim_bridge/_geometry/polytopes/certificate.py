"""Proving a list of facets that came from floats or from a file."""

from collections.abc import Sequence
from itertools import chain

from trim_adapters import flint_matrices as linear

from ..._core.vectors import Rows, Vector, dot, embed, negated, primitive, restrict, total
from ..supports.faces import FaceLattice
from .guessing import GuessedFacet
from .incidence import Incidence


def supporting_hyperplanes(points: Rows, guessed: Sequence[GuessedFacet]) -> dict[Vector, list[int]]:
    """The exact facets among the guessed ones, each with the indices of the points on it."""
    lifted = [(1, *point) for point in points]
    width = len(lifted[0])
    centre = total(lifted, width)
    candidates: set[Vector] = set()
    for simplices in guessed:
        found = linear.kernel([(1, *point) for point in set(chain(*simplices))], width)
        if not found:  # facets that were merged in floats may still be found one simplex at a time
            kernels = (linear.kernel([(1, *point) for point in simplex], width) for simplex in simplices)
            found = [kernel[0] for kernel in kernels if len(kernel) == 1]
        elif len(found) > 1:
            continue
        candidates.update(form if dot(form, centre) > 0 else negated(form) for form in found)
    forms = sorted(candidates)
    return {form: on_it for form, on_it in zip(forms, Incidence(lifted).zeros(forms)) if on_it}


def closed_lattice(facets: Sequence[list[int]], n_points: int, dim: int) -> FaceLattice | None:
    """The face lattice, if these distinct true faces are all the facets and every point is a vertex."""
    lattice = FaceLattice(facets, dim)
    return lattice if lattice.is_closed() and len(lattice.faces(0)) == n_points else None


def proved_lattice(lifted: Rows, claimed: Sequence[Vector]) -> FaceLattice | None:
    """The face lattice, if these are exactly the facets, in canonical form, of these homogeneous vertices."""
    columns, width = linear.pivots(lifted), len(lifted[0])
    if any(len(f) != width or f != primitive(embed(restrict(f, columns), columns, width)) for f in claimed):
        return None
    faces = {tuple(on_it) for on_it in Incidence(lifted).zeros(claimed) if on_it and len(on_it) < len(lifted)}
    if len(faces) < len(claimed):
        return None
    return closed_lattice(list(map(list, faces)), len(lifted), len(columns) - 1)
