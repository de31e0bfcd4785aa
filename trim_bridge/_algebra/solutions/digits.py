"""The values of one solution, to any number of digits and in exact forms."""

from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from itertools import compress
from typing import Any

from trim_adapters import flint_balls as balls
from trim_adapters.flint_balls import Ball
from trim_adapters.flint_rings import RATIONALS

from ..._core.errors import InputError
from ..._core.numerals import numeral
from ..._core.vectors import unit
from ..systems.polynomials import Polynomial
from .coordinates import Coordinate, Shape


def _decimal_text(x: Decimal, *, keeps_zeros: bool) -> str:
    """A real number keeps its last zeros, so that it cannot be taken for an exact one."""
    is_plain = -6 <= x.adjusted() < len(x.as_tuple().digits) - 1
    digits, mark, exponent = f"{x:f}".partition("e") if is_plain or not x else f"{x:e}".partition("e")
    if not keeps_zeros and "." in digits:
        digits = digits.rstrip("0").removesuffix(".")
    return digits + mark + exponent.removeprefix("+")


def _text(coordinate: Coordinate, shape: Shape, digits: int, point: list[Ball]) -> str | None:
    value = coordinate.ball(point, shape)
    real, imaginary = (balls.decimal(part(value), digits) for part in (balls.real, balls.imaginary))
    if real is None or imaginary is None:
        return None
    if shape.is_real:
        return _decimal_text(real, keeps_zeros=True)
    start = "" if shape.is_imaginary else _decimal_text(real, keeps_zeros=False) + "+" * (imaginary > 0)
    return f"{start}{_decimal_text(imaginary, keeps_zeros=False)}i"


def _which_are_near(variable: int, others: list[list[Fraction]], digits: int, point: list[Ball]) -> list[bool] | None:
    """Whether each of some complex numbers may agree with a coordinate to this many digits."""
    value, i = point[variable], balls.imaginary_unit()
    if balls.decimal(balls.real(abs(value) + 0 * i), digits + 5) is None:
        return None
    gaps = (abs(balls.ball(x) + i * balls.ball(y) - value) * 10**digits - abs(value) for x, y in others)
    return [balls.sign(balls.real(gap + 0 * i)) != 1 for gap in gaps]


class ExactValues:
    """What a Solution asks for beyond its printed digits."""

    def __init__(self, coordinates: list[Coordinate]) -> None:
        self._coordinates, self._shapes = coordinates, [coordinate.shape() for coordinate in coordinates]
        self.texts = cache(self._texts)

    def _texts(self, digits: int) -> tuple[str, ...]:
        return tuple(
            coordinate.point.decided(partial(_text, coordinate, shape, digits))
            if shape.rational is None
            else numeral(shape.rational)
            for coordinate, shape in zip(self._coordinates, self._shapes)
        )

    def _minimal(self, k: int, variable: int) -> Polynomial:
        orbit = self._coordinates[k].point.orbit
        width = len(orbit.whole.numerators)
        return RATIONALS.normalized(orbit.minimal_polynomial(({unit(variable, width): 1}, {(0,) * width: 1})))

    def minimal_polynomial(self, k: int) -> Polynomial:
        if (unknown := self._coordinates[k].unknown).sine is not None:
            raise InputError(
                f"{unknown.name} is an angle, which has no minimal polynomial; to_sympy() gives its exact value"
            )
        return self._minimal(k, unknown.variable)

    def _algebraic_number(self, k: int, variable: int, sympy: Any) -> Any:
        """The one root of the minimal polynomial that is left as the digits grow."""
        terms, point = self._minimal(k, variable), self._coordinates[k].point
        candidates, digits = sympy.Poly.from_dict(terms, sympy.Symbol("x")).all_roots(), 20
        candidates = [root for root in candidates if root.is_real] if point.is_real else candidates
        while len(candidates) > 1:
            near = [[Fraction(str(part)) for part in root.evalf(digits + 5).as_real_imag()] for root in candidates]
            are_near = point.decided(partial(_which_are_near, variable, near, digits))
            candidates, digits = list(compress(candidates, are_near)), 2 * digits
        return candidates[0]

    def to_sympy(self, k: int, sympy: Any) -> Any:
        unknown, shape = self._coordinates[k].unknown, self._shapes[k]
        if shape.rational is not None:
            return sympy.Rational(shape.rational.numerator, shape.rational.denominator)
        first = self._algebraic_number(k, unknown.variable, sympy)
        if unknown.sine is None:
            return first
        sine = self._algebraic_number(k, unknown.sine, sympy)
        return unknown.parts * (
            sympy.atan2(sine, first) if shape.is_real else -sympy.I * sympy.log(first + sympy.I * sine)
        )
