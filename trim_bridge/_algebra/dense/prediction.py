"""What the generic Newton polytope says about the equation of a particular map.

A translate of the true polytope fits inside the generic one. So the true support lies in the
down-closure of the generic polytope: the monomials that divide one of its points.
"""

from collections.abc import Sequence
from math import factorial

from ..._core.errors import LimitError, counted
from ..._core.vectors import Vector, cleared, corner_of, minus, negated, restrict, unit
from ..._geometry.cycles.parametrization import rational_image
from ..._geometry.oracles.ray_shooting import ray_shooting
from ..._geometry.polytopes.polytope import Polytope, count_is_cheap
from ..._geometry.polytopes.reconstruction import reconstruct
from ..._geometry.supports.hulls import cone_facets, vertices_of
from ..._jobs.machine import available_bytes, readable_bytes
from ..._jobs.run import Run
from ..systems.maps import RationalMap
from ..systems.polynomials import normalized
from .plans import Prediction, best_plan, bytes_for, without

_LISTED = 3 * 10**6


def _generic_polytope(g: RationalMap, parameters: Sequence[int], run: Run) -> Polytope:
    """Spare parameters become coefficients. Denominators that agree up to a term stay one polynomial."""
    shared: dict[object, int] = {}
    denominators: list[list[Vector]] = []
    numerators, over = [], []
    for top, below in g.quotients:
        corner = corner_of(below)
        numerators.append(sorted({restrict(minus(key, corner), parameters) for key in top}))
        below = normalized({minus(key, corner): c for key, c in below.items()}, None)
        over.append(None if len(below) == 1 else shared.setdefault(frozenset(below.items()), len(shared)))
        if len(shared) > len(denominators):
            denominators.append(sorted({restrict(key, parameters) for key in below}))
    cycle, _ = rational_image(numerators, denominators, over, run)
    return reconstruct(ray_shooting(cycle, run), run)


def predict(g: RationalMap, parameters: Sequence[int], axes: Sequence[int], run: Run) -> Prediction:
    polytope = _generic_polytope(g, parameters, run.alone())
    vertices, n = cleared(polytope.vertices)[0], polytope.ambient_dim
    unknowns = int(polytope.normalized_volume) // factorial(polytope.dim) + 1
    plan = None
    if unknowns <= _LISTED and count_is_cheap(polytope, seconds=100):
        try:
            plan = best_plan(polytope.lattice_points, axes, g)
            axis, unknowns, widest = plan.axis, len(polytope.lattice_points), len(plan.columns)
        except LimitError:
            pass
    if plan is None:
        axis = max(axes, key=lambda i: max(v[i] for v in vertices), default=None)
        widest = unknowns if axis is None else unknowns // (max(v[axis] for v in vertices) + 1)
    refusal = ""
    if plan is None or bytes_for(widest) > available_bytes():
        refusal = (
            f"the equation may have {'' if plan else 'about '}{counted(unknowns, 'term')}; a system of "
            f"{counted(widest, 'unknown')} needs about {readable_bytes(bytes_for(widest))}, and the limits are "
            f"{readable_bytes(available_bytes())} of free memory and {_LISTED:,} terms"
        )
        plan = None
    generators = [*((1, *v) for v in vertices), *(negated(unit(i + 1, n + 1)) for i in range(n))]
    corners = vertices_of([without(v, axis) for v in vertices], run)
    degrees, monomials = list(map(max, zip(*vertices))), polytope.lattice_points if plan else ()
    return Prediction(axis, plan, unknowns, refusal, corners, cone_facets(generators, run), degrees, monomials)
