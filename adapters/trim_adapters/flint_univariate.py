"""FLINT's polynomials in one variable. They are opaque values with +, -, *, % and ``degree()``.

A list of coefficients starts with the constant term.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from .flint_matrices import library

Univariate = Any

_SPARSE = 100  # with fewer than one entry in so many, plain Python beats FLINT's dense matrices


def over_integers(coefficients: Sequence[int]) -> Univariate:
    return library().fmpz_poly(list(coefficients))


def modulo(f: Univariate | Sequence[int], p: int) -> Univariate:
    """A polynomial modulo p, from a list of coefficients or from a polynomial over the integers.

    The prime must fit a word.
    """
    return library().nmod_poly(f, p)


def coefficients(f: Univariate) -> list[int]:
    return list(map(int, f.coeffs()))


def irreducible_factors(f: Univariate) -> list[Univariate]:
    """The factors of a squarefree polynomial over the integers, by rising degree."""
    return sorted((factor for factor, _ in f.factor()[1]), key=lambda factor: factor.degree())


def divides(factor: Univariate, f: Univariate) -> bool:
    """Over the integers, for a factor whose coefficients are coprime."""
    return bool(f % factor == 0)


def constant_ratio(top: Univariate, below: Univariate, modulus: Univariate) -> Fraction | None:
    """The rational number that top/below is modulo an irreducible polynomial over the integers, if it is one."""
    top, below = (library().fmpq_poly(f) % modulus for f in (top, below))
    ratio = top[below.degree()] / below[below.degree()]
    return Fraction(int(ratio.p), int(ratio.q)) if top == below * ratio else None


def inverse(f: Univariate, modulus: Univariate) -> Univariate | None:
    """Modulo a prime and a polynomial. None if there is none."""
    common, factor, _ = f.xgcd(modulus)
    return factor if common.degree() == 0 else None


def squarefree_part(f: Univariate) -> Univariate:
    """The squarefree part of a monic polynomial modulo a prime above its degree."""
    return f // f.gcd(f.derivative())


def _matrix(size: int, entries: Sequence[tuple[int, int, int]], width: int, p: int) -> Any:
    matrix = library().nmod_mat(size, width, p)
    for row, column, value in entries:
        matrix[row, column] = value
    return matrix


def krylov_rows(start: list[int], entries: Sequence[tuple[int, int, int]], width: int, p: int) -> Iterator[list[int]]:
    """Multiply a row by a wide matrix, again and again. The last columns of each product are given, not passed on.

    An entry of the matrix is a row, a column and a value.
    """
    size = len(start)
    while _SPARSE * len(entries) < size**2:
        product = [0] * width
        for i, j, value in entries:
            product[j] += start[i] * value
        start = [x % p for x in product[:size]]
        yield [x % p for x in product[size:]]
    row = library().nmod_mat(1, size, start, p)
    square = _matrix(size, [entry for entry in entries if entry[1] < size], size, p)
    others = _matrix(size, [(i, j - size, x) for i, j, x in entries if j >= size], width - size, p)
    while True:
        yield list(map(int, (row * others).entries()))
        row *= square


def factors_modulo(f: Univariate) -> list[tuple[Univariate, int]]:
    """The monic irreducible factors of a polynomial modulo a prime, each with its power."""
    return list(f.factor()[1])
