"""The real curve or surface of an equation, from its exact signs on a grid.

Where the sign changes along an edge of the grid, the zero set crosses it. Each cell with such crossings gets one
point, and the points of the cells around an edge are joined. A part on which the sign does not change is not seen.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import exp, lcm, log
from typing import Any

import numpy as np

from trim_adapters import flint_matrices as linear

from .._algebra.results.equation import Equation
from .._core.errors import InputError, LimitError
from .scenes import Scene

Array = Any
Window = list[tuple[float, float]]

_STEPS = {2: 400, 3: 64}
_HIGHEST_DEGREE = 500


def _values(equation: Equation, window: Window, steps: int) -> tuple[Array, list[Array]]:
    """A positive multiple of the polynomial at each point of the grid, in integers; and the grid's coordinates."""
    used = [sorted(set(column)) for column in zip(*(key for key, _ in equation.terms))]
    table, ticks = np.zeros(list(map(len, used)), dtype=object), []
    for key, c in equation.terms:
        table[tuple(map(list.index, used, key))] = c
    for k, (exponents, (low, high)) in enumerate(zip(used, window)):
        unit = Fraction(2) ** (round(log(high - low, 2)) - 14)
        start, step = round(low / unit) + Fraction(1 + k, 5), round((high - low) / unit / steps)  # off the axes
        points = [(start + i * step) * unit for i in range(steps + 1)]
        scale = lcm(*(x.denominator for x in points))
        powers = [[int(x * scale) ** e * scale ** (exponents[-1] - e) for x in points] for e in exponents]
        rows = table.reshape(len(exponents), -1).T.tolist()
        table = np.array(linear.product(rows, powers), dtype=object).reshape(*table.shape[1:], -1)
        ticks.append(np.array(points, dtype=float))
    return table, ticks


def _mesh(values: Array, ticks: list[Array]) -> Array:
    """Segments in the plane, or quadrilaterals in space, each as its corners."""
    dim, cells = values.ndim, tuple(n - 1 for n in values.shape)
    positive, sums, counts, rings = values > 0, np.zeros((*cells, dim)), np.zeros(cells), []
    for axis in range(dim):
        step = np.eye(dim, dtype=int)[axis]
        starts = np.argwhere(np.diff(positive, axis=axis))
        here, there = values[tuple(starts.T)], values[tuple((starts + step).T)]
        crossings = starts + np.outer((here / (here - there)).astype(float), step)
        shifts = [np.insert(s, axis, 0) for s in ([[0], [1]] if dim == 2 else [[0, 0], [0, 1], [1, 1], [1, 0]])]
        around = np.stack([starts - shift for shift in shifts], axis=1)
        inside: Array = ((around >= 0) & (around < cells)).all(axis=2)
        np.add.at(sums, tuple(around[inside].T), crossings[np.nonzero(inside)[0]])
        np.add.at(counts, tuple(around[inside].T), 1)
        rings.append(around[inside.all(axis=1)])
    places = tuple(np.moveaxis(np.concatenate(rings), 2, 0))
    origin, spacing = np.array([t[0] for t in ticks]), np.array([t[1] - t[0] for t in ticks])
    return origin + spacing * sums[places] / counts[places][..., None]


def _first_window(equation: Equation) -> Window:
    """A cube about as large as the roots on a line through the origin are."""
    sizes: dict[int, float] = {}
    for key, c in equation.terms:
        sizes[sum(key)] = max(sizes.get(sum(key), 0), log(abs(c)))
    top = max(sizes)
    reach = max(((size - sizes[top]) / (top - degree) for degree, size in sizes.items() if degree < top), default=0)
    radius = 2 * exp(max(-200, min(200, reach)))
    return [(-radius, radius)] * len(equation.variables)


def zero_scene(equation: Equation, names: Sequence[str], window: Window | None) -> Scene:
    dim = len(equation.variables)
    if dim not in _STEPS or equation.modulus is not None:
        raise InputError("zeros are drawn for an equation over Q in two or three variables")
    if equation.degree > _HIGHEST_DEGREE:
        raise LimitError(f"the degree is past the limit of {_HIGHEST_DEGREE} for drawing zeros")
    if window is None:  # close in on the zeros where they are bounded
        window = _first_window(equation)
        for _ in range(2):
            if len(found := _mesh(*_values(equation, window, _STEPS[dim] // 2)).reshape(-1, dim)):
                margin = 0.1 * np.ptp(found, axis=0).max() or 1
                around = zip(found.min(axis=0) - margin, found.max(axis=0) + margin, window)
                window = [(max(low, old[0]), min(high, old[1])) for low, high, old in around]
    if not len(mesh := _mesh(*_values(equation, window, _STEPS[dim]))):
        ranges = ",".join(f"{x:.3g}" for pair in window for x in pair)
        raise InputError(f"the equation does not change its sign within --window={ranges}; try another window")
    title = f"real {'curve' if dim == 2 else 'surface'} of degree {equation.degree}"
    return Scene(title, dim, names, mesh=mesh, window=np.array(list(product(*window))))
