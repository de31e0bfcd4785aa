"""What a typed name is at a point: an algebraic number, or an angle that is known by its cosine and sine."""

from fractions import Fraction
from typing import NamedTuple

from trim_adapters import flint_balls as balls
from trim_adapters import flint_polynomials
from trim_adapters.flint_balls import Ball
from trim_adapters.flint_rings import Pair

from ..._core.vectors import unit
from ..problems.unknowns import Unknown
from ..systems.polynomials import Polynomial
from .points import Point


def _as_pair(h: Polynomial) -> Pair:
    return h, {(0,) * len(next(iter(h))): 1}


class Shape(NamedTuple):
    """What is exactly known of a value. An angle may also have the real part π."""

    rational: Fraction | None = None
    is_real: bool = False
    is_imaginary: bool = False
    is_half_turn: bool = False


class Coordinate:
    """One unknown at one point."""

    def __init__(self, unknown: Unknown, point: Point) -> None:
        self.unknown, self.point, self._width = unknown, point, len(point.orbit.whole.numerators)
        self.variable = {unit(unknown.variable, self._width): 1}

    def _whole_cosine(self, plus: int) -> Polynomial:
        """The cosine of the angle, plus a number. Its variable is the cosine of a part of the angle."""
        coefficients = flint_polynomials.chebyshev(self.unknown.parts)
        coefficients[0] += plus
        return {
            tuple(e * x for x in unit(self.unknown.variable, self._width)): c for e, c in enumerate(coefficients) if c
        }

    def shape(self) -> Shape:
        point = self.point
        if self.unknown.sine is None:
            if (rational := point.orbit.rational_value(self.variable)) is not None or point.has_real(
                _as_pair(self.variable)
            ):
                return Shape(rational, is_real=True)
            square = {tuple(2 * e for e in key): 1 for key in self.variable}
            return Shape(is_imaginary=point.has_real(_as_pair(square)))
        if not point.has_real(_as_pair(self._whole_cosine(0))):
            return Shape()
        below_one, above_minus_one = (point.sign(_as_pair(self._whole_cosine(k))) * k for k in (-1, 1))
        is_real = below_one >= 0 and above_minus_one >= 0
        return Shape(Fraction(0) if below_one == 0 else None, is_real, below_one < 0, above_minus_one <= 0)

    def _turn(self, coordinates: list[Ball]) -> Ball:
        assert self.unknown.sine is not None
        return coordinates[self.unknown.variable] + balls.imaginary_unit() * coordinates[self.unknown.sine]

    def is_in_range(self) -> bool:
        """Whether the real part of an angle lies in (-π, π]."""
        parts = self.unknown.parts
        if self.unknown.sine is None or parts == 1:
            return True
        is_half_turn = self.shape().is_half_turn

        def decide(coordinates: list[Ball]) -> int | None:
            end = balls.pi() / parts
            turn = self._turn(coordinates) / (
                balls.function("exp", balls.imaginary_unit() * end) if is_half_turn else 1
            )
            return balls.sign(balls.real(turn / abs(turn) - balls.function("cos", end)))

        return self.point.decided(decide) > 0

    def ball(self, coordinates: list[Ball], shape: Shape) -> Ball:
        """An angle must be in its range."""
        if shape.rational is not None:
            return balls.ball(shape.rational)
        value, i = coordinates[self.unknown.variable], balls.imaginary_unit()
        if self.unknown.sine is not None:
            turn = self._turn(coordinates)
            logarithm = balls.function("log", abs(turn) + 0 * i if shape.is_half_turn else turn)
            value = -i * self.unknown.parts * logarithm + (balls.pi() if shape.is_half_turn else 0)
        return balls.real(value) if shape.is_real else i * balls.imaginary(value) if shape.is_imaginary else value
