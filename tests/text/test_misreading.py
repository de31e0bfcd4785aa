"""Texts that invite a wrong reading. Each gets the answer that follows from it by hand, or a refusal at its place."""

import warnings

import pytest

import trim_bridge as tb
from helpers import assert_same, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CUSP = "x^3 - y^2"

READ = {
    "labels after": ("x = t^2  (1)\ny = t^3  (2)", CUSP),
    "labels before": ("(1) x = t^2\n(2.3) y = t^3", CUSP),
    "labels after commas": ("x = t^2, (1)\ny = t^3. (2)", CUSP),
    "a tuple": ("(x, y) = (t^2, t^3)", CUSP),
    "a product that is a whole item": ("[a,b] [ab, a, b]", "y1 - y2*y3"),
    "a range": ("x = t^2, y = t^3, 0 <= t <= 1", CUSP),
    "an interval": ("x = t^2, y = t^3, t ∈ [0, 1]", CUSP),
    "a line that goes on": ("x = t^2\ny = t^3\n  + 1", "x^3 - (y - 1)^2"),
    "LaTeX's tags": (r"\begin{align} x &= t^2 \tag{1} \\ y &= t^3 \label{b} \end{align}", CUSP),
    "LaTeX's second derivative": (r"$\frac{d^2x}{dt^2} = -x$, $y = x$", "y_0 + y_2"),
    "Singular's whole monomials": ("ring r = 0,(t,x,y),dp; ideal I = x - 2t^2, y - t; eliminate(I, t);", "x - 4*y^2"),
    "Singular's whole fractions": ("ring r = 0,(t,x,y),dp; ideal I = x - 2/3^2*t, y - t; eliminate(I,t);", "9*x - 4*y"),
    "Singular in order": (
        "ring r = 0,(t,x,y),dp; poly f = t2; ideal I = x - f, y - t3; f = t; eliminate(I, t);",
        CUSP,
    ),
    "Singular's dialogue": (
        "> ring r = 0,(t,x,y),dp;\n> ideal I = x - t2, y - t3;\n> eliminate(I, t);\n_[1]=x3-y2\n",
        CUSP,
    ),
    "Singular's kernel": (
        "ring s = 0,(x,y),dp; ring r = 0,t,dp; map f = s, t2, t3; ideal z = 0; setring s; preimage(r, f, z);",
        CUSP,
    ),
    "Singular's parameters": ("ring r = (0,a),(t,x,y),dp; ideal I = a*(x - t2), y - a*t; eliminate(I,t);", "a^2*x-y^2"),
    "Macaulay2's derivative": ("R = QQ[t,x,y]; I = ideal(x - diff(t, t^3), y - t); eliminate(t, I)", "x - 3*y^2"),
    "Macaulay2's kernel": ("R = QQ[t]; S = QQ[x,y]; ker map(R, S, {t^2, t^3})", CUSP),
    "Macaulay2's dialogue": (
        "i1 : R = QQ[t,x,y]\n\no1 = R\n\no1 : PolynomialRing\n\ni2 : eliminate(t, ideal(x-t^2, y-t^3))\n\n"
        "            3    2\no2 = ideal(x  - y )\n\no2 : Ideal of R\n",
        CUSP,
    ),
    "Sage's dialogue": (
        "sage: R.<t,x,y> = QQ[]\nsage: I = R.ideal(x - t^2, y - t^3)\nsage: I.elimination_ideal([t])\n"
        "Ideal (x^3 - y^2) of Multivariate Polynomial Ring in t, x, y over Rational Field\n",
        CUSP,
    ),
    "Sage's resultant": ("R.<t,x,y> = QQ[]\nf = x - t^2\nf.resultant(y - t^3, t)", CUSP),
    "Sage's kernel": ("R.<t> = QQ[]\nS.<x,y> = QQ[]\nS.hom([t^2, t^3], R).kernel()", CUSP),
    "Mathematica's Clear": ("a = 2; Clear[a]; Eliminate[{x == a t, y == t}, t]", "x - a*y"),
    "Mathematica's late values": ("f := a t; a = 2; a = 3; Eliminate[{x == f, y == t}, t]", "x - 3*y"),
    "Mathematica's dialogue": ("In[1]:= Eliminate[{x == t^2, y == t^3}, t]\n\nOut[1]= y^2 == x^3\n", CUSP),
    "Mathematica's resultant": ("Resultant[x - t^2, y - t^3, t]", CUSP),
    "Mathematica's named list": ("eqs = {x == t^2, y == t^3};\nGroebnerBasis[eqs, {x, y}, {t}]", CUSP),
    "Maple's resultant": ("f := x - t^2: g := y - t^3: resultant(f, g, t);", CUSP),
    "Maple's dialogue": ("> f := x - t^2;\n      f := -t^2 + x\n> eliminate({f, y - t^3}, t);\n", CUSP),
    "MATLAB's blanks": ("syms t x y\neliminate([x-t^2 y-t^3], t)", CUSP),
    "MATLAB's comment": ("syms t x y\na = 1;\n%{\na = 2;\n%}\neliminate([x == a*t^2, y == t^3], t)", CUSP),
    "Julia's divisor": ("@var t x y\nSystem([x - 1/2(t + 1), y - t])\neliminate t", "2*x*(y + 1) - 1"),
    "OSCAR": (
        'R, (t, x, y) = polynomial_ring(QQ, ["t", "x", "y"])\nI = ideal(R, [x - t^2, y - t^3])\neliminate(I, [t])',
        CUSP,
    ),
    "msolve's names": ("_t,x[1],y\n0\nx[1] - _t^2,\ny - _t^3\neliminate _t", "x_1^3 - y^2"),
}


