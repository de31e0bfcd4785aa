"""Stored results back into values. Every released format version must keep opening here."""

import json
import re
from collections.abc import Callable
from typing import Any, TypeVar

from .._core.errors import InputError, LimitError
from .._core.numerals import from_json
from .._core.result import knowing
from .._core.vectors import Vector, cleared
from .._cycles.comparison import Comparison, Difference
from .._cycles.cycle import Fan
from .._cycles.refinement import refine
from .._equations.equation import Equation
from .._jobs.report import note
from .._jobs.run import Run
from .._polytopes.polytope import Polytope, stored
from .._text.matrices import dehomogenized, integer_rows, parse_matrix, rows_from_python
from .._text.sections import sections
from .._text.source import Source
from .._text.tokens import checked_names
from .fan_files import ListedFan, check_listing, checked_cycle, parse_fan
from .writers import FORMAT_VERSION

Result = Polytope | Fan | Equation | Comparison | int
Value = TypeVar("Value")

_LONGEST_NUMBER = 100_000  # digits; more than any coefficient that `equation` writes


class _Document:
    """A JSON result, whose fields are checked as they are taken."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        try:
            self.fields = from_json(source.text, _LONGEST_NUMBER)
        except json.JSONDecodeError as error:
            raise source.error(error.pos, f"this is not valid JSON: {error.msg}") from None
        except (RecursionError, OverflowError):
            raise LimitError(f"{self.name} is past the limit on nesting, or on the length of a number") from None
        if self.optional("format_version", int, 1) > FORMAT_VERSION:
            raise InputError(f"{self.name} was written by a later release of trim-bridge; upgrade to read it")

    def field(self, key: str, kind: type[Value]) -> Value:
        if key not in self.fields:
            raise InputError(f"{self.name}: the key {key!r} is missing")
        if not isinstance(value := self.fields[key], kind) or isinstance(value, bool):
            raise InputError(f"{self.name}: {key!r} must be of type {kind.__name__}")
        return value

    def optional(self, key: str, kind: type[Value], default: Any = None) -> Any:
        return default if self.fields.get(key) is None else self.field(key, kind)

    def integers(self, key: str, row: Any) -> Vector:
        if not isinstance(row, list) or any(type(x) is not int for x in row):
            raise InputError(f"{self.name}: {key!r} must hold lists of integers")
        return tuple(row)

    def vectors(self, key: str, width: int) -> list[Vector]:
        rows = self.optional(key, list, [])
        vectors = integer_rows(rows_from_python(rows, f"{self.name}: {key!r}")) if rows else []
        if vectors and len(vectors[0]) != width:
            raise InputError(f"{self.name}: the rows of {key!r} must have {width} columns")
        return vectors


def _listed_fan(document: _Document) -> ListedFan:
    width, convention = document.field("ambient_dim", int), document.optional("convention", str, "min")
    if convention not in ("min", "max"):
        raise InputError(f"{document.name}: the convention must be min or max")
    fan = ListedFan(
        document.name,
        width,
        document.optional("dim", int),
        document.vectors("rays", width),
        document.vectors("lineality_space", width),
        [document.integers("maximal_cones", cone) for cone in document.field("maximal_cones", list)],
        list(document.integers("multiplicities", document.field("multiplicities", list))),
        convention,
        lambda _, cause: InputError(f"{document.name}: {cause}"),
    )
    return check_listing(fan)


def _polytope(document: _Document) -> Polytope:
    """The measures follow from the vertices, and are computed again rather than trusted."""
    if "vertices" not in document.fields:
        raise InputError(f"{document.name} was saved without its vertices, so it does not describe a polytope")
    vertices = rows_from_python(document.field("vertices", list), f"{document.name}: 'vertices'").rows
    return stored(vertices, document.vectors("facets", len(vertices[0]) + 1))


def _equation(document: _Document) -> Equation:
    names, terms = checked_names(document.field("variables", list)), []
    for term in document.field("terms", list):
        if not (isinstance(term, list) and len(term) == 2 and type(term[1]) is int):
            raise InputError(f"{document.name}: each term must be [[exponents], coefficient]")
        terms.append((document.integers("terms", term[0]), term[1]))
    if not terms or any(len(key) != len(names) or min(key) < 0 for key, _ in terms):
        raise InputError(f"{document.name}: expected terms with one nonnegative exponent for each variable")
    return Equation(names, tuple(terms), document.optional("modulus", int))


def _comparison(document: _Document) -> Comparison:
    times = document.field("seconds", float), document.optional("gfan_seconds", float)
    if (inner := document.optional("first_difference", dict)) is None:
        return Comparison(None, *times)
    document.fields = inner
    rays, lines = (tuple(document.integers(k, v) for v in document.field(k, list)) for k in ("rays", "lineality_space"))
    weights = document.field("multiplicity", int), document.field("gfan_multiplicity", int)
    return Comparison(Difference(rays, lines, *weights), *times)


_READERS: dict[str, Callable[[_Document], Result | ListedFan]] = {
    "fan": _listed_fan,
    "polytope": _polytope,
    "equation": _equation,
    "comparison": _comparison,
    "mixed_volume": lambda document: document.field("mixed_volume", int),
}


def is_json(source: Source) -> bool:
    return re.match(r'\s*+\{\s*+"', source.text) is not None


def read_listed(source: Source) -> tuple[Result | ListedFan, int | None]:
    """What the file holds, with a fan not yet checked; and the map degree, if it gives one."""
    if is_json(source):
        document = _Document(source)
        kind = document.optional("type", str, "fan" if "maximal_cones" in document.fields else "polytope")
        if kind not in _READERS:
            raise InputError(f"{source.name}: the type must be one of {', '.join(_READERS)}")
        return _READERS[kind](document), document.optional("map_degree", int)
    found = sections(source)
    comment = re.match(r"# map degree ([0-9]{1,4000})\n", source.text)
    degree = int(comment[1]) if comment else None
    if found.keys() & {"VERTICES", "POINTS"}:
        points = dehomogenized(parse_matrix(source, "VERTICES", "POINTS")).rows
        facets = [cleared([line.numbers()])[0][0] for line in found.get("FACETS", [])]
        return stored(points, facets) if "VERTICES" in found else Polytope(tuple(points)), degree
    lines = [] if "MAXIMAL_CONES" in found else found.get("MIXED_VOLUME", [])
    if len(lines) == 1 and len(lines[0].integers()) == 1:
        return lines[0].integers()[0], None
    return parse_fan(source), degree


def read(source: Source, convention: str | None = None) -> Result:
    value, degree = read_listed(source)
    if isinstance(value, ListedFan):
        value = refine(checked_cycle(value, convention, Run()), Run())
    elif convention is not None:
        note("only a fan has a convention, so --convention was not used")
    return knowing(value, map_degree=degree) if isinstance(value, Polytope | Fan) else value
