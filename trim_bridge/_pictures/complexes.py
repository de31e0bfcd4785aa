"""From a complex to a scene, cut off at a box; and the subdivision that is dual to a plane curve."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from math import atan2

import numpy as np

from trim_adapters import flint_matrices as linear

from .._core.errors import InputError, counted
from .._core.rows import Array
from .._core.vectors import Number, Point, Vector, cleared, corner_of, differences, minus, plus, primitive
from .._geometry.cycles.complexes import Complex, as_complex, cycle_of_complex
from .._geometry.cycles.conventions import mirrored
from .._geometry.polytopes.polytope import Polytope, faces_of
from .._geometry.polytopes.subdivision import Subdivision
from .scenes import Scene, as_floats, in_plane, orthonormal_frame, point_name, polytope_scene

_MARGIN = 0.22  # of the longest side, by which the box is wider than the vertices


def _box(vertices: Array) -> Array:
    """The corners of a box that holds the vertices, with a margin."""
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    margin = _MARGIN * (np.max(high - low) or 5)
    return np.array([low - margin, high + margin])


def _clipped(outline: Array, box: Array) -> Array:
    """The part of a convex polygon, or of a segment, that lies in the box."""
    for axis, (side, sign) in product(range(box.shape[1]), zip(box, (1, -1))):
        depths = sign * (outline[:, axis] - side[axis])
        kept = []
        for k, (point, depth) in enumerate(zip(outline, depths)):
            if depth * depths[k - 1] < 0 and (k or len(outline) > 2):
                kept.append(point + (outline[k - 1] - point) * depth / (depth - depths[k - 1]))
            kept += [point] if depth >= 0 else []
        outline = np.array(kept)
    return outline


def _polygon(vertices: Array, rays: Array, reach: float) -> Array:
    """The outline of a cell, as far out as the box may go. Its edges all turn one way about an inner point."""
    origin = vertices.mean(axis=0)
    plane = orthonormal_frame(np.vstack([vertices - origin, rays]), 2)
    if len(rays) == 2 and np.linalg.norm(between := rays.sum(axis=0)) > 0.1:
        rays = np.vstack([rays, between / np.linalg.norm(between)])
    far = [vertex + reach * ray for ray in rays for vertex in _outermost(vertices, ray, rays)]
    points = np.vstack([vertices, *far])
    x, y = ((points - points.mean(axis=0)) @ plane).T
    return points[np.argsort(np.arctan2(y, x))]


def _outermost(vertices: Array, ray: Array, rays: Array) -> list[Array]:
    """The vertices from which this ray runs along the boundary of their cell."""
    across = np.vstack([vertices - vertices[0], rays])
    across = across - np.outer(across @ ray, ray)
    levels = across @ across[np.argmax(np.linalg.norm(across, axis=1))]
    of_vertices = levels[: len(vertices)]
    of_rays = levels[len(vertices) :]
    sides = [sign for sign in (1, -1) if (sign * of_rays >= -1e-9 * np.abs(levels).max()).all()]
    return [vertices[np.argmin(sign * of_vertices)] for sign in sides] or [vertices.mean(axis=0)]


def _graph_scene(curve: Complex, title: str) -> Scene:
    """A curve in too many dimensions, with a node at the end of each unbounded edge."""
    import networkx

    count = len(curve.vertices)
    edges = [(a, b if b < count else -1 - k) for k, (a, b) in enumerate(curve.maximal_cells)]
    place = networkx.kamada_kawai_layout(networkx.Graph(edges))
    scene = Scene(f"{title}\n(vertices placed freely)", 2)
    scene.corners = [place[i] for i in range(count)]
    scene.corner_names = list(map(point_name, curve.vertices))
    scene.lines = [(np.array([place[a], place[b]]), m) for (a, b), m in zip(edges, curve.multiplicities)]
    scene.labels = [(ends.mean(axis=0), str(m)) for ends, m in scene.lines if m > 1]
    return scene


def _title(given: Complex, drawn_dim: int) -> str:
    title = f"tropical {('points', 'curve', 'surface')[drawn_dim]}"
    if drawn_dim < given.dim:
        title += " modulo lineality"
    if drawn_dim:
        title += f", {counted(len(given.maximal_cells), 'edge' if drawn_dim == 1 else 'cell')}"
    return title


def _add_cells(scene: Scene, given: Complex, dim: int, vertices: Array, rays: Array, lines: Array) -> None:
    """Add the cells, their edges and their multiplicities, clipped to the scene's window.

    The vertices, the unit rays and the unit lines are in the coordinates of the picture. A cell that holds lines is
    drawn in pieces, one for each choice of a half of each line.
    """
    box, count = scene.window, len(vertices)
    reach = 100 * float(np.linalg.norm(box[1] - box[0]))
    edges = dict[bytes, Array]()
    for (cell, m), half in product(zip(given.maximal_cells, given.multiplicities), product(*zip(lines, -lines))):
        vectors = vertices[[i for i in cell if i < count]]
        outwards = np.array([*rays[[i - count for i in cell if i >= count]], *half]).reshape(-1, scene.dim)
        if dim == 2:
            whole = _polygon(vectors, outwards, reach)
        else:
            whole = np.vstack([vectors, *(vectors + reach * v for v in outwards)])
        shape = _clipped(whole, box)
        if dim == 1:
            scene.lines.append((shape, m))
        elif dim == 2:
            if len(outwards):
                scene.unbounded.add(len(scene.patches))
            scene.patches.append((shape, m))
            for ends in np.stack([whole, np.roll(whole, 1, axis=0)], axis=1):
                if not len(lines) and (ends[:, None] == vectors).all(axis=2).any():
                    edges[np.sort(ends, axis=0).round(6).tobytes()] = _clipped(ends, box)
        if m > 1 and all((v == line).all() for v, line in zip(half, lines)):
            scene.labels.append((shape.mean(axis=0), str(m)))
    scene.lines += [(ends, 1) for ends in edges.values()]
    if len(scene.unbounded) == len(scene.patches):  # then none needs to stand out
        scene.unbounded.clear()
    if dim == 2 and len(lines) == 1:
        creases = [vertex + reach * np.vstack([lines, -lines]) for vertex in vertices]
        scene.lines += [(_clipped(ends, box), 1) for ends in creases]


def complex_scene(given: Complex, names: Sequence[str], box: Array = None) -> Scene:
    """The scene of a complex of dimension 2 at most. Beyond three coordinates its lineality space is divided out."""
    n = given.ambient_dim
    vertices, rays, lines = (as_floats(vectors, n) for vectors in (given.vertices, given.rays, given.lineality_space))
    is_whole = n <= 3 and given.dim <= 2  # otherwise the lineality space is divided out
    dim = given.dim if is_whole else given.dim - len(lines)
    if not 0 <= dim <= 2:
        kind = "an empty complex" if dim < 0 else f"a complex of dimension {dim}"
        raise InputError(f"{kind} cannot be drawn; the limit is 2")
    title = _title(given, dim)
    if not is_whole:
        corners = cleared(given.vertices)[0]
        rank = linear.rank([*(minus(v, corners[0]) for v in corners), *given.rays])
        if rank > 3 and dim == 1:
            return _graph_scene(given, title)
        if rank > 3:
            raise InputError(
                f"this complex spans {rank} dimensions, and the limit is 3; `project` gives a shadow of it"
            )
        frame = orthonormal_frame(np.vstack([vertices - vertices[0], rays]), rank)
        vertices = vertices @ frame
        rays = rays @ frame
        lines = lines[:0] @ frame
    vertices, rays, lines = map(in_plane, (vertices, rays, lines))
    rays, lines = (vectors / np.linalg.norm(vectors, axis=1, keepdims=True) for vectors in (rays, lines))
    box = _box(vertices) if box is None else box
    scene = Scene(title, vertices.shape[1], [*names, ""][: max(n, 2)] if is_whole else (), window=box)
    if not len(lines):
        scene.corners = list(vertices)
        scene.corner_names = list(map(point_name, given.vertices))
    _add_cells(scene, given, dim, vertices, rays, lines)
    return scene


def curves_scene(curves: Sequence[Complex], crossings: Sequence[Complex], names: Sequence[str]) -> Scene:
    """Plane curves, each in its colour, with the points of ``crossings`` on top. The box holds all vertices."""
    box = _box(as_floats([vertex for complex_part in (*curves, *crossings) for vertex in complex_part.vertices], 2))
    scene = Scene("", 2, names, window=box)
    parts = [complex_scene(curve, names, box) for curve in curves]
    scene.mesh, *scene.more_curves = (np.array([ends for ends, _ in part.lines]) for part in parts)
    weights = Counter[Point]()
    for points in crossings:
        weights.update({points.vertices[i]: m for (i,), m in zip(points.maximal_cells, points.multiplicities)})
    scene.terms = list(as_floats(list(weights), 2))
    scene.labels = [label for part in parts for label in part.labels]
    scene.labels += [
        (place, point_name(p) + (f" × {m}" if m > 1 else "")) for place, (p, m) in zip(scene.terms, weights.items())
    ]
    scene.title = f"{len(curves)} tropical curves, {counted(len(weights), 'intersection point')}"
    return scene


def subdivision_scene(given: Subdivision, names: Sequence[str]) -> Scene:
    """The points that lie in some cell are marked apart from the other lattice points."""
    if given.ambient_dim > 3:
        raise InputError(f"a subdivision in dimension {given.ambient_dim} cannot be drawn; the limit is 3")
    whole = Polytope(given.points)
    used = sorted({given.points[i] for cell in given.cells for i in cell})
    scene = polytope_scene(whole, names, used)
    cells = [Polytope([given.points[i] for i in cell]) for cell in given.cells]
    edges = sorted({tuple(cell.vertices[i] for i in edge) for cell in cells for edge in faces_of(cell, 1)})
    columns = list(range(given.ambient_dim))
    if whole.dim < given.ambient_dim == 3:  # it is drawn in the plane
        columns = linear.pivots(differences(cleared(whole.vertices)[0])) or [0]
    scene.lines = [(in_plane(as_floats(ends, given.ambient_dim)[:, columns]), 1) for ends in edges]
    scene.title = f"regular subdivision, {counted(len(cells), 'cell')}"
    return scene


def _dual_edges(curve: Complex) -> list[tuple[Vector, Vector, int]]:
    """The edges of the subdivision that is dual to a plane curve, each by its ends and its weight.

    Each is an edge of the curve, turned and as long as its weight. The polygons of neighbouring vertices share one.
    """
    if curve.lineality_space:
        (x, y), ends = curve.lineality_space[0], [0]

        def place_across(line: tuple[Vector, int]) -> Number:
            (number,), _ = line
            across, up = curve.vertices[number]
            return across * y - up * x

        for _, m in sorted(zip(curve.maximal_cells, curve.multiplicities), key=place_across):
            ends.append(ends[-1] + m)
        return [((-y * a, x * a), (-y * b, x * b), b - a) for a, b in zip(ends, ends[1:])]
    corners = cleared(curve.vertices)[0]
    count = len(curve.vertices)
    around: list[list[tuple[Vector, int, int]]] = [[] for _ in corners]
    for (a, b), m in zip(curve.maximal_cells, curve.multiplicities):
        x, y = primitive(minus(corners[b], corners[a])) if b < count else curve.rays[b - count]
        around[a].append(((m * y, -m * x), b, m))
        if b < count:
            around[b].append(((-m * y, m * x), a, m))
    found, seen = [], {0}
    waiting: list[tuple[int, int | None, Vector]] = [(0, None, (0, 0))]
    for vertex, parent, start in waiting:
        sides = sorted(around[vertex], key=lambda side: atan2(side[0][1], side[0][0]))
        first = next((k for k, side in enumerate(sides) if side[1] == parent), 0)
        for step, other, m in sides[first:] + sides[:first]:
            start, before = plus(start, step), start
            if other > vertex:
                found.append((before, start, m))
            if other < count and other not in seen:
                seen.add(other)
                waiting.append((other, vertex, start))
    return found


def dual_scene(curve: Complex, names: Sequence[str]) -> Scene:
    """The subdivision of the Newton polygon, read off a curve in the plane."""
    in_min = curve if curve.convention == "min" else as_complex(mirrored(cycle_of_complex(curve)))
    edges = _dual_edges(in_min)
    shift = corner_of(point for *ends, _ in edges for point in ends)
    if len(curve.terms) == 1:
        shift = minus(shift, corner_of(exponents for _, exponents in curve.terms[0]))
    points = sorted({minus(point, shift) for a, b, _ in edges for point in (a, b)})
    scene = polytope_scene(Polytope(points), [f"exponent of {name}" for name in names], points)
    scene.title, scene.labels = "dual subdivision", []
    scene.lines = [(as_floats([minus(a, shift), minus(b, shift)], 2), m) for a, b, m in edges]
    return scene
