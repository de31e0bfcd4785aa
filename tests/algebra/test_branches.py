"""Going round the rewriting: the typed text is evaluated in complex floats, on every branch of its roots."""

import cmath
from itertools import product
from math import prod
from random import Random

import pytest

import trim_bridge as tb
from helpers import seeds

PROFILES = ["u", "sqrt(u)", "sqrt(1 - u^2)", "(2 + sqrt(u))", "cosh(u)", "(2 + cos(u))", "cbrt(u)", "sqrt(2)*u"]
HEIGHTS = ["u", "u^2", "sqrt(u)", "1/u"]
ANGLES = ["t", "2*t", "t + pi/4", "t - pi/3", "t/2"]
CURVES = ["cos(t)", "sin(2*t)", "tan(t)", "sqrt(cos(2*t))*cos(t)", "sec(t) + 1", "sqrt(sin(t))", "cos(t + pi/6)"]


def points_of(coordinates, rng):
    """For each choice of the roots, and each conjugate of the fixed angles, one random point."""
    u, t, radicands = complex(rng.uniform(0.4, 0.9), 0.3), complex(rng.uniform(0.3, 1.2), -0.2), {}
    for *signs, turn, multiple in product((1, -1), (1, -1), (1, -1), range(3), (1, 5, 13, 17)):

        def sqrt(x, signs=signs):
            return signs[radicands.setdefault(x, len(radicands))] * cmath.sqrt(x)

        radicands.clear()
        names = {name: getattr(cmath, name) for name in ("sin", "cos", "tan", "cosh")}
        names |= {"sec": lambda x: 1 / cmath.cos(x), "sqrt": sqrt, "u": u, "t": t, "pi": multiple * cmath.pi}
        names["cbrt"] = lambda x, turn=turn: x ** (1 / 3) * cmath.exp(2j * cmath.pi * turn / 3)
        yield [eval(text.replace("^", "**"), names) for text in coordinates]  # noqa: S307 (our own text)


def is_zero(f, point):
    terms = [c * prod(x**e for x, e in zip(point, key)) for key, c in f.terms]
    return abs(sum(terms)) < 1e-11 * sum(map(abs, terms))


def assert_true_to_the_text(coordinates, parameters, rng):
    equation = tb.implicit_equation(f"[{parameters}] [{', '.join(coordinates)}]")
    points = list(points_of(coordinates, rng))
    assert all(is_zero(equation, point) for point in points)
    assert all(any(is_zero(factor, point) for point in points) for factor in equation.factors)


@pytest.mark.parametrize("seed", seeds(40))
def test_surfaces_of_revolution(seed):
    rng = Random(seed)
    profile, angle = rng.choice(PROFILES), rng.choice(ANGLES)
    height = {"cosh(u)": "cosh(2*u)", "(2 + cos(u))": "sin(u)"}.get(profile) or rng.choice(HEIGHTS)
    assert_true_to_the_text([f"{profile}*cos({angle})", f"{profile}*sin({angle})", height], "u,t", rng)


@pytest.mark.parametrize("seed", seeds(25))
def test_curves_with_roots_beside_sines(seed):
    rng = Random(seed)
    assert_true_to_the_text(rng.sample(CURVES, 2), "t", rng)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x = sqrt(1 - u^2)*cos(t), y = sqrt(1 - u^2)*sin(t), z = u", "x^2 + y^2 + z^2 - 1"),
        ("eliminate a, b\na + b = pi/2, x = cos(a), y = cos(b)", "x^2 + y^2 - 1"),
        ("eliminate a, b, c\na + b + c = pi, x = tan(a), y = tan(b), z = tan(c)", "x*y*z - x - y - z"),
        ("x = cos(pi/3)*t, y = t^2", "4*x^2 - y"),
        ("w'(r) = 2*w(r), y(r) = r*w(r)", "4*y_0 - 4*y_1 + y_2"),
    ],
)
def test_what_a_careless_rewriting_gets_wrong(text, expected):
    assert str(tb.implicit_equation(text)) == expected


def test_an_ideal_keeps_the_multiplicities_of_its_equations():
    (generator,) = tb.implicit_ideal("(x - t)^2 = 0, (y - t)^2 = 0", eliminate="t").generators
    assert str(generator) == "x^3 - 3*x^2*y + 3*x*y^2 - y^3"


@pytest.mark.parametrize("text", ["x - t/7 = 0, y = t", "x = t, y = t^2, 7*t != 0", "x*t = 1, y = t/(7*t + 14)"])
def test_a_denominator_or_condition_that_vanishes_modulo_p(text):
    with pytest.raises(tb.InputError, match="modulo 7"):
        tb.implicit_equation(text, keep="x,y", modulus=7)


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        ("sqrt(2) + sqrt(3)", "x^4 - 10*x^2 + 1"),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", "x - 1"),
        ("sqrt(2)*sqrt(3) - sqrt(6)", "x"),
        ("cbrt(7 + 5*sqrt(2))", "x^2 - 2*x - 1"),
        ("2*cos(2*pi/7)", "x^3 + x^2 - 2*x - 1"),
        ("exp(2*pi*sqrt(-1)/5)", "x^4 + x^3 + x^2 + x + 1"),
        ("sqrt(10^60 + 2*10^30 + 1) - 10^30", "x - 1"),
    ],
)
def test_minimal_polynomials(number, expected):
    assert str(tb.implicit_equation(f"x = {number}", principal=True)) == expected


def test_a_fine_angle_and_a_principal_branch():
    assert tb.implicit_equation("x = 2*cos(2*pi/257)", principal=True).degree == 128
    assert str(tb.implicit_equation("x = t, y = sqrt(t^2 + 2) + sqrt(4)", principal=True)) == "x^2 - y^2 + 4*y - 2"
