"""Seeded short programs in other languages, with their traps, and how to have each program itself run them.

Every program gives a value to f, from the variables a and b. The real program prints f at POINT.
"""

import re
import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

POINT = {"a": 3, "b": 7}
OTHERS = Path(__file__).parent.parent.parent / ".venv-programs" / "bin"


class Language(NamedTuple):
    """``problem`` is our input, and ``job`` the program's. In both, BODY stands for the statements."""

    problem: str
    job: str
    command: list
    operators: list
    atoms: list
    assignment: str = "{} = {};"
    first_assignment: str | None = None
    comments: tuple = ()
    more_statements: Callable | None = None
    opening: str = ""


def formula(rng, language, names, depth=3):
    """Operands and operators in a row, with few brackets, so that the precedences decide."""

    def operand():
        sign = rng.choice(["", "", "", "", "", "-", "+"])
        if depth and rng.random() < 0.25:
            text = f"({formula(rng, language, names, depth - 1)})"
        else:
            text = rng.choice([*names, *names, "2", "3", "5", rng.choice(language.atoms)])
        for _ in range(rng.choice([0] * 12 + [1, 1, 2])):
            text += rng.choice(["^2", "^2", "^3", " ^ 2"] * 2 + ["^-1", "^(-2)"])
        return sign + text

    text = operand()
    for _ in range(rng.randint(0, 2)):
        text += rng.choice([*language.operators, "+", " - ", "*", " + "]) + operand()
    return text


def body(rng, language):
    names, lines = ["a", "b"], []
    for name in [*rng.choices("pq", k=rng.randint(0, 2)), "f"]:
        pattern = language.assignment if name in names else language.first_assignment or language.assignment
        if language.more_statements and rng.random() < 0.3:
            lines.append(language.more_statements(rng, name, partial(formula, rng, language, names, 1)))
        else:
            lines.append(pattern.format(name, formula(rng, language, names)))
        if rng.random() < 0.2:
            lines.append(rng.choice(language.comments).replace("CODE", language.assignment.format(name, "1")))
        names = [*names, name]
    return "\n".join(lines)


def _mathematica_statement(rng, name, more):
    return rng.choice(
        [
            f"c = 2; {name} = c*({more()}); c = 5;",
            f"c = 2; g := c*({more()}); c = 5; {name} = g;",
            f"c = 2; Clear[c]; g = c + {more()}; c = 4; {name} = g; Clear[c, g];",
            f"h[a_] := {more()}; {name} = h[b + 1];",
            f"{name} = D[{more()}, a];",
            f"{name} = {more()} /. a -> 2 b;",
            f"{name} = {more()}\n - b;",
        ]
    )


def _matlab_statement(rng, name, more):
    gap = rng.choice([" ", " ", ", ", " - ", " -", " +", " + "])
    return rng.choice([f"{name} = det([{more()}{gap}{more()}; 2 b]);", f"{name} = {more()} ...\n - {more()};"])


def _julia_statement(rng, name, more):
    gap = rng.choice([" ", " - ", " -"])
    return rng.choice([f"v = [{more()}{gap}{more()} b]; {name} = v[2]", f"{name} = {more()} -\n {more()}"])


def _macaulay2_statement(rng, name, more):
    return rng.choice([f"{name} = diff(a, a*({more()}));", f"v = {{{more()}, {more()}}}; {name} = v_1;"])


_SAGE_OPENING = """
import sys, unittest.mock
sys.modules["sage.repl.load"] = unittest.mock.Mock()  # the preparser imports it, and it needs all of Sage
from sage.repl.preparse import preparse
from fractions import Fraction
def run(k, text):
    names = dict(Integer=Fraction, RealNumber=Fraction, a=Fraction(3), b=Fraction(7))
    try:
        exec("\\n".join(map(preparse, text.split("\\n"))), names)
        print("value", k, names["f"] if isinstance(names["f"], Fraction) else "inexact")
    except Exception:
        pass
"""
_JULIA_OPENING = """
function run(k, text)
    try
        value = Core.eval(Main, Meta.parseall("let a = big(3)//1, b = big(7)//1\\n$text\\nf\\nend"))
        value isa Real && println("value $k $(Float64(value))")
    catch
    end
end
"""

