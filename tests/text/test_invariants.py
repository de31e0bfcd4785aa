"""Two properties that need no list of traps, over all texts of this project; and what the five invariants give."""

import re
import warnings
from random import Random

import pytest
from corpus import readable_texts, reading

import trim_bridge as tb
from helpers import ROOT, run, seeds
from trim_bridge._cli.arguments import COMMANDS, flags_of
from trim_bridge._core import options

# What a change may leave without effect: comments, labels, titles, and LaTeX's layout.
SKIPPED = re.compile(
    r"(?m)(?:#|%|//|-- ).*|/\*[\s\S]*?\*/|\([A-Z.]*[\d.]+[a-z]?\)|^[^=+*^\n]*[A-Za-z]{3}[^=+*^\n]*$|^[ \t]*\d+[.)] "
    r"|\\(?:begin|end|label|tag|hspace)\*?(?:\{[^{}]*\})+|\\\\\[.*?\]|^```.*|(?<=\})\s*\{\(.*"
)
BEFORE = ["(1) ", "(a) ", "[1] ", "1. ", "2) ", "a) ", "• ", "* ", "Note ", "first: ", "7, ", "7 "]
AFTER = [" (1)", " (3-14)", " --- (1)", " — circle", " circle", ", circle", " 7", ", 7", " [2]", " (cusp)", "\t(b)"]


def is_the_same(first, second):
    return first[1:] == second[1:]


@pytest.mark.parametrize("seed", seeds(2))
def test_changing_a_number_or_a_name_changes_the_problem(seed):
    rng, texts = Random(seed), readable_texts()
    assert len(texts) > 400
    for text, read in texts:
        skipped = {k for match in SKIPPED.finditer(text) for k in range(*match.span())}
        parts = [
            match for match in re.finditer(r"(?<![\\\w])(?:\d+|[^\W\d_]\w*)", text) if match.start() not in skipped
        ]
        for part in rng.sample(parts, min(3, len(parts))):
            new = str(int(part[0]) + 1) if part[0].isdecimal() else "ж"
            changed, _ = reading(other := text[: part.start()] + new + text[part.end() :])
            assert changed is None or not is_the_same(changed, read), other


@pytest.mark.parametrize("seed", seeds(2))
def test_a_stray_mark_gives_the_same_problem_or_a_refusal(seed):
    """A number before a line may be a true factor, as in 7 x = 1. Where it is read so, there is a warning."""
    rng = Random(seed)
    for text, read in readable_texts():
        lines = text.split("\n")
        for _ in range(4):
            k, mark = rng.choice([k for k, line in enumerate(lines) if line.strip()]), rng.choice(BEFORE + AFTER)
            line = mark + lines[k] if mark in BEFORE else lines[k] + mark
            changed, warned = reading(other := "\n".join([*lines[:k], line, *lines[k + 1 :]]))
            is_factor = mark == "7 " and (warned or re.search(r"\d [\w\\]", text) or "[" in text or read[0] != "plain")
            is_factor = is_factor or (mark == "* " and k > 0)  # the line goes on with a product
            is_inside_a_list = "," in mark and re.search(r"[\[{(]", text) and "\n" in text.strip()
            if changed and re.match(r"\s*(eliminate|keep|constants|inputs)\b", line) and mark.endswith("circle"):
                continue  # one more name in such a line, which is refused later if it does not occur
            is_factor = is_factor or (line.startswith("Note (") and warned) or re.match(r"7 +[-+] ", line)
            is_factor = is_factor or (read[0] == "matrix" and len(read[1]) == 1)  # one row may have any length
            assert changed is None or is_the_same(changed, read) or is_factor or is_inside_a_list, line


def solutions(text):
    return [solution.values for solution in tb.solve(text, digits=3)]


