"""`solve`, against systems that are built from known points, and against Singular."""

import cmath
import math
import pickle
import re
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest
import sympy

import trim_bridge as tb
from helpers import EXAMPLES, run, seeds, singular, sparse_polynomial
from trim_adapters import flint_roots
from trim_bridge._algebra.solutions import algebras, lifting

NAMES = ["x", "y", "z"]


def rows(result):
    return [solution.values for solution in result]


def assert_near(result, expected):
    assert len(result) == len(expected)
    for solution, point in zip(result, expected):
        assert all(cmath.isclose(x, y, rel_tol=1e-14, abs_tol=1e-300) for x, y in zip(solution, point, strict=True))


@pytest.mark.parametrize("seed", seeds(6))
def test_a_sheared_grid_with_close_and_multiple_points(seed, either_path):
    """The points are known, and so is each multiplicity: the product of one order for each coordinate."""
    rng = Random(seed)
    pool = [Fraction(k, 3) + Fraction(j, 10**30) for k in range(-2, 3) for j in (0, 1)]
    axes = [{value: rng.choice([1, 1, 2, 3]) for value in rng.sample(pool, rng.randint(1, 3))} for _ in NAMES]
    a, b = rng.randint(-1, 1), rng.randint(-1, 1)
    forms = ["x", f"y - ({a})*x", f"z - ({b})*x*y"]
    text = ", ".join(
        "*".join(f"({form} - ({c}))^{k}" for c, k in axis.items()) + " = 0" for form, axis in zip(forms, axes)
    )
    expected = sorted(
        ((x, u + a * x, v + b * x * (u + a * x)), axes[0][x] * axes[1][u] * axes[2][v]) for x, u, v in product(*axes)
    )
    found = tb.solve(text)
    assert [(tuple(map(Fraction, own.values)), own.multiplicity) for own in found] == expected
    assert found.n_complex == found.n_real == len(expected)
    assert rows(tb.solve(text, keep="x")) == [(str(x),) for x in sorted(axes[0])]


@pytest.mark.parametrize("power", [1, 2])
def test_without_the_loops_one_basis_is_replayed_for_the_other_primes(power, hide, monkeypatch):
    hide("numba")
    monkeypatch.setattr("trim_bridge._core.costs.WORTH_A_PLAIN_REPLAY", 0)
    monkeypatch.delattr(algebras.Algebra, "modulo")  # which would find a new basis for each prime
    big = 10**60 + 7
    u, v = f"(x + {big}*y)", "(x*y - 1)"
    found = tb.solve(f"({u} - {big + 1})^{power} + 3*{v} = 0, {v} = 0", digits=70)
    assert [own.multiplicity for own in found] == [power, power]
    assert [Fraction(own.values[0]) for own in found] == [1, big]


@pytest.mark.parametrize("seed", seeds(15))
def test_random_systems_against_singular(seed, either_path):
    rng = Random(seed)
    polynomials = [
        f"{x}^{rng.randint(2, 3)} + {sparse_polynomial(rng, NAMES, 4, 2, range(-3, 4))}*{seed % 2 + 1}" for x in NAMES
    ]
    script = (
        f'LIB "primdec.lib"; LIB "rootsmr.lib"; ring r = 0, (x,y,z), dp; ideal I = std(ideal({",".join(polynomials)}));'
    )
    script += "if (dim(I) != 0) { dim(I); quit; } ideal J = std(radical(I)); vdim(I); vdim(J); nrRootsDeterm(J);"
    counts, text = list(map(int, re.findall(r"(?m)^-?\d+$", singular(script)))), f"[x,y,z] [{', '.join(polynomials)}]"
    if counts[0] > 0 and len(counts) == 1:
        with pytest.raises(tb.InputError, match="infinitely many"):
            tb.solve(text)
        return
    found = tb.solve(text, complex=True)
    assert [sum(found.multiplicities), found.n_complex, found.n_real] == (counts if len(counts) == 3 else [0, 0, 0])
    assert len(set(rows(found))) == found.n_complex and rows(found)[: found.n_real] == rows(tb.solve(text))
    values = sympy.lambdify(sympy.symbols(NAMES), [sympy.parse_expr(f.replace("^", "**")) for f in polynomials])
    assert all(np.allclose(values(*point), 0, atol=1e-9 * (1 + max(map(abs, point))) ** 3) for point in found)
    kept = tb.solve(text, keep="y", complex=True)
    assert set(rows(kept)) == {row[1:2] for row in rows(found)} and kept.n_complex == len(kept)


