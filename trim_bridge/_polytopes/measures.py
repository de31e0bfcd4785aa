"""Face counts, volumes and lattice points. A polytope is given here as integer vertices over one denominator."""

from math import factorial, prod

from trim_adapters import flint_matrices as linear
from trim_adapters import normaliz

from .._core.vectors import Rows, Vector, minus, primitive, restrict
from .._jobs.report import detail
from .lattice import FaceLattice


def in_own_span(vertices: Rows) -> list[Vector]:
    """The vertices, with the first at the origin, in a basis of the lattice parallel to their affine hull."""
    moved = [minus(vertex, vertices[0]) for vertex in vertices]
    return moved if linear.rank(moved) == len(moved[0]) else linear.in_own_span(moved)


def f_vector(lifted: Rows, facets: Rows) -> tuple[int, ...]:
    """From homogeneous vertices, and facets that use only their pivot coordinates."""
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


def counting_effort(vertices: Rows, scale: int, n_facets: int) -> int:
    """Roughly, the steps that Normaliz takes: a pass over the facets for each lattice line that it lifts.

    Lines are estimated from the widths in a reduced basis, so a long thin polytope is rightly cheap.
    """
    points = in_own_span(vertices)
    columns = linear.short_basis(list(zip(*points)))
    widths = sorted((max(column) - min(column)) // scale + 1 for column in columns)
    dim = len(widths)
    lines = prod(widths[:-1]) // factorial(max(dim - 2, 0)) + 1
    return int(lines + n_facets ** (dim // 2) // factorial(dim // 2)) * (n_facets + 20)


def _homogeneous(vertices: Rows, scale: int) -> list[Vector]:
    detail("lattice points: normaliz")
    return [primitive((scale, *vertex)) for vertex in vertices]


def count_lattice_points(vertices: Rows, scale: int) -> int:
    return normaliz.count_lattice_points(_homogeneous(vertices, scale))


def lattice_points(vertices: Rows, scale: int) -> list[Vector]:
    return sorted(normaliz.lattice_points(_homogeneous(vertices, scale)))