@pytest.mark.parametrize("text, expected", READ.values(), ids=READ)
def test_it_is_read_as_its_author_means_it(text, expected):
    assert_same(tb.implicit_equation(text), expected)


@pytest.mark.parametrize(
    "text, place",
    [
        ("x = t^2, y = ln t", "1, column 14"),
        ("x = t^2, y = t^3 (cusp)", "1, column 19"),
        ("x = t^2 cm, y = t^3", "1, column 9"),
        ("x = t^2\ny = t^3 [m]", "2, column 9"),
        ("x = t + 1i, y = t", "1, column 10"),
        ("x = 0,5*t, y = t", "1, column 6"),
        ("x = 2 1/2 + t, y = t", "1, column 7"),
        ("x = sin t/2, y = cos t", "1, column 5"),
        ("1. x = t^2\n2. y = t^3", "1, column 1"),
        (r"$x = 2\frac{1}{2} + t$, $y = t$", "1, column"),
        (r"$x = \sin \omega t$, $y = t$", "1, column"),
        (r"$x = t^23$, $y = t$", "1, column 7"),
        (r"$x = 3 / 2 t$, $y = t$", "1, column 12"),
        (r"$x = t \text{ cm}$, $y = t$", "1, column"),
        ("ring r = 0,(t,x,y),dp;\nideal I = x - (t2 + 1)/t, y - t; eliminate(I, t);", "2, column 23"),
        ("ring r = 0,(t,x,y),ds; ideal I = x - t2, y - t; eliminate(I, t);", "1, column 20"),
        ("R = QQ[t,x,y]\nI = ideal(x - (t^2 + 1)//t, y - t); eliminate(t, I)", "2, column 24"),
        ("R.<t,x,y> = QQ[]\nI = R.ideal(x - 1//t, y - t)\nI.elimination_ideal([t])", "2, column 18"),
        ("R.<t,x,y> = QQ[]\nfor k in range(3): f = t^k\nR.ideal(x - f, y - t)", "2, column 1"),
        ("f = Mod[t, 2];\nEliminate[{x == f, y == t}, t]", "1, column 5"),
    ],
)
def test_it_is_refused_at_its_place(text, place):
    with pytest.raises(tb.InputError, match=f"line {place}"):
        tb.implicit_equation(text, eliminate="t")