@pytest.mark.parametrize("p", [2, 3, 5, 7, 32003])
@pytest.mark.parametrize("seed", seeds(3))
def test_solutions_in_a_prime_field_against_a_search(p, seed):
    rng = Random(seed)
    roots = [rng.sample(range(p), 2) for _ in NAMES]
    equations = [f"({x} - {a})^2*({x} - {b})*({x}^2 + {x} + 1)" for x, (a, b) in zip(NAMES, roots)]
    tie = f"(x - {roots[0][0]})*(y - {roots[1][1]})"
    axes = [[x for x in range(p) if x in own or (x * x + x + 1) % p == 0] for own in roots]
    expected = [point for point in product(*axes) if point[0] == roots[0][0] or point[1] == roots[1][1]]
    found = tb.solve(f"[x,y,z] [{', '.join(equations)}, {tie}]", modulus=p)
    assert list(map(tuple, found)) == expected and found.n_real is None
    assert tb.solve("x^2 = 0, y^3 = y", modulus=2).multiplicities == (2, 4)


@pytest.mark.parametrize("seed", seeds(20))
def test_real_roots_against_flints_complex_ones(seed):
    import flint

    rng = Random(seed)
    f = flint.fmpz_poly([rng.randint(-9, 9) * 10 ** rng.choice([0, 0, 20]) for _ in range(rng.randint(2, 25))] + [1])
    for _ in range(rng.randint(0, 6)):
        f *= flint.fmpz_poly([rng.randint(-4, 4), rng.choice([1, 2, 3, 2**70])])
    theirs = sorted(float(root.real) for root, _ in f.complex_roots() if root.imag == 0)
    ours = [float(low) for low, _ in flint_roots.real_intervals(list(map(int, f.coeffs())), 60)]
    assert len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=1e-13, atol=0)


def test_digits_are_correct_and_no_size_decides():
    close = tb.solve("x^2 - 2x + 1 = 2/10^60", digits=35)
    assert rows(close) == [("0.99999999999999999999999999999858579",), ("1.0000000000000000000000000000014142",)]
    assert close[0].digits(40) < close[1].digits(40) and len(tb.solve("x^2 - 2x + 1 = 2/10^60")) == 2
    assert tb.solve("x^2 - 2x + 1 + 1/10^60 = 0").n_real == 0
    assert rows(tb.solve("x^2 = 2, y = x^2 - 2, z = x/10^40, y >= 0, x > 0", digits=3)) == [("1.41", "0", "1.41e-40")]
    assert not tb.solve("x^2 = 2, y = x^2 - 2, y > 0") and len(tb.solve("x^2 = 2, x < r", values="r=1")) == 1
    assert rows(tb.solve("x^3 = 1", complex=True))[1] == ("-0.5-0.866025403784439i",)
    assert rows(tb.solve("x^4 = 16/81, y = x^2", complex=True, digits=2))[2] == ("-0.67i", "-4/9")
    assert rows(tb.solve("x^2 = 2, 7^90*y = 5^90*x^2, x > 0"))[0][1] == str(Fraction(2 * 5**90, 7**90))


