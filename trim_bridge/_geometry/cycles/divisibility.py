"""What divides all multiplicities of a cycle whose cones may overlap."""

from math import gcd
from random import Random

from trim_adapters import flint_matrices as linear

from ..._core.vectors import dot
from ..._jobs.run import Run
from ..supports.hulls import facets_along
from .cycle import Cycle, distinct_rays

_N_SAMPLES = 12


def divisor_of_samples(cycle: Cycle, run: Run) -> int:
    """The greatest common divisor of the multiplicities at some generic points.

    The true divisor of all multiplicities divides it.
    """
    rng, rays, divisor = Random(0), distinct_rays(cone for cone, _ in cycle.cones), 0
    lightest = sorted(cycle.cones, key=lambda pair: pair[1])[: _N_SAMPLES // 2]
    for cone, _ in lightest + rng.sample(cycle.cones, min(len(cycle.cones), _N_SAMPLES // 2)):
        factors = [rng.getrandbits(64) + 1 for _ in cone]
        point = [dot(factors, column) for column in zip(*cone)] or [0] * cycle.ambient_dim
        normals = linear.kernel([*cone, *cycle.lineality], cycle.ambient_dim)
        in_span = {ray for ray in rays if not any(dot(normal, ray) for normal in normals)}
        multiplicity = sum(
            weight
            for other, weight in cycle.cones
            if in_span.issuperset(other)
            and all(dot(facet, point) > 0 for facet in facets_along(other, cycle.lineality, run))
        )
        if (divisor := gcd(divisor, multiplicity)) == 1:
            break
    return divisor
