"""The scene of a real curve or surface. A still picture of a surface is made of points, and a page needs a mesh."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from trim_adapters import flint_polynomials

from .._algebra.results.equation import Equation
from .._algebra.systems.polynomials import Polynomial, total_degree
from .._core.errors import InputError, LimitError
from .._jobs.report import note
from . import coarse_surfaces, parametrized, real_curves, real_surfaces
from .parametrized import Parametrization
from .scenes import Scene
from .windows import Window, first_window

_HIGHEST_DEGREE = 500
_CELLS_FOR_A_STILL, _CELLS_FOR_A_PAGE = 440, 80


def _scene(title: str, names: Sequence[str], window: Window) -> Scene:
    return Scene(title, len(window), names, window=np.array(list(product(*window))))


def _nothing_in(window: Window, thing: str) -> InputError:
    ranges = ",".join(f"{x:.4g}" for pair in window for x in pair)
    return InputError(f"no real {thing} lies within --window={ranges}; try another window")


def _curve(f: Polynomial, scene_title: str, names: Sequence[str], window: Window | None, hint: Window | None) -> Scene:
    critical = np.zeros((0, 2))
    if total_degree(f) > real_curves.CRITICAL_UP_TO:
        note(f"isolated points are sought only up to degree {real_curves.CRITICAL_UP_TO}")
    elif not len(critical := real_curves.critical_points(f)):
        raise InputError("the curve has no real point")
    if window is None:
        window = real_curves.window_for(f, critical) if len(critical) else hint or first_window(f)
    scene = _scene(scene_title, names, window)
    scene.mesh = real_curves.segments(f, window)
    scene.corners = list(real_curves.lone_points(critical, scene.mesh, window))
    if not len(scene.mesh) and not scene.corners:
        raise _nothing_in(window, "point")
    return scene


def _surface(f: Polynomial, title: str, names: Sequence[str], window: Window, *, for_a_page: bool) -> Scene:
    scene, n_cells = _scene(title, names, window), _CELLS_FOR_A_PAGE if for_a_page else _CELLS_FOR_A_STILL
    found, grid = real_surfaces.crossings(f, window, n_cells)
    if found.undecided > len(found.points) / 100:
        note("rounding hides parts of the surface in this window; a smaller --window shows them")
    if not len(found.points):
        raise _nothing_in(window, "surface")
    if for_a_page:
        scene.mesh = real_surfaces.quadrilaterals(found, grid)
    else:
        scene.cloud = found.points, found.normals
    return scene


def _coarse_surface(f: Polynomial, title: str, names: Sequence[str], window: Window, *, for_a_page: bool) -> Scene:
    note("at this degree the surface is drawn from signs on a grid, which can miss its thin parts")
    scene, pieces = _scene(title, names, window), coarse_surfaces.mesh(f, window)
    if not len(pieces):
        raise _nothing_in(window, "surface that the grid can show")
    if for_a_page:
        scene.mesh = pieces
    else:
        scene.cloud = coarse_surfaces.cloud(pieces)
    return scene


def zero_scene(
    equation: Equation,
    names: Sequence[str],
    window: Window | None,
    given: Parametrization | None = None,
    *,
    for_a_page: bool = False,
) -> Scene:
    """A parametrization of the zeros says where to look."""
    dim = len(equation.variables)
    if dim not in (2, 3) or equation.modulus is not None:
        raise InputError("zeros are drawn for an equation over Q in two or three variables")
    if equation.degree > _HIGHEST_DEGREE:
        raise LimitError(f"the degree is past the limit of {_HIGHEST_DEGREE} for drawing zeros")
    if not equation.degree:
        raise InputError("this polynomial is a number, which has no zeros to draw")
    f, hint = flint_polynomials.squarefree_part(dict(equation.terms), None), given and parametrized.window_for(given)
    title = f"real {'curve' if dim == 2 else 'surface'} of degree {equation.degree}"
    if dim == 2:
        return _curve(f, title, names, window or (hint if given and given.ranges else None), hint)
    if not real_surfaces.fits(f):
        return _coarse_surface(f, title, names, window or hint or coarse_surfaces.window_for(f), for_a_page=for_a_page)
    return _surface(f, title, names, window or hint or real_surfaces.window_for(f), for_a_page=for_a_page)


def image_scene(given: Parametrization, names: Sequence[str], window: Window | None, *, for_a_page: bool) -> Scene:
    """The points of the parametrization alone, without the other zeros of its equation."""
    is_curve, window = given.map.n_parameters == 1, window or parametrized.window_for(given)
    if window is None:
        raise LimitError("the coordinates are past the limit of floats for a picture")
    scene = _scene("parametrized curve" if is_curve else "parametrized surface", names, window)
    points = parametrized.samples(given, 4000 if is_curve else 120 if for_a_page else 1200)
    if not len(pieces := parametrized.pieces(points, window)):
        raise _nothing_in(window, "point")
    if is_curve or for_a_page:
        scene.mesh = pieces
    else:
        scene.cloud = pieces.mean(axis=1), np.cross(pieces[:, 2] - pieces[:, 0], pieces[:, 3] - pieces[:, 1])
    return scene
