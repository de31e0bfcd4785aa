"""Points of a parametrization, in floats: for a window, and for the picture of a patch or of a curve in space."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from trim_adapters import flint_polynomials

from .._algebra.arithmetic.batches import Array
from .._algebra.systems.maps import RationalMap
from .._algebra.systems.polynomials import Polynomial
from .._core.vectors import unit
from .windows import Window, around

_FAR = 6  # times the spread of most points; beyond that the image counts as unbounded


class Parametrization(NamedTuple):
    """Without ``ranges``, each parameter runs through all real numbers. In a triangle their sum is at most 1."""

    map: RationalMap
    ranges: Sequence[tuple[Fraction, Fraction]] = ()
    is_triangle: bool = False


def _values(f: Polynomial, scale: int, parameters: Sequence[Array]) -> Array:
    table = np.zeros([max(column) + 1 for column in zip(*f)] or [1] * len(parameters))
    for key, c in f.items():
        table[key] = c / scale
    if len(parameters) == 1:
        return np.polynomial.polynomial.polyval(parameters[0], table)
    return np.polynomial.polynomial.polyval2d(parameters[0], parameters[1], table)


def samples(given: Parametrization, count: int) -> Array:
    """The points on a grid with this many steps for each parameter, of which there are one or two."""
    g, d = given.map, given.map.n_parameters
    quotients, origin = g.quotients, (0,) * d
    if given.ranges:  # each is moved to [0, 1], exactly
        shifts = []
        for i, (low, high) in enumerate(given.ranges):
            scale = low.denominator * high.denominator
            shifts.append(({origin: int(low * scale), unit(i, d): int((high - low) * scale)}, {origin: scale}))
        quotients = [
            flint_polynomials.composed(top, below, shifts) if top else (top, below) for top, below in quotients
        ]
    steps = np.linspace(0, 1, count) if given.ranges else np.tan(np.linspace(-1, 1, count) * (np.pi / 2 - 1e-4))
    parameters = list(np.meshgrid(*[steps] * d, indexing="ij"))
    if given.is_triangle:
        parameters[1] = parameters[1] * (1 - parameters[0])
    coordinates = []
    with np.errstate(all="ignore"):
        for top, below in quotients:
            scale = max(map(abs, [*top.values(), *below.values()]))
            coordinates.append(_values(top, scale, parameters) / _values(below, scale, parameters))
    return np.stack(coordinates, axis=-1)


def window_for(given: Parametrization) -> Window | None:
    """All of a bounded image; and of any other, the part that parameters of moderate size give."""
    count = 2000 if given.map.n_parameters == 1 else 200
    points = samples(given, count)
    moderate = points[(slice(count // 6, -count // 6),) * given.map.n_parameters]  # up to about 1.7
    points, moderate = (own[np.isfinite(own).all(axis=-1)] for own in (points, moderate))
    if not len(moderate):
        return None
    most = np.quantile(moderate, [0.05, 0.95], axis=0)
    is_bounded = np.ptp(points, axis=0).max() <= _FAR * np.ptp(most, axis=0).max() or given.ranges
    return around(points, 0.06) if is_bounded else around(most, 0.1)


def pieces(points: Array, window: Window) -> Array:
    """The segments or quadrilaterals between neighbouring samples that lie in the window."""
    if points.ndim == 2:
        found = np.stack([points[:-1], points[1:]], axis=1)
    else:
        corners = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
        found = np.stack(corners, axis=2).reshape(-1, 4, 3)
    low, high = np.array(window).T
    return found[((low <= found) & (found <= high)).all(axis=(1, 2))]
