"""The degree of a fan: the number of points in which it meets a generic tropical linear space.

For a fan of dimension d, that space is where d + 1 of the numbers w_0, x_1 + w_1, ..., x_n + w_n are least. On one cone
those points are vertices of the region below the graph of the minimum, so one small hull finds them.
"""

from itertools import count
from random import Random

from trim_adapters import flint_matrices as linear

from ..._core.vectors import Vector, differences, dot
from ..._jobs.run import Run
from ..supports.hulls import cone_facets, facets_along
from .cycle import Cone, Cycle
from .orbits import expanded


def _points_on(fan: Cycle, cone: Cone, shifts: list[int], run: Run) -> int | None:
    """The number of points of the linear space on one cone, with their multiplicities.

    None if the shifts are not generic enough to meet this cone transversally.
    """
    basis = fan.lattice_of(cone)
    least: dict[Vector, int] = {}  # each coordinate as a form on the cone's lattice; of equal ones only one can count
    for form, shift in zip([(0,) * fan.dim, *zip(*basis)], shifts):
        least[form] = min(shift, least.get(form, shift))
    sides = [(0, 0, *side) for side in linear.product(facets_along(cone, fan.lineality, run), list(zip(*basis)))]
    below = {(shift, -1, *form): form for form, shift in least.items()}
    found = 0
    for vertex in cone_facets([(1, 0, *[0] * fan.dim), *sides, *below], run):
        tight = [form for row, form in below.items() if not dot(row, vertex)]
        if vertex[0] and len(tight) > fan.dim:
            if len(tight) > fan.dim + 1 or not all(dot(side, vertex) for side in sides):
                return None
            found += abs(linear.determinant(differences(tight)))
    return found


def degree_of(fan: Cycle, run: Run) -> int:
    """The degree of the closure in projective space of a variety with this tropical variety."""
    fan = expanded(fan)
    if fan.dim <= 0:
        return sum(weight for _, weight in fan.cones)
    for attempt in count():
        rng, degree = Random(attempt), 0
        shifts = rng.sample(range(2 ** min(20 + 4 * attempt, 62)), fan.ambient_dim + 1)
        with run.progress("finding the degree", "cones", len(fan.cones)) as advance:
            for cone, weight in fan.cones:
                if (n_points := _points_on(fan, cone, shifts, run)) is None:
                    break
                degree += weight * n_points
                advance(1)
            else:
                break
    return degree