@pytest.mark.parametrize(
    "text",
    [
        "Eliminate[{x == CubeRoot[-t], y == CubeRoot[t]}, t]",
        "eliminate({x = surd(-t, 3), y = surd(t, 3)}, t);",
        "syms t x y\neliminate([x == nthroot(-t, 3), y == nthroot(t, 3)], t)",
    ],
)
def test_real_roots_are_real(text):
    assert_same(tb.implicit_equation(text, principal=True), "x + y")


@pytest.mark.parametrize(
    "text, expected",
    [
        ("ring r = (0,a),(x,y),dp; ideal I = x2 - a, y - x;", (0, 2)),
        ("ring r = (7,a,b),(x,y,z),dp; ideal I = x2 - a, y3 - b*x;", (1, 6)),
        ("R = (frac(QQ[a]))[x,y]; I = ideal(a*x - 1, a*y^2 - x)", (0, 2)),
        ("R.<x,y,z> = QQ[]\nf = x^2 + y", (2, 2)),
        ("x, y, z = var('x y z')\nx^2 + y == 1", (1, 2)),
        ("Solve[{x^2 + y^2 == r^2, y == m x}, {x, y}]", (0, 2)),
        ("syms x y\nsolve(x^2 + y^2 == 1, y == x^3, x, y)", (0, 6)),
        ("solve({x^2 + y^2 = 1, y = x^3}, {x, y});", (0, 6)),
        ("var('x y')\nsolve([x^2 + y^2 == 1, y == x^3], x, y)", (0, 6)),
        ("using HomotopyContinuation\n@var x y\nF = System([x^2 + y^2 - 1, y - x^3])\nsolve(F)", (0, 6)),
    ],
)
def test_calls_that_solve_and_parameters_of_a_ring(text, expected):
    found = tb.image_degree(text)
    assert (found.dim, found.degree) == expected


def test_a_list_stays_a_map_with_a_warning():
    for text in ("[x,y] [x^2 - 1, y^2 - 1]", "f1 = x^2 - 1\nf2 = y^2 - 1\nf3 = x*y - 1"):
        with pytest.warns(UserWarning, match="write each as ... = 0"):
            assert tb.image_degree(text).dim == 2


def test_the_note_shows_the_problem_as_read():
    done = run("equation", "-", stdin="x = 2t^2 (1)\ny = t^3 (2)\n0 < t < 1\n")
    assert "without the numbers of its equations" in done.stderr and "\n  x = 2*t^2\n  y = t^3\n" in done.stderr
    assert "does not count" in done.stderr
    assert run("equation", "-", stdin="x = 2t^2\ny = t^3\n").stderr == ""


def test_the_syntax_can_be_named():
    text = "x = 1/2(t + 1)\ny = t\n"
    assert run("equation", "-", stdin=text).stdout == "2*x - y - 1\n"
    assert run("equation", "-", "--syntax", "julia", stdin=text).stdout == "2*x*y + 2*x - 1\n"
    assert "invalid choice" in run("equation", "-", "--syntax", "lisp", stdin=text).stderr


@pytest.mark.parametrize(
    "text",
    [
        "x*y + z + 1 = 0, x*z + y = -1, y*z + x + 1 = 0",
        "ring r = 0,(x,y,z),dp; ideal I = xy + z + 1, xz + y + 1, yz + x + 1;",
        "Solve[{x y + z + 1 == 0, x z + y + 1 == 0, y z + x + 1 == 0}, {x, y, z}]",
    ],
)
def test_the_commands_for_supports_take_the_same_forms(text):
    with warnings.catch_warnings(action="error"):
        assert tb.mixed_volume(text) == 5
    assert tb.implicitize("x = t^2 + 1, y = t^3 + 1") == tb.implicitize("[t] [t^2 + 1, t^3 + 1]")
