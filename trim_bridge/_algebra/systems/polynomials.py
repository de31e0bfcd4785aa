"""Polynomials with integer coefficients, as dicts from exponents to coefficients."""

from collections.abc import Iterable
from math import gcd

from trim_adapters.flint_modular import Polynomial as Polynomial
from trim_adapters.flint_modular import reduced

from ..._core.vectors import Vector, corner_of, minus


def graded(exponents: Vector) -> tuple[int, Vector]:
    return sum(exponents), exponents


def in_printed_order(monomials: Iterable[Vector]) -> list[Vector]:
    """By falling degree, then lexicographically."""
    return sorted(sorted(monomials, reverse=True), key=sum, reverse=True)


def normalized(f: Polynomial, modulus: int | None) -> Polynomial:
    """Monic modulo a prime; over Q, coprime integers with a positive leading coefficient."""
    lead = f[max(f, key=graded)]
    if modulus is not None:
        inverse = pow(lead, -1, modulus)
        return reduced({key: c * inverse for key, c in f.items()}, modulus)
    divisor = gcd(*f.values()) * (1 if lead > 0 else -1)
    return f if divisor == 1 else {key: c // divisor for key, c in f.items()}


def total_degree(f: Polynomial) -> int:
    return max(map(sum, f), default=0)


def homogenized(f: Polynomial, least_degree: int = 0) -> Polynomial:
    """With one more variable, the last, which raises each term to the degree of f, or to ``least_degree`` if higher."""
    degree = max(total_degree(f), least_degree)
    return {(*key, degree - sum(key)): c for key, c in f.items()}


def height(polynomials: Iterable[Polynomial]) -> int:
    """The bits of the sum of the absolute values of all coefficients."""
    return sum(sum(map(abs, f.values())) for f in polynomials).bit_length()


def without_monomial_factor(f: Polynomial) -> Polynomial:
    corner = corner_of(f)
    return {minus(key, corner): c for key, c in f.items()}
