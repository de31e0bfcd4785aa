"""Problems for the two walks: large mixed volumes, tropical intersections, and polytopes in many dimensions."""

from random import Random

import peers
from families import Problem, typed


def _monomial(n, *factors):
    return tuple(map(factors.count, range(n)))


def cyclic(n):
    sums = [[_monomial(n, *((i + j) % n for j in range(k))) for i in range(n)] for k in range(1, n)]
    return [*sums, [_monomial(n), _monomial(n, *range(n))]]


def noon(n):
    return [[_monomial(n), _monomial(n, i), *(_monomial(n, i, j, j) for j in range(n) if j != i)] for i in range(n)]


def eco(n):
    products = [[_monomial(n, i, i + k + 1, n - 1) for i in range(n - 2 - k)] for k in range(n - 1)]
    equations = [[_monomial(n), _monomial(n, k, n - 1), *own] for k, own in enumerate(products)]
    return [*equations, [_monomial(n), *(_monomial(n, i) for i in range(n - 1))]]


def squarefree(count, dim, terms):
    """Random supports whose exponents are 0 or 1."""
    rng = Random(dim)
    return [[tuple(k >> i & 1 for i in range(dim)) for k in rng.sample(range(2**dim), terms)] for _ in range(count)]


def problems():
    systems = {"cyclic-13": cyclic(13), "noon-16": noon(16), "eco-18": eco(18)}
    systems |= {f"five random terms in {n} variables": squarefree(n, n, 5) for n in (12, 13, 14)}
    for name, supports in systems.items():
        text = typed(supports)
        yield Problem(f"mixed-volume, {name}", ["mixed-volume", "input"], text, [peers.gfan_mixed_volume(text, "-j2")])
    for count, dim, terms in ((9, 10, 5), (4, 10, 6)):
        text = typed(squarefree(count, dim, terms))
        yield Problem(
            f"trci, {count} of {terms} terms in C^{dim}", ["trci", "input"], text, [peers.gfan_intersection(text)]
        )
    for dim, terms in ((6, 3), (6, 4), (7, 3)):
        arguments = ["implicitize", "input", "--show", "vertices,facets"]
        yield Problem(f"implicitize, {dim} of {terms} terms", arguments, typed(squarefree(dim, dim - 1, terms)), [])
