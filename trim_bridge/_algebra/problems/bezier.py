"""Bézier curves and patches, from their control nets to the text of a parametrization."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from math import comb, isfinite
from typing import Any

from ..._core.errors import InputError, counted, shown
from ..._core.numerals import numeral
from ..._core.vectors import Number
from ..._jobs.report import note
from ..._text.numbers import SIGNED, rational
from ..._text.sections import lines
from ..._text.source import Source

_JSON_NET = re.compile(r'\s*(?:\[\s*\[|\{\s*"(?:points|control_points|weights)")')
_PATCH_FILE = re.compile(r"(?:\s*#.*\n)*\s*\d+\s*\n\s*\d+[ \t]+\d+\s*\n\s*(?:[-+.\deE]+[ \t]+){2}[-+.\deE]+\s*\n")


def is_net(source: Source) -> bool:
    return bool(_JSON_NET.match(source.text) or _PATCH_FILE.match(source.text))


def _patches(source: Source) -> Iterator[list[list[Any]]]:
    """A .bpt file has the number of patches; and for each its two degrees, and then one point in each line."""
    first, *rest = lines(source)
    for _ in range(first.integers()[0]):
        if not rest or len(rest[0].numbers()) != 2 or min(degrees := rest[0].integers()) < 0:
            raise (rest[0] if rest else first).error("expected the two degrees of each patch that line 1 announces")
        count, width = (degrees[0] + 1) * (degrees[1] + 1), degrees[1] + 1
        if len(rest) <= count:
            raise rest[0].error(f"these degrees need {counted(count, 'point')}, and {len(rest) - 1} follow")
        points, rest = rest[1 : count + 1], rest[count + 1 :]
        for line in (line for line in points if len(line.numbers()) != 3):
            raise line.error("expected the three coordinates of a control point")
        yield [[line.numbers() for line in points[k : k + width]] for k in range(0, count, width)]
    if rest:
        raise rest[0].error("this is more than the patches that line 1 announces")


def read_net(source: Source, patch: int | None) -> tuple[Any, Any]:
    """The points, and the weights or None."""
    if _PATCH_FILE.match(source.text):
        patches = list(_patches(source))
        if (patch is None and len(patches) != 1) or (patch or 1) > len(patches):
            raise InputError(f"{source.name} has {len(patches)} patches; choose one with --patch K, counted from 1")
        return patches[(patch or 1) - 1], None
    if patch is not None:
        raise InputError("--patch is for a .bpt file, which may hold several patches")
    try:
        document = json.loads(source.text, parse_float=rational, parse_int=rational)
    except json.JSONDecodeError as error:
        raise source.error(error.pos, f"expected a control net in JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{source.name} is past the limit on nesting") from None
    if not isinstance(document, dict):
        return document, None
    for key in sorted(document.keys() - {"points", "control_points", "weights"}):
        raise InputError(f'{source.name}: a control net has the keys "points" and "weights", not {key[:30]!r}')
    return document.get("points", document.get("control_points")), document.get("weights")


def _exact(given: Any, floats: list[Any], place: str) -> Any:
    """Nested lists of exact numbers. A float is read as the shortest decimal that gives it back."""
    if isinstance(given, str) and SIGNED.fullmatch(given):
        return rational(given)
    if isinstance(getattr(given, "denominator", None), int) or getattr(given, "is_Rational", False):
        return Fraction(int(given.numerator), int(given.denominator))
    if hasattr(given, "is_integer") and hasattr(given, "as_integer_ratio") and isfinite(given):
        floats += [] if given.is_integer() else [given]
        return rational(str(given))
    if place.count("[") < 3 and (isinstance(given, list | tuple) or getattr(given, "ndim", 0) > 0):
        return [_exact(part, floats, f"{place}[{k}]") for k, part in enumerate(given)]
    raise InputError(f"{place} is {shown(given)}; a control net holds finite numbers, as points or rows of points")


def _bernstein(shape: list[int]) -> list[str]:
    """The basis for rows of these lengths: all alike for a tensor product, and falling or rising for a triangle."""
    m, n = len(shape) - 1, max(shape) - 1
    if len(set(shape)) == 1:
        return [
            f"{comb(m, i) * comb(n, j)}*s^{i}*(1-s)^{m - i}*t^{j}*(1-t)^{n - j}"
            for i in range(m + 1)
            for j in range(n + 1)
        ]
    if shape not in (list(range(1, m + 2)), list(range(m + 1, 0, -1))):
        raise InputError(f"the rows have {shape} points; expected equal rows, or 1, 2, 3, ... or the reverse")
    return [
        f"{comb(m, length - 1) * comb(length - 1, j)}*s^{m + 1 - length}*t^{j}*(1-s-t)^{length - 1 - j}"
        for length in shape
        for j in range(length)
    ]


def parametrization(net: Any, weights: Any) -> str:
    floats: list[Any] = []
    rows, masses = _exact(net, floats, "points"), None if weights is None else _exact(weights, floats, "weights")
    if floats:
        note(f"each float is read as the exact decimal that it prints as, such as {floats[0]}; fractions are exact")
    is_curve = isinstance(rows, list) and all(isinstance(p, list) and p and not isinstance(p[0], list) for p in rows)
    if is_curve:
        rows, masses = [rows], masses and [masses]
    if not isinstance(rows, list) or not all(isinstance(row, list) and row for row in rows):
        raise InputError("a control net must be a list of points, or rows of points")
    points = [point for row in rows for point in row]
    if not all(
        isinstance(p, list) and len(p) == len(points[0]) and not any(isinstance(x, list) for x in p) for p in points
    ):
        raise InputError("the control points must all have the same number of coordinates")
    shape = list(map(len, rows))
    masses = [[1] * length for length in shape] if masses is None else masses
    if not isinstance(masses, list) or [len(row) if isinstance(row, list) else 0 for row in masses] != shape:
        raise InputError("expected one weight for each control point, in the same arrangement")
    flat, basis = [w for row in masses for w in row], _bernstein(shape)
    if any(isinstance(w, list) for w in flat) or not any(flat) or not points[0]:
        raise InputError("expected points with coordinates, and weights that are numbers and not all zero")

    def combination(numbers: list[Number]) -> str:
        return " + ".join(f"({numeral(c)})*{b}" for c, b in zip(numbers, basis)).replace("*s^0*(1-s)^0", "")

    below = f"/({combination(flat)})" if weights is not None else ""
    coordinates = (f"({combination([w * x for w, x in zip(flat, column)])}){below}" for column in zip(*points))
    return f"[{'t' if len(rows) == 1 else 's,t'}]\n[" + ",\n ".join(coordinates) + "]\n"
