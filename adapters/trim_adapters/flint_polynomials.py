"""FLINT's polynomials over the integers, and their export."""

from collections.abc import Mapping, Sequence
from functools import cache, reduce
from math import prod
from typing import Any

from .flint_matrices import library
from .flint_modular import FACTOR_LIMIT, Polynomial, as_dict, reduced, ring_of

Pair = tuple[Polynomial, Polynomial]  # a numerator and a denominator


def cancelled(numerator: Polynomial, denominator: Polynomial, modulus: int | None) -> Pair:
    return _lowest_terms(*map(ring_of(len(next(iter(denominator))), modulus).from_dict, (numerator, denominator)))


def lcm(f: Polynomial, g: Polynomial) -> Polynomial:
    first, second = map(ring_of(len(next(iter(f))), None).from_dict, (f, g))
    return as_dict(first * (second / first.gcd(second)))


def irreducible_factors(f: Polynomial, modulus: int | None) -> list[tuple[Polynomial, int]]:
    """Each with its multiplicity. From FACTOR_LIMIT on, several factors may raise OverflowError."""
    return [(as_dict(g), int(k)) for g, k in ring_of(len(next(iter(f))), modulus).from_dict(f).factor()[1]]


def squarefree_part(f: Polynomial, modulus: int | None) -> Polynomial:
    width = len(next(iter(f)))
    ring = ring_of(width, modulus)
    whole = ring.from_dict(reduced(f, modulus))
    if modulus is not None and modulus < FACTOR_LIMIT:  # a p-th power has no derivative
        return as_dict(prod((factor for factor, _ in whole.factor_squarefree()[1]), start=ring.constant(1)))
    return as_dict(whole / reduce(lambda common, i: common.gcd(whole.derivative(i)), range(width), whole))


def _numerators(polynomials: Sequence[Polynomial], quotients: Sequence[Pair], modulus: int | None) -> list[Any]:
    """The polynomials at the quotients, all times the same product of denominators, by Horner's rule."""
    ring = ring_of(len(next(iter(quotients[0][1]))), modulus)
    bases = [[ring.from_dict(reduced(g, modulus)) for g in pair] for pair in quotients]
    degrees = [max(column) for column in zip(*(key for f in polynomials for key in f))]

    @cache
    def power(k: int, side: int, e: int) -> Any:
        return bases[k][side] ** e

    def horner(terms: Polynomial, k: int) -> Any:
        if k == len(bases) or not terms:
            return ring.constant(sum(terms.values()))
        layers: dict[int, Polynomial] = {0: {}}
        for key, c in terms.items():
            layers.setdefault(key[k], {})[key] = c
        result, previous = 0, max(layers)
        for e in sorted(layers, reverse=True):
            result = result * power(k, 0, previous - e) + horner(layers[e], k + 1) * power(k, 1, degrees[k] - e)
            previous = e
        return result

    return [horner(f, 0) for f in polynomials]


def composes_to_zero(f: Polynomial, quotients: Sequence[Pair], modulus: int | None) -> bool:
    """Whether f at the quotients is the zero function."""
    return bool(_numerators([f], quotients, modulus)[0] == 0)


def _lowest_terms(top: Any, below: Any) -> Pair:
    common = top.gcd(below)
    return (as_dict(top / common), as_dict(below / common)) if common != 0 else ({}, {})


def composed(top: Polynomial, below: Polynomial, quotients: Sequence[Pair]) -> Pair:
    """top/below at the quotients, in lowest terms."""
    return _lowest_terms(*_numerators([top, below], quotients, None))


def derivative_along(quotient: Pair, field: Mapping[int, Pair]) -> Pair:
    """In lowest terms. ``field`` gives the derivative of each variable that is not constant."""
    ring = ring_of(len(next(iter(quotient[1]))), None)
    top, below = map(ring.from_dict, quotient)
    total, common = ring.constant(0), ring.constant(1)
    for i, (speed, over) in ((i, map(ring.from_dict, rate)) for i, rate in field.items()):
        shared = common.gcd(over)
        part = (top.derivative(i) * below - top * below.derivative(i)) * speed
        total, common = total * (over / shared) + part * (common / shared), common * (over / shared)
    return _lowest_terms(total, common * below * below)


def doubled_cosines(n: int, multiples: Sequence[int]) -> tuple[list[int], list[list[int]]]:
    """The minimal polynomial of x = 2·cos(π/n), and each 2·cos(kπ/n) as a polynomial in x, constant terms first."""
    polynomial = library().fmpz_poly
    minimal, table = polynomial.cos_minpoly(2 * n), [polynomial([2]), polynomial([0, 1])]
    while len(table) < 2 * n:
        table.append((table[1] * table[-1] - table[-2]) % minimal)
    return list(map(int, minimal.coeffs())), [
        list(map(int, (table[k % (2 * n)] % minimal).coeffs())) for k in multiples
    ]


def exported(f: Polynomial, names: Sequence[str], modulus: int | None) -> Any:
    """A python-flint polynomial, for the user. FLINT takes only ASCII names, so others are escaped."""
    escaped = tuple(name.encode("ascii", "backslashreplace").decode() for name in names)
    return ring_of(escaped, modulus).from_dict(f)
