"""Stored results back into values. Every released format version must keep opening here."""

import re
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from itertools import chain

from .._algebra.results.equation import Equation
from .._algebra.results.others import Degree, Equations, Ideal
from .._algebra.results.solutions import Solutions
from .._core.errors import InputError
from .._core.vectors import Point, cleared
from .._geometry.cycles.comparison import Comparison, Difference
from .._geometry.cycles.complexes import Complex, as_complex, meeting_in_faces
from .._geometry.cycles.cycle import Fan
from .._geometry.cycles.refinement import refine
from .._geometry.polytopes.polytope import Polytope, stored, with_map_degree
from .._jobs.report import note
from .._jobs.run import Run
from .._text.matrices import dehomogenized, parse_matrix, rows_from_python
from .._text.sections import sections
from .._text.source import Source, from_path, is_long_file, pieces_of_file
from .complex_files import parse_complex, read_complex
from .documents import Document
from .fan_files import ListedFan, check_listing, checked_cycle, parse_fan
from .polymake_files import polymake_cycle, polymake_fan, polymake_points, polymake_type
from .polynomial_text import is_polynomial_text, read_polynomials
from .solution_files import read_solutions
from .stored_polynomials import (
    read_equation,
    read_equations,
    read_ideal,
    read_long_equations,
)

Result = Polytope | Fan | Complex | Equation | Equations | Ideal | Solutions | Degree | Comparison | int


def _listed_fan(document: Document) -> ListedFan:
    width, convention = document.field("ambient_dim", int), document.convention()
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


def _polytope(document: Document) -> Polytope:
    """The measures follow from the vertices, and are computed again rather than trusted."""
    if "vertices" not in document.fields:
        raise InputError(f"{document.name} was saved without its vertices, so it does not describe a polytope")
    vertices = rows_from_python(document.field("vertices", list), f"{document.name}: 'vertices'").rows
    orbits = document.optional("orbits", list, [])
    if not all(isinstance(orbit, list) and len(orbit) == 2 and type(orbit[1]) is int for orbit in orbits):
        raise InputError(f"{document.name}: each orbit must be [vertex, size]")
    least = rows_from_python([vertex for vertex, _ in orbits], f"{document.name}: 'orbits'").rows if orbits else []
    sized = tuple(zip(least, (size for _, size in orbits)))
    return stored(vertices, document.vectors("facets", len(vertices[0]) + 1), sized)


def _comparison(document: Document) -> Comparison:
    times = document.field("seconds", float), document.optional("gfan_seconds", float)
    if (inner := document.optional("first_difference", dict)) is None:
        return Comparison(None, *times)
    document = document.within(inner)
    rays, lines = (tuple(document.integers(k, v) for v in document.field(k, list)) for k in ("rays", "lineality_space"))
    weights = document.field("multiplicity", int), document.field("gfan_multiplicity", int)
    return Comparison(Difference(rays, lines, *weights), *times)


_READERS: dict[str, Callable[[Document], Result | ListedFan]] = {
    "fan": _listed_fan,
    "complex": read_complex,
    "polytope": _polytope,
    "equation": read_equation,
    "equations": read_equations,
    "ideal": read_ideal,
    "solutions": read_solutions,
    "degree": lambda document: Degree(document.field("dim", int), document.field("degree", int)),
    "comparison": _comparison,
    "mixed_volume": lambda document: document.field("mixed_volume", int),
}


_POLYMAKE_READERS: dict[str, Callable[[Document], Result | ListedFan]] = {
    **dict.fromkeys(("Polytope", "PointConfiguration"), lambda document: Polytope(polymake_points(document))),
    "PolyhedralFan": polymake_fan,
    **dict.fromkeys(("Cycle", "Hypersurface"), polymake_cycle),
}


