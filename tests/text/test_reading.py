"""One likely meaning, or a refusal; other programs' syntax; advice that works; and a seeded fuzz of the reader."""

import logging
import re
import shlex
import sys
from random import Random

import pytest
import sympy

import trim_bridge as tb
from helpers import assert_same, run, seeds
from trim_bridge._api.problem_inputs import Request, typed_problems

NODE = "y^2 - x^3 - x^2"  # the image of (s^2 - 1, s^3 - s)
PROGRAMS = {
    "Singular": [
        'LIB "elim.lib";\nring A = 0, (s,x,y), lp; // a node\n'
        "poly f = x - s2 + 1;\nideal J = f,\n y - s3 + s;\neliminate(J, s);",
        "ring A = 0,(s,x,y),dp;\nideal J = x-s^2+1, y-s^3+s;\nideal K = eliminate(J, s);\nK;",
    ],
    "Macaulay2": [
        "A = QQ[s, x, y, MonomialOrder => Eliminate 1]\nf = x - s^2 + 1 -- first\n"
        "J = ideal(f, y - s^3 + s)\neliminate({s}, J)",
        "A = QQ[s,x,y];\nJ = ideal {x - s^2 + 1, y - s^3 + s};\neliminate(J, s)",
    ],
    "Sage": [
        "A.<s,x,y> = PolynomialRing(QQ)\nJ = A.ideal([x - s**2 + 1, y - s^3 + s])  # a node\nJ.elimination_ideal([s])",
        "sage: A.<s,x,y> = QQ[]\nsage: J = ideal(x - s^2 + 1, y - s^3 + s)\nsage: J.elimination_ideal(s)",
    ],
    "Mathematica": [
        "(* a node *)\neqs = {x == s^2 - 1, y == s (s^2 - 1)};\nEliminate[eqs, s]",
        "GroebnerBasis[{x - s^2 + 1, y - s^3 + s}, {x, y}, {s}]",
    ],
    "Maple": ["restart:\nf := x - s^2 + 1:\ng := y - s^3 + s:\neliminate({f, g}, {s});"],
    "MATLAB": ["syms s\nx = s.^2 - 1; % a node\ny = s.*(s.^2 - 1);"],
    "LaTeX": [r"\begin{align} x &= s^{2} - 1 \\ y &= s \left( s^2 - 1 \right) \end{align}"],
}


@pytest.mark.parametrize(("name", "text"), [(name, text) for name, texts in PROGRAMS.items() for text in texts])
def test_other_programs_syntax(name, text, caplog):
    with caplog.at_level(logging.INFO, "trim_bridge"):
        assert_same(tb.implicit_equation(text), NODE)
    assert name in caplog.text


def test_two_slashes_divide_between_operands_and_else_start_a_comment():
    with pytest.warns(UserWarning, match="division"):
        assert str(tb.implicit_equation("// a parabola\nx = s//3, y = s^2 // the height")) == "9*x^2 - y"


@pytest.mark.parametrize("later", [" # a third of it", " # so x = s/3", " // a third of it", " /* a third of it */"])
def test_a_later_comment_does_not_swallow_an_operand(later):
    with pytest.warns(UserWarning, match="division"):
        assert str(tb.implicit_equation(f"x = s // 3{later}\ny = s^2")) == "9*x^2 - y"
    with pytest.raises(tb.InputError, match="two signs"):
        tb.implicit_equation(f"x = s -- 3{later}\ny = s^2")
    assert str(tb.implicit_equation(f"x = s // coordinate #1 of two{later}\ny = s^2")) == "x^2 - y"
    with pytest.raises(tb.InputError, match="// is ambiguous"):
        tb.implicit_equation(f"x = s // rate{later}\ny = s^2", eliminate="s")


def test_a_word_in_a_later_item_does_not_make_a_comment():
    with pytest.warns(UserWarning, match="division"):
        assert str(tb.implicit_equation("y = s, x = s // 3, x = rate", keep="y,rate")) == "y - 3*rate"


