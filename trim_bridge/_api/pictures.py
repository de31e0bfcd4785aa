"""Drawing a result to a file."""

import os
from collections.abc import Sequence
from typing import Any

from .._core.errors import InputError
from .._cycles.cycle import Fan
from .._formats.readers import read
from .._jobs.files import path_of, write_atomically
from .._pictures.plot import format_for, picture
from .._polytopes.polytope import Polytope
from .inputs import SystemLike, Text, is_system, names_of, source_of, system_of
from .matrix_inputs import points_of


def plot(
    result: Polytope | Fan | Text,
    path: str | os.PathLike[str],
    *,
    names: str | Sequence[Any] | None = None,
    inputs: SystemLike | None = None,
    convention: str | None = None,
) -> None:
    """Draw a polytope of dimension up to four, or a tropical curve or surface, to a .png, .svg or .html file.

    ``names`` labels the axes. ``inputs`` is a parametrization, whose Newton polytopes are drawn beside
    the result. This needs the extra ``plot``.

    >>> import pathlib, trim_bridge
    >>> trim_bridge.plot(trim_bridge.implicitize("[t] [t^2 + 1, t^3 + 1]"), "cusp.svg")
    >>> "7 lattice points" in pathlib.Path("cusp.svg").read_text()
    True
    """
    path = path_of(path, "the picture")
    format = format_for(path)
    drawn: object = result
    if source := source_of(result):
        drawn = Polytope(tuple(points_of(source).rows)) if is_system(source) else read(source, convention)
    drawn = getattr(drawn, "newton_polytope", drawn)
    if not isinstance(drawn, Polytope | Fan):
        raise InputError("only a polytope, a fan or an equation can be drawn")
    labels = ["".join(filter(str.isprintable, name)) for name in names_of(names, drawn.ambient_dim)]
    system = None if inputs is None else system_of(inputs)
    beside = [
        (f"{kind} of {label}", Polytope(tuple(f)))
        for label, (top, below) in zip(labels, system.entries if system else ())
        for kind, f in (("numerator" if below else "support", top), ("denominator", below))
        if f
    ]
    write_atomically(path, [picture(drawn, format, labels, beside, system.variables if system else ())])
