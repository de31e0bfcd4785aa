"""Equations that are opened in pieces: wherever the cuts fall, they are the ones that were saved."""

from random import Random

import pytest

import trim_bridge as tb
from helpers import seeds
from trim_bridge._algebra.arithmetic import packing
from trim_bridge._text import limits, source


def random_equation(rng, names):
    """Its first term holds all variables, so that the text tells their order."""
    highest = rng.choice([3, 200, 10**25])
    keys = {tuple(rng.choice([0, 1, rng.randint(2, highest)]) for _ in names) for _ in range(40)}
    keys = sorted({*keys, (highest,) * len(names)}, key=lambda key: (sum(key), key), reverse=True)
    bits = rng.choice([[0, 3], [0, 3, 62, 63, 64, 300]])
    return tb.Equation(names, tuple((key, rng.choice([1, -1]) * 2 ** rng.choice(bits)) for key in keys))


@pytest.fixture
def only_in_pieces(monkeypatch):
    """No file can be read whole."""
    monkeypatch.setattr(limits, "FILE_BYTES", 400)
    monkeypatch.setattr(packing, "BLOCK", 16)
    return lambda letters: monkeypatch.setattr(source, "PIECE_LETTERS", letters)


@pytest.mark.parametrize("format", ["text", "json"])
@pytest.mark.parametrize("seed", seeds(12))
def test_a_file_past_the_size_limit_opens_in_pieces(format, seed, only_in_pieces, tmp_path):
    rng = Random(seed)
    f, g = random_equation(rng, ("z", "β_1", "a")), random_equation(rng, ("y_0", "k", "y_1", "b"))
    text = tb.dumps(saved := tb.Equations((f, g)) if seed % 2 else f, format)
    (path := tmp_path / "saved").write_text(text, "utf-8-sig" if seed % 3 else "utf-8", newline="\r\n" * (seed % 4 < 2))
    for letters in (7, rng.randint(8, 80), 399):
        only_in_pieces(letters)
        assert tb.load(path) == saved


def test_an_ideal_opens_in_pieces(only_in_pieces, tmp_path):
    ideal = tb.implicit_ideal("[t] [t^3 + t, t^4 - 5, t^5 + 2*t^2]", modulus=32003)
    (path := tmp_path / "saved").write_text(tb.dumps(ideal))
    only_in_pieces(100)
    assert path.stat().st_size > 100 and tb.load(path) == ideal


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y + 2*x^2 + x*y - 5*y + x^2 - x*y + 1", "3*x^2 - 4*y + 1"),
        ("  12 + 3 - x*x*y^2+0*y\t\n\n", "- x^2*y^2 + 15"),
        ("x^2 + y^-1 + 5", "line 1, column 4: expected a term"),
        ("x^2 + y - - 1", "line 1, column 8: expected a term"),
        ("x^2 + y\nx + y\t- 1", "line 2, column 2: expected a term"),
        ("x^2 + y - x^2 - y", "a polynomial is zero"),
        ("x + y\n\n+ z", "MAXIMAL_CONES"),
        ("x + y\nRAYS", "MAXIMAL_CONES"),
        ("x + y\n1 + 2 + 3", "MAXIMAL_CONES"),
    ],
)
def test_no_cut_changes_what_a_text_means(text, expected, monkeypatch, tmp_path):
    def outcome():
        try:
            return str(tb.load(path))
        except tb.InputError as error:
            return str(error)

    (path := tmp_path / "saved").write_text(text)
    whole = outcome()
    assert expected in whole
    for letters in range(1, len(text)):
        monkeypatch.setattr(source, "PIECE_LETTERS", letters)
        assert outcome() == whole


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[0, 2], -1]", "[0, 2], -1.0]", "each term must be"),
        ("[0, 2], -1]", "[0, 2], true]", "each term must be"),
        ("[0, 2], -1]", "[0, -2], -1]", "nonnegative exponent"),
        ("[0, 2], -1]", "[0, 2, 0], -1]", "nonnegative exponent"),
        ("[0, 2], -1]", "[0, 2], -1],", r"line \d+, column \d+: this is not valid JSON"),
        ('"y"]', '"y", "z"]', "nonnegative exponent"),
        ("\n  ]\n}\n", "", r"line \d+, column \d+: this is not valid JSON"),
        ('"format_version": 1', '"format_version": 2', "later release"),
    ],
)
def test_a_fault_in_a_long_json_file_is_named(old, new, cause, monkeypatch, tmp_path):
    text = tb.dumps(tb.Equation(("x", "y"), (((3, 0), 1), ((0, 2), -1))), "json")
    assert old in text
    (path := tmp_path / "saved").write_text(text.replace(old, new))
    for letters in (5, 23, 100):
        monkeypatch.setattr(source, "PIECE_LETTERS", letters)
        with pytest.raises(tb.InputError, match=cause):
            tb.load(path)
