"""Naming a file that was given to the wrong command."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from .._core.errors import InputError
from .._text.source import Source

# In the order in which they are tried: a pattern that marks the kind, and the commands that take it.
_KINDS = {
    "a complex": (r'(?m)^[ \t]*+MAXIMAL_CELLS|"maximal_cells"', "`project`, `intersect`, `degree` and `plot` take it"),
    "a fan": (
        r'(?m)^[ \t]*+MAXIMAL_CONES|"maximal_cones"|"symmetries"|"MAXIMAL_(CONES|POLYTOPES)"',
        "`project`, `chow`, `intersect`, `degree` and `plot` take it",
    ),
    "a stored equation": (r'"type":\s*"equation"', "`plot` and `solve` take it"),
    "a stored ideal": (r'"type":\s*"ideal"', "`solve`, `degree` and `equation` take it"),
    "a stored result": (
        r'"type":\s*"(mixed_volume|comparison|solutions|checkpoint)"|^MIXED_VOLUME',
        "no command takes it",
    ),
    "a list of points": (
        r'(?m)^[ \t]*+(POINTS|VERTICES)\b|"(vertices|VERTICES|POINTS)"',
        "`secondary`, `discriminant`, `fiber` and `plot` take it",
    ),
    "a control net": (
        r'\A\s*+(\[\s*+\[\s*+\[|\{\s*"(control_points|points|weights|knots)"'
        r"|\d++ *+\n\s*+\d++ +\d++ *+\n[-+.\d\s]*+\Z)",
        "`equation`, `ideal` and `plot` take it",
    ),
    "a matrix": (
        r"(?m)^[ \t]*+LINEAR_MAP\b|\A[-+\d\s,;.\[\]{}/]*\Z",
        "it is the second file of `project`, `eliminate`, `fiber` and `mixed-fiber`",
    ),
    "a polynomial system": (
        r"(?m)^[ \t]*+\w*+\[\s*+[^\W\d][^\]\[]*+\]\s*+[\[{]",
        "`eliminate` projects it, `trci` gives its fan, and `implicitize` takes it as a map",
    ),
}


def kind_of(source: Source) -> str | None:
    return next((kind for kind, (pattern, _) in _KINDS.items() if re.search(pattern, source.text[:20000])), None)


@contextmanager
def expecting(source: Source, *kinds: str) -> Iterator[None]:
    """Where reading a file fails, and it is of none of these kinds, add what it is to the reader's own message."""
    try:
        yield
    except InputError as error:
        if (kind := kind_of(source)) is None or kind in kinds:
            raise
        cause, end, excerpt = error.args[0].partition("\n")
        hint = f"{source.name} is {kind}, where {kinds[0]} is expected; {_KINDS[kind][1]}"
        raise type(error)(f"{cause}. {hint}{end}{excerpt}") from None


@contextmanager
def with_remedy(kind: type[InputError], remedy: str) -> Iterator[None]:
    try:
        yield
    except kind as error:
        cause, end, excerpt = error.args[0].partition("\n")
        raise InputError(f"{cause}; {remedy}{end}{excerpt}") from None
