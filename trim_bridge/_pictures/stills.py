"""PNG and SVG, drawn by Matplotlib without its global state."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from .palette import FILL, INK, colour
from .scenes import Scene

# Names are set as plain text, and the same input gives the same bytes.
_STYLE = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "trim-bridge", "font.size": 9}
_ELEVATION, _AZIMUTH = 22, 32


def _hidden_edges(scene: Scene, size: Any) -> set[int]:
    """Those of a solid that lie on no facet turned to the viewer."""
    up, around = np.radians([_ELEVATION, _AZIMUTH])
    eye = np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]) * size
    centre, front = np.mean(scene.corners, axis=0), []
    for outline, _ in scene.patches:
        normal = np.cross(outline[1] - outline[0], outline[2] - outline[0])
        if (normal @ eye) * (normal @ (outline[0] - centre)) > 0:
            front.append(set(map(tuple, outline)))
    return {k for k, (ends, _) in enumerate(scene.lines) if not any(set(map(tuple, ends)) <= f for f in front)}


def _draw(figure: Any, place: Any, scene: Scene) -> None:
    everything = np.vstack([*scene.corners, *(ends for ends, _ in scene.lines), *(p for p, _ in scene.patches)])
    size = np.ptp(everything, axis=0)
    size = np.maximum(size, size.max() / 3 or 1)  # true proportions, unless that leaves a sliver
    hidden: set[int] = set()
    if scene.dim == 3:
        axes = figure.add_subplot(place, projection="3d", proj_type="ortho", computed_zorder=False)
        axes.view_init(_ELEVATION, _AZIMUTH)
        axes.set_box_aspect(size, zoom=0.9 if scene.axes else 1.3)
        if scene.patches:
            outlines, weights = zip(*scene.patches)
            alpha = 0.45 if scene.solid else 0.3
            axes.add_collection3d(Poly3DCollection(outlines, facecolors=list(map(colour, weights)), alpha=alpha))
        if scene.solid:
            hidden = _hidden_edges(scene, np.maximum(np.ptp(everything, axis=0), 1e-300) / size)
    else:
        axes = figure.add_subplot(place)
        axes.margins(0.16)
        axes.spines[["top", "right"]].set_visible(False)
        if (size == np.ptp(everything, axis=0)).all():
            axes.set_aspect("equal")
        for outline, _ in scene.patches:
            axes.fill(*outline.T, color=FILL, alpha=0.4, linewidth=0)
    for k, (ends, m) in enumerate(scene.lines):
        style = {"linestyle": ":", "alpha": 0.6} if k in hidden else {}
        axes.plot(*ends.T, color=INK if m == 1 else colour(m), linewidth=0.4 + 0.7 * min(m, 4), **style)
    for points, marker in ((scene.dots, 2 if len(scene.dots) > 200 else 3.5), (scene.corners, 4.5)):
        if points:
            axes.plot(*np.array(points).T, "o", color=INK, markersize=marker, markeredgewidth=0)
    centre, box = everything.mean(axis=0), {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    for point, text in scene.labels:
        beside = scene.dim == 2 and text.startswith("(")
        shift = 0.07 * size * (point - centre) / size / (np.linalg.norm((point - centre) / size) or 1) * beside
        axes.text(*(point + shift), text, ha="center", va="center", bbox=box, zorder=9, fontsize=8)
    axes.set_title(scene.title)
    if not scene.axes:
        axes.set_axis_off()
    for letter, name in zip("xyz", scene.axes):
        axis = getattr(axes, f"{letter}axis")
        axis.set_label_text(name)
        axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))


def still(scene: Scene, inputs: Sequence[Scene], format: str) -> bytes:
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type,unused-ignore]
        figure = Figure(figsize=(9.5, max(6.5, 2.1 * len(inputs))) if inputs else (6, 5.5), layout="constrained")
        grid = figure.add_gridspec(len(inputs) or 1, 2 if inputs else 1, width_ratios=[1, 2.2] if inputs else [1])
        for row, part in enumerate(inputs):
            _draw(figure, grid[row, 0], part)
        _draw(figure, grid[:, -1], scene)
        buffer = io.BytesIO()
        figure.savefig(buffer, format=format, dpi=110, metadata={"Date": None} if format == "svg" else None)
    return buffer.getvalue()
