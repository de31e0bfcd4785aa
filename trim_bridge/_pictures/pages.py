"""One self-contained HTML file, drawn by Plotly, in which a three-dimensional picture can be rotated."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

import numpy as np
from plotly.subplots import make_subplots

from .palette import FILL, INK, colour
from .scenes import Scene


def _traces(scene: Scene) -> Iterator[dict[str, Any]]:
    def scatter(points: Any, **style: Any) -> dict[str, Any]:
        kind = "scatter3d" if scene.dim == 3 else "scatter"
        return {"type": kind, "hoverinfo": "skip", **dict(zip("xyz", np.array(points).T.tolist())), **style}

    for m in sorted({m for _, m in scene.patches}):
        outlines = [outline for outline, weight in scene.patches if weight == m]
        if scene.dim == 2:
            yield from (
                scatter(outline, mode="none", fill="toself", fillcolor=FILL, opacity=0.4) for outline in outlines
            )
            continue
        starts = np.cumsum([0, *map(len, outlines)]).tolist()
        triangles = [(a, k, k + 1) for a, b in zip(starts, starts[1:]) for k in range(a + 1, b - 1)]
        mesh = {"type": "mesh3d", "color": colour(m), "opacity": 0.75 if scene.solid else 0.4, "flatshading": True}
        yield scatter(np.vstack(outlines)) | mesh | dict(zip("ijk", zip(*triangles)))
    gap = np.full((1, scene.dim), np.nan)
    for m in sorted({m for _, m in scene.lines}):
        path = np.vstack([part for ends, weight in scene.lines if weight == m for part in (ends, gap)])
        yield scatter(path, mode="lines", line={"color": INK if m == 1 else colour(m), "width": 1 + 2 * min(m, 4)})
    if scene.dots:
        yield scatter(scene.dots, mode="markers", marker={"color": INK, "size": 4})
    yield scatter(
        scene.corners,
        mode="markers",
        marker={"color": INK, "size": 4 if scene.dim == 3 else 8},
        hoverinfo="text",
        text=scene.corner_names,
    )
    if scene.labels:
        yield scatter([point for point, _ in scene.labels], mode="text", text=[text for _, text in scene.labels])


def page(scene: Scene, inputs: Sequence[Scene]) -> bytes:
    rows = len(inputs) or 1
    panels = [(part, row + 1, 1) for row, part in enumerate(inputs)] + [(scene, 1, 2 if inputs else 1)]
    specs: list[list[Any]] = [[None] * panels[-1][2] for _ in range(rows)]
    for part, row, column in panels:
        specs[row - 1][column - 1] = {
            "type": "scene" if part.dim == 3 else "xy",
            "rowspan": rows if part is scene else 1,
        }
    titles = [escape(part.title).replace("\n", "<br>") for part, _, _ in sorted(panels, key=lambda panel: panel[1:])]
    figure = make_subplots(
        rows, len(specs[0]), specs=specs, subplot_titles=titles, column_widths=[1, 2] if inputs else None
    )
    for part, row, column in panels:
        for trace in _traces(part):
            figure.add_trace(trace, row, column)
        names = part.axes or [""] * part.dim
        axes = [{"title": {"text": escape(name)}, "visible": bool(part.axes)} for name in names]  # Plotly reads tags
        if part.dim == 3:
            view: dict[str, Any] = {"camera": {"eye": {"x": 1.7, "y": 1.05, "z": 0.8}}}
            figure.update_scenes(view | dict(zip(("xaxis", "yaxis", "zaxis"), axes)), row=row, col=column)
        else:
            figure.update_xaxes(axes[0], row=row, col=column)
            figure.update_yaxes(axes[1], row=row, col=column)
    figure.update_layout(showlegend=False, template="plotly_white", margin={"t": 40, "b": 10, "l": 10, "r": 10})
    return str(figure.to_html(include_plotlyjs=True, div_id="picture", config={"displaylogo": False})).encode()
