"""Sines, roots, derivatives and control nets; and equations in floats, in LaTeX, in factors and from text."""

import json
import logging
import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy

import trim_bridge as tb
from helpers import EXAMPLES, assert_same, run, seeds

x, y, t, a = sympy.symbols("x y t a")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x = cos t, y = sin 2t", "4*x^4 - 4*x^2 + y^2"),
        ("x := Cos[t]^3; y := Sin[t]^3", "(x^2 + y^2 - 1)^3 + 27*x^2*y^2"),
        ("x = sin^2(t), y = \\cos²t", "x + y - 1"),
        ("[t] [cos(t/2), cos(t)]", "2*y1^2 - 1 - y2"),
        ("x = sec(t), y = tan(t)", "x^2 - y^2 - 1"),
        ("x = cosh(t), y = tanh(t)", "x^2*(1 - y^2) - 1"),
        ("x = exp(2t), y = exp(-3t)", "x^3*y^2 - 1"),
        ("x = cos u cos v, y = cos u sin v, z = sin u", "x^2 + y^2 + z^2 - 1"),
        ("x = cos(u + v), y = cos(u - v), z = cos(u)*cos(v)", "x + y - 2*z"),
        ("x = u*cos(v), y = u*sin(v), z = exp(v)*0 + u", "x^2 + y^2 - z^2"),
        ("x = cos(t), y = cos(t + pi/2)", "x^2 + y^2 - 1"),
        ("x = cos(t), y = cos(t + π/3)", "4*x^2 - 4*x*y + 4*y^2 - 3"),
        ("x = t*cos(Pi/3), y = t", "2*x - y"),
        ("x = cos(2*pi*t), y = sin(pi t)", "x + 2*y^2 - 1"),
        ("x = pi*t, y = t^2", "x^2 - pi^2*y"),
        ("x = t^(1/2), y = t^(1/3)", "x^2 - y^3"),
        ("x = t, y = sqrt(4 - t^2)*√9", "9*x^2 + y^2 - 36"),
        ("x = t, y = t^1.5", "x^3 - y^2"),
        ("[t] [t, sqrt(2)*t]", "2*y1^2 - y2^2"),
        ("eliminate t\nsin(t) = 0, x = cos(t)", "x^2 - 1"),
        ("eliminate t\nx*cos(t) + y*sin(t) = 1, y*cos(t) = x*sin(t)", "x^2 + y^2 - 1"),
        ("u' = v, v' = -k*u, y = u", "y_2 + k*y_0"),
        ("x'(t) = x(t)^2\ny = 1/x", "y_1 + 1"),
        ("u' = u, v' = v, y = u + v", "y_1 - y_0"),
        ("u' = v, v' = -sin(u), y = v", "y_2^2 + y_0^2*y_1^2 - y_0^2"),
        ("x' = t*x, t' = 1, y = x", "y_0*y_2 - y_1^2 - y_0^2"),
        ({x: sympy.cos(t + sympy.pi / 3), y: sympy.cos(t)}, "4*x^2 - 4*x*y + 4*y^2 - 3"),
        ([sympy.sinh(t), sympy.exp(t)], "y2^2 - 2*y1*y2 - 1"),
        ([t, sympy.sqrt(t + 1)], "y2^2 - y1 - 1"),
        ([sympy.Eq((f := sympy.Function("f")(t)).diff(t), a * f), sympy.Eq(y, f**2)], "y_1 - 2*a*y_0"),
    ],
)
def test_known_equations(text, expected):
    assert_same(tb.implicit_equation(text), expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = t - sin(t), y = 1 - cos(t)", "no algebraic equation"),
        ("x = cos(t), y = exp(t)", "no algebraic equation"),
        ("x = sin t/2, y = cos(t)", "ambiguous: put it in parentheses"),
        ("x = sin t^2, y = cos(t)", "ambiguous: put it in parentheses"),
        ("x = sin 2*t, y = cos(t)", "ambiguous: put it in parentheses"),
        ("x = sin^-1(t), y = t", "ambiguous"),
        ("x = rcos(t), y = sin(t)", r"write r\*cos"),
        ("x = cost, y = sin(t)", "cost is ambiguous"),
        ("x = log(t), y = t", "solve for its argument"),
        ("x = e^t, y = t", r"exp\(t\)"),
        ("x = sin(t^2), y = cos(t)", "line 1, column 5: sin takes only"),
        ("x = 1/(sin(t)^2 + cos(t)^2 - 1), y = t", "divides by zero"),
        ("x' = t*x, y = x", "t' = 1"),
        ("x' = x", "one output"),
        ("x = (t^2, t^3)", "each coordinate by itself"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.implicit_equation(text)


@pytest.mark.parametrize("seed", seeds(12))
def test_random_trigonometric_curves_vanish_in_floats(seed):
    rng = Random(seed)
    family = rng.choice([("sin", "cos", "tan"), ("sinh", "cosh", "exp")])
    shifts = [0, 0, 3, 2] if "sin" in family else [0]
    terms = [
        [(rng.randint(1, 3), rng.choice(family), rng.choice([1, 2, -1, 0.5]), rng.choice(shifts)) for _ in "ab"]
        for _ in "xy"
    ]
    sums = (" + ".join(f"{c} {f}({k} t{f' + pi/{n}' if n else ''})" for c, f, k, n in own) for own in terms)
    equation = tb.implicit_equation("[t] [{}, {}]".format(*sums))
    point = [sum(c * getattr(math, f)(0.3 * k + (n and math.pi / n)) for c, f, k, n in own) for own in terms]
    values = [c * math.prod(map(pow, point, key)) for key, c in equation.terms]
    assert abs(sum(values)) < 1e-9 * sum(map(abs, values))


def de_casteljau(points, s):
    while len(points) > 1:
        points = [(1 - s) * p + s * q for p, q in zip(points, points[1:])]
    return points[0]


@pytest.mark.parametrize("seed", seeds(4))
def test_bezier_nets_against_de_casteljau(seed):
    rng, s, u = np.random.default_rng(seed), Fraction(2, 7), Fraction(3, 5)
    net, weights = rng.integers(-9, 9, (3, 2 + seed % 2, 3)), rng.integers(1, 5, (3, 2 + seed % 2))
    lifted = np.dstack([net * weights[..., None], weights]).astype(object)
    *point, w = de_casteljau([de_casteljau(row, u) for row in lifted], s)
    assert tb.implicit_equation(tb.bezier(net, weights))([c / w for c in point]) == 0
    plain = tb.implicit_equation(net / 4)
    assert plain(de_casteljau([de_casteljau(row, u) for row in net.astype(object)], s) / 4) == 0
    assert tb.implicit_equation(net[:, 0, :2])(de_casteljau(net[:, 0, :2].astype(object), s)) == 0
    rows = [list(net[0, :1]), list(net[1, :2]), [*net[2, :2], net[0, 1]]]
    level = [[p.astype(object) for p in row] for row in rows]
    while len(level) > 1:
        level = [[s * p + u * b[j] + (1 - s - u) * b[j + 1] for j, p in enumerate(r)] for r, b in zip(level, level[1:])]
    for arrangement in (rows, rows[::-1]):
        assert tb.implicit_equation(tb.bezier(arrangement))(level[0][0]) == 0


def test_files_of_control_nets():
    saddle = "1 1\n0 0 0\n0 1.0 0\n1 0 0\n1 1 1e0\n"
    assert run("equation", "-", stdin="1\n" + saddle).stdout == "y1*y2 - y3\n"
    two = "2\n" + saddle + saddle.replace("1e0", "2")
    assert "--patch K" in run("equation", "-", stdin=two).stderr
    assert run("equation", "-", "--patch", 2, stdin=two).stdout == "2*y1*y2 - y3\n"
    assert "need 4 points" in run("equation", "-", stdin="1\n" + saddle[:-8]).stderr
    arc = json.dumps({"points": [[0.1, 0], [0.1, 0.1], [0, 0.1]], "weights": [1, 1, 2]})
    assert run("equation", "-", "--names", "x,y", stdin=arc).stdout == "100*x^2 + 100*y^2 - 1\n"
    assert "is a control net" in run("implicitize", "-", stdin=arc).stderr


def test_floats_and_nets_are_said_to_be_read_so(caplog):
    caplog.set_level(logging.INFO, "trim_bridge")
    assert tb.implicit_equation([t / 3.0, t]).terms[1][1] == -333333333333333
    assert "0.333333333333333" in caplog.text
    tb.implicitize(np.arange(12).reshape(2, 2, 3))
    assert "bezier" in caplog.text
    with pytest.raises(tb.InputError, match="bezier"):
        tb.implicitize(np.full((2, 2, 3), 0.5))


def test_an_equation_with_long_coefficients_in_floats():
    radius = Fraction(3**700 + 1, 3**700)
    circle = tb.implicit_equation({x: radius * sympy.cos(t), y: radius * sympy.sin(t)})
    with pytest.raises(tb.InputError, match="scaled"):
        circle(0.5, 0.5)
    scaled = circle.scaled(5)
    assert str(scaled) == "x^2 + y^2 - 1" and scaled(0.5, 0.5) == -0.5
    assert scaled(np.array([[0.0], [2.0]]), np.array([1.0, 3.0])).tolist() == [[0, 8], [4, 12]]
    printed = run("equation", "-", "--digits", 3, stdin="x = t, y = t^2/3 + 10^-9").stdout
    assert printed == "0.333*x^2 - y + 1e-9\n"


def test_calls_on_floats_and_arrays():
    cusp = tb.implicit_equation("[t] [t^2, t^3]")
    assert cusp(0.5, 0.25) == 0.0625 and cusp(1j, 0) == -1j and cusp(x, 1) == x**3 - 1
    assert cusp(np.array([10**9, 1]), np.array([0, 1])).tolist() == [10**27, 0]
    assert cusp(np.array([[0.5, 4], [0.25, 8]])).tolist() == [0.0625, 0]
    for point in (["a", "b"], [None, 1.0], [np.zeros(2), np.zeros(3)], [1], [{}, 1]):
        for equation in (cusp, cusp.scaled(), tb.implicit_equation("[t] [t^2, t^3]", modulus=7)):
            with pytest.raises(tb.InputError):
                equation(*point)


def test_latex_and_factors():
    equation = tb.implicit_equation("(alpha^10 - 2x_1)*(y2 + 1) = 0", keep="alpha,x_1,y2")
    assert list(map(str, equation.factors)) == ["y2 + 1", "alpha^10 - 2*x_1"]
    assert equation.factors[1]._repr_latex_() == r"$\alpha^{10} - 2 x_{1}$"
    printed = run("equation", "-", "--keep", "x,y", "--factor", "--format", "latex", stdin="x^3 = x*y^2*4").stdout
    assert sorted(printed.splitlines()) == ["x", "x + 2 y", "x - 2 y"]


@pytest.mark.parametrize("options", [{}, {"names": "z,b,a"}])
def test_the_text_of_an_equation_opens_again(options):
    torus = tb.implicit_equation(EXAMPLES / "torus.txt", **options)
    assert tb.loads(tb.dumps(torus)) == torus
    with pytest.raises(tb.InputError, match="column 4: expected a term"):
        tb.loads("x^2 + (y)")
