"""Choosing the scene and the library for a picture."""

import os
from collections.abc import Sequence
from importlib.util import find_spec

from .._core.errors import EngineError, InputError, TrimBridgeError
from .._cycles.cycle import Fan
from .._polytopes.polytope import Polytope

_LIBRARIES = {"png": "matplotlib", "svg": "matplotlib", "html": "plotly"}
_PREVIEW_SIZE = 300  # vertices or cones, up to which Jupyter gets a picture unasked


def format_for(path: str) -> str:
    """The format that a file's name asks for, if it can be written here."""
    format = os.path.splitext(path)[1].lower().removeprefix(".")
    if format not in _LIBRARIES:
        raise InputError(f"cannot tell the kind of picture from the name {path}: end it with .png, .svg or .html")
    if find_spec(_LIBRARIES[format]) is None:
        raise EngineError(f'pictures need {_LIBRARIES[format]}: install the extra with pip install ".[plot]"')
    return format


def picture(
    result: Polytope | Fan,
    format: str,
    names: Sequence[str] | None = None,
    inputs: Sequence[tuple[str, Polytope]] = (),
    parameters: Sequence[str] = (),
) -> bytes:
    from .scenes import fan_scene, polytope_scene

    names = names or [f"y{i + 1}" for i in range(result.ambient_dim)]
    scene = fan_scene(result, names) if isinstance(result, Fan) else polytope_scene(result, names)
    beside = [polytope_scene(polytope, parameters) for _, polytope in inputs]
    for part, (title, _) in zip(beside, inputs):
        part.title, part.labels = title, []
    if format == "html":
        from .pages import page

        return page(scene, beside)
    from .stills import still

    return still(scene, beside, format)


def preview(result: Polytope | Fan) -> bytes | None:
    """A PNG where one can be made quickly. With None, Jupyter shows the ``repr``."""
    if len(result.maximal_cones if isinstance(result, Fan) else range(result._known.n_vertices)) > _PREVIEW_SIZE:
        return None
    try:
        return picture(result, format_for("preview.png"))
    except TrimBridgeError:
        return None
