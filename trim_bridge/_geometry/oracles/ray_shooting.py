"""The vertex oracle of the Newton polytope of a tropical hypersurface."""

from collections.abc import Iterator

from trim_adapters import flint_matrices as linear

from ..._core.vectors import Vector, embed, negated
from ..._jobs.run import Run
from ..cycles.cycle import Cycle
from ..supports.hulls import facets_along
from .chambers import Oracle


def ray_shooting(cycle: Cycle, run: Run) -> Oracle:
    """Theorem 5.2 of Sturmfels, Tevelev and Yu, for a cycle of codimension one.

    Coordinate i of the vertex in direction w counts the cones that the ray from w along e_i meets,
    each with its weight times |ν_i|, where ν is its primitive normal. Overlapping cones simply add.
    """
    n = cycle.ambient_dim

    def chambers() -> Iterator[tuple[list[Vector], Vector]]:
        with run.progress("preparing the oracle", "cones", len(cycle.cones)) as advance:
            for cone, weight in cycle.cones:
                (either,) = linear.kernel([*cone, *cycle.lineality], n)
                facets = facets_along(cone, cycle.lineality, run)
                both = (either, negated(either))
                for i in (i for i in range(n) if either[i]):
                    normal, opposite = both if either[i] > 0 else both[::-1]
                    # The ray meets the span where ν·w < 0, at the point w - (ν·w / ν_i) e_i.
                    hits = [tuple([normal[i] * h - facet[i] * v for h, v in zip(facet, normal)]) for facet in facets]
                    yield [opposite, *hits], embed([weight * normal[i]], [i], n)
                advance(1)

    return Oracle(n, chambers())
