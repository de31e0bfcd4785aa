"""Permutations of the variables that keep an ideal, once the variables are scaled. They keep its Gröbner fan."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from trim_adapters import bliss

from ..._core.errors import LimitError
from ..._core.vectors import Vector, restrict, unit
from ..._text.algebra import Laurent
from .binomials import Binomials

_MOST_NODES = 600  # variables and terms, in the graph whose automorphisms are sought
_LARGEST_GROUP = 50_000  # Gfan lists all its elements


def _keeping_the_supports(polynomials: Sequence[Laurent], n: int) -> list[Vector]:
    """In a graph that joins each term to its variables, and to the other terms of its polynomial."""
    terms = [(k, key) for k, f in enumerate(polynomials) for key in f]
    colour_of = {e: k for k, e in enumerate(sorted({0, *(e for _, key in terms for e in key)}, key=abs))}
    edges = [[0] * n + [colour_of[key[i]] for _, key in terms] for i in range(n)]
    edges += [[*map(colour_of.__getitem__, key), *(int(k == other) for other, _ in terms)] for k, key in terms]
    with bliss.coloured_graph(edges) as automorphisms:
        return sorted({g[:n] for g in automorphisms([0] * n + [1] * len(terms))} - {tuple(range(n))})


def _keeps_the_polynomials(polynomials: Sequence[Laurent], order: Vector) -> bool:
    """Whether one scaling of the variables makes each permuted polynomial a multiple of another."""
    number, count = {frozenset(f): k for k, f in enumerate(polynomials)}, len(polynomials)
    conditions: list[Laurent] = []
    for k, f in enumerate(polynomials):
        image = polynomials[number[frozenset(restrict(key, order) for key in f)]]
        conditions += [
            {(*key, *unit(k, count)): Fraction(c), (0,) * (len(key) + count): -image[restrict(key, order)]}
            for key, c in f.items()
        ]
    with suppress(LimitError):
        return Binomials(conditions, len(order) + count).n_cosets > 0
    return False


def _is_small(generators: Sequence[Vector]) -> bool:
    elements = [tuple(range(len(generators[0])))]
    seen = set(elements)
    for element in elements:
        new = {restrict(element, g) for g in generators} - seen
        seen |= new
        elements += new
        if len(seen) > _LARGEST_GROUP:
            return False
    return True


def symmetries_of(polynomials: Sequence[Laurent], n: int) -> list[Vector]:
    """Generators of a group of them, though perhaps not of all."""
    if n + sum(map(len, polynomials)) > _MOST_NODES or len(set(map(frozenset, polynomials))) < len(polynomials):
        return []
    chosen: list[Vector] = []
    for order in _keeping_the_supports(polynomials, n):
        if _keeps_the_polynomials(polynomials, order) and _is_small([*chosen, order]):
            chosen.append(order)
    return chosen
