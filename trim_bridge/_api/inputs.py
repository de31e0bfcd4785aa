"""From what a caller passes (text, a path, SymPy expressions, lists) to checked values."""

import os
from collections.abc import Sequence
from typing import Any

from trim_adapters import flint_matrices as linear

from .._core.errors import InputError, counted
from .._core.vectors import Vector
from .._text.expressions import from_supports, from_sympy, is_sympy
from .._text.matrices import Matrix, dehomogenized, integer_rows, parse_matrix, rows_from_python
from .._text.polynomials import is_system, parse_system
from .._text.source import Source, from_path, from_text
from .._text.system import System

Text = str | os.PathLike[str]
SystemLike = Text | Sequence[Any]
MatrixLike = Any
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
    try:
        entries = list(given)
    except TypeError:
        entries = [given] if is_sympy(given) else []
    if not entries:
        raise InputError("expected text, a path, SymPy expressions, or lists of exponent vectors")
    if any(isinstance(entry, str) for entry in entries):
        raise InputError('pass polynomials as one text with their variables, such as "[x,y] [x + y + 1, x*y + 1]"')
    return from_sympy(entries, variables) if any(map(is_sympy, entries)) else from_supports(entries)


def map_of(given: MatrixLike, width: int, *, onto: bool) -> list[Vector]:
    """An integer matrix of full rank with ``width`` columns; with independent rows, if it must be ``onto``."""
    source = source_of(given, "the map")
    matrix = parse_matrix(source, "LINEAR_MAP") if source else rows_from_python(given, "the map")
    rows = integer_rows(matrix)
    if len(rows[0]) != width:
        raise matrix.error(
            0, f"the map has {counted(len(rows[0]), 'column')}; expected {width}, one for each coordinate"
        )
    expected = len(rows) if onto else min(len(rows), width)
    if (rank := linear.rank(rows)) < expected:
        dependent = min(set(range(len(rows))) - set(linear.pivots(list(zip(*rows)))))
        raise matrix.error(
            dependent,
            f"the map has rank {rank}; expected full rank {expected}, but this row depends on those above",
        )
    return rows


def points_of(given: Any) -> Matrix:
    """A matrix of points, from POINTS, a stored polytope, one polynomial, or Python rows without the leading 1."""
    from .._formats.readers import is_json, read

    source = source_of(given)
    if source and is_json(source):
        given, source = read(source), None
    if (source and is_system(source)) or hasattr(given, "as_poly"):
        system = system_of(source or given)
        if len(system.entries) != 1:
            raise system.error(1, f"expected one polynomial, found {len(system.entries)}")
        return Matrix("input", list(system.supports()[0]))
    if source:
        return dehomogenized(parse_matrix(source, "POINTS", "VERTICES"))
    return rows_from_python(getattr(given, "vertices", given), "the points")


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
