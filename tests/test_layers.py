"""Layers from slices that were solved ahead of time, on supports that hold several multiples of the equation."""

from collections import deque
from itertools import product

import pytest

from trim_bridge._algebra.dense.layers import Layers
from trim_bridge._algebra.dense.plans import stacked
from trim_bridge._algebra.dense.sampling import Sampler
from trim_bridge._algebra.systems import maps
from trim_bridge._text.polynomials import parse_system
from trim_bridge._text.source import from_text

SPHERE = "[s,t] [2s/(1+s^2+t^2), 2t/(1+s^2+t^2), (1-s^2-t^2)/(1+s^2+t^2)]"


@pytest.mark.parametrize("p", [2**31 - 1, 2**89 - 1])
@pytest.mark.parametrize("ahead", [1, 2, 4])
@pytest.mark.parametrize(("degree", "multiples"), [(1, 0), (2, 1), (3, 4), (5, 20)])
def test_the_layers_span_the_multiples_of_the_sphere(degree, multiples, ahead, p):
    """Up to degree e there are C(e + 1, 3) of them, one for each monomial up to degree e - 2."""
    g = maps.map_of_quotients(parse_system(from_text(SPHERE)).entries, 2)
    plan = stacked(2, {c: degree - sum(c) for c in product(range(degree + 1), repeat=2) if sum(c) <= degree})
    sampler = Sampler(g, p, 0)
    found, pending = Layers(plan, sampler.ring), deque()
    for size in plan.layers():
        while len(pending) < ahead:
            pending.append(found.new_slice(sampler))
        found.add(*pending.popleft(), size)
    support, solutions = found.in_monomials()
    assert sampler.ring.independent_columns(solutions).shape[1] == found.n_solutions == multiples
    assert all(maps.vanishes(dict(zip(support, column)), g, p) for column in solutions.T.tolist())
