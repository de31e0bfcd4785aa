"""Face counts and volumes of polytopes with integer vertices."""

from trim_adapters import flint_matrices as linear
from trim_adapters import normaliz

from ..._core.vectors import Rows, Vector, minus, primitive, restrict
from ..._jobs.report import detail
from ..supports.faces import FaceLattice


def in_own_span(vertices: Rows) -> list[Vector]:
    """The vertices, with the first at the origin, in a basis of the lattice parallel to their affine hull."""
    moved = [minus(vertex, vertices[0]) for vertex in vertices]
    return moved if linear.rank(moved) == len(moved[0]) else linear.in_own_span(moved)


def f_vector(lifted: Rows, facets: Rows) -> tuple[int, ...]:
    """The f-vector, from homogeneous vertices, and facets that use only their pivot coordinates."""
    detail("f-vector: normaliz")
    columns = linear.pivots(lifted)
    return tuple(normaliz.f_vector(*([primitive(restrict(row, columns)) for row in rows] for rows in (lifted, facets))))


def volume_by_normaliz(vertices: Rows) -> int:
    detail("volume: normaliz")
    return normaliz.volume(in_own_span(vertices))


def volume_from_faces(vertices: Rows, lattice: FaceLattice) -> int:
    """Add up the pulling triangulation. Normaliz would start from the hull again, which is the slow part."""
    detail("volume: flint, on the known faces")
    # Every simplex starts with the first vertex, which is the origin here.
    return linear.sum_of_determinants(in_own_span(vertices), (simplex[1:] for simplex in lattice.simplices()))
