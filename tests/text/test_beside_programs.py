"""Generated texts get the value that their own program gives them. A refusal passes; another value fails."""

import random
import warnings
from fractions import Fraction

import pytest
import sympy
from program_texts import LANGUAGES, POINT, body, values_by_the_program

import trim_bridge as tb
from helpers import seeds


def our_value(text):
    """Of y at POINT. None if the text is refused, takes a root, or divides by zero there."""
    try:
        with warnings.catch_warnings(action="ignore"):
            equation = tb.implicit_equation(text, keep="y,a,b")
    except tb.InputError:
        return None
    coefficients = [0, 0]
    for exponents, c in equation.terms:
        powers = dict(zip(equation.variables, exponents))
        if powers["y"] > 1:
            return None
        coefficients[powers["y"]] += c * POINT["a"] ** powers["a"] * POINT["b"] ** powers["b"]
    return Fraction(-coefficients[0], coefficients[1]) if coefficients[1] else None


@pytest.mark.parametrize(
    "name", [name if name == "singular" else pytest.param(name, marks=pytest.mark.programs) for name in LANGUAGES]
)
def test_the_program_gives_the_same_value(name, tmp_path):
    language = LANGUAGES[name]
    bodies = [body(random.Random(seed), language) for seed in seeds(600)]
    theirs = values_by_the_program(name, bodies, tmp_path)
    ours = {
        k: our_value(tb.in_syntax(name, language.problem.replace("BODY", bodies[k]) + "\nkeep a, b")) for k in theirs
    }
    compared = [k for k in theirs if ours[k] is not None]
    print(f"{name}: {len(bodies)} texts, {len(theirs)} that it runs, {len(compared)} that we read")
    expected = {k: pytest.approx(x, rel=1e-6) if isinstance(x, float) else x for k, x in theirs.items()}
    assert [(bodies[k], ours[k], theirs[k]) for k in compared if ours[k] != expected[k]] == []
    assert len(compared) > len(bodies) // 5


def expression(rng, depth):
    a, b = sympy.symbols("a b")
    if not depth:
        return rng.choice([a, b, a, b, sympy.Integer(rng.randint(2, 12)), sympy.Rational(rng.randint(1, 9), 4)])
    first, second = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    return rng.choice([first + second, first - second, first * second, first / second, first ** rng.choice([2, 3, -2])])


# What people write in place of what SymPy prints.
VARIANTS = [
    ("", ""),
    (r"\frac", r"\dfrac"),
    (r"\frac", r"\tfrac"),
    (r"\left(", r"\bigl("),
    (r"\left(", "("),
    ("^{2}", "^2"),
    (" + ", r" \; + \; "),
    (" - ", r" \\ &\quad - "),
    ("a b", r"a \, b"),
    ("a b", r"a \times b"),
    (r"\frac{1}{2}", r"\frac12"),
    (r"\frac{1}{4}", r"{1 \over 4}"),
]
FRAMES = ["$y = BODY$", r"\[ y = BODY. \]", r"\begin{align} y &= BODY \tag{2} \end{align}", r"$$y = BODY \quad (1)$$"]


def test_latex_goes_round_through_sympys_printer():
    compared = 0
    for seed in seeds(400):
        rng = random.Random(seed)
        typed = expression(rng, 3) + sympy.Symbol("a") ** 9 * sympy.Symbol("b") ** 7
        text = sympy.latex(typed, mul_symbol=rng.choice([None, None, "dot"]), fold_short_frac=rng.random() < 0.2)
        for old, new in rng.sample(VARIANTS, 3):
            text = text.replace(old, new)
            if old == r"\left(":
                text = text.replace(r"\right)", r"\bigr)" if "big" in new else ")")
        value = our_value(rng.choice(FRAMES).replace("BODY", text) + "\nkeep a, b")
        if value is not None:
            compared += 1
            assert value == typed.subs(POINT), text
    print(f"LaTeX: {compared} that we read")
    assert compared > 350
