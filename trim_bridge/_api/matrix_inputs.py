"""From what a caller passes as a linear map or as points to checked values."""

from typing import Any

from trim_adapters import flint_matrices as linear

from .._core.errors import counted
from .._core.vectors import Vector
from .._text.matrices import Matrix, dehomogenized, integer_rows, parse_matrix, rows_from_python
from .._text.polynomials import is_system
from .inputs import source_of, system_of

MatrixLike = Any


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