def test_a_ring_gives_the_modulus():
    for text in (
        "s,x,y\n7\nx-s^2,\ny-s-1",
        "ring A = 7,(s,x,y),dp; ideal J = x-s2, y-s-1;",
        "A = ZZ/7[s,x,y]\nideal(x-s^2, y-s-1)",
    ):
        found = tb.implicit_equation(text, eliminate="s")
        assert (str(found), found.modulus) == ("y^2 + 6*x + 5*y + 1", 7)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("ring A = 0,(s,x),dp;\nideal J = x;\nfor (int i = 1; i < 3; i++) { J = J + s; }", 3),
        ("A = QQ[s,x,y]\nJ = saturate(ideal(x - s, y - s), s)\neliminate(s, J)", 2),
        ("A.<s,x,y> = QQ[]\nJ = A.ideal(x - s, y - s).radical()", 2),
    ],
)
def test_loops_and_other_calls_are_refused_at_their_line(text, line):
    with pytest.raises(tb.InputError, match=f"line {line}"):
        tb.implicit_equation(text, eliminate="s")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x = cbrt(s), y = root(s, 2)", "x^3 - y^2"),
        ("x(t) = rate*t, y(t) = theta*t^2", "theta*x^2 - rate^2*y"),
    ],
)
def test_a_text_with_one_meaning_is_read_without_a_warning(text, expected):
    assert_same(tb.implicit_equation(text), expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        ("x(s) = 2as, y(s) = a*s^2", "as"),
        ("x(s) = g(s), y(s) = s^2", "g"),
        ("x(s) = s2 - 1, y(s) = s", "s2"),
        ("x(s) = I*s, y(s) = s^2", "I"),
        ("p' = ap - bpq, q' = bpq, y = p", "ap|bpq"),
    ],
)
def test_a_doubtful_text_is_refused_or_comes_with_a_warning(text, culprit):
    with pytest.raises((tb.InputError, UserWarning), match=rf"\b({culprit})\b"):
        tb.implicit_equation(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x = R*cos(t), y = R*sin(t)", "x^2 + y^2 - R^2"),
        ("x = a*u, y = b*u^2", "b*x^2 - a^2*y"),
        (
            "x = (R + r*cos(u))*cos(v), y = (R + r*cos(u))*sin(v), z = r*sin(u)",
            "(x^2 + y^2 + z^2 + R^2 - r^2)^2 - 4*R^2*(x^2 + y^2)",
        ),
        ("x^2 + y^2 - 1 = 0", "x^2 + y^2 - 1"),
        ("x' = t*x, y = x", None),
    ],
)
def test_following_the_advice_gives_the_answer(text, expected):
    refusal = run("equation", "-", stdin=text).stderr
    flags = shlex.split(re.search(r"--(eliminate|keep|constants) \w[\w,]*\w*", refusal)[0].rstrip(","))
    assert_same(
        tb.loads(run("equation", "-", *flags, "--format", "json", stdin=text).stdout), expected or "y_1 - t*y_0"
    )
    with pytest.raises(tb.InputError) as in_python:
        tb.implicit_equation(text)
    assert f'{flags[0][2:]}="{flags[1]}"' in str(in_python.value) and "--" not in str(in_python.value)


