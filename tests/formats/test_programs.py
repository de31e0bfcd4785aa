"""Large equations as input for other programs, and the library beside the caller's own tools."""

import json
import re
import resource
import subprocess
import sys

import pytest

import trim_bridge as tb
from helpers import COMMAND, ROOT


@pytest.fixture(scope="module")
def large():
    return tb.discriminant([[k] for k in range(10)])


def test_pythons_compiler_takes_the_text_for_sage(large):
    ring, _, body = tb.dumps(large, "sage").partition("\n")
    names = dict(zip(large.variables, range(2, 12)))
    exec(body.replace("^", "**"), names)  # noqa: S102 (our own output)
    assert ring.startswith("R.<y1, y2,") and names["F"] == [large(*range(2, 12))]


def test_no_sum_for_macaulay2_and_no_line_for_tex_is_long(large):
    assert max(len(re.findall(" [-+] ", line)) for line in tb.dumps(large, "macaulay2").splitlines()) < 200
    assert max(map(len, tb.dumps(large, "latex").splitlines())) < 100_000


AWKWARD_NAMES = ["zeta", "chi", "Gamma", "order", "local", "_x", "x_x", "order_", "chi_1", "y_1"]


def macaulay2_program():
    typed = " + ".join(f"{k}*{name}" for k, name in enumerate(AWKWARD_NAMES, 1))
    return tb.dumps(tb.implicit_equation(f"{typed} = 0", keep=AWKWARD_NAMES), "macaulay2")


def test_macaulay2_gets_names_that_it_does_not_protect():
    ring = "R = QQ[zeta', chi', Gamma', order', local', x'x, x'x', order'', chi'1, y_1];"
    assert macaulay2_program().splitlines()[0] == ring


@pytest.mark.programs
def test_macaulay2_loads_them(tmp_path):
    (tmp_path / "F.m2").write_text(macaulay2_program() + "print(#terms F_0)")
    assert subprocess.check_output(["M2", "--script", tmp_path / "F.m2"], text=True) == "10\n"


def test_latex_tells_names_apart_and_is_ascii():
    text = tb.dumps(tb.implicit_equation("x1 + 2*x_1 + 3*θ = 0", keep="x1,x_1,θ"), "latex")
    first, second, third = re.split(r" \+ \d *", text.strip())
    assert text.isascii() and first != second and third == r"\theta"


def test_a_tropical_polytope_is_no_polytope():
    document = json.loads((ROOT / "tests" / "polymake" / "points.json").read_text())
    with pytest.raises(tb.InputError, match="tropical::Polytope"):
        tb.loads(json.dumps(document | {"_type": "tropical::Polytope<Min, Rational>"}))


def test_factors_with_long_coefficients():
    found = tb.implicit_equation("(x - 10^12*y)*(x + y) = 0", keep="x,y").factors
    assert set(map(str, found)) == {"x - 1000000000000*y", "x + y"}


def test_a_file_is_read_under_a_cap_on_memory(tmp_path):
    (tmp_path / "cusp").write_text("x = t^2, y = t^3")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1500 * 2**20,) * 2)

    result = subprocess.run([COMMAND, "equation", tmp_path / "cusp"], preexec_fn=cap, capture_output=True, text=True)
    assert result.stdout == "x^3 - y^2\n"


TYPED = """
from fractions import Fraction
from pathlib import Path
import numpy as np
import trim_bridge as tb

f: tb.Equation = tb.implicit_equation(Path("a"), eliminate=["t"], values={"a": Fraction(1, 2)}, jobs=2)
g = tb.implicit_equation(problem=np.array([[0, 0], [1, 2], [2, 0]]), names="x,y")
degree: int = f.degree + g.terms[0][1] + tb.image_degree("x = 1").dim + tb.output_equations("")[0].degree
texts: list[str] = [str(h) for h in tb.implicit_ideal("", max_degree=2).generators]
count: int = len(tb.implicitize("").vertices) + len(tb.tropical_intersection([[(1, 0), (0, 1)]], typed=True).rays)
count += tb.secondary_polytope([(0, 0), (1, 0)]).f_vector[0] + len(tb.secondary_polytope("").triangulations)
count += tb.project(tb.tropical_intersection(""), [[1, 0]]).dim + len(tb.eliminate("", keep="x", fan=True).rays)
tb.plot(f, "a.png", zeros=True, window=(-1, 1))
print(tb.dumps(tb.load("a")), f.scaled(5), f.newton_polytope.facets)
"""


def test_documented_use_passes_a_users_mypy(in_tmp):
    (in_tmp / "script.py").write_text(TYPED)
    result = subprocess.run([sys.executable, "-m", "mypy", "--strict", "script.py"], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
