"""Matrices as people save them: under a heading or bare, with spaces, as CSV or TSV, or in nested brackets."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .._core.errors import InputError, counted
from .._core.numerals import numeral
from .._core.vectors import Number, Point, Vector, ratio
from .numbers import SIGNED, rational
from .sections import Line, lines, sections
from .source import Source

_CELL = re.compile(r"""[^\s,;"'\[\]{}()]+""")
_BRACKET_TOKEN = re.compile(rf"[\[\]{{}}();]|{_CELL.pattern}")
# What may stand before the first bracket: "A = ", "matrix", "np.array".
_OPENING = re.compile(r"\s*+(?:\w++\s*+:?=\s*+)?(?:[A-Za-z][\w.]*+)?(?=[\[{(][\s\[{(]*+(?:[-+\d]|$))")
_NO_VALUE = re.compile(r"(?i)[-+]?(?:nan|inf|infinity|n/?a|null|#.*)")
_EMPTY_CELL = re.compile(r'(?:^|[,;\t]) *+(?:"" *+)?[,;]|\d\t\t++(?=[-+\d])')


class Matrix(NamedTuple):
    """``places`` holds each row's line, where the matrix came from text."""

    name: str
    rows: list[Point]
    places: Sequence[Line] = ()

    def error(self, row: int, cause: str) -> InputError:
        return self.places[row].error(cause) if self.places else InputError(f"{self.name}, row {row + 1}: {cause}")


def _rectangular(matrix: Matrix) -> Matrix:
    if not matrix.rows or not matrix.rows[0]:
        raise InputError(f"{matrix.name} is empty: expected rows of numbers")
    for i, row in enumerate(matrix.rows):
        if len(row) != len(matrix.rows[0]):
            raise matrix.error(
                i, f"this row has {counted(len(row), 'column')}, and the first has {len(matrix.rows[0])}"
            )
    return matrix


def integer_rows(matrix: Matrix) -> list[Vector]:
    for i, row in enumerate(matrix.rows):
        for x in row:
            if x.denominator != 1:
                raise matrix.error(i, f"expected integers, found {numeral(x)[:30]}")
    return [tuple(x.numerator for x in row) for row in matrix.rows]


def rows_from_python(rows: Any, name: str) -> Matrix:
    """From nested sequences, or a NumPy or SymPy matrix. A float must be whole, and too small to have been rounded."""

    def number(x: Any) -> Number:
        if isinstance(x, float) and x.is_integer() and abs(x) < 2**53:
            return int(x)
        return rational(x) if isinstance(x, str) else ratio(int(x.numerator), int(x.denominator))

    try:
        listed = rows.tolist() if hasattr(rows, "tolist") else rows
        if any(isinstance(row, str | dict) for row in listed):
            raise TypeError
        return _rectangular(Matrix(name, [tuple(map(number, row)) for row in listed]))
    except (TypeError, AttributeError):
        raise InputError(f"{name} must be rows of integers or fractions") from None


def _starts_with_a_number(line: Line) -> bool:
    cell = _CELL.search(line.text)
    return bool(_OPENING.match(line.text) or (cell and SIGNED.fullmatch(cell[0])))


def _without_title(data: list[Line], under_heading: bool) -> list[Line]:
    """Drop the words above the rows. A row with a damaged entry must not pass for them, so it stays, and fails."""
    first = next((i for i, line in enumerate(data) if _starts_with_a_number(line)), None)
    if first is None:
        return []
    cells = _CELL.findall(data[first].text)
    for i, line in enumerate(data[:first]):
        words = _CELL.findall(line.text)
        numbers = sum(SIGNED.fullmatch(word) is not None for word in words)
        row_like = numbers and (under_heading or len(words) == len(cells) or numbers >= len(cells) - 1 > 0)
        if (row_like and len(words) <= len(cells) + 1) or any(map(_NO_VALUE.fullmatch, words)):
            return data[i:]
    return data[first:]


