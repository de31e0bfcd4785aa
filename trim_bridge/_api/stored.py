"""Opening stored results."""

import os

from .._core.errors import InputError
from .._formats.readers import Result, read, read_file
from .._jobs.files import path_of
from .._text.source import from_text


def loads(text: str, *, convention: str | None = None) -> Result:
    """The result that a text holds: any of our JSON, a polytope or fan in sections, or a Gfan fan.

    A fan is checked to be pure and balanced. ``convention`` overrides the one that its text implies.

    >>> import trim_bridge
    >>> trim_bridge.loads("POINTS\\n1 0\\n1 1\\n1 5/2").vertices
    ((0,), (Fraction(5, 2),))
    """
    if not isinstance(text, str):
        raise InputError(f"expected text, found {type(text).__name__}")
    return read(from_text(text), convention)


def load(path: str | os.PathLike[str], *, convention: str | None = None) -> Result:
    """Open a stored result from a file, as ``loads`` does from a text.

    A long equation is read in pieces, so its file may have any size.

    >>> import trim_bridge
    >>> trim_bridge.load("examples/cube.points")
    <Polytope of dimension 3 in R^3: 8 vertices>
    """
    return read_file(path_of(path, "the file"), convention)


loads.__module__ = "trim_bridge"  # a pickle names it, and must find it wherever this file moves