@pytest.mark.parametrize(
    ("text", "n_complex", "expected"),
    [
        ("sqrt(x + 2) = x", 1, [(2,)]),
        ("sqrt(x) = -1", 0, []),
        ("x = sqrt(y), y^2 = 16", 2, [(2, 4)]),
        ("x*(sqrt(8) + 2*sqrt(2)) = 4, y = cos(pi/5)", 1, [(0.5**0.5, math.cos(math.pi / 5))]),
        ("x^2 = 2, x >= sqrt(2)", 2, [(2**0.5,)]),
        ("x = surd(y, 3), y^2 = 64", 2, [(-2, -8), (2, 8)]),
        ("2\n x^2 - 1 - i*(x - 1);\n y - x^2;", 2, [(1, 1)]),
        ("(x^2 - 1)/(x - 1) = y, x^2 = 1", 1, [(-1, 0)]),
        ("x*y = 0, x*(x - 1) = 0, x != 0", 1, [(1, 0)]),
        ("cos(a) = -1", 1, [(math.pi,)]),
        ("cos(a) = 2", 2, []),
        ("sin(2a) = 1/2", 4, [(k * math.pi / 12,) for k in (-11, -7, 1, 5)]),
        ("sin(a/2) = 1/2", 2, [(math.pi / 3,), (5 * math.pi / 3,)]),
        ("cos(a/2) = 0", 2, [(-math.pi,), (math.pi,)]),
        ("sin(a) = cos(a), -pi/4 <= a <= pi/4", 2, [(math.pi / 4,)]),
        ("sin(a) = cos(a), a != pi/4", 1, [(-3 * math.pi / 4,)]),
        ("tan(a) = 1, a > 0.7853", 2, [(math.pi / 4,)]),
        ("sin(a) = 0, a + b = pi/2", 2, [(0, math.pi / 2), (math.pi, -math.pi / 2)]),
        ("cos(a) = 0, a + b = -pi/2", 2, [(-math.pi / 2, 0), (math.pi / 2, -math.pi)]),
        ("keep x\nx^2 = 2, x*y = x*z", 2, [(-(2**0.5),), (2**0.5,)]),
        ("keep x\nx^2 + y^2 = 1, x = 2", 1, []),
        ("eliminate y\nx^2 = 1, y^2 = x, y > 0", 2, [(1,)]),
    ],
)
def test_roots_angles_and_conditions(text, n_complex, expected):
    found = tb.solve(text)
    assert found.n_complex == n_complex
    assert_near(found, expected)


@pytest.mark.parametrize("seed", seeds(4))
def test_an_arm_finds_the_pose_that_it_was_put_in(seed):
    rng = Random(seed)
    halves = [Fraction(rng.randint(-20, 20), 7) or 1 for _ in range(2)]
    (c, s), (d, e) = (((1 - h * h) / Fraction(1 + h * h), 2 * h / Fraction(1 + h * h)) for h in halves)
    x, y = 3 * c + 2 * (c * d - s * e), 3 * s + 2 * (s * d + c * e)
    text = f"3*cos(a) + 2*cos(a + b) = {x}, 3*sin(a) + 2*sin(a + b) = {y}"
    assert any(np.allclose(list(pose), [2 * math.atan(h) for h in halves], rtol=1e-14) for pose in tb.solve(text))
    assert tb.image_degree(text) == tb.Degree(0, 2)


def test_exact_values_in_python():
    x, y = sympy.symbols("x y", complex=True)
    found = tb.solve([x**3 - x - 1, y - x**2], complex=True)
    assert str(found[0].minimal_polynomial(y)) == "y^3 - 2*y^2 + y - 1"
    for solution, exact in zip(found, found.to_sympy()):
        assert np.allclose([complex(exact[x]), complex(exact[y])], list(solution), rtol=1e-13)
    assert [own[sympy.Symbol("a")] for own in tb.solve("2*sin(a) = 1").to_sympy()] == [sympy.pi / 6, 5 * sympy.pi / 6]
    assert np.array(tb.solve("x^2 = 4, y = 1/2")).tolist() == [[-2, 0.5], [2, 0.5]]
    assert found._repr_html_().count("<tr>") == 4


def test_solutions_open_again():
    for found in (
        tb.solve("x^3 = 1/10^30, y^2 = 0", complex=True),
        tb.solve("x^2 = 5", modulus=101),
        tb.solve("x = 1, x = 2"),
    ):
        again = tb.loads(tb.dumps(found, "json"))
        assert again == found == pickle.loads(pickle.dumps(found)) and str(again) == str(found)
        assert np.allclose(np.array(again), np.array(found), rtol=1e-14, atol=0)
    with pytest.raises(tb.InputError, match="only its printed digits"):
        tb.loads(tb.dumps(tb.solve("x^2 = 2"), "json"))[0].digits(30)


