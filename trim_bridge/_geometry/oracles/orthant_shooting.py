"""The vertex oracle of the Chow polytope of a variety, from its tropical variety."""

from collections.abc import Iterator
from itertools import combinations

from trim_adapters import flint_matrices as linear

from ..._core.errors import InputError
from ..._core.vectors import Vector, embed, minus, restrict
from ..._jobs.run import Run
from ..cycles.cycle import Cycle
from ..supports.hulls import facets_along
from .chambers import Chambers


def orthant_shooting(cycle: Cycle, run: Run) -> Chambers:
    """For the closure in projective space, whose homogenizing coordinate comes first.

    In a generic direction w the variety degenerates to coordinate subspaces, and the vertex is the sum of their
    indicator vectors. For codimension c, the subspace where the c coordinates in τ vanish counts once for each point,
    with its multiplicity, where the orthant -w + cone(e_i : i in τ) meets the tropical variety (Dickenstein,
    Feichtner and Sturmfels). This is ray shooting on Fink's sum of the cycle and a negated tropical linear space.
    """
    if not cycle.cones:
        raise InputError("the tropical variety is empty, so it has no Chow polytope")
    n, codim = cycle.ambient_dim + 1, cycle.ambient_dim - cycle.dim
    lineality = [(1,) * n, *((0, *line) for line in cycle.lineality)]

    def chambers() -> Iterator[tuple[list[Vector], Vector]]:
        with run.progress("preparing the oracle", "cones", len(cycle.cones)) as advance:
            for cone, weight in cycle.cones:
                rays = [(0, *ray) for ray in cone]
                normals, facets = linear.kernel_lattice([*rays, *lineality], n), facets_along(rays, lineality, run)
                for vanishing in combinations(range(n), codim):
                    square = [restrict(normal, vanishing) for normal in normals]
                    if index := abs(linear.determinant(square)):
                        # The orthant meets the span at -w + Σ t_i e_i, where scale·t is these forms at w.
                        steps, scale = linear.solve(square, normals) if codim else ([], 1)
                        along = linear.product([restrict(f, vanishing) for f in facets], steps) if codim else []
                        hits = [
                            minus(a, [scale * x for x in f]) for a, f in zip(along or [(0,) * n] * len(facets), facets)
                        ]
                        others = [i for i in range(n) if i not in vanishing]
                        yield [*steps, *hits], embed([weight * index] * len(others), others, n)
                advance(1)

    return Chambers(n, chambers())
