"""From what a caller passes (text, a path, SymPy expressions, lists) to checked values."""

import os
from collections.abc import Sequence
from typing import Any

from .._core.errors import InputError, counted
from .._text.polynomials import parse_system
from .._text.source import Source, from_path, from_text
from .._text.system import System

Text = str | os.PathLike[str]
SystemLike = Text | Sequence[Any]
Variables = Sequence[Any] | None


def source_of(given: object, name: str = "input") -> Source | None:
    """A string is the text itself; a path object names a file."""
    if isinstance(given, Source):
        return given
    if isinstance(given, str):
        if "\n" not in given and "[" not in given and os.path.isfile(given):
            raise InputError(f"{given!r} was taken as text; to read that file, pass pathlib.Path({given!r})")
        return from_text(given, name)
    return from_path(given) if isinstance(given, os.PathLike) else None


def system_of(given: Any, variables: Variables = None) -> System:
    if source := source_of(given):
        if variables is not None:
            raise InputError("text declares its own variables, so do not pass variables= with it")
        return parse_system(source)
    from .._text.expressions import from_supports, from_sympy, is_sympy

    try:
        entries = list(given)
    except TypeError:
        entries = [given] if is_sympy(given) else []
    if not entries:
        raise InputError("expected text, a path, SymPy expressions, or lists of exponent vectors")
    if any(isinstance(entry, str) for entry in entries):
        raise InputError('pass polynomials as one text with their variables, such as "[x,y] [x + y + 1, x*y + 1]"')
    return from_sympy(entries, variables) if any(map(is_sympy, entries)) else from_supports(entries)


def positive(value: object, name: str) -> int:
    if not isinstance(value, int) or isinstance(value, bool) or value < 1:
        raise InputError(f"{name} must be a positive integer, not {value!r}")
    return value


def integers_of(given: Any, name: str) -> list[int]:
    try:
        return [x.__index__() for x in given]
    except (TypeError, AttributeError):
        raise InputError(f"{name} must be a list of integers") from None


def names_of(given: str | Sequence[Any] | None, count: int) -> list[str]:
    """The names of the coordinates of an image."""
    if given is None:
        return [f"y{i + 1}" for i in range(count)]
    names = [str(name).strip() for name in (given.split(",") if isinstance(given, str) else given)]
    if len(names) != count:
        raise InputError(f"expected {counted(count, 'name')}, one for each coordinate; found {len(names)}")
    return names
