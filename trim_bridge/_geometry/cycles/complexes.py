"""The weighted polyhedral complex, and the ways between it and the cones over it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from math import gcd

from trim_adapters import flint_matrices as linear

from ..._core.display import Drawable
from ..._core.errors import counted
from ..._core.pickling import PicklesAsText
from ..._core.vectors import Number, Point, Rows, Vector, cleared, dot, ratio, total, unit
from ..._jobs.run import Run
from ..supports.normal_fan import modulo
from .cells import pointed_cell
from .cycle import Cone, Cycle, Fan, cycle_of_fan, distinct_rays, faces_by_dimension
from .refinement import refine, unrefined

Term = tuple[Number, Vector]  # the order of the coefficient, and the exponents
DualCell = tuple[tuple[Vector, ...], ...]  # for each polynomial, the exponents of its least terms


@dataclass(frozen=True, repr=False)
class Complex(Drawable, PicklesAsText):
    """A pure, balanced polyhedral complex with multiplicities, in the min convention.

    Vertices and rays are orthogonal to the lineality space, and sorted. Each maximal cell lists the indices of its
    vertices and rays, where the rays are numbered after the vertices. The empty complex has dimension -1.
    If the complex is dual to a subdivision, ``terms`` has each polynomial as pairs of an order and exponents.

    >>> import trim_bridge
    >>> line = trim_bridge.tropical_intersection("[x,y] [x + t*y + t^3]", valuation="t")
    >>> line.vertices, line.rays, line.maximal_cells
    (((3, 2),), ((-1, -1), (0, 1), (1, 0)), ((0, 1), (0, 2), (0, 3)))
    """

    ambient_dim: int
    dim: int
    vertices: tuple[Point, ...]
    rays: tuple[Vector, ...]
    lineality_space: tuple[Vector, ...]
    maximal_cells: tuple[tuple[int, ...], ...]
    multiplicities: tuple[int, ...]
    terms: tuple[tuple[Term, ...], ...] = field(default=(), compare=False)
    map_degree: int | None = field(default=None, compare=False)

    @cached_property
    def _generators(self) -> list[Vector]:
        """The rays of the cones over the cells."""
        return [*(cleared([(1, *vertex)])[0][0] for vertex in self.vertices), *((0, *ray) for ray in self.rays)]

    @cached_property
    def f_vector(self) -> tuple[int, ...]:
        """The number of cells of each dimension, bounded or not, from the vertices up."""
        levels = faces_by_dimension(self._generators, self.maximal_cells, self.dim + 1 - len(self.lineality_space))
        counts = [sum(face[0] < len(self.vertices) for face in faces if face) for faces in levels]
        return tuple(reversed(counts[:-1]))

    @cached_property
    def recession_fan(self) -> Fan:
        """What is seen from far away: the tropical variety without the valuation."""
        return refine(recession(cycle_of_complex(self)), Run())

    def _least_terms(self, cells: Iterable[Vector]) -> tuple[DualCell, ...] | None:
        def least(polynomial: tuple[Term, ...], point: Vector) -> tuple[Vector, ...]:
            values = [point[0] * order + dot(point[1:], exponents) for order, exponents in polynomial]
            lowest = min(values)
            return tuple(exponents for (_, exponents), value in zip(polynomial, values) if value == lowest)

        inner_points = (total((self._generators[i] for i in cell), self.ambient_dim + 1) for cell in cells)
        return tuple(tuple(least(f, point) for f in self.terms) for point in inner_points) if self.terms else None

    @cached_property
    def dual(self) -> tuple[DualCell, ...] | None:
        """For each maximal cell and each polynomial, the exponents of the terms that are least there."""
        return self._least_terms(self.maximal_cells)

    @cached_property
    def dual_of_vertices(self) -> tuple[DualCell, ...] | None:
        """The same at each vertex. For one polynomial these are the largest cells of its regular subdivision."""
        return self._least_terms((i,) for i in range(len(self.vertices)))

    def _stored_sections(self) -> str | None:
        return "dual" if self.terms else None

    def __repr__(self) -> str:
        if not self.maximal_cells:
            return f"<empty Complex in R^{self.ambient_dim}>"
        lineality = f", lineality {len(self.lineality_space)}" if self.lineality_space else ""
        vertices = "1 vertex" if len(self.vertices) == 1 else f"{len(self.vertices):,} vertices"
        return (
            f"<Complex of dimension {self.dim} in R^{self.ambient_dim}: {vertices}, {counted(len(self.rays), 'ray')}, "
            f"{counted(len(self.maximal_cells), 'maximal cell')}{lineality}>"
        )


def terms_of(lifted_supports: Iterable[Rows], scale: int = 1) -> tuple[tuple[Term, ...], ...]:
    """From points whose first coordinate is the order. All are divided by ``scale``."""
    return tuple(
        tuple(
            (ratio(order, scale), tuple(e // scale for e in key)) for order, *key in sorted(own, key=lambda p: [*p[1:]])
        )
        for own in lifted_supports
    )


def as_complex(cycle: Cycle) -> Complex:
    """Number and sort cells that are a complex already, with canonical rays."""
    if not cycle.cones:
        return Complex(cycle.ambient_dim - 1, -1, (), (), (), (), ())
    generators = distinct_rays(cone for cone, _ in cycle.cones)
    vertices = sorted((tuple(ratio(x, v[0]) for x in v[1:]), v) for v in generators if v[0])
    rays = [v for v in generators if not v[0]]
    number = {v: i for i, v in enumerate([*(v for _, v in vertices), *rays])}
    cells, weights = zip(*sorted((tuple(sorted(map(number.__getitem__, cone))), m) for cone, m in cycle.cones))
    directions, lines = (tuple(v[1:] for v in own) for own in (rays, cycle.lineality))
    return Complex(
        cycle.ambient_dim - 1, cycle.dim - 1, tuple(p for p, _ in vertices), directions, lines, cells, weights
    )


def cycle_of_complex(given: Complex) -> Cycle:
    cones = [
        (tuple(sorted(given._generators[i] for i in cell)), m)
        for cell, m in zip(given.maximal_cells, given.multiplicities)
    ]
    lineality = tuple((0, *line) for line in given.lineality_space)
    return Cycle(given.ambient_dim + 1, given.dim + 1, lineality, cones, is_complex=True)


def with_a_vertex(cycle: Cycle) -> Cycle:
    """A fan as a complex whose only vertex is the origin. A complex stays as it is."""
    if cycle.is_complex:
        return cycle
    origin = unit(0, cycle.ambient_dim + 1)
    cones = [((*((0, *ray) for ray in cone), origin), weight) for cone, weight in cycle.cones]
    return Cycle(len(origin), cycle.dim + 1, tuple((0, *line) for line in cycle.lineality), cones, is_complex=True)


def recession(cycle: Cycle) -> Cycle:
    """The fan of the directions in which the cells are unbounded. A fan stays as it is."""
    if not cycle.is_complex:
        return cycle
    dim, lineality, weights = cycle.dim - 1, tuple(line[1:] for line in cycle.lineality), Counter[Cone]()
    for cone, weight in cycle.cones:
        weights[tuple(sorted(ray[1:] for ray in cone if not ray[0]))] += weight
    cones = [(cone, weight) for cone, weight in weights.items() if linear.rank([*cone, *lineality]) == dim]
    return Cycle(cycle.ambient_dim - 1, dim, lineality, cones)


def at_height_one(fan: Cycle, run: Run) -> Cycle:
    """The complex in which a fan meets the hyperplane where its first coordinate is 1, as a stable intersection."""
    width, lineality, cones = fan.ambient_dim, fan.lineality, fan.cones
    rays = distinct_rays(cone for cone, _ in cones)
    if lineality and lineality[0][0]:  # in a Hermite basis only the first line has a height; it becomes the vertex
        line, lineality = lineality[0], lineality[1:]
        *level, vertex = modulo([*([line[0] * x - r[0] * y for x, y in zip(r, line)] for r in rays), line], lineality)
        moved, corner = dict(zip(rays, level)), [vertex]
    else:
        moved, corner = dict(zip(rays, modulo(rays, lineality))), []
    cells = []
    for cone, weight in cones:
        own = tuple(sorted([*map(moved.__getitem__, cone), *corner]))
        if not own or own[-1][0] <= 0:
            continue
        if own[0][0] < 0 and (cell := pointed_cell(own, width, run)):
            own = cell.rays_within([unit(0, width)])
        if gcd(*(ray[0] for ray in own)) > 1:  # the index with which the cone meets the hyperplane
            weight *= linear.saturation([*own, *lineality], width)[0][0]
        cells.append((own, weight))
    return Cycle(width, fan.dim, lineality, cells, is_complex=True)


def _without_straight_vertices(curve: Cycle) -> Cycle:
    """Two edges that are alone at a vertex continue each other. They are joined, unless they are a whole line."""
    neighbours: dict[Vector, dict[Vector, int]] = {}
    for (a, b), weight in curve.cones:
        neighbours.setdefault(a, {})[b] = neighbours.setdefault(b, {})[a] = weight
    for vertex, around in list(neighbours.items()):
        if vertex[0] and len(around) == 2 and max(around)[0]:
            (a, weight), (b, _) = neighbours.pop(vertex).items()
            del neighbours[a][vertex], neighbours[b][vertex]
            neighbours[a][b] = neighbours[b][a] = weight
    return curve._replace(cones=[((a, b), m) for a, around in neighbours.items() for b, m in around.items() if a < b])


def _with_lines_as_lineality(curve: Cycle) -> Cycle:
    """A curve with only two rays consists of parallel lines."""
    rays = [ray for ray in distinct_rays(cone for cone, _ in curve.cones) if not ray[0]]
    if len(rays) != 2:
        return curve
    lineality = tuple(linear.saturation([*curve.lineality, rays[0]], curve.ambient_dim))
    cones = [(tuple(modulo([vertex], lineality)), weight) for (ray, vertex), weight in curve.cones if ray == rays[0]]
    return curve._replace(lineality=lineality, cones=cones)


def meeting_in_faces(cycle: Cycle, run: Run) -> Cycle:
    """The same complex, with its cells cut where they overlap or cross."""
    cones = cycle_of_fan(refine(cycle, run)) if cycle.cones else cycle
    return at_height_one(cones, run) if cones.dim == cones.ambient_dim else cones._replace(is_complex=True)


def subdivided(cycle: Cycle, run: Run, *, overlapping: bool = False) -> Cycle:
    """The cells to show. Unless they may overlap, they meet in faces, and a curve has no needless vertex."""
    if overlapping and cycle.dim < cycle.ambient_dim:
        return cycle_of_fan(unrefined(cycle, run))._replace(is_complex=True)
    cells = meeting_in_faces(cycle, run)
    if cells.dim - len(cells.lineality) != 2:
        return cells
    return _with_lines_as_lineality(_without_straight_vertices(cells))