def _bracketed(data: Sequence[Line], start: int) -> Iterator[tuple[Line, Point]]:
    """A row ends at a closing bracket or a semicolon; or, inside a single pair of brackets, with its line."""
    closers: list[str] = []
    row: list[Number] = []
    for line in data:
        for token in _BRACKET_TOKEN.finditer(line.text, start):
            if token[0] in "[{(":
                closers.append({"[": "]", "{": "}", "(": ")"}[token[0]])
            elif token[0] not in "]});":
                row.append(line.number(token))
            elif token[0] != ";" and (not closers or closers.pop() != token[0]):
                raise line.error(f"the bracket {token[0]} closes nothing", token.start())
            elif row:
                yield line, tuple(row)
                row = []
        if row and len(closers) < 2:
            yield line, tuple(row)
            row = []
        start = 0
    if closers:
        raise data[-1].error(f"the closing bracket {closers[-1]} is missing", len(data[-1].text))


def _plain(data: Sequence[Line]) -> Iterator[tuple[Line, Point]]:
    for line in data:
        if gap := _EMPTY_CELL.search(line.text.rstrip(' \t,;"')):
            raise line.error("a cell is empty here", gap.end() - 1)
        if comma := re.search(r'"[-+\d. ]*+,[\d,. ]*+"[,;\t]|[,;\t]"[-+\d. ]*+,', line.text):
            raise line.error("a comma inside a number is ambiguous: write 1000 or 1.5", comma.start())
        parts = [part for part in line.text.split(";") if _CELL.search(part)]
        if len(parts) > 1 and any(len(_CELL.findall(part)) > 1 for part in parts):
            if len(data) > 1:
                raise line.error("this row mixes semicolons with other separators; write decimals with a point")
            yield from _bracketed(data, 0)  # one line, with semicolons between the rows
        elif re.search(r"\d,\d", line.text) and re.search(r"\d[ \t]+[-+\d]", line.text):
            raise line.error("this row mixes commas with spaces or tabs; write decimals with a point")
        else:
            yield line, tuple(map(line.number, re.finditer(r"""[^\s,;"']+""", line.text)))


def _refuse_empty_last_column(data: Sequence[Line], title: Sequence[Line]) -> None:
    """A column may have lost its values, unless a header names just the columns that are there."""
    named = len(_CELL.findall(title[-1].text)) if title else 0
    for separator in ",;":
        rows = [line.text.rstrip(' \t"') for line in data]
        cut_short = all(row.endswith(separator) and separator in row.rstrip(separator) for row in rows)
        if cut_short and len(rows[0].rstrip(separator).split(separator)) == len(_CELL.findall(rows[0])) != named:
            raise data[0].error(f"the last column is empty: fill it, or delete the last {separator}", len(rows[0]) - 1)


def parse_matrix(source: Source, *headings: str) -> Matrix:
    """The rows under the first of the headings that the file has, or else all its rows."""
    found = sections(source)
    heading = next((name for name in headings if name in found), None)
    for other in sorted(found.keys() & {"LINEAR_MAP", "POINTS", "VERTICES", "RAYS"} if heading is None else ()):
        raise InputError(f"{source.name} has a section {other}; expected {headings[0]}")
    data = found[heading] if heading else list(lines(source))
    titled, data = data, _without_title(data, bool(heading))
    opening = _OPENING.match(data[0].text) if data else None
    if data and not opening:
        _refuse_empty_last_column(data, titled[: len(titled) - len(data)])
    placed = list(_bracketed(data, opening.end()) if opening else _plain(data))
    return _rectangular(Matrix(source.name, [row for _, row in placed], [line for line, _ in placed]))


def dehomogenized(matrix: Matrix) -> Matrix:
    """Points from polymake's rows, which start with a 1."""
    for i, row in enumerate(matrix.rows):
        if row[0] != 1 or len(row) < 2:
            raise matrix.error(i, "expected a leading 1 and then the coordinates of a point, as in polymake")
    return matrix._replace(rows=[row[1:] for row in matrix.rows])
