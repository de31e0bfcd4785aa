"""Which points are solutions as typed: principal roots, angles in their range, and inequalities."""

from fractions import Fraction

from trim_adapters import flint_balls as balls
from trim_adapters import flint_polynomials
from trim_adapters.flint_balls import Ball

from ..._core.errors import LimitError
from ..problems.functions import Algebraic
from ..problems.unknowns import AngleForm, FiniteProblem, Inequality
from .coordinates import Coordinate
from .points import Point

_HOLDS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def _has_principal_value(number: Algebraic, point: Point) -> bool:
    """The roots of one quantity differ by turns of 2π/order, so half of that tells them apart."""
    radicand, order = number.radicand, number.order
    if radicand is None:  # 2·cos(π/order) is the largest of its conjugates, and the next has 3π at least
        return (
            point.decided(
                lambda x: balls.sign(balls.real(x[number.variable] - 2 * balls.function("cos", 2 * balls.pi() / order)))
            )
            > 0
        )
    if point.orbit.is_zero(radicand[0]):
        return True
    is_real = point.has_real(radicand)
    if number.is_real and not is_real:
        return False

    def closeness(coordinates: list[Ball]) -> int | None:
        inside = balls.real(balls.quotient(radicand, coordinates)) if is_real else balls.quotient(radicand, coordinates)
        ratio = coordinates[number.variable] / (balls.real_root if number.is_real else balls.principal_root)(
            inside, order
        )
        return balls.sign(balls.real(ratio - balls.function("cos", balls.pi() / order)))

    return point.decided(closeness) > 0


def _angle_ball(form: AngleForm, problem: FiniteProblem, point: Point, coordinates: list[Ball]) -> Ball:
    total = balls.ball(form.constant) + balls.ball(form.half_turns) * balls.pi()
    for k, weight in form.weights.items():
        angle = Coordinate(problem.unknowns[k], point)
        total += balls.ball(weight) * angle.ball(coordinates, angle.shape())
    return total


def _is_zero(form: AngleForm, problem: FiniteProblem, point: Point) -> bool:
    """With a rational constant it never is, by Lindemann's theorem. Otherwise a multiple of it must have the sine 0."""
    if form.constant:
        return False
    unknowns = [problem.unknowns[k] for k in form.weights]
    multiples = [Fraction(weight) * unknown.parts for weight, unknown in zip(form.weights.values(), unknowns)]
    scale = form.half_turns.denominator
    for multiple in multiples:
        scale *= (multiple * scale).denominator
    turns = [(unknown.variable, unknown.sine or 0, int(m * scale)) for unknown, m in zip(unknowns, multiples)]
    if sum(abs(k) for *_, k in turns) > 2000:
        raise LimitError("the fractions in a condition on angles are past the limit of 2,000 turns")
    if not point.orbit.is_zero(flint_polynomials.sine_of_sum(turns, len(point.orbit.whole.numerators))):
        return False
    return point.decided(lambda x: balls.sign(abs(scale * _angle_ball(form, problem, point, x)) - balls.ball(1))) < 0


def is_principal(problem: FiniteProblem, point: Point) -> bool:
    """Whether all roots and fixed angles have their principal values, and all unknown angles are in their range."""
    in_range = (Coordinate(unknown, point).is_in_range() for unknown in problem.unknowns)
    return all(_has_principal_value(number, point) for number in problem.algebraic) and all(in_range)


def has_typed_angles(problem: FiniteProblem, point: Point) -> bool:
    """Whether the linear equations among angles hold as typed, and not only up to whole turns."""
    return all(_is_zero(form, problem, point) for form in problem.ties) and not any(
        _is_zero(form, problem, point) for form in problem.unequal
    )


def satisfies(problem: FiniteProblem, point: Point, inequality: Inequality) -> bool:
    """Its two sides must be real."""
    value = inequality.difference
    if isinstance(value, AngleForm):
        angles = (Coordinate(problem.unknowns[k], point) for k in value.weights)
        if not all(angle.shape().is_real for angle in angles):
            return False
        if _is_zero(value, problem, point):
            return 0 in _HOLDS[inequality.sign]
        sign = point.decided(lambda x: balls.sign(balls.real(_angle_ball(value, problem, point, x))))
        return sign in _HOLDS[inequality.sign]
    return not point.orbit.is_zero(value[1]) and point.has_real(value) and point.sign(value) in _HOLDS[inequality.sign]
