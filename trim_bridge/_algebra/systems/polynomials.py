"""Polynomials with integer coefficients, as dicts from exponents to coefficients."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from trim_adapters.flint_rings import Polynomial as Polynomial

from ..._core.vectors import Vector, corner_of, minus, restricting

Value = TypeVar("Value")


def graded(exponents: Vector) -> tuple[int, Vector]:
    return sum(exponents), exponents


def in_printed_order(monomials: Iterable[Vector]) -> list[Vector]:
    """By falling degree, then lexicographically."""
    return sorted(sorted(monomials, reverse=True), key=sum, reverse=True)


def total_degree(f: Polynomial) -> int:
    return max(map(sum, f), default=0)


def in_variables(polynomials: Iterable[Mapping[Vector, Value]], order: Sequence[int]) -> list[dict[Vector, Value]]:
    """With only these variables, in this order. No other may occur."""
    return [dict(zip(map(restricting(order), f), f.values())) for f in polynomials]


def occurring_variables(polynomials: Iterable[Mapping[Vector, object]]) -> list[int]:
    return [i for i, column in enumerate(zip(*(key for f in polynomials for key in f))) if any(column)]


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
