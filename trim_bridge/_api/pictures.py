"""Drawing a result to a file."""

import os
from collections.abc import Sequence
from math import isfinite
from typing import Any

from .._algebra.results.equation import Equation
from .._core.errors import InputError
from .._formats.readers import read
from .._geometry.cycles.cycle import Fan
from .._geometry.polytopes.polytope import Polytope
from .._jobs.files import path_of, write_atomically
from .._jobs.report import note
from .._pictures.plot import Look, format_for, picture, scene_of, with_subscript
from .file_kinds import expecting
from .inputs import SystemLike, Text, is_system, names_of, positive, source_of, switch, system_of
from .matrix_inputs import points_of

_HIGHEST_DPI = 1200


def _numbers(given: Any, counts: Sequence[int], name: str) -> list[float]:
    try:
        numbers = [float(x) for x in given]
    except (TypeError, ValueError, OverflowError):
        numbers = []
    if len(numbers) not in counts or not all(map(isfinite, numbers)):
        raise InputError(f"{name} takes {' or '.join(map(str, counts))} numbers")
    return numbers


def _window(given: Any, dim: int) -> list[tuple[float, float]]:
    bounds = _numbers(given, (2, 2 * dim), "the window")
    ranges = list(zip(bounds[::2], bounds[1::2])) * (2 * dim // len(bounds))
    if not all(1e-100 < high - low < 1e100 for low, high in ranges):
        raise InputError("in the window, each lower bound must come before a greater upper bound")
    return ranges


def plot(
    result: Polytope | Fan | Equation | Text,
    path: str | os.PathLike[str],
    *,
    names: str | Sequence[Any] | None = None,
    inputs: SystemLike | None = None,
    convention: str | None = None,
    zeros: bool = False,
    window: Sequence[float] | None = None,
    view: Sequence[float] | None = None,
    dpi: int | None = None,
    title: bool = True,
) -> None:
    """Draw a polytope of dimension up to four, or a tropical curve or surface, to a .png, .svg, .pdf or .html file.

    An equation is drawn as its Newton polytope; or, with ``zeros``, as its real curve or surface, in a ``window`` of
    a lower and an upper bound for all variables or for each. ``names`` labels the axes. ``inputs`` is a
    parametrization, whose Newton polytopes are drawn beside the result. ``view`` is an elevation and an azimuth in
    degrees, and ``dpi`` the resolution of a PNG. This needs Matplotlib, or Plotly for HTML.

    >>> import pathlib, trim_bridge
    >>> trim_bridge.plot(trim_bridge.implicitize("[t] [t^2 + 1, t^3 + 1]"), "cusp.svg")
    >>> "7 lattice points" in pathlib.Path("cusp.svg").read_text()
    True
    """
    path = path_of(path, "the picture")
    format, look = format_for(path), Look(title=switch(title, "title"))
    from .._pictures.scenes import polytope_scene

    if view is not None:
        elevation, azimuth = _numbers(view, [2], "the view")
        look = look._replace(view=(elevation, azimuth))
    if dpi is not None:
        if positive(dpi, "dpi") > _HIGHEST_DPI or dpi < 10:
            raise InputError(f"dpi must be from 10 to {_HIGHEST_DPI}")
        look = look._replace(dpi=dpi)
    drawn: object = result
    terms: Any = ()
    if (source := source_of(result)) and is_system(source):
        drawn = Polytope(terms := points_of(source).rows)
    elif source:
        with expecting(source, "a list of points", "a fan", "a stored equation"):
            drawn = read(source, convention)
    if not isinstance(drawn, Polytope | Fan | Equation):
        raise InputError("only a polytope, a fan or an equation can be drawn")
    if isinstance(drawn, Equation):
        names, terms = drawn.variables if names is None else names, [key for key, _ in drawn.terms]
    width = len(drawn.variables) if isinstance(drawn, Equation) else drawn.ambient_dim
    labels = [with_subscript("".join(filter(str.isprintable, name))) for name in names_of(names, width)]
    if switch(zeros, "zeros") or window is not None:
        from .._pictures.zeros import zero_scene

        if not isinstance(drawn, Equation):
            raise InputError("--zeros and --window are for an equation, as `equation` writes it")
        scene = zero_scene(drawn, labels, None if window is None else _window(window, width))
    elif isinstance(drawn, Fan):
        scene = scene_of(drawn, labels)
    else:
        scene = polytope_scene(drawn.newton_polytope if isinstance(drawn, Equation) else drawn, labels, terms)
    idle = {"view": view is not None and scene.dim == 2, "dpi": dpi is not None and format != "png"}
    for flag in filter(idle.get, idle):
        note(f"--{flag} changes nothing in this picture")
    if names is not None and not scene.axes and not isinstance(drawn, Equation):
        note("this picture has no axes, so --names was not used")
    beside, system = [], None if inputs is None else system_of(inputs)
    for label, (top, below) in zip(labels, system.entries if system else ()):
        for kind, f in (("numerator" if below else "support", top), ("denominator", below)):
            if f and system:
                beside.append(polytope_scene(Polytope(list(f)), list(map(with_subscript, system.variables)), list(f)))
                beside[-1].title, beside[-1].labels = f"{kind} of {label}", []
    write_atomically(path, [picture(scene, format, look, beside)])
