"""Images and products of cycles.

The image of a cone keeps its weight, times the index of the image of its lattice. Cones whose dimension drops are left
out. This is the formula of Sturmfels and Tevelev (2008).
"""

from trim_adapters import flint_matrices as linear

from ..._core.errors import InputError
from ..._core.vectors import Rows, Vector, primitive, restrict, unit
from ..supports.normal_fan import modulo
from .cycle import Cycle, distinct_rays


class DimensionDrop(InputError):
    """The map has fibers of positive dimension on the cycle."""


def fixing_the_height(matrix: Rows) -> list[Vector]:
    """The map on a space with one more coordinate in front, which it keeps."""
    return [unit(0, len(matrix[0]) + 1), *((0, *row) for row in matrix)]


def push_forward(cycle: Cycle, matrix: Rows) -> Cycle:
    """Theorem 6.4 of Sturmfels and Yu, without the division by the degree of the map.

    Each cone that keeps its dimension is weighted by the index of the image of its lattice.
    Lineality inside the kernel is a torus that acts on the fibers, and is divided out first.
    """
    if not cycle.cones:
        raise InputError("the tropical variety is empty, so it has no image")
    matrix = fixing_the_height(matrix) if cycle.is_complex else matrix
    columns = list(zip(*matrix))
    lineality = linear.saturation(linear.product(cycle.lineality, columns), len(matrix))
    dim = cycle.dim - len(cycle.lineality) + len(lineality)
    rays = distinct_rays(cone for cone, _ in cycle.cones)
    image = dict(zip(rays, map(primitive, linear.product(rays, columns))))
    cones, reached = [], 0
    for cone, weight in cycle.cones:
        rank = linear.rank([*(image[ray] for ray in cone), *lineality])
        reached = max(reached, rank)
        if rank == dim:
            index = linear.index(linear.lattice_basis(linear.product(cycle.lattice_of(cone), columns)))
            cones.append((tuple(image[ray] for ray in cone), weight * index))
    if not cones:
        raise DimensionDrop(
            f"the map drops the dimension from {dim - cycle.is_complex} to {reached - cycle.is_complex}, "
            "so the multiplicities of the image are not determined by the tropical variety"
        )
    return Cycle(len(matrix), dim, tuple(lineality), cones, cycle.is_complex)


def in_larger_space(cycle: Cycle, basis: Rows, lines: Rows = ()) -> Cycle:
    """Embed a cycle whose coordinates are those in ``basis``, and then widen it along the ``lines``.

    Together the two must be a basis of a saturated lattice.
    """
    if cycle.is_complex:
        basis, lines = fixing_the_height(basis), [(0, *line) for line in lines]
    width, rays = len(basis[0]), distinct_rays(cone for cone, _ in cycle.cones)
    lineality = linear.lattice_basis([*linear.product(cycle.lineality, basis), *lines])
    image = dict(zip(rays, modulo(linear.product(rays, basis), lineality)))
    cones = [(tuple(sorted(image[ray] for ray in cone)), weight) for cone, weight in cycle.cones]
    return Cycle(width, cycle.dim + len(lines), tuple(lineality), cones, cycle.is_complex)


def _product_of_complexes(first: Cycle, second: Cycle) -> Cycle:
    """Each vertex of a cell is paired with each vertex of the other."""

    def joined(left: Rows, right: Rows) -> tuple[Vector, ...]:
        before, after = (0,) * first.ambient_dim, (0,) * (second.ambient_dim - 1)
        return (
            *(primitive([b[0] * x for x in a] + [a[0] * y for y in b[1:]]) for a in left for b in right if a[0] * b[0]),
            *((*a, *after) for a in left if not a[0]),
            *((*before, *b[1:]) for b in right if not b[0]),
        )

    cones = [(joined(a, b), m * n) for a, m in first.cones for b, n in second.cones]
    width, dim = first.ambient_dim + second.ambient_dim - 1, first.dim + second.dim - 1
    return Cycle(width, dim, joined(first.lineality, second.lineality), cones, is_complex=True)


def product(first: Cycle, second: Cycle) -> Cycle:
    """The Cartesian product of two fans, or of two complexes."""
    if first.is_complex:
        return _product_of_complexes(first, second)

    def joined(left: Rows, right: Rows) -> tuple[Vector, ...]:
        before, after = (0,) * first.ambient_dim, (0,) * second.ambient_dim
        return (*((*v, *after) for v in left), *((*before, *v) for v in right))

    return Cycle(
        first.ambient_dim + second.ambient_dim,
        first.dim + second.dim,
        joined(first.lineality, second.lineality),
        [(joined(a, b), m * n) for a, m in first.cones for b, n in second.cones],
    )


def whole_space(dim: int, weight: int = 1) -> Cycle:
    return Cycle(dim, dim, tuple(linear.identity(dim)), [((), weight)])


def addition(n: int) -> list[Vector]:
    """The matrix that adds two vectors of this length, which stand side by side."""
    return [unit(i, n) * 2 for i in range(n)]


def complement_of(span: Rows, width: int) -> list[Vector]:
    """Vectors that make a basis of Z^width together with the integer points of this span; unit vectors if they do."""
    if not span:
        return linear.identity(width)
    if not (forms := linear.short_basis(linear.kernel_lattice(span, width))):
        return []
    columns = linear.pivots(forms)
    if abs(linear.determinant([restrict(form, columns) for form in forms])) == 1:
        return [unit(j, width) for j in columns]
    return list(zip(*linear.right_inverse(forms)))
