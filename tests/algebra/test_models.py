"""Differential models against their power series; let, diff, det and values; and splines against de Boor."""

import json
from fractions import Fraction
from math import factorial
from random import Random

import pytest
import sympy

import trim_bridge as tb
from helpers import EXAMPLES, assert_same, run, seeds, sparse_polynomial

P, ORDER = 2**61 - 1, 7


def series_of(text, series):
    """The value of a polynomial at power series modulo P."""
    total = [0] * ORDER
    for term, c in sympy.expand(sympy.parse_expr(text.replace("^", "**"))).as_coefficients_dict().items():
        product = [int(c)] + [0] * (ORDER - 1)
        for name, e in term.as_powers_dict().items():
            for factor in [series[str(name)]] * int(e) if name.is_Symbol else ():
                product = [sum(product[i] * factor[k - i] for i in range(k + 1)) % P for k in range(ORDER)]
        total = [(a + b) % P for a, b in zip(total, product)]
    return total


@pytest.mark.parametrize("seed", seeds(16))
def test_random_models_on_their_power_series(seed):
    """Each equation is zero at the solution's derivatives, and holds one derivative that no other one does."""
    rng = Random(seed)
    states, outputs = ["p", "q", "r"][: 2 + seed % 2], ["y", "z"][: 1 + (seed % 4 > 0)]
    rates = {x: f"{sparse_polynomial(rng, [*states, 'a', 'u'], 2, 2)} + {states[k - 1]}" for k, x in enumerate(states)}
    rates["p"] += " + a*u"
    formulas = {y: f"{x} + {sparse_polynomial(rng, [*states, 'u'], 1, 1, (2, 3))}" for y, x in zip(outputs, states)}
    text = "\n".join([*(f"{x}' = {f}" for x, f in rates.items()), *(f"{y} = {f}" for y, f in formulas.items())])
    series = {name: [rng.randrange(P)] + [0] * (ORDER - 1) for name in (*states, "a")}
    series["u"] = [rng.randrange(P) for _ in range(ORDER)]
    for k in range(1, ORDER):
        for x, rate in rates.items():
            series[x][k] = series_of(rate, series)[k - 1] * pow(k, -1, P) % P
    series |= {y: series_of(f, series) for y, f in formulas.items()}
    point = {f"{y}_{k}": c * factorial(k) % P for y in (*outputs, "u") for k, c in enumerate(series[y])}
    point["a"] = series["a"][0]
    equations = tb.output_equations(text, inputs="u")
    assert len(equations) == len(set(equations)) == len(outputs)
    for y, f in zip(outputs, equations):
        assert f([point[name] for name in f.variables]) % P == 0 and f.factors == (f,) and f"{y}_" in str(f)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("m*x'' + k*x = u(t), y = x", ["m*y_2 + k*y_0 - u_0"]),
        ("dx/dt = -a*x\ny = x^2", ["y_1 + 2*a*y_0"]),
        ("x' = v, v' = -x, y = x, z = v", ["y_1 - z_0", "z_1 + y_0"]),
        ("@ODEmodel(\n x'(t) = u(t)//2 - x(t),\n y(t) = x(t) + u(t)\n)", ["2*y_1 + 2*y_0 - 2*u_1 - 3*u_0"]),
    ],
)
def test_known_models(text, expected):
    found = tb.output_equations(text)
    assert len(found) == len(expected)
    for f, polynomial in zip(found, expected):
        assert_same(f, polynomial)


def test_sympys_functions_and_derivatives():
    t, k = sympy.symbols("t k")
    x, y, u = (sympy.Function(name)(t) for name in "xyu")
    (f,) = tb.output_equations([sympy.Eq(x.diff(t, 2), u - k * x), sympy.Eq(y, x)])
    assert_same(f, "y_2 + k*y_0 - u_0")


@pytest.mark.parametrize("path", sorted((EXAMPLES / "models").iterdir()), ids=lambda path: path.stem)
def test_the_models_in_examples_open_again(path):
    stored = tb.loads(run("equation", path, "--format", "json").stdout)
    lines = run("equation", path).stdout.splitlines()
    assert list(map(str, stored if isinstance(stored, tb.Equations) else [stored])) == lines != []


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("envelope", None, "(x^2 + y^2 - 1)^3 + 27*x^2*y^2"),
        ("dual-curve", None, "x^6 + y^6 + 1 - 2*x^3*y^3 - 2*x^3 - 2*y^3"),
        ("critical-locus", None, "4*x^3 + 27*y^2"),
        ("ellipse", "a=2,b=1/2", "x^2 + 16*y^2 - 4"),
        ("ellipse", {"a": 3, "b": Fraction(1, 2)}, "x^2 + 36*y^2 - 9"),
    ],
)
def test_textbook_problems(name, values, expected):
    assert_same(tb.implicit_equation(EXAMPLES / f"{name}.txt", values=values), expected)


def test_the_offset_passes_through_the_ends_of_a_normal():
    """At (3/8, 9/64) the unit normal of the parabola is (-3/5, 4/5)."""
    offset = tb.implicit_equation(EXAMPLES / "offset.txt")
    for r in (Fraction(1), Fraction(-2, 7)):
        point = {"x": Fraction(3, 8) - 3 * r / 5, "y": Fraction(9, 64) + 4 * r / 5, "r": r}
        assert offset([point[name] for name in offset.variables]) == 0
    assert offset(1, 2, 3) != 0


