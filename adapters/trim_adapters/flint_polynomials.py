"""FLINT's polynomials over the integers, and their export."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import lcm as lcm_of_integers
from math import prod
from typing import Any

from .flint_matrices import library
from .flint_modular import FACTOR_LIMIT, Polynomial, as_dict, reduced, ring_of

_CANCEL_UP_TO = 5000  # the degree; a common factor does no harm, and a gcd can be dense

Vector = tuple[int, ...]
Number = int | Fraction
Pair = tuple[Polynomial, Polynomial]  # a numerator and a denominator


def cancelled(numerator: Polynomial, denominator: Polynomial, modulus: int | None) -> Pair:
    return _lowest_terms(*map(ring_of(len(next(iter(denominator))), modulus).from_dict, (numerator, denominator)))


def lcm(f: Polynomial, g: Polynomial) -> Polynomial:
    first, second = map(ring_of(len(next(iter(f))), None).from_dict, (f, g))
    return as_dict(first * (second / first.gcd(second)))


def _in_ring(polynomials: Sequence[Polynomial], modulus: int | None) -> list[Any]:
    ring = ring_of(len(next(key for f in polynomials for key in f)), modulus)
    return [ring.from_dict(reduced(f, modulus)) for f in polynomials]


def gcd(polynomials: Sequence[Polynomial], modulus: int | None) -> Polynomial:
    if len(polynomials) == 1:
        return reduced(polynomials[0], modulus)
    return as_dict(reduce(lambda f, g: f.gcd(g), _in_ring(polynomials, modulus)))


def quotient(f: Polynomial, divisor: Polynomial, modulus: int | None) -> Polynomial:
    """The division must leave no remainder."""
    first, second = _in_ring([f, divisor], modulus)
    return as_dict(first / second)


def exact_quotient(f: Mapping[Vector, Number], divisor: Mapping[Vector, Number]) -> dict[Vector, Number] | None:
    """Over the rational numbers. None if there is a remainder."""
    flint = library()
    ring = flint.fmpq_mpoly_ctx.get(("x", len(next(iter(divisor)))))
    top, below = ({key: flint.fmpq(c.numerator, c.denominator) for key, c in g.items()} for g in (f, divisor))
    found, remainder = divmod(ring.from_dict(top), ring.from_dict(below))
    return None if remainder else {tuple(map(int, key)): Fraction(int(c.p), int(c.q)) for key, c in found.terms()}


def without_content(f: Polynomial, variables: Sequence[int], modulus: int | None) -> Polynomial:
    """Without its factors in these variables alone."""
    coefficients: dict[Vector, Polynomial] = {}
    for key, c in f.items():
        inner = tuple(e if i in variables else 0 for i, e in enumerate(key))
        coefficients.setdefault(tuple(a - b for a, b in zip(key, inner)), {})[inner] = c
    return quotient(f, gcd(list(coefficients.values()), modulus), modulus)


def resultant(f: Polynomial, g: Polynomial, modulus: int | None) -> Polynomial:
    """In the last variable, which the result does not have."""
    first, second = _in_ring([f, g], modulus)
    return {key[:-1]: c for key, c in as_dict(first.resultant(second, len(next(iter(f))) - 1)).items()}


def substituted(f: Polynomial, variable: int, value: Pair, modulus: int | None) -> Polynomial:
    """f with a quotient for one variable, times the power of the denominator that its degree asks for."""
    top, below = _in_ring(value, modulus)
    layers: dict[int, Polynomial] = {}
    for key, c in f.items():
        layers.setdefault(key[variable], {})[(*key[:variable], 0, *key[variable + 1 :])] = c
    parts = zip(layers, _in_ring(list(layers.values()), modulus))
    return as_dict(sum(layer * top**e * below ** (max(layers) - e) for e, layer in parts))


def divides_a_power(f: Polynomial, factors: Sequence[Polynomial], modulus: int | None) -> bool:
    """Whether each irreducible factor of f divides one of these."""
    rest, *others = _in_ring([f, *factors], modulus)
    for other in others:
        while rest != 0 and (common := rest.gcd(other)).total_degree() > 0:
            rest /= common
    return bool(rest.total_degree() == 0)


def product(factors: Sequence[Polynomial]) -> Polynomial:
    return as_dict(prod(map(ring_of(len(next(iter(factors[0]))), None).from_dict, factors)))


def irreducible_factors(f: Polynomial, modulus: int | None) -> list[tuple[Polynomial, int]]:
    """Each with its multiplicity. With a modulus from FACTOR_LIMIT on, several factors may raise OverflowError.

    Over the integers python-flint overflows on long coefficients too, and over the rationals it does not.
    """
    width = len(next(iter(f)))
    ring = ring_of(width, modulus) if modulus else library().fmpq_mpoly_ctx.get(("x", width), "lex")
    found = []
    for factor, multiplicity in ring.from_dict(f).factor()[1]:
        scale = 1 if modulus else lcm_of_integers(*(int(c.denom()) for c in factor.coeffs()))
        found.append((as_dict(factor * scale), int(multiplicity)))
    return found


def is_irreducible(f: Polynomial, modulus: int | None) -> bool:
    try:
        return [multiplicity for _, multiplicity in irreducible_factors(f, modulus)] == [1]
    except OverflowError:  # while it sorts several factors
        return False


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
    if max(top.total_degree(), below.total_degree()) > _CANCEL_UP_TO and min(len(top), len(below)) > 1:
        return as_dict(top), as_dict(below)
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


def gradient_at(quotient: Pair, variables: Sequence[int], point: Sequence[int], p: int) -> list[int]:
    """The derivatives by these variables at a point modulo p, times the square of the denominator."""
    top, below = (ring_of(len(point), p).from_dict(reduced(f, p)) for f in quotient)
    at_top, at_below = top(*point), below(*point)
    return [int(top.derivative(i)(*point) * at_below - at_top * below.derivative(i)(*point)) % p for i in variables]


def doubled_cosines(n: int, multiples: Sequence[int]) -> tuple[list[int], list[list[int]]]:
    """The minimal polynomial of x = 2·cos(π/n), and each 2·cos(kπ/n) as a polynomial in x, constant terms first."""
    polynomial = library().fmpz_poly
    minimal, rows = polynomial.cos_minpoly(2 * n), []
    for k in multiples:
        chebyshev = polynomial.chebyshev_t(min(k % (2 * n), -k % (2 * n)))
        doubled = polynomial([2 * int(c) >> e for e, c in enumerate(chebyshev.coeffs())])
        rows.append(list(map(int, (doubled % minimal).coeffs())))
    return list(map(int, minimal.coeffs())), rows


def chebyshev(n: int) -> list[int]:
    """cos(n·x) as a polynomial in cos(x), constant term first."""
    return list(map(int, library().fmpz_poly.chebyshev_t(n).coeffs()))


def sine_of_sum(turns: Sequence[tuple[int, int, int]], width: int) -> Polynomial:
    """Each summand has the variables for the cosine and the sine of an angle, and how many times it counts."""
    ring = ring_of(width, None)
    cosine, sine, variables = ring.constant(1), ring.constant(0), ring.gens()
    for i, j, count in turns:
        c, s = variables[i], variables[j] * (1 if count > 0 else -1)
        for _ in range(abs(count)):
            cosine, sine = cosine * c - sine * s, sine * c + cosine * s
    return as_dict(sine)


def exported(f: Polynomial, names: Sequence[str], modulus: int | None) -> Any:
    """A python-flint polynomial, for the user. FLINT takes only ASCII names, so others are escaped."""
    escaped = tuple(name.encode("ascii", "backslashreplace").decode() for name in names)
    return ring_of(escaped, modulus).from_dict(f)
