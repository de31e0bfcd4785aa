"""FLINT's ball arithmetic. A ball is an opaque complex number with a proved error bound, and has +, -, * and /."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any

from .contracts import Vector
from .flint_matrices import library

Ball = Any


def precision(bits: int) -> AbstractContextManager[None]:
    return library().ctx.workprec(bits)  # type: ignore[no-any-return]


def ball(x: int | Fraction) -> Ball:
    return library().acb(x.numerator) / x.denominator


def pi() -> Ball:
    return library().acb.pi()


def function(name: str, x: Ball) -> Ball:
    """``name`` is exp, or a circular or hyperbolic function such as sin or coth."""
    return getattr(x, name)()


def principal_root(x: Ball, index: int) -> Ball:
    if may_be_zero(x):
        radius = abs(x).upper().root(index) if not x.is_zero() else 0
        part = library().arb(0, radius)
        return library().acb(part, part)
    return x.root(index)


def real_root(x: Ball, index: int) -> Ball:
    """For an odd index: the root of a negative number is negative."""
    return -principal_root(-x, index) if x.real < 0 else principal_root(x, index)


def value(f: Mapping[Vector, int | Fraction], point: Sequence[Ball]) -> Ball:
    total = ball(0)
    for key, c in f.items():
        term = ball(c)
        for x, e in zip(point, key):
            if e:
                term *= x**e
        total += term
    return total


def real_roots(coefficients: Sequence[int]) -> list[Ball]:
    """Of a polynomial with its constant term first: each once, in rising order. The zero polynomial gives none."""
    f = library().fmpz_poly(list(coefficients))
    roots = [root for root, _ in f.complex_roots() if root.imag == 0] if f.degree() > 0 else []
    return sorted(roots, key=real_part)


def gaps_between_real_roots(coefficients: Sequence[int]) -> list[tuple[Fraction, Fraction]]:
    """An interval without a root before the first root, between each two, and after the last."""
    ends = []
    for root in sorted((root.real for root in real_roots(coefficients)), key=lambda x: _fraction(x.mid())):
        ends += [_fraction(root.mid()) - _fraction(root.rad()), _fraction(root.mid()) + _fraction(root.rad())]
    ends = [ends[0] - 1, *ends, ends[-1] + 1] if ends else [Fraction(1), Fraction(2)]
    return list(zip(ends[::2], ends[1::2]))


def _fraction(exact: Ball) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def sign(x: Ball) -> int | None:
    """None unless the ball shows a real number other than zero."""
    return None if not x.imag.is_zero() or may_be_zero(x) else 1 if x.real > 0 else -1


def real_part(x: Ball) -> float:
    return float(x.real.mid())


def may_be_zero(x: Ball) -> bool:
    return bool(not x.is_finite() or x.contains(0))


def is_negative(x: Ball) -> bool:
    return bool(x.imag.contains(0) and x.real < 0)
