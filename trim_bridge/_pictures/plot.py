"""Choosing the scene and the library for a picture."""

import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple

from .._core.errors import EngineError, InputError, TrimBridgeError
from .._geometry.cycles.complexes import Complex
from .._geometry.cycles.cycle import Fan
from .._geometry.polytopes.polytope import Polytope
from .._geometry.polytopes.subdivision import Subdivision

if TYPE_CHECKING:
    from .scenes import Scene

Result = Polytope | Fan | Complex | Subdivision

_LIBRARIES = {"png": "matplotlib", "svg": "matplotlib", "pdf": "matplotlib", "html": "plotly"}
_PREVIEW_SIZE = 300  # vertices or cones, up to which Jupyter gets a picture unasked
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Look(NamedTuple):
    """``view`` is an elevation and an azimuth in degrees, or None to have a clear one chosen."""

    dpi: int = 150
    view: tuple[float, float] | None = None
    title: bool = True


def _import_matplotlib() -> None:
    """We draw without a backend. So one in MPLBACKEND that is not installed here, as Jupyter's, must do no harm."""
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        matplotlib = import_module("matplotlib")
        matplotlib.get_cachedir()
    except OSError:
        raise EngineError("Matplotlib needs a folder that it can write; name one in MPLCONFIGDIR") from None
    except UnicodeError:
        raise EngineError("Matplotlib cannot read its file matplotlibrc; save that as UTF-8") from None
    finally:
        if backend:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend  # for the caller's own figures


def format_for(path: str) -> str:
    """The format that a file's name asks for, if it can be written here."""
    format = os.path.splitext(path)[1].lower().removeprefix(".")
    if format not in _LIBRARIES:
        raise InputError(f"cannot tell the kind of picture from the name {path}: end it with .png, .svg, .pdf or .html")
    if find_spec(_LIBRARIES[format]) is None:
        raise EngineError(f"pictures need {_LIBRARIES[format]}. To install it: pip install {_LIBRARIES[format]}")
    if _LIBRARIES[format] == "matplotlib":
        _import_matplotlib()
    return format


def with_subscript(name: str) -> str:
    """y1 and y_1 become y₁."""
    return re.sub(r"^([^\W\d_]+)_?(\d+)$", lambda parts: parts[1] + parts[2].translate(_SUBSCRIPTS), name)


def scenes_beside(result: object, names: Sequence[str]) -> list["Scene"]:
    """A curve in the plane has its dual subdivision beside it."""
    from .complexes import dual_scene

    is_plane_curve = isinstance(result, Complex) and (result.ambient_dim, result.dim) == (2, 1)
    return [dual_scene(result, names)] if isinstance(result, Complex) and is_plane_curve else []


def scene_of(result: Result, names: Sequence[str]) -> "Scene":
    from .complexes import complex_scene, subdivision_scene
    from .scenes import fan_scene, polytope_scene

    if isinstance(result, Subdivision):
        return subdivision_scene(result, names)
    if isinstance(result, Complex):
        return complex_scene(result, names)
    return fan_scene(result, names) if isinstance(result, Fan) else polytope_scene(result, names)


def picture(scene: "Scene", format: str, look: Look, beside: Sequence["Scene"] = ()) -> bytes:
    if not look.title:
        scene.title = ""
    if format == "html":
        from .pages import page

        return page(scene, beside, look.view)
    from .stills import still

    return still(scene, beside, format, look.dpi, look.view)


def _size(result: Result) -> int:
    if isinstance(result, Polytope):
        return result._known.n_vertices
    if isinstance(result, Fan):
        return result._n_cones
    return len(result.points if isinstance(result, Subdivision) else result.multiplicities)


def preview(result: Result) -> bytes | None:
    """A PNG where one can be made quickly. With None, Jupyter shows the ``repr``."""
    if _size(result) > _PREVIEW_SIZE:
        return None
    try:
        names = list(map(with_subscript, result.variables or [f"y{i + 1}" for i in range(result.ambient_dim)]))
        return picture(scene_of(result, names), format_for("preview.png"), Look(dpi=110), scenes_beside(result, names))
    except TrimBridgeError:
        return None
