"""Angles over their ranges, real shadows, last digits, and principal roots. Expected values are derived by hand."""

import math
import threading
from random import Random

import flint
import pytest
import sympy

import trim_bridge as tb
from helpers import assert_same, seeds

PI = math.pi


def floats(text, **keywords):
    return [tuple(solution) for solution in tb.solve(text, **keywords)]


@pytest.mark.parametrize(
    ("text", "keywords", "expected"),
    [
        ("cos(a) = 1/2, 0 <= a < 2*pi", {}, [(PI / 3,), (5 * PI / 3,)]),
        ("sin(a) = 0, 0 <= a <= 2*pi", {}, [(0,), (PI,), (2 * PI,)]),
        ("sin(a) = 0, 0 < a < 7", {}, [(PI,), (2 * PI,)]),
        ("sin(a) = 0, -4 < a < 4, a != 0", {}, [(-PI,), (PI,)]),
        ("sin(a) = 1, 100 < a < 105", {}, [(32.5 * PI,)]),
        ("cos(a/2) = -1/2", {}, [(-4 * PI / 3,), (4 * PI / 3,)]),
        ("cos(a) = 1/2, a > 0", {}, [(PI / 3,)]),
        ("x = cos(a), a = 3*pi/2", {}, [(0, 1.5 * PI)]),
        ("x = sin(a/2), a = 3*pi", {}, [(-1, 3 * PI)]),
        ("x = sin(a), a = 7*pi/2", {"keep": "x"}, [(-1,)]),
        ("cos(a) = -1, a + b = 4*pi", {}, [(PI, 3 * PI)]),
        ("sin(b) = 0, a = 2*b", {"keep": "a"}, [(0,), (2 * PI,)]),
        ("x = cos(t/2), y = sin(t/2), y = 0", {"keep": "x,y"}, [(-1, 0), (1, 0)]),
        ("x = sin(t), cos(t) = 0, t > 100", {"keep": "x"}, [(-1,), (1,)]),
        ("x = sin(t), cos(t) = 0, pi < t < 2*pi", {"keep": "x"}, [(-1,)]),
        ("sin(a) = 1/2, cos(b) = 0, a + b + c = pi, a > 0, b > 0, c > 0", {}, [(PI / 6, PI / 2, PI / 3)]),
    ],
)
def test_angles(text, keywords, expected):
    assert floats(text, **keywords) == [pytest.approx(point) for point in expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sin(pi*t) = 1/2", [("1/6",), ("5/6",)]),
        ("cos(2*pi*t) = 1, 0 <= t < 3", [("0",), ("1",), ("2",)]),
        ("sin(a*pi/180) = -1/2, 0 <= a < 360", [("210",), ("330",)]),
        ("cos(a*pi/180) = 1/2, a + b = 90, 0 < a < 90", [("60", "30")]),
        ("x = cos(pi*t), t = 7/3", [("1/2", "7/3")]),
    ],
)
def test_half_turns_and_degrees_are_exact(text, expected):
    assert [solution.values for solution in tb.solve(text)] == expected


@pytest.mark.parametrize("seed", seeds(12))
def test_a_typed_range_holds_all_solutions(seed):
    rng = Random(seed)
    top, below, value = rng.randint(1, 3), rng.randint(1, 3), rng.randint(-6, 6) / 7
    low = rng.randint(-30, 10)
    high, first = low + rng.randint(1, 30), math.asin(value)
    angles = [(start + 2 * PI * k) * below / top for start in (first, PI - first) for k in range(-40, 40)]
    found = floats(f"7*sin({top}*a/{below}) = {round(7 * value)}, {low} < a < {high}")
    assert [a for (a,) in found] == pytest.approx(sorted(a for a in angles if low < a < high))


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        ("sin(a) = -1/2, a > 0", {}, "both ends"),
        ("sin(a) = 0, 0 < a < 10^9", {}, "limit of 100,000 periods"),
        ("sin(t) = sin(pi*t)", {}, "always or never times pi"),
        ("x^(1/3) = -2", {}, "surd"),
        ("x = (-8)^(1/3)", {}, "surd"),
        ("x^1000000000*y = 1, y = x", {}, "limit"),
        ("x = 0.33333333, 3*x = 1", {}, "rounded"),
        ("x = 2, y^2 + z^2 + 1 = 0", {"keep": "x"}, "complex=True"),
    ],
)
def test_refusals(text, keywords, message):
    with pytest.raises(tb.InputError, match=message):
        tb.solve(text, **keywords)


def test_rounded_decimals_are_refused_by_every_command():
    for function in (tb.image_degree, tb.implicit_equation, tb.implicit_ideal):
        with pytest.raises(tb.InputError, match="rounded"):
            function("x = 0.33333333, 3*x = 1, y = x", keep="x,y")
    assert tb.solve("x = 0.5, x = 1.5").n_complex == 0


def test_a_real_solution_is_the_shadow_of_a_real_one():
    circles = tb.solve("x^2 + y^2 = 1, (x - 3)^2 + y^2 = 1", keep="x")
    assert (circles.n_complex, circles.n_real, len(circles)) == (1, 0, 0)
    assert floats("x = 2, y^2 + z^2 = 1", keep="x") == [(2,)]
    assert tb.solve("x = 2, y^2 + z^2 + 1 = 0", keep="x", complex=True).n_real is None


