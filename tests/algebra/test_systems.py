"""`equation` on systems and `--polynomial`, against Singular, published counts and the predicted polytopes."""

from itertools import product
from random import Random

import pytest
import sympy

import trim_bridge as tb
from helpers import EXAMPLES, assert_same, run, seeds, singular, sparse_polynomial, supports, system, typed

x, y, t, a = sympy.symbols("x y t a")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("x = t^2, y = t^3 - t", {}, "x*(x - 1)^2 - y^2"),
        ("x := t^2\ny := t^3\n  - t", {}, "x*(x - 1)^2 - y^2"),
        ("[t] [x = t^2, y = t^3 - t]", {}, "x*(x - 1)^2 - y^2"),
        ("{x == t^2, y == t^3}", {}, "x^3 - y^2"),
        ("A cuspidal cubic\nx(t) = a t^2; y(t) = x(t) t", {}, "x^3 - a*y^2"),
        ("[t] [a*t^2, t^3]", {"constants": "a", "names": "x,y"}, "x^3 - a^3*y^2"),
        ("eliminate x  # the root\nx^3 + p*x + q = 0\n3x^2 + p = 0", {}, "4*p^3 + 27*q^2"),
        ("x^2 + b*x + c, 2x + b", {"keep": "b,c"}, "b^2 - 4*c"),
        ("[x,y] [x^2 + y^2 - 1, x*y]", {"keep": "x"}, "x^3 - x"),
        ("(t - x)^3 = 0, t = y", {"eliminate": "t"}, "x - y"),
        ("t*x = 0, t*y = 0, (t - 1)*(x - y - 1) = 0", {"eliminate": "t"}, "x - y - 1"),
        ("x*(y - 2)*(x - t) = 0, t^2 = y", {"eliminate": "t"}, "x*(y - 2)*(x^2 - y)"),
        ("x*y*(x - y) = 0", {"keep": "x,y"}, "x*y*(x - y)"),
        ("t*x = t*y, t*x^2 = t, t != 0, x ≠ 1", {"keep": "x"}, "x + 1"),
        ("t*(x - 1)/t = 0, y*t = 0", {"keep": "y"}, "y"),
        ("(x - 1)*s = 0, (x - y)*(s - 1) = 0, u*s = s", {"eliminate": "s,u"}, "(x - 1)*(x - y)"),
        ({x: a * t**2, y: t**3}, {"constants": [a]}, "x^3 - a^3*y^2"),
        ([sympy.Eq(x * t, 1), sympy.Eq(y, t**2), sympy.Ne(t, 2)], {"eliminate": t}, "x^2*y - 1"),
    ],
)
def test_known_projections(text, options, expected):
    assert_same(tb.implicit_equation(text, **options), expected)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("x = a*t, y = b*t^2", {}, 'x, y, a, t, b; add, for example, eliminate="t"'),
        ("[t] [a*t, t^2]", {}, "column 6: a is not a declared.*constants="),
        ("x*t = y", {"eliminate": "t"}, "dense.*no relation"),
        ("x*t = 1, x = 0", {"eliminate": "t"}, "no solution"),
        ("x^2 = t, y^2 = t, z^2 = t", {"eliminate": "t"}, "codimension 2; `implicit_ideal`"),
        ("x = t, y = t^2", {"eliminate": "u"}, "u does not occur"),
        ("x = t, y = t^2", {"eliminate": "t", "keep": "t"}, "cannot both"),
        ("x = u*v, y = uv + u, z = v", {}, "uv is ambiguous"),
        ("x^2 - t\n-y + t", {"eliminate": "t"}, "line 2.*may go on with the one above"),
        ("x^2 = t, y = t", {"eliminate": "t", "certify": True}, "has none"),
        ("[t^2, t^3]", {}, r"in front, as in \[t\]"),
        ("R.<x,y> = QQ[]\nx^2 - y", {}, 'if all stay, pass keep="x,y"'),
    ],
)
def test_refusals_name_the_remedy(text, options, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.implicit_equation(text, **options)


def special_system(rng):
    """Reducible, non-reduced, overdetermined, with base points or spare unknowns, and with coefficients ±1."""
    kept, gone = list("xyz"[: rng.randint(1, 3)]), list("st"[: rng.randint(1, 2)])

    def polynomial(terms=3, degree=2):
        return sparse_polynomial(rng, kept + 2 * gone, terms, degree)

    equations = [polynomial(rng.randint(2, 4)) for _ in range(len(gone) + 1)]
    for _ in range(rng.randint(0, 2)):
        k, other = rng.randrange(len(equations)), rng.choice(equations)
        equations += [f"{polynomial(2, 1)}*{equations[k]}+{other}"] * (rng.random() < 0.2)
        factor = rng.choice([polynomial(2, 1), equations[k], rng.choice(kept + gone), "1"])
        for j in {k, rng.randrange(len(equations))}:
            equations[j] = f"({equations[j]})*{factor}" if len(equations[j]) < 90 else equations[j]
    return kept, gone, equations, polynomial(2, 1) if rng.random() < 0.3 else "1"


@pytest.mark.parametrize("seed", seeds(80))
def test_special_systems_against_singular(seed):
    rng = Random(seed)
    kept, gone, equations, nonzero = special_system(rng)
    p = rng.choice([0, 0, 0, 2, 3, 32003])
    script = f"ring r = {p}, (w,{','.join(gone + kept)}), (dp({len(gone) + 1}),dp({len(kept)}));"
    script += (
        f"ideal J = simplify(nselect(slimgb(ideal({','.join(equations)}, w*{nonzero}-1)), 1..{len(gone) + 1}), 2);"
    )
    script += "poly g = 0; for (int i = 1; i <= ncols(J); i++) { g = gcd(g, J[i]); }"
    script += "if (deg(g) > 0) { ideal F = factorize(g, 1); g = 1; for (i = 1; i <= size(F); i++) { g = g*F[i]; } }"
    text = f"[{','.join(gone + kept)}] [{', '.join(equations)}, {nonzero} != 0]"
    try:
        ours = tb.implicit_equation(text, keep=kept, modulus=p or None)
    except tb.InputError as error:
        cause = "no relation", "no solution", "codimension"
        assert cause[int(singular(script + "(g != 0) + (deg(J[1]) > 0) + 9*(deg(g) > 0);"))] in str(error)
    else:
        assert singular(script + f"poly f = {ours}; g != 0 and f*leadcoef(g) == g*leadcoef(f);") == "1"


@pytest.mark.parametrize(
    ("points", "n_terms"),
    [([[k] for k in range(5)], 16), ([[k] for k in range(8)], 1103), (list(product((0, 1), repeat=3)), 12)],
)
def test_discriminants_have_the_published_number_of_terms(points, n_terms):
    """Those of the quartic and the septic (OEIS A007878), and Cayley's hyperdeterminant."""
    assert len(tb.discriminant(points, certify=n_terms < 100).terms) == n_terms


def test_the_resultant_of_three_conics_has_21894_terms():
    conic = [(i, j) for i in range(3) for j in range(3 - i)]
    assert len(tb.resultant([conic] * 3).terms) == 21894


def test_resultants_against_sympy():
    c = sympy.symbols("y1:8")
    f, g = c[0] + c[1] * x + c[2] * x**3, c[3] + c[4] * x + c[5] * x**2 + c[6] * x**4
    assert_same(tb.resultant("[x] [1 + x + x^3, 1 + x + x^2 + x^4]"), str(sympy.resultant(f, g, x)))
    for text, first, second in [
        ("[t] [1 + 2t + 3t^3, 1 + t/2 - 7t^2]", x + 2 * t + 3 * t**3, y + t / 2 - 7 * t**2),
        ("[t] [1 + t^2 + t^4, 1 + t^2 - 5t^3 + 0.5t]", x + t**2 + t**4, y + t**2 - 5 * t**3 + t / 2),
        ("[t] [1 + 2t + t^2, 1 + 2t + t^2]", x + 2 * t + t**2, y + 2 * t + t**2),  # a square
    ]:
        assert_same(tb.resultant(text, symbolic=[0, 3], names="x,y"), str(sympy.resultant(first, second, t)))


@pytest.mark.parametrize("seed", seeds(8))
def test_each_polynomial_has_the_predicted_polytope(seed):
    rng = Random(seed)
    grid = list(product(range(3), repeat=2))
    points = [(0, 0), (2, 1), (1, 2), *rng.sample(sorted(set(grid) - {(0, 0), (2, 1), (1, 2)}), 3)]
    assert tb.discriminant(points).newton_polytope == tb.discriminant_polytope(points)
    family = [[(0, 0), rng.choice([(1, 0), (2, 1)]), rng.choice([(0, 1), (1, 2), (1, 1)])] for _ in range(3)]
    assert tb.resultant(family, modulus=32003).newton_polytope == tb.resultant_polytope(family)
    text, symbolic = system(2, [typed(support, rng) for support in family]), rng.sample(range(9), 3)
    assert tb.resultant(text, symbolic=symbolic).newton_polytope == tb.resultant_polytope(
        text, symbolic=symbolic, generic=True
    )
    simplex = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    first, second = (
        system(3, [typed(sorted({*simplex, *more}), rng) for more in supports(rng, 2, 3, 1, 0, 1)]) for _ in range(2)
    )
    matrix = [[1, 0, rng.randint(-1, 2)], [0, 1, rng.randint(-1, 1)]]
    assert tb.eliminant(first, matrix).newton_polytope == tb.eliminate(first, matrix)
    assert tb.hadamard_equation(first, second).newton_polytope == tb.hadamard_product(first, second)


def test_a_resultant_of_essential_supports_and_a_defective_discriminant():
    assert str(tb.resultant("[x,y] [1 + y + x, 1 + x, 1 + x]", names=list("abcdefg"))) == "d*g - e*f"
    for points in ([(0, 0), (1, 0), (2, 0), (0, 1)], [(i, int(j == 1), int(j == 2)) for i in (0, 1) for j in range(3)]):
        with pytest.raises(tb.InputError, match="defective"):
            tb.discriminant(points)


def test_the_command_line():
    curve = "[t,x,y] [x - t^2, y - t^3]"
    assert run("eliminate", "-", "--keep", "x,y", "--polynomial", stdin=curve).stdout == "x^3 - y^2\n"
    assert "\n1 3 0\n" in run("eliminate", "-", "--keep", "x,y", stdin=curve).stdout
    assert run("eliminate", "-", "-q", EXAMPLES / "two-cubes.matrix", stdin=curve).returncode == 0
    for arguments, stdin, cause in [
        ("eliminate -", curve, "either a MAP"),
        ("resultant - --modulus 5", curve, "--modulus has no meaning without --polynomial"),
        ("resultant - --polynomial --show volume", curve, "--show has no meaning with"),
        ("resultant -", "[x] [a*x + b, c*x + d]", "--polynomial --names"),
        ("resultant -", "[x,a,b] [a*x + 1, b*x + 1]", "--polynomial --names"),
        ("discriminant -", "a*x^2 + b*x + c", "--polynomial --names"),
        ("discriminant -", "[x,a,b,c] [a*x^2 + b*x + c]", "--polynomial --names"),
        ("equation x=t,y=t^2", "", "echo 'x=t,y=t^2' |"),
    ]:
        result = run(*arguments.split(), stdin=stdin)
        assert result.returncode == 2 and cause in result.stderr, result.stderr


def test_a_modulus_where_the_answer_is_no_reduction():
    """Over Q the system has no solution. Modulo 3 its two equations are one."""
    assert str(tb.implicit_equation("x*y = 1, x*y = 4", keep="x,y", modulus=3)) == "x*y + 2"
