"""The tropical curve of a map of one parameter, from the zeros and poles of its coordinates."""

from collections import Counter
from math import gcd

from trim_adapters.flint_rings import RATIONALS

from ..._core.vectors import Vector, primitive
from ..._geometry.cycles.cycle import Cycle
from ..systems.maps import RationalMap
from ..systems.polynomials import Polynomial, total_degree


def _orders(g: RationalMap) -> list[tuple[list[int], int]]:
    """For each irreducible factor, and for infinity: the order of each coordinate there, and the number of roots."""
    at_factors: dict[frozenset[tuple[Vector, int]], list[int]] = {}
    for i, pair in enumerate(g.quotients):
        for sign, f in zip((1, -1), pair):
            for factor, power in RATIONALS.factorization(f):
                key = frozenset(RATIONALS.normalized(factor).items())
                at_factors.setdefault(key, [0] * len(g.quotients))[i] += sign * power
    at_infinity = [total_degree(below) - total_degree(top) for top, below in g.quotients]
    return [(at_infinity, 1), *((orders, total_degree(dict(factor))) for factor, orders in at_factors.items())]


def _map_degree(g: RationalMap) -> int:
    """The number of t with g(t) = g(s), for a generic s."""
    differences = []
    for top, below in g.quotients:
        difference: Polynomial = {}
        for (i,), a in top.items():
            for (j,), b in below.items():
                difference[i, j] = difference.get((i, j), 0) + a * b
                difference[j, i] = difference.get((j, i), 0) - a * b
        if difference := {key: c for key, c in difference.items() if c}:
            differences.append(difference)
    return max(key[0] for key in RATIONALS.gcd(differences))


def tropical_curve(g: RationalMap) -> tuple[Cycle, int]:
    """With the degree of the map, which is divided out. The map must not be constant."""
    weights: Counter[Vector] = Counter()
    for orders, n_roots in _orders(g):
        if any(orders):
            weights[primitive(orders)] += n_roots * gcd(*orders)
    degree, n = _map_degree(g), len(g.quotients)
    if len(weights) == 2:  # they are opposite, so the curve is a line
        line = max(weights)
        return Cycle(n, 1, (line,), [((), weights[line] // degree)]), degree
    return Cycle(n, 1, (), [((ray,), weight // degree) for ray, weight in sorted(weights.items())]), degree
