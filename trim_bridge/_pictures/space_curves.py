"""The real points of a curve in space, from equations: those of its shadow in a plane, each at its height."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from trim_adapters import flint_polynomials

from .._algebra.arithmetic.batches import Array
from .._algebra.systems.polynomials import Polynomial
from .fibers import roots_above
from .windows import Window

_SLOPES = (5, 13), (8, 17)  # the shadow of (x, y, z) is (x + 5z/13, y + 8z/17), so that it shows an ordinary curve once
_SLANT = np.array([a / b for a, b in _SLOPES])
_LONGEST_STEP = 12  # times the usual length of a segment; a longer one jumps between two branches


def slanted(f: Polynomial) -> Polynomial:
    """In the coordinates of the shadow, and the height z."""
    (a, b), (c, d), one = *_SLOPES, (0, 0, 0)
    changes: list[tuple[Polynomial, Polynomial]] = [
        ({(1, 0, 0): b, (0, 0, 1): -a}, {one: b}),
        ({(0, 1, 0): d, (0, 0, 1): -c}, {one: d}),
        ({(0, 0, 1): 1}, {one: 1}),
    ]
    return flint_polynomials.composed(f, {one: 1}, changes)[0]


def shadow_of(window: Window) -> Window:
    corners = np.array(list(product(*window)))
    flat = corners[:, :2] + corners[:, 2:] * _SLANT
    return list(zip(flat.min(axis=0).tolist(), flat.max(axis=0).tolist()))


def lifted(segments: Array, equations: Sequence[Polynomial]) -> Array:
    """From segments of the shadow to those of the curve. The equations are slanted."""
    points = segments.reshape(-1, 2)
    roots, errors = roots_above(points, equations)
    errors += np.abs(roots.imag) / (1e-300 + np.abs(roots) + np.ptp(points))
    heights = roots.real[np.arange(len(points)), errors.argmin(axis=1)]
    found = np.column_stack([points - heights[:, None] * _SLANT, heights]).reshape(-1, 2, 3)
    lengths = np.linalg.norm(found[:, 1] - found[:, 0], axis=1)
    return found[lengths <= _LONGEST_STEP * np.quantile(lengths, 0.9)]
