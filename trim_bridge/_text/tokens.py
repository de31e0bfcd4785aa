"""The tokens of a polynomial system, and the reading of names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from .._core.errors import InputError
from .numbers import DECIMAL
from .source import Source

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_SUPERSCRIPTS + "⁻⁺", "0123456789-+")
# No pattern here repeats a group possessively: Debian's Python 3.11.2 matches those wrongly.
# A spreadsheet's #DIV/0! is a damaged entry, not a comment.
COMMENT = r"(?:#(?!N/A|[A-Z/0]{3,6}[!?])|//|%(?=\s|%))[^\n]*"
NAME = rf"[^\W\d{_SUPERSCRIPTS}](?:(?<=_)\{{\w+\}}|[^\W{_SUPERSCRIPTS}])*"
_TOKEN = re.compile(
    rf"(?P<space>[^\S\n]+|{COMMENT}|\\(?=sin|cos|tan|exp|sqrt|pi\b))|(?P<line>\n)|(?P<number>{DECIMAL})"
    rf"|(?P<superscript>[⁻⁺]?[{_SUPERSCRIPTS}]+)|(?P<name>{NAME})|(?P<sign>\*\*|\\cdot|[=:!]=|<>|.)"
)
_SPELLINGS = {"**": "^", "\\cdot": "*", "==": "=", ":=": "=", "<>": "!=", "≠": "!=", "′": "'", "’": "'"}


class Undeclared(InputError):
    """A name, or the whole list of names, is not declared. Each command has its own remedy."""


class Token(NamedTuple):
    """``kind`` is number, name, superscript, end, or the punctuation itself."""

    kind: str
    text: str
    position: int
    starts_line: bool = False


def plain_name(text: str) -> str:
    """x₁ and x1 are one name, as are x_{1} and x_1, and an italic 𝑥 and x."""
    return text if text.isalnum() and text.isascii() else re.sub("[{}]", "", unicodedata.normalize("NFKC", text))


def tokens(source: Source, start: int) -> Iterator[Token]:
    starts_line = False
    for match in _TOKEN.finditer(source.text, start):
        kind, text = match.lastgroup or "", match[0]
        if kind == "line":
            starts_line = True
        elif kind != "space":
            if kind == "sign":
                kind = _SPELLINGS.get(text, text)
            elif kind == "name":
                text = plain_name(text)
            elif kind == "superscript":
                text = text.translate(_LOWERED)
            yield Token(kind, text, match.start(), starts_line)
            starts_line = False
    yield Token("end", "", len(source.text.rstrip()))


def split_name(name: str, declared: Mapping[str, int]) -> list[int]:
    """The variables that a name stands for: itself, or the only way to cut it into declared names."""
    if name in declared:
        return [declared[name]]
    readings: list[list[list[str]]] = [[[]]]  # up to two for each prefix
    for end in range(1, len(name) + 1 if len(name) <= 100 else 0):
        found = [
            [*reading, name[start:end]]
            for start in range(end)
            if name[start:end] in declared
            for reading in readings[start]
        ]
        readings.append(found[:2])
    if len(name) > 100 or not readings[-1]:
        known = ", ".join(list(declared)[:12]) + (", ..." if len(declared) > 12 else "")
        raise Undeclared(f"{name[:100]} is not a declared variable; the variables are {known}")
    if len(readings[-1]) > 1:
        first, second = ("*".join(reading) for reading in readings[-1])
        raise InputError(f"{name} is ambiguous: write {first} or {second}")
    return [declared[part] for part in readings[-1][0]]


def checked_names(names: Iterable[object]) -> tuple[str, ...]:
    """Names for output. Each is one token, so it cannot change the meaning of the text around it."""
    found = tuple(str(name).strip() for name in names)
    for name in found:
        if not name.isidentifier():
            raise InputError(
                f"{name[:30]!r} cannot name a variable: use letters, digits and _, and start with a letter"
            )
    if not found or len(set(found)) < len(found):
        raise InputError("expected one name or more, none of them twice")
    return found