CIRCLE_AND_LINE = [("-3", "-4"), ("4", "3")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^2 + y^2 = 25\nx - y = 1\nx, y > 0", [("4", "3")]),
        ("x^2 = x, y^2 = y, x, y != 0", [("1", "1")]),
        ("x^2 = 1 and y = 2 where x > 0", [("1", "2")]),
        ("p_{1}p_{2} = 6, p_1 = 2", [("2", "3")]),
        ("x_1x_2 = 6, x_1 = 2", [("2", "3")]),
        ("x₁x₂ - 6 = 0, x₁ = 2", [("2", "3")]),
        (r"$x + y = 1{,}000$, $x - y = 1\,200$", [("1100", "-100")]),
        (r"\left\{\begin{matrix} x^2 + y^2 = 25 \\ x - y = 1 \end{matrix}\right.", CIRCLE_AND_LINE),
        ("- $x^2 + y^2 = 25$\n- $x - y = 1$", CIRCLE_AND_LINE),
        (
            "import sympy as sp\nx, y = sp.symbols('x y')\nprint('roots', sp.solve([x**2 + y**2 - 25, sp.Eq(x - "
            "y, 1)], (x, y), dict=True))",
            CIRCLE_AND_LINE,
        ),
        (
            ">>> from sympy.abc import x, y\n>>> solve([x**2 + y**2 - 25,\n... x - y - 1], x, y)\n[(-3, -4), (4, 3)]",
            CIRCLE_AND_LINE,
        ),
        ("x = Symbol('x', positive=True)\nsolveset(x**2 - Rational(1, 4), x, domain=S.Reals)", [("1/2",)]),
        ("x1, x2 = symbols('x1:3', integer=True)\nsolve([(2*x1 - 1)*(x1 - 3), x2 - x1])", [("3", "3")]),
        ("syms x positive\nsolve(x^2 == 4, x, 'Real', true)", [("2",)]),
        ("var('x')\nassume(x < 0)\nsolve(x^2 == 4, x)", [("-2",)]),
        ("@variables y x\nsymbolic_solve([x - 1, y - 2])", [("2", "1")]),
        ("ring r = 0,x,dp; ideal I = x - 1; ring s = 0,x,dp; ideal I = x - 2; setring r; std(I);", [("1",)]),
        ("2\nx(1) - 4;\nx(2) - x(1) - 1;", [("4", "5")]),
        ("x(1)\tx(2)\n0\nx(1)-4,\nx(2)-5", [("4", "5")]),
    ],
)
def test_what_has_one_plain_meaning_is_read(text, expected):
    assert solutions(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x^3 = x, x != 0, 1", "a number alone"),
        ("x = 1, y + 1", "has no ="),
        ("x^2 = x, y^2 = y, 0 <= x, y <= 1", "for each name"),
        ("xz = y^2, x + z = 1", "x\\*z"),
        ("speed - 1 = 0", "1\\*speed"),
        ("log(x) = 1", "log is not one of"),
        ("x = +-2", "two signs"),
        ("x = 2 — roughly", "long dash"),
        ("x = y (3-14), y = 1", "label"),
        ("d + 2e+3f = 6", "ambiguous"),
        ("mod 7\nx^2 = 2", "line 1"),
        ("x != 0\n[x] [x^2 - x]", "above the list"),
        (r"$x = 1{,}234$", "ambiguous"),
        ("syms x\nvpasolve(x^2 == 4, x, 3)", "starting guess"),
        ("x = symbols('x', even=True)\nsolve(x - 1)", "assumption even"),
        ("x = symbols('x')\nsolve(x == 1)", "Eq"),
        ("ring r = 0,(x,y),(a(-1,-1),dp); ideal I = x, y;", "global order"),
        ("variable_group x;\nfunction f;\nf = x - 1;", "Bertini"),
        ("R<x> := PolynomialRing(Rationals());", "Magma"),
    ],
)
def test_what_has_not_is_refused_with_its_cause(text, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.solve(text)


SQUARE = ((0, 0), (0, 2), (2, 0), (2, 2))


@pytest.mark.parametrize(
    "text",
    [
        "(0; 0), (2; 0), (0; 2), (2; 2)",
        "Corners of a square\nx,y\n0,0\n2,0\n0,2\n2,2",
        "P = transpose matrix {{0,0},{2,0},{0,2},{2,2}}",
        r"\begin{pmatrix} 0 & 0 \\ 2 & 0 \\ 0 & 2 \\ 2 & 2 \end{pmatrix}",
        "2 4\n0 2 0 2\n0 0 2 2",
        "[[0,0,1],[2,0,1],[0,2,1],[2,2,1]]\n[[1,0,3,2]]",
        "* a square\nV-representation\nbegin\n4 3 integer\n1 0 0\n1 2 0\n1 0 2\n1 2 2\nend",
    ],
)
def test_points_as_programs_save_them(text):
    assert tb.fiber_polytope(text, [[1, 0]]) == tb.fiber_polytope(SQUARE, [[1, 0]])


@pytest.mark.parametrize(
    "text",
    [
        "The points are (0,0),\n(2,0),\n(0,2)",
        "id,x,y\n1,0,0\n2,2,0\n3,0,2",
        "3 2\n0 0\n2 0\n0 2",
        "inv([1 0; 0 1; 1 1])",
    ],
)
def test_points_that_would_lose_something_are_refused(text):
    with pytest.raises(tb.InputError, match="line 1"):
        tb.secondary_polytope(text)


def test_each_text_gets_its_own_warning_once():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for text in ["x + I*y + 1", "x + I*y + 1", "x + I*y + 2"]:
            tb.tropical_intersection(text)
    assert len(caught) == 2


def test_reading_loose_statements_is_linear():
    """Passes over the whole text are counted, and not seconds."""
    from trim_bridge._text.reader import read_script
    from trim_bridge._text.source import Source

    class Counting(str):
        n_scans = 0

        def count(self, *arguments):
            Counting.n_scans += 1
            return super().count(*arguments)

    text = "R = QQ[x];\n" + "".join(f"f{k} = x + {k};\n" for k in range(2000)) + "I = ideal(x - 1)"
    with pytest.warns(UserWarning, match="left out"):
        read_script(Source("input", Counting(text)))
    assert Counting.n_scans <= 10


@pytest.mark.parametrize("command", COMMANDS)
def test_each_flag_in_a_message_exists_on_its_command(command, monkeypatch):
    """Every remedy in the source is put through the command's filter. One about another command names that command."""
    monkeypatch.setattr(options, "command_flags", flags := flags_of(command))
    source = "".join(path.read_text() for path in (ROOT / "trim_bridge").rglob("*.py"))
    remedies = set(re.findall(r'[:;] ([^"\n;{}]*--[a-z][^"\n;{}]*)', source))
    assert len(remedies) > 30
    for remedy in remedies:
        if not re.search(r"`[a-z]", remedy):
            assert set(re.findall(r"(?<![\w-])--([a-z][a-z-]*)", options.for_the_caller(f"cause; {remedy}"))) <= flags


def test_plot_advises_a_line_in_place_of_a_flag_that_it_lacks(in_tmp):
    message = run("plot", "-", "-o", "a.png", stdin="x^2 + y^2 = radius").stderr
    assert "a line `constants ...`" in message and "--constants" not in message


def test_a_sum_may_start_with_a_number():
    assert solutions("1 + x - y\n2 - x - x*y + 6") == solutions("x + 1 - y, 8 - x - x*y") != []
    for numbered in ("1 x + y = 3\n2 x - y = 1", "1 -x + y = 3\n2 x + y = 1", "[2] x = 1"):
        with pytest.raises(tb.InputError, match="ambiguous"):
            tb.solve(numbered)