LANGUAGES = {
    "singular": Language(
        "ring r = 0,(a,b,y),dp;\nBODY\nideal I = y - f;",
        'execute("ring rK = 0,(a,b,y),dp; BODY\nprint(\\"value K \\" + string(subst(f,a,3,b,7)));");',
        ["Singular", "-q", "--no-warn", "FILE"],
        ["/", " / ", " div ", "**2*"],
        ["2a", "3ab", "a2", "ab2", "2/3", "1/2a2", "2/3b", "2a2b", "65536*65536", "diff(a3b, a)"],
        first_assignment="poly {} = {};",
        comments=("// CODE", "/* CODE */"),
    ),
    "macaulay2": Language(
        "R = QQ[a,b,y];\nBODY\nI = ideal(y - f)",
        'try (value "R = QQ[a,b,y];\nBODY\n"; use R; print("value K " | toString sub(f + 0_R, {a => 3, b => 7})));',
        ["M2", "--script", "FILE"],
        ["/", " // ", " / "],
        ["2/3", "(a^2 - b^2)//(a - b)", "7//2", "2*a//2"],
        comments=("-- CODE", "-* CODE *-"),
        more_statements=_macaulay2_statement,
    ),
    "sage": Language(
        "R.<a,b,y> = QQ[]\nBODY\nI = R.ideal(y - f)",
        'run(K, """BODY""")',
        [OTHERS / "python", "FILE"],
        ["/", " / ", "**2*", "**-1*", "^^"],
        ["2/3", "0.5", "1e2", "7//2", "1_0"],
        assignment="{} = {}",
        comments=("# CODE",),
        opening=_SAGE_OPENING,
    ),
    "mathematica": Language(
        "BODY\nSolve[(y - f) (a + b) == 0, y]",
        'Clear[c, f, g, h, p, q]; ToExpression["BODY"]; Print["value K ", InputForm[f /. {a -> 3, b -> 7}]]',
        [OTHERS / "python", "-m", "mathics", "--quiet", "--no-readline", "-f", "FILE"],
        ["/", " ", " ", " / "],
        ["2a", "2/3", "2 b", "1/2 a", "a(b + 1)", "2*^2", "Sqrt[4]", "a/2b"],
        comments=("(* CODE *)", "(* (* nested *) CODE *)"),
        more_statements=_mathematica_statement,
    ),
    "matlab": Language(
        "syms a b y\nBODY\nsolve(y == f, y)",
        'clear; a = 3; b = 7; try eval("BODY"); printf("value K %.17g\\n", f); end',
        ["octave-cli", "--quiet", "FILE"],
        ["/", "./", ".*", " / "] * 3 + ["\\"],
        ["2/3", "0.5", "1e2", "2.^2", "a.^2", "2./b", "1d1"],
        comments=("% CODE", "%{\nCODE\n%}"),
        more_statements=_matlab_statement,
    ),
    "julia": Language(
        "@var a b y\nBODY\nSystem([(y - f)*(a + b)])",
        'run(K, raw"""BODY""")',
        ["julia", "--startup-file=no", "--compile=min", "FILE"],
        ["/", "//", " / "],
        ["2a", "2//3", "1/2a", "2(a + 1)", "1/2(b + 1)", "(a + 1)b", "2^3^2", "0.5", "1e2", "3a^2"],
        assignment="{} = {}",
        comments=("# CODE", "#= CODE =#"),
        more_statements=_julia_statement,
        opening=_JULIA_OPENING,
    ),
}


def values_by_the_program(name, bodies, folder):
    """By the number of each body that the program could run: a Fraction, or a float where it has nothing exact."""
    language = LANGUAGES[name]
    if name == "matlab":
        bodies = [text.replace("\\", "\\\\").replace("\n", "\\n") for text in bodies]
    jobs = [language.job.replace("K", str(k)).replace("BODY", text) for k, text in enumerate(bodies)]
    script = folder / "jobs.m"
    script.write_text("\n".join([language.opening, *jobs, ""]))
    command = [script if part == "FILE" else part for part in language.command]
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    print(done.stderr[-2000:], file=sys.stderr)
    found = re.findall(r"(?m)^value (\d+) (-?[\d.]+(?:/\d+|e[-+]?\d+)?)$", done.stdout)
    return {int(k): float(text) if name in ("matlab", "julia") else Fraction(text) for k, text in found}
