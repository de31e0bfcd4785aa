"""A group that permutes the coordinates, acting on cones: the orbit of a cone, and the symmetries of a cycle."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from trim_adapters import bliss
from trim_adapters import flint_matrices as linear

from ..._core.errors import LimitError
from ..._core.rows import Array
from ..._core.vectors import Rows, Vector, restricting
from ..symmetry.groups import generated_by
from .cycle import Cone, Cycle, distinct_rays

CONE_LIMIT = 3_000_000  # for a list of all cones


def action_on(rays: Rows) -> Callable[[Vector], Array]:
    """From a permutation of the coordinates to that of these rays. Raises KeyError if it does not keep them."""
    number = {ray: k for k, ray in enumerate(rays)}
    return cache(lambda move: np.array([number[image] for image in map(restricting(move), rays)], dtype=np.int32))


def numbered_orbits(cycle: Cycle, rays: Rows) -> list[Array]:
    """For each listed cone, all cones of its orbit, as rows of the numbers of their rays."""
    number, acting = {ray: k for k, ray in enumerate(rays)}, action_on(rays)
    orbits, n_cones = [], 0
    for cone, _ in cycle.cones:
        numbers = np.array(sorted(number[ray] for ray in cone), dtype=np.int32)
        orbits.append(cycle.group.images(numbers, acting) if cycle.group and cone else numbers[None])
        if (n_cones := n_cones + len(orbits[-1])) > CONE_LIMIT:
            raise LimitError(
                f"the cones are past the limit of {CONE_LIMIT:,} for a list; `--show orbits` gives one of each orbit"
            )
    return orbits


def _keeping_the_cones(cycle: Cycle, rays: Rows) -> list[Vector]:
    """Generators of the symmetries, from a graph that joins coordinates to rays, and rays to cones."""
    width, number = cycle.ambient_dim, {ray: cycle.ambient_dim + k for k, ray in enumerate(rays)}
    colours: list[object] = [("coordinate", cycle.is_complex and i == 0) for i in range(width)]
    colours += [("ray", tuple(sorted(ray))) for ray in rays]
    edges: list[tuple[int, int]] = []

    def add_node(colour: object, neighbours: list[int]) -> None:
        edges.extend((len(colours), other) for other in neighbours)
        colours.append(colour)

    for ray in rays:
        usual = Counter(ray).most_common()
        for value, _ in usual[len(usual) == 1 or usual[0][1] > usual[1][1] :]:  # the commonest entry needs no node
            add_node(("entry", value), [number[ray], *(i for i in range(width) if ray[i] == value)])
    for cone, weight in cycle.cones:
        add_node(("cone", weight), [number[ray] for ray in cone])
    if lines := cycle.lineality:  # the orthogonal projection onto the lineality space must be kept too
        columns = list(zip(*lines))
        projection = linear.product(columns, linear.solve(linear.product(lines, columns), lines)[0])
        for i, j in combinations_with_replacement(range(width), 2):
            if projection[i][j]:
                add_node(("projection", projection[i][j]), sorted({i, j}))
    return [move[:width] for move in bliss.automorphisms(edges, colours)]


def by_orbits(cycle: Cycle) -> Cycle:
    """One cone of each orbit under all permutations that keep the listed cones. Their rays must be canonical."""
    if cycle.group or not cycle.cones:
        return cycle
    weights = Counter[Cone]()
    for cone, weight in cycle.cones:
        weights[tuple(sorted(cone))] += weight
    cycle, rays = cycle._replace(cones=sorted(weights.items())), distinct_rays(weights)
    if (group := generated_by(_keeping_the_cones(cycle, rays))) is None:
        return cycle
    number, acting = {ray: k for k, ray in enumerate(rays)}, action_on(rays)
    seen: set[Vector] = set()
    chosen = []
    for cone, weight in cycle.cones:
        if (numbers := tuple(number[ray] for ray in cone)) not in seen:
            chosen.append((cone, weight))
            seen.update(map(tuple, group.images(np.array(numbers), acting).tolist()) if cone else ())
    return cycle._replace(cones=chosen, group=group)
