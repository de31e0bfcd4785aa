"""The weighted cycle, and the fan: a cycle whose cones meet in faces."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from itertools import chain, combinations
from typing import TYPE_CHECKING, Any, NamedTuple

from trim_adapters import flint_matrices as linear

from ..._core.display import Drawable
from ..._core.errors import counted
from ..._core.pickling import PicklesAsText
from ..._core.vectors import Number, Rows, Vector, dot, unit
from ..._jobs.run import Run
from ..supports.hulls import cone_facets

if TYPE_CHECKING:
    from ..symmetry.groups import Group

Cone = tuple[Vector, ...]


class Cycle(NamedTuple):
    """Cones of one dimension with weights. They may overlap, and then their weights add.

    ``lineality`` is the Hermite basis of a saturated lattice, and is part of every cone. Modulo it
    each cone is pointed.

    A polyhedral complex is held as the cones over its cells, with ``is_complex`` set. The first coordinate is then the
    height, which counts in both dimensions. The complex is what lies at height one, and each weight is that of a cell.

    With a ``group``, which permutes the coordinates, ``cones`` has one cone of each orbit, and its rays are canonical.
    Only the functions that say so take such a cycle; orbits.py expands it for the others.
    """

    ambient_dim: int
    dim: int
    lineality: tuple[Vector, ...]
    cones: list[tuple[Cone, int]]
    is_complex: bool = False
    group: "Group | None" = None

    def lattice_of(self, cone: Cone) -> list[Vector]:
        """A basis of the integer vectors that are parallel to a cone, or to its cell."""
        normals = linear.kernel([*cone, *self.lineality], self.ambient_dim)
        return linear.kernel_lattice(
            [*normals, *([unit(0, self.ambient_dim)] if self.is_complex else [])], self.ambient_dim
        )

    def forms_on_quotient(self, cone: Cone) -> list[Vector]:
        """The Hermite basis of the integer forms that vanish on that lattice. They do not use the height."""
        if not self.is_complex:
            return linear.lattice_basis(linear.kernel_lattice([*cone, *self.lineality], self.ambient_dim))
        parallel = [*self.lattice_of(cone), unit(0, self.ambient_dim)]
        return linear.lattice_basis(linear.kernel_lattice(parallel, self.ambient_dim))


def faces_by_dimension(rays: Rows, cones: Iterable[Vector], top: int) -> Iterator[set[Vector]]:
    """The faces of pointed cones of the dimension ``top``, from there down. Each lists the numbers of its rays."""

    def sides(cone: Vector, dim: int) -> Iterable[Vector]:
        if len(cone) == dim:
            return combinations(cone, dim - 1) if dim else ()
        normals = cone_facets([rays[i] for i in cone], Run())
        return [tuple(i for i in cone if not dot(normal, rays[i])) for normal in normals]

    faces = set(cones)
    for dim in range(top, -1, -1):
        yield faces
        faces = {side for face in faces for side in sides(face, dim)}


class TropicalResult(Drawable, PicklesAsText):
    """What a fan and a complex share."""

    def _as_cycle(self) -> Cycle:
        raise NotImplementedError

    @cached_property
    def _graph(self) -> Any:
        return import_module(f"{__package__}.curve_graphs").graph_of_curve(self._as_cycle())

    @property
    def genus(self) -> int:
        """The number of independent cycles of a tropical curve."""
        return int(self._graph.genus)

    @property
    def edge_lengths(self) -> tuple[Number, ...]:
        """The lattice lengths of the bounded edges of a tropical curve, sorted."""
        return tuple(self._graph.edge_lengths)


@dataclass(frozen=True, repr=False, eq=False)
class Fan(TropicalResult):
    """A pure, balanced fan with multiplicities, in the min convention unless ``convention`` says max.

    Rays are primitive, orthogonal to the lineality space, and sorted. Each maximal cone lists the
    indices of its rays. The empty fan has dimension -1. Fans come from this package's functions.

    >>> import trim_bridge
    >>> trim_bridge.tropical_intersection("[x,y] [x + y + 1]").rays
    ((-1, -1), (0, 1), (1, 0))
    """

    ambient_dim: int
    dim: int
    rays: tuple[Vector, ...]
    lineality_space: tuple[Vector, ...]
    maximal_cones: tuple[tuple[int, ...], ...]
    multiplicities: tuple[int, ...]
    map_degree: int | None = None
    generic: bool | None = None
    convention: str = "min"
    variables: tuple[str, ...] | None = None
    _may_overlap: bool = False  # whether it was opened from a file, and its cones were not compared

    @cached_property
    def orbits(self) -> tuple[tuple[tuple[int, ...], int], ...]:
        """One cone of each orbit under the permutations of the coordinates that keep the fan, with the orbit's size."""
        return tuple(self._by_orbits.orbits)

    @cached_property
    def _by_orbits(self) -> Any:
        return import_module(f"{__package__}.orbits").in_orbits(self)

    @property
    def _n_cones(self) -> int:
        return len(self.multiplicities)

    def _listing(self) -> tuple[object, ...]:
        lists = self.rays, self.lineality_space, self.maximal_cones, self.multiplicities
        return self.ambient_dim, self.dim, self.convention, *lists

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fan) and self._listing() == other._listing()

    def __hash__(self) -> int:
        return hash(self._listing())

    @cached_property
    def f_vector(self) -> tuple[int, ...]:
        """The number of cones of each dimension, from the lineality space up. The empty fan has none."""
        fan = self
        if self._may_overlap:
            fan = import_module(f"{__package__}.refinement").refine(cycle_of_fan(self), Run())
        levels = faces_by_dimension(fan.rays, fan.maximal_cones, fan.dim - len(fan.lineality_space))
        return tuple(reversed(list(map(len, levels))))

    def _as_cycle(self) -> Cycle:
        return cycle_of_fan(self)

    def __repr__(self) -> str:
        if not self._n_cones:
            return f"<empty Fan in R^{self.ambient_dim}>"
        lineality = f", lineality {len(self.lineality_space)}" if self.lineality_space else ""
        return (
            f"<Fan of dimension {self.dim} in R^{self.ambient_dim}: {counted(len(self.rays), 'ray')}, "
            f"{counted(self._n_cones, 'maximal cone')}{lineality}>"
        )


def cycle_of_fan(fan: Fan) -> Cycle:
    cones = [tuple(fan.rays[i] for i in cone) for cone in fan.maximal_cones]
    return Cycle(fan.ambient_dim, fan.dim, fan.lineality_space, list(zip(cones, fan.multiplicities)))


def as_fan(cycle: Cycle) -> Fan:
    """Number and sort a cycle that is a fan already, with canonical rays. It must not be held by orbits."""
    assert cycle.group is None
    if not cycle.cones:
        return Fan(cycle.ambient_dim, -1, (), (), (), ())
    rays = distinct_rays(cone for cone, _ in cycle.cones)
    number = {ray: i for i, ray in enumerate(rays)}
    cones, weights = zip(*sorted((tuple(sorted(map(number.__getitem__, cone))), m) for cone, m in cycle.cones))
    return Fan(cycle.ambient_dim, cycle.dim, tuple(rays), cycle.lineality, cones, weights)


def distinct_rays(cones: Iterable[Cone]) -> list[Vector]:
    return sorted(set(chain.from_iterable(cones)))
