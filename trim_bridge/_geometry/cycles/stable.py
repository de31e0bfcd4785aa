"""The stable intersection of two cycles, by the displacement rule of Fulton and Sturmfels.

Move the second cycle a little in the generic direction v = (1, ε, ε², ...). Two cones then meet if v lies in their
difference. Their intersection counts with both weights, times the index of the sum of their lattices.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trim_adapters import flint_matrices as linear

from ..._core.vectors import Rows, Vector, dot, members, negated, primitive
from ..._jobs.run import Run
from ..supports.hulls import cone_facets, facets_along
from .cells import sides_of
from .cycle import Cone, Cycle


class _Described(NamedTuple):
    """A weighted cone with its equations and facets. ``forms`` are those of ``Cycle.forms_on_quotient``."""

    rays: Cone
    weight: int
    equations: list[Vector]
    facets: list[Vector]
    forms: list[Vector]

    @property
    def inequalities(self) -> list[Vector]:
        return [*self.equations, *map(negated, self.equations), *self.facets]


def _described(cycle: Cycle, run: Run) -> list[_Described]:
    return [
        _Described(
            cone,
            weight,
            linear.kernel([*cone, *cycle.lineality], cycle.ambient_dim),
            facets_along(cone, cycle.lineality, run),
            cycle.forms_on_quotient(cone),
        )
        for cone, weight in cycle.cones
    ]


def _kept_apart(cones: Sequence[_Described], other: Cycle, sign: int) -> list[int]:
    """For each cone, as bits: cones of the other cycle that one of its hyperplanes keeps away, once moved by sign·v."""
    origin, everything = (0,) * other.ambient_dim, (1 << len(other.cones)) - 1
    forms = {form for cone in cones for form in cone.inequalities}
    forms = {form for form in forms if not any(dot(form, line) for line in other.lineality)}
    sides = sides_of([cone for cone, _ in other.cones], forms)
    apart = {form: everything & ~above for form, (above, _) in sides.items() if (form < origin) == (sign > 0)}
    if other.is_complex:  # a cell whose vertices are all strictly beyond the hyperplane stays away in either case
        vertices = [tuple(ray for ray in cone if ray[0]) for cone, _ in other.cones]
        touching = dict.fromkeys(forms, 0)
        for k in range(max(map(len, vertices))):
            for form, (_, below) in sides_of(
                [cell_vertices[k % len(cell_vertices) :][:1] for cell_vertices in vertices], forms
            ).items():
                touching[form] |= ~below
        apart = {form: apart.get(form, everything & ~above & ~touching[form]) for form, (above, _) in sides.items()}
    masks = [0] * len(cones)
    for i, cone in enumerate(cones):
        for form in cone.inequalities:
            masks[i] |= apart.get(form, 0)
    return masks


def _common_rays(a: _Described, b: _Described, lineality: Rows, width: int, run: Run) -> Cone | None:
    """The rays of the intersection of two transversal cones. None if it is smaller than that of their spans."""
    if not (basis := linear.kernel([*a.equations, *b.equations, *lineality], width)):
        return ()
    rays = cone_facets(linear.product([*a.facets, *b.facets], list(zip(*basis))), run)
    return tuple(sorted(map(primitive, linear.product(rays, basis)))) if linear.rank(rays) == len(basis) else None


def _candidates(first: Cycle, second: Cycle, run: Run) -> Iterator[tuple[_Described, _Described]]:
    left, right = _described(first, run), _described(second, run)
    from_left, from_right = _kept_apart(left, second, 1), _kept_apart(right, first, -1)
    with run.progress("intersecting", "cones", len(left)) as advance:
        for i, a in enumerate(left):
            near = members(~from_left[i] & (1 << len(right)) - 1)
            yield from ((a, right[j]) for j in near if not from_right[j] >> i & 1)
            advance(1)


def stable_intersection(first: Cycle, second: Cycle, run: Run) -> Cycle:
    """The stable intersection of two fans, or of two complexes. Its cones meet in faces if those of both do."""
    width, origin = first.ambient_dim, (0,) * first.ambient_dim
    normals = [normal for cycle in (first, second) for normal in linear.kernel(cycle.lineality, width)]
    lineality = tuple(linear.lattice_basis(linear.kernel_lattice(normals, width)))
    result = Cycle(width, first.dim + second.dim - width, lineality, [], first.is_complex)
    if not first.cones or not second.cones or result.dim < len(lineality) + first.is_complex:
        return result
    is_finite = result.dim == len(lineality) < min(first.dim, second.dim)
    if is_finite and first.lineality == second.lineality:
        from .intersection_numbers import intersection_number

        weight = intersection_number(first, second, run)
        return result._replace(cones=[((), weight)] if weight else [])
    lines, weights = linear.lattice_basis([*first.lineality, *second.lineality]), Counter[Cone]()
    for a, b in _candidates(first, second, run):
        if linear.rank(forms := [*a.forms, *b.forms]) < len(forms):
            continue
        rays = _common_rays(a, b, lineality, width, run)
        if rays is None or (first.is_complex and not rays[-1][0]):
            continue
        if all(facet > origin for facet in facets_along([*a.rays, *map(negated, b.rays)], lines, run)):
            weights[rays] += a.weight * b.weight * linear.index(forms)
    return result._replace(cones=list(weights.items()))