def listed_points(source: Source) -> list[Point] | None:
    """Those of a JSON file, if it has any: polymake's as they were given, and otherwise the vertices."""
    if '"_ns"' in source.text and polymake_type(document := Document(source)) in ("Polytope", "PointConfiguration"):
        return polymake_points(document)
    return list(value.vertices) if isinstance(value := read_listed(source)[0], Polytope) else None


def is_json(source: Source) -> bool:
    return re.match(r'\s*+\{\s*+"', source.text) is not None


def read_listed(source: Source) -> tuple[Result | ListedFan, int | None]:
    """What the file holds, with a fan not yet checked; and the map degree, if it gives one."""
    if is_json(source):
        if source.is_long:
            with suppress(InputError):  # the whole text is then read again, which names the place of a fault
                return read_long_equations(source.pieces()), None
        document = Document(source)
        if foreign := polymake_type(document):
            if foreign not in _POLYMAKE_READERS:
                raise InputError(f"{source.name} holds polymake's {foreign}; expected {' or '.join(_POLYMAKE_READERS)}")
            return _POLYMAKE_READERS[foreign](document), None
        marks = {"maximal_cones": "fan", "maximal_cells": "complex"}
        kind = document.optional("type", str, next((marks[key] for key in marks if key in document.fields), "polytope"))
        if kind not in _READERS:
            raise InputError(f"{source.name}: the type must be one of {', '.join(_READERS)}")
        return _READERS[kind](document), document.optional("map_degree", int)
    if is_polynomial_text(source):
        return read_polynomials(source.pieces(), source.name, source.error), None
    found = sections(source)
    comment = re.match(r"# map degree ([0-9]{1,4000})\n", source.text)
    degree = int(comment[1]) if comment else None
    if "MAXIMAL_CELLS" in found:
        return parse_complex(source), degree
    if found.keys() & {"VERTICES", "POINTS"}:
        points = dehomogenized(parse_matrix(source, "VERTICES", "POINTS")).rows
        facets = [cleared([line.numbers()])[0][0] for line in found.get("FACETS", [])]
        sizes = [size for line in found.get("ORBIT_SIZES", []) for size in line.integers()]
        orbits = tuple(zip((line.numbers()[1:] for line in found.get("ORBIT_REPRESENTATIVES", [])), sizes))
        return stored(points, facets, orbits) if "VERTICES" in found else Polytope(tuple(points)), degree
    if found.keys() == {"", "DIM", "DEGREE"}:
        dim, size = ([x for line in found[name] for x in line.integers()] for name in ("DIM", "DEGREE"))
        if len(dim) == len(size) == 1:
            return Degree(*dim, *size), None
    lines = [] if "MAXIMAL_CONES" in found else found.get("MIXED_VOLUME", [])
    if len(lines) == 1 and len(lines[0].integers()) == 1:
        return lines[0].integers()[0], None
    return parse_fan(source), degree


def read(source: Source, convention: str | None = None) -> Result:
    value, degree = read_listed(source)
    if isinstance(value, ListedFan) and value.is_complex:
        cycle = checked_cycle(value, convention, Run())
        terms = value.terms if (convention or value.convention) == "min" else ()
        return replace(as_complex(meeting_in_faces(cycle, Run())), terms=terms, map_degree=degree)
    if isinstance(value, ListedFan):
        value = refine(checked_cycle(value, convention, Run()), Run())
    elif convention is not None:
        note("only a fan has a convention, so --convention was not used")
    if isinstance(value, Fan):
        return replace(value, map_degree=degree)
    return with_map_degree(value, degree) if isinstance(value, Polytope) else value


def read_file(path: str, convention: str | None = None) -> Result:
    """Long polynomials are read in pieces. Any other file is read whole; so is a faulty one, to name the place."""
    with suppress(InputError, OSError, UnicodeError), closing(pieces_of_file(path)) as pieces:
        if convention is None and is_long_file(path):
            start = Source(path, next(pieces))
            if is_json(start):
                return read_long_equations(chain([start.text], pieces))
            return read_polynomials(chain([start.text], pieces), path, start.error)
    return read(from_path(path), convention)