@pytest.mark.parametrize(
    "text",
    [
        "x = sin(1000000000*t), y = cos(t)",
        "x = t, y = diff(1/(t^2 + t + 1), t, 1000000000)",
        "x = t, y = cos(pi/1000000007)*t",
        "x = t^(1/1000000007), y = t",
        "let f0 = t + 1\n" + "".join(f"let f{k + 1} = f{k}*f{k} + t\n" for k in range(60)) + "x = t, y = f60",
        "x = t, y = det([" + ",".join(f"[{','.join(f'a{i}_{j}' for j in range(14))}]" for i in range(14)) + "])",
    ],
    ids=range(6),
)
def test_huge_requests_are_past_a_limit(text):
    with pytest.raises(tb.InputError, match="limit"):
        tb.implicit_equation(text, eliminate="t")


def de_boor(degree, knots, points, span, t):
    level = points[span - degree : span + 1]
    for r in range(1, degree + 1):
        shares = [(t - knots[i]) / (knots[i + degree + 1 - r] - knots[i]) for i in range(span - degree + r, span + 1)]
        level = [[(1 - a) * x + a * y for x, y in zip(*pair)] for a, pair in zip(shares, zip(level, level[1:]))]
    return level[0]


@pytest.mark.parametrize("seed", seeds(8))
def test_each_span_of_a_nurbs_curve(seed):
    rng = Random(seed)
    degree, n = 2 + seed % 2, 6
    knots = sorted(rng.randint(0, 9) + 10 * (k > degree) for k in range(n + degree + 1))
    points, weights = [[rng.randint(-9, 9), rng.randint(-9, 9)] for _ in range(n)], rng.choices([1, 2, 3], k=n)
    lifted = [[w * x, w * y, w] for (x, y), w in zip(points, weights)]
    for number, span in enumerate((k for k in range(degree, n) if knots[k] < knots[k + 1]), 1):
        f = tb.implicit_equation(tb.bezier(points, weights, degree=degree, knots=knots, patch=number))
        x, y, w = de_boor(degree, knots, lifted, span, knots[span] + Fraction(1, 3))
        assert f(x / w, y / w) == 0 and f.degree <= degree


def test_a_span_of_a_spline_surface():
    knots, rng = [[0, 0, 1, 3, 3], [0, 0, 0, 2, 5, 5, 5]], Random(0)
    rows = [[[i, j, rng.randint(-5, 5)] for j in range(4)] for i in range(3)]
    text = json.dumps({"degree": [1, 2], "knots": knots, "points": rows})
    f = tb.loads(run("equation", "-", "--patch", 3, "--format", "json", stdin=text).stdout)
    along = [de_boor(2, knots[1], row, 2, Fraction(1, 2)) for row in rows]
    assert f(de_boor(1, knots[0], along, 2, Fraction(3, 2))) == 0
    assert "has 4 spans" in run("equation", "-", stdin=text).stderr


def test_plain_rows_of_control_points():
    assert run("equation", "-", "--names", "x,y", stdin="0 0\n1 0\n2 4\n").stdout == "x^2 - y\n"
    assert "Write it as JSON" in run("equation", "-", stdin="0 0 1\n2 0 3\n2 4 5\n").stderr


def test_a_dense_locus_suggests_a_condition():
    text = "keep x, y\n(x - 1)*a = 0, (x - 1)*b = 0"
    with pytest.raises(tb.InputError, match="!="):
        tb.implicit_equation(text + ", a*y = b*y")
    assert str(tb.implicit_equation(text + ", a*y = b*y, a != 0")) == "x - 1"


def test_derivatives_that_grow_too_fast_are_refused_with_their_size(monkeypatch):
    monkeypatch.setattr("trim_bridge._algebra.problems.differential._LONG_DERIVATIVE", 20)
    monkeypatch.setattr("trim_bridge._algebra.problems.differential._LONGEST_DERIVATIVE", 100)
    with pytest.raises(tb.LimitError, match="the equation of y has order 4. Derivative 2 has"):
        tb.implicit_equation("p' = q*r/(a + p) + b*s, q' = r*s/(c + q) + p, r' = s*p - d*r, s' = p*q/(e + s), y = p")


def test_orders_are_known_before_any_derivative_is_multiplied_out(monkeypatch):
    """A chain of seven states has order 7, whatever its rates. The eighth state cannot be seen from the output."""
    chain = ", ".join(f"x{k}' = x{k + 1}*x{k}/(a + x{k + 1}) + u(t)" for k in range(1, 7))
    monkeypatch.setattr("trim_bridge._algebra.problems.differential._LONG_DERIVATIVE", 0)
    monkeypatch.setattr("trim_bridge._algebra.problems.differential._LONGEST_DERIVATIVE", 0)
    with pytest.raises(tb.LimitError, match="the equation of y has order 7. Derivative 0 has"):
        tb.implicit_equation(f"{chain}, x7' = x1^2, x8' = x7, y = x1")


def test_a_hidden_dependence_lowers_the_order():
    """Both states move alike, so their sum obeys an equation of the first order."""
    assert str(tb.implicit_equation("p' = -k*p + p*q, q' = -k*q - p*q, y = p + q")) == "y_0*k + y_1"
