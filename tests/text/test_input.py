"""Files as people type and save them: the clean file's result, or a message that names the cause."""

import contextlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trim_bridge as tb
from helpers import EXAMPLES
from trim_bridge._text.matrices import parse_matrix
from trim_bridge._text.source import from_bytes, from_text
from trim_bridge._text.supports import parse_system

CLEAN = "[x,y]\n[x^(-2)*y + 3*x*y^2 - 1/2,\n x - y]\n"


def entries(text):
    return parse_system(from_text(text)).entries


@pytest.mark.parametrize(
    "text",
    [
        "[x,y] [x**-2*y + 3*x*y**2 - 0.5, x - y]",
        "[x,y] [x^{-2} y + 3 x y^{2} - .5, x - y]",
        "[x,y] [x⁻²y + 3xy² − 1/2, x – y]",
        "[𝑥,𝑦] [𝑦/𝑥^2 + 3·x×y^2 - 5e-1, x - y]",
        "Q[x,y]\n{x^-2*y + 3*x*y^2 - 1/2, x - y}",
        "Example 3: two curves\n# a comment [z]\n[x, y,];\n[x^-2*y + 3*x*y^2 // more\n - 1/2;\n x - y,];\n",
        "[α,x_1] [x_{1}/α^2 + 3α x_1^2 - 1/2, α - x_1]",
        "[x1,x2] [x₂/x₁² + 3x₁x₂² - 1/2, x1 - x2]",
        "[x,y] [y(x^-2 + 3x*y) + x - x + -1/2, -(y - x)]",
        "[x,\u00a0y]\u200b [x^-2*y + 6/2x y^2 - 1/2, x - y]\x1a",
    ],
)
def test_ways_to_type_one_system(text):
    assert entries(text) == entries(CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_ways_to_save_it(encoding, newline):
    saved = f"# Bézier\n{CLEAN}".replace("\n", newline).encode(encoding)
    assert parse_system(from_bytes(saved, "file")).entries == entries(CLEAN)


def test_a_declared_name_is_never_cut():
    assert entries("[x,y,xy] [xy + x y]")[0].numerator == {(0, 0, 1): 1, (1, 1, 0): 1}


def test_terms_keep_their_order_and_quotients_their_denominator():
    assert list(entries("[x] [x^2 + 1 + x + x^2]")[0].numerator) == [(2,), (0,), (1,)]
    assert entries("[x] [x/(1+x) + 1/(x+1)]")[0] == ({(1,): 1, (0,): 1}, {(0,): 1, (1,): 1})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("[x,x] [x]", "column 4: the variable x is declared twice"),
        ("[x,y]\n[x + 1, x*z]", "line 2, column 11: z is not a declared variable"),
        ("[x,y,xy] [xyx]", r"ambiguous: write xy\*x or x\*y\*x"),
        ("[x,y] [x2 + y]", "x2 is not a declared"),
        ("[x,y] [x 2 + y]", "operator is missing"),
        ("[x,y] [x + 1\n y + 1]", "line 2, column 2: a comma or an operator is missing"),
        ("[x,y] [1/x y]", "ambiguous"),
        ("[x,y] [1/xy]", "ambiguous"),
        ("[x,e] [2e+1]", "ambiguous"),
        ("[x] [x^2^3]", "ambiguous"),
        ("[x] [x^(1/2)]", "must be an integer"),
        ("[x] [x^x]", "integer exponent"),
        ("[x] [1/(x - x)]", "column 7: division by zero"),
        ("[x] [x + 1", r"the bracket \]"),
        ("[x] [(x + 1]", r"closing bracket \)"),
        ("[x] [x] [x]", "nothing after"),
        ("[x] []", "empty"),
        ("[x] [x - x]", "zero"),
        ("[x] [__import__('os')]", "column 17: expected a variable"),
        ("[x] [x\0]", "not a text file"),
        ("[x] [x\ufffd]", "not UTF-8"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, message):
    with pytest.raises(tb.InputError, match=message):
        tb.tropical_intersection(text)


@pytest.mark.parametrize(
    "text",
    [
        "[x,y] [(x+y+1)^1000000000]",
        "[x,y,z] [(x+y+z+1)^200]",
        "[x] [" + "(" * 5000 + "x" + ")" * 5000 + "]",
        "[x] [x^" + "(" * 5000 + "]",
        "[x] [x^" + "9" * 31 + "]",
        "[x] [(x^99999999999999999999)^99999999999999999999]",
        "[x] [9^99999999999 x]",
        "[x] [1e99999999999 x]",
        "[x] [" + "1" * 30000 + "]",
        "[x] [" + "9^9000*" * 100 + "x]",
        "[x] [" + "*".join(f"(1+x^{2**k})" for k in range(12)) + "*(" + "+".join(f"x^{k}" for k in range(1000)) + ")]",
        "[" + ",".join(f"x{i}" for i in range(501)) + "] [1]",
    ],
    ids=lambda text: text[:20],
)
def test_limits(text):
    with pytest.raises(tb.LimitError, match="limit"):
        entries(text)


def test_a_file_past_the_size_limit():
    with pytest.raises(tb.LimitError, match="size limit"):
        tb.implicitize(Path("/dev/zero"))


def test_long_input_below_the_limits():
    assert len(entries("[x,y] [-" + "+".join(f"{i}*x^{i}*y" for i in range(1, 20001)) + "]")[0].numerator) == 20000


@pytest.mark.parametrize(
    "text",
    [
        "LINEAR_MAP\n1 1 -1\n0 1 2\n",
        "My map, 2 by 3\n\nLINEAR_MAP\n 1  1 −1  # first\n\n0 1 2\n\n",
        "1,1,-1\r\n0,1,2\r\n",
        "sep=;\nx;y;z\n1;1;-1;\n;;\n0;1;2;\n",
        '"LINEAR_MAP",,\n"1","1","-1"\n"0","1","2"',
        "1.0\t1\t-1\n0\t+1\t2.000e+00",
        "[[1, 1, -1], [0, 1, 2]]",
        "A = np.array([[1, 1,\n -1],\n [0, 1, 2],\n]);",
        "matrix{{1,1,-1},{0,1,2}}",
        "{(1,1,-1),\n(0,1,2)}",
        "[1 1 -1; 0 1 2]",
        "```csv\n１,1,-1\n0,1,2\n```",
        "Table 1\n1 1 -1\n0 1 2",
        "1 1 -1; 0 1 2",
        "[ 1 1 -1]\n[ 0 1  2]",
    ],
)
def test_ways_to_write_one_matrix(text):
    assert parse_matrix(from_text(text), "LINEAR_MAP").rows == [(1, 1, -1), (0, 1, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1 1\n0 1", "line 2, column 1: this row has 2 columns"),
        ("l 1 1\n0 1 2", "line 1, column 1: expected a number"),
        ("1 1 1\n0 l 2", "line 2, column 3: expected a number"),
        ("NaN,1,1\n0,1,2", "line 1, column 1: expected a number"),
        ("#DIV/0!,1,1\n0,1,2", "line 1, column 1: expected a number"),
        ("about 1,1,1\n0,1,2", "line 1, column 1"),
        ("1,,1,1\n0,,1,2", "cell is empty"),
        ("1\t\t1\t1\n0\t1\t\t2", "cell is empty"),
        ("1,0;1,0;1,0\n0,0;1,0;2,0", "write decimals with a point"),
        ("1 1 1.5\n0 1 2", "expected integers, found 3/2"),
        ("[[1,1,1],[0,1,2]", "closing bracket"),
        ("POINTS\n1 1 1", "is a list of points, where a matrix is expected"),
        ("LINEAR_MAP\n", "expected rows"),
    ],
)
def test_bad_matrices(text, message):
    with pytest.raises(tb.InputError, match=message):
        tb.project(EXAMPLES / "tropical-curve.fan", text)


fuzz = settings(max_examples=400, derandomize=True, deadline=None, database=None)


def pieces(*words):
    return st.lists(st.sampled_from(words) | st.characters(), max_size=25).map("".join)


@fuzz
@given(st.sampled_from(["", "[x,y] [", "[x,y] [x+"]), pieces(*"xy+-*/^()[]{},;\n 012.e²⁻_#", "**", "(x+y)", "99"))
def test_fuzzed_systems_raise_only_our_errors(start, rest):
    with contextlib.suppress(tb.InputError):
        assert entries(start + rest + "]")


@fuzz
@given(pieces(*'012-/.e ,;\t\n\n[]{}()"', "LINEAR_MAP\n", "POINTS\n") | st.binary(max_size=30))
def test_fuzzed_matrices_raise_only_our_errors(text):
    with contextlib.suppress(tb.InputError):
        source = from_text(text) if isinstance(text, str) else from_bytes(text, "file")
        assert len(set(map(len, parse_matrix(source, "POINTS").rows))) == 1


@fuzz
@given(st.data())
def test_fuzzed_fans_raise_only_our_errors(data):
    lines = (EXAMPLES / "tropical-curve.fan").read_text().split("\n")
    words = [
        "",
        "0 0 0",
        "{}",
        "{0 1}",
        "-1",
        "1 1 1",
        "1/2 0 0",
        "LINEALITY_SPACE",
        "AMBIENT_DIM",
        "VERTICES",
        "9" * 5000,
    ]
    for _ in range(data.draw(st.integers(1, 3))):
        lines[data.draw(st.integers(0, len(lines) - 1))] = data.draw(st.sampled_from(words) | st.text(max_size=4))
    with contextlib.suppress(tb.InputError):
        assert tb.dumps(tb.loads("\n".join(lines)))


@fuzz
@given(st.data())
def test_fuzzed_json_raises_only_our_errors(data):
    stored = sorted((EXAMPLES.parent / "tests" / "stored" / "1").glob("*.json"))
    document = json.loads(data.draw(st.sampled_from(stored)).read_text())
    values = st.recursive(
        st.none() | st.booleans() | st.integers(-2, 3) | st.floats() | st.text(max_size=3), st.lists, max_leaves=6
    )
    document[data.draw(st.sampled_from(sorted(document)))] = data.draw(values)
    with contextlib.suppress(tb.InputError):
        assert tb.dumps(tb.loads(json.dumps(document)))
