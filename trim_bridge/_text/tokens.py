"""Step 1 of reading: from text without comments to tokens. Also the spelling of names."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from .._core.errors import InputError
from .numbers import DECIMAL

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FRACTIONS = "¼-¾⅐-⅞"
_NO_LETTERS = _SUPERSCRIPTS + _FRACTIONS + "ⁱⁿʰ-ʸˡ-ˣᴬ-ᵡᶜᶠᶻ"  # a raised letter is an exponent, not part of a name
_LOWERED = str.maketrans(_SUPERSCRIPTS + "⁻⁺", "0123456789-+")
# No pattern here repeats a group possessively: Debian's Python 3.11.2 matches those wrongly.
NAME = rf"[^\W\d{_NO_LETTERS}](?:(?<=_)\{{\w+\}}|[^\W{_NO_LETTERS}])*"
_TOKEN = re.compile(
    rf"(?P<space>[^\S\n]+|\\(?=sin|cos|tan|exp|sqrt|pi\b))|(?P<line>\n)|(?P<number>{DECIMAL}|[{_FRACTIONS}])"
    rf"|(?P<superscript>[⁻⁺]?[{_SUPERSCRIPTS}]+)|(?P<name>{NAME})|(?P<sign>\*\*|//|&&|\\cdot|[=:!~]=|<>|.)"
)
_SPELLINGS = {"**": "^", "\\cdot": "*", "//": "/", "÷": "/", "==": "=", ":=": "=", "′": "'", "’": "'", "″": "''"}
_SPELLINGS |= dict.fromkeys(("<>", "≠", "~="), "!=")
_LONGEST_PRODUCT = 100  # letters in a name that is cut into others

PI = ("pi", "Pi", "π")
GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)


class Undeclared(InputError):
    """A name, or the whole list of names, is not declared. Each command has its own remedy."""


class Token(NamedTuple):
    """``kind`` is number, name, superscript, end, or the punctuation itself in its usual spelling."""

    kind: str
    text: str
    position: int
    starts_line: bool = False


def plain_name(text: str) -> str:
    """x₁ and x1 are one name, as are x_{1} and x_1, and an italic 𝑥 and x."""
    return text if text.isalnum() and text.isascii() else re.sub("[{}]", "", unicodedata.normalize("NFKC", text))


def tokens(text: str, start: int = 0) -> Iterator[Token]:
    """The last one has the kind "end"."""
    starts_line = False
    for match in _TOKEN.finditer(text, start):
        kind, spelling = match.lastgroup or "", match[0]
        if kind == "line":
            starts_line = True
        elif kind != "space":
            if kind == "sign":
                kind = _SPELLINGS.get(spelling, spelling)
            elif kind == "name":
                spelling = plain_name(spelling)
            elif kind == "superscript":
                spelling = spelling.translate(_LOWERED)
            elif not spelling.isascii():  # a fraction such as ½
                spelling = unicodedata.normalize("NFKC", spelling).replace("⁄", "/")
            yield Token(kind, spelling, match.start(), starts_line)
            starts_line = False
    yield Token("end", "", len(text.rstrip()))


def cuttings(name: str, parts: Collection[str]) -> list[list[str]]:
    """Up to two ways to write the name as other names, one after another."""
    if len(name) > _LONGEST_PRODUCT:
        return []
    ways: list[list[list[str]]] = [[[]]]  # for each prefix of the name
    for end in range(1, len(name) + 1):
        found = []
        for start in range(end):
            if ways[start] and name[start:end] != name and name[start:end] in parts:
                found += [[*way, name[start:end]] for way in ways[start]]
        ways.append(found[:2])
    return ways[-1]


def checked_names(names: Iterable[object]) -> tuple[str, ...]:
    """Names for output. Each is one token, so it cannot change the meaning of the text around it."""
    found = tuple(str(name).strip() for name in names)
    for name in found:
        if not name.isidentifier():
            raise InputError(
                f"{name[:30]!r} cannot name a variable: use letters, digits and _, and start with a letter"
            )
    if not found:
        raise InputError("expected one name or more")
    if len(set(found)) < len(found):
        twice = next(name for k, name in enumerate(found) if name in found[:k])
        raise InputError(f"two variables would both be called {twice}; use none of the names twice")
    return found