def test_multiplicities_beside_an_infinite_fiber():
    assert tb.solve("x^2 = x, x*y^3 = 0", keep="x").multiplicities == (1, 3)


def test_fat_points(either_path):
    assert tb.solve("x^30 = 0, y^30 = 0").multiplicities == (900,)
    assert tb.solve("x^2*(x - 1)^3*(x - 2) = 0, y^2*(y - 1) = 0").multiplicities == (4, 2, 6, 3, 2, 1)


@pytest.mark.parametrize(
    ("text", "digits", "expected"),
    [
        ("x^2 = 1.5625 + 1e-200, x > 0", 2, "1.3"),
        ("x^2 = 1.8225 - 1e-200, x > 0", 2, "1.3"),
        ("(4*x - 1)^2 = -48", 1, "0.2+2e0i"),  # an exact tie goes to even
        ("(4*x - 1 - 1e-150)^2 = -48", 1, "0.3+2e0i"),
    ],
)
def test_the_last_digit_near_a_tie(text, digits, expected):
    assert tb.solve(text, digits=digits, complex=True)[-1].values == (expected,)


def test_sympy_assumptions_are_conditions():
    def solutions(expression, **assumptions):
        x = sympy.Symbol("x", **assumptions)
        return [solution.values[0] for solution in tb.solve([expression(x)], complex=True, digits=2)]

    def f(x):
        return x * (x + 1) * (2 * x - 1) * (x**2 - 2) * (x**2 + 1)

    assert solutions(f, positive=True) == ["1/2", "1.4"]
    assert solutions(f, nonpositive=True) == ["-1.4", "-1", "0"]
    assert solutions(f, integer=True) == ["-1", "0"]
    assert solutions(f, rational=True, nonzero=True) == ["-1", "1/2"]
    assert len(solutions(f, real=True)) == 5 and len(solutions(f)) == 7
    with pytest.raises(tb.InputError, match="assumed to be even"):
        solutions(f, even=True)


def test_threads_leave_flints_precision():
    before = flint.ctx.prec
    threads = [
        threading.Thread(target=tb.solve, args=["x^7 - 3x + 1 = 0"], kwargs={"digits": digits, "complex": True})
        for digits in [20, 300, 1000] * 4
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert flint.ctx.prec == before


@pytest.mark.parametrize(
    ("text", "principal", "with_conjugates"),
    [
        ("x = sqrt(3 + 2*sqrt(2))", "x^2 - 2*x - 1", "x^4 - 6*x^2 + 1"),
        ("sqrt(x + 3) = x - 3", "x - 6", "(x - 1)*(x - 6)"),
        ("x = t, y = t + sqrt(2)*sqrt(8)", "x - y + 4", "(x - y)^2 - 16"),
        ("sqrt(x^2 + y^2) + sqrt((x - 2)^2 + y^2) = 4", "3*(x - 1)^2 + 4*y^2 - 12", "3*(x - 1)^2 + 4*y^2 - 12"),
    ],
)
def test_principal_values_are_the_default(text, principal, with_conjugates):
    assert_same(tb.implicit_equation(text), principal)
    assert_same(tb.implicit_equation(text, conjugates=True), with_conjugates)


def test_degree_and_ideal_agree_with_solve():
    text = "sqrt(x + 3) = x - 3"
    assert tb.image_degree(text).degree == len(tb.solve(text)) == 1
    assert tb.image_degree(text, conjugates=True).degree == 2
    assert tb.image_degree("sqrt(x) = -1") == tb.Degree(-1, 0)
    assert tb.image_degree("x = t, y = sqrt(t), z = t^2") == tb.Degree(1, 4)
    assert len(tb.implicit_ideal("x = t, y = sqrt(t), z = t^2").generators) == 2
    for function, undecided in [(tb.implicit_ideal, text), (tb.implicit_equation, "sqrt(x) + sqrt(y) = -1")]:
        with pytest.raises(tb.InputError, match="conjugates=True"):
            function(undecided)


def test_an_ideal_does_not_stop_at_a_larger_variety(force):
    """The quadrics of the twisted cubic are enough in number, and leave a surface where the image is a curve."""
    force("degrees")
    ideal = tb.implicit_ideal("x = t, y = t^2, z = t^3, w^7 + w*t^5 + t + 1 = 0", keep="x,y,z,w")
    assert tb.image_degree(ideal).dim == 1


def test_equation_says_when_it_drops_a_component(caplog):
    caplog.set_level("INFO", "trim_bridge")
    tb.implicit_equation("x^2 + t^2 = 1, y^2 = t^3", eliminate="t")
    assert "left out" not in caplog.text
    assert_same(
        tb.implicit_equation("t*(x - 1) = 0, t*(y - 2) + (x - y)*(x - 1) = 0", eliminate="t"), "(x - y)*(x - 1)"
    )
    tb.implicit_equation("t*(t-1) = 0, (1-t)*(x-y) = 0, t*(x-1) = 0, t*(y-2) = 0", eliminate="t")
    assert "smaller components, which are left out" in caplog.text