WORDS = [
    *"xyzstab+-*/^(),;=\n '[]{}$#!.\\_²½",
    "**",
    "//",
    "--",
    "==",
    ":=",
    "!=",
    "2",
    "10",
    "0.5",
    "1e3",
    "pi",
    "sin",
    "cos(",
]
WORDS += [
    "sqrt(",
    "let ",
    "set ",
    "keep ",
    "eliminate ",
    "diff(",
    "det(",
    "x = ",
    "y = ",
    "ideal ",
    "ring r = 0,(x,t),dp;",
]
WORDS += ["R = QQ[x,t]", "R.<x,t> = QQ[]", "Eliminate[", "\\frac{", "dx/dt", "@ODEmodel(", "syms t", "(t)", "θ", "I"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", seeds(6))
def test_only_our_errors_come_out_of_the_reader(seed):
    rng, n_read = Random(seed), 0
    samples = [text for texts in PROGRAMS.values() for text in texts] + [
        "x = t^2 + 1, y = cos(2t)/3",
        "x' = a*x, y = x",
    ]
    for _ in range(500):
        parts = re.findall(r"\w+|\W", rng.choice([*samples, *samples[-2:] * 3]))
        for _ in range(rng.randint(1, 3)):
            k = rng.randrange(len(parts) + 1)
            parts[k : k + rng.randint(0, 2)] = rng.choices(WORDS, k=rng.randint(0, 2))
        try:
            n_read += len(typed_problems("".join(parts), Request(), lines_give_values=True).problems)
        except tb.InputError as error:
            assert str(error)
    assert n_read > 10


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["t", "t", "2", "1/3", "0.25", "a", "cos(t)", "sin 2t", "sqrt(t)", "t²"])
    a, b = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    return rng.choice(
        [
            f"{a} + {b}",
            f"{a} - ({b})",
            f"({a})*({b})",
            f"({a})/({b} + 7)",
            f"-({a})^2",
            f"({a})^-1",
            f"diff(t*({a}), t)",
        ]
    )


@pytest.mark.parametrize("seed", seeds(40))
def test_a_problem_printed_as_read_is_the_same_problem(seed, caplog):
    rng = Random(seed)
    f, g = (f"t + {random_formula(rng, 2)}" for _ in range(2))
    programs = [text for texts in PROGRAMS.values() for text in texts]
    forms = [f"x(t) = {f}, y(t) = {g}", f"let F = {f}\neliminate t\nx*F = 1, y = {g}, F != 2", rng.choice(programs)]
    text = rng.choice([*forms, f"constants a\n[t] [{f}, a + {g}]", "m*w'' + w = u(t), y = w^2"])

    def problems(text):
        if "'" in text:  # its states may come in another order
            return tb.output_equations(text)
        return [(problem.names, problem.variety) for problem in typed_problems(text, Request()).problems]

    with caplog.at_level(logging.DEBUG, "trim_bridge"):
        try:
            first = problems(text)
        except tb.InputError as error:
            assert "zero" in str(error)
            return
    (printed,) = (
        message.partition("\n")[2] for message in caplog.messages if message.startswith("the problem as read")
    )
    assert problems(printed) == first


@pytest.mark.parametrize(
    "text_of_length",
    [
        lambda n: "x = t, y = " + " + ".join(f"{k}*t^{k}" for k in range(n)),
        lambda n: "x = t" + "\n" * (10 * n) + "y = t^2",
        lambda n: (
            "ring r = 0,(t,x),dp;\nideal I = x" + "".join(f"\n + t{k + 2}" for k in range(n)) + ";eliminate(I,t);"
        ),
        lambda n: "x = t, y = " + "t + " * n + ")",
    ],
    ids=["a long sum", "blank lines", "Singular", "a late error"],
)
def test_reading_takes_a_linear_number_of_calls(text_of_length):
    def calls(n):
        events = []
        sys.setprofile(lambda *_: events.append(None))
        try:
            typed_problems(text_of_length(n), Request())
        except tb.InputError:
            pass
        finally:
            sys.setprofile(None)
        return len(events)

    calls(5)
    assert calls(1200) < 4.6 * calls(300)


def test_sympy_in_and_out():
    x, y = sympy.symbols("x y", positive=True)
    t = sympy.Symbol("t", real=True)
    coordinates = {x: sympy.pi * t, y: t**2}
    found = tb.implicit_equation(problem=coordinates)
    assert found == tb.implicit_equation(parametrization=coordinates) and found.to_sympy().subs(coordinates) == 0
    assert sympy.factor(tb.implicit_equation([sympy.Eq(x**2, t), sympy.Eq(y**2, t)], keep=[x, y])) == (x - y) * (x + y)
    ideal = tb.implicit_ideal({x: t, y: t**2, sympy.Symbol("z"): t**3})
    assert x**2 - y in ideal.to_sympy() and "x^2 - y" in str(ideal)
    with pytest.raises(tb.InputError, match="f"):
        tb.implicit_equation({x: sympy.Function("f")(t), y: t}, eliminate=[t])