def test_results_go_on_as_input(in_tmp):
    circle, cubic = tb.implicit_equation("x = cos(t), y = sin(t)"), tb.implicit_ideal("x = t, y = t^2, z = t^3")
    assert rows(tb.solve([circle, "5y = 3"])) == [("-4/5", "3/5"), ("4/5", "3/5")]
    assert rows(tb.solve([cubic, sympy.Symbol("z") - 8])) == [("2", "4", "8")]
    assert tb.image_degree(cubic) == tb.Degree(1, 3) and str(tb.implicit_equation(cubic, eliminate="x")) == "y^3 - z^2"
    assert run("degree", "-", stdin=tb.dumps(cubic, "json")).stdout == tb.dumps(tb.Degree(1, 3))


def test_general_values_and_constant_angles(caplog):
    assert tb.image_degree("x^2 + y^2 = r^2, y = m*x", generic="r,m") == tb.Degree(0, 2)
    assert tb.image_degree("sin(a/2) = 1/2") == tb.Degree(0, 2)
    with caplog.at_level("INFO", "trim_bridge"):
        assert tb.image_degree("x*(x - 1) = 0, x*y = 0") == tb.Degree(1, 1) and "smaller ones" in caplog.text
    ellipse = tb.implicit_equation("x = cos(t + phi), y = sin(t)", eliminate="t")
    assert str(ellipse) == "2*x*y*sin_phi + x^2 + y^2 - cos_phi^2"
    as_system = tb.implicit_equation("x - cos(t + phi) = 0, y - sin(t) = 0", eliminate="t")
    assert as_system.to_sympy() == ellipse.to_sympy()
    assert "cos_phi^2 + sin_phi^2 - 1" in str(tb.implicit_ideal("x = cos(t + phi), y = sin(t)", eliminate="t"))


def katsura(n):
    sums = ("+".join(f"u{abs(i)}*u{abs(m - i)}" for i in range(m - n, n + 1)) + f" = u{m}" for m in range(n))
    return ", ".join(["+".join(f"u{abs(i)}" for i in range(-n, n + 1)) + " = 1", *sums])


def test_workers_and_checkpoints_change_nothing(in_tmp, monkeypatch):
    alone = tb.solve(katsura(6))
    assert (alone.n_complex, alone.n_real) == (64, 32)
    monkeypatch.setattr("trim_bridge._jobs.workers.POOL_SECONDS", 0)
    monkeypatch.setattr("trim_bridge._jobs.checkpoint.Checkpoint.has_time_to_save", lambda _: True)
    assert tb.solve(katsura(6), jobs=2, checkpoint="saved") == alone
    monkeypatch.setattr(lifting, "_image", None)  # the saved primes must be enough
    assert tb.solve(katsura(6), checkpoint="saved") == alone


def test_a_wrong_parametrization_fails_its_check(monkeypatch):
    true = algebras.from_sequences
    monkeypatch.setattr(
        algebras, "from_sequences", lambda *given: [(found := true(*given))[0], 2 * found[1], *found[2:]]
    )
    with pytest.raises(tb.EngineError, match="check"):
        tb.solve("x^2 + y^2 = 3, x = y^2")


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("x^2 + y^2 = 1", "", "curve of dimension 1"),
        ("x = cos(x)", "", "column 1: x is an angle"),
        ("exp(x) = 2", "", "logarithm"),
        ("x^2 = pi", "", "no algebraic number"),
        ("x^2 = a", "--constants a", "--set a=2"),
        ("x^2 = 2, y > 0", "", "y occurs in no equation"),
        ("x^2 = 2, x > 0", "--modulus 7", "no meaning with a modulus"),
        ("x^2 = 2", "--digits 0", "digits"),
        ("x' = x", "", "derivatives"),
        ("x^150 = 2, y^150 = 3", "", "limit"),
    ],
)
def test_refusals(text, flags, message):
    done = run("solve", "-", *flags.split(), stdin=text)
    assert done.returncode == 2 and re.search(message, done.stderr) and not done.stdout, done.stderr


def test_notes_and_remedies():
    assert "decimals" in run("solve", "-", stdin="x^2 + y^2 = 1, x = 0.707107, y = 0.707107").stderr
    assert "`solve`" in run("equation", "-", stdin="x^2 + y^2 = 1, x*y = 1").stderr
    assert "both ends" in run("solve", "-", stdin="cos(a) = 0, a > 0").stderr
    assert run("solve", EXAMPLES / "robot-arm.txt").stdout.splitlines()[1] == "a = 0, b = 1.57079632679490, c = 0"
