"""Numbers from the rows of an array of exponents. The compiled loops take those that have one byte for each entry."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._compiled.library import loops_if_loaded

Array = NDArray[Any]


def variable_groups(lengths: list[int], most_codes: int) -> list[list[int]]:
    """Runs of variables whose exponents, each below its length, together take at most this many values."""
    groups: list[list[int]] = []
    n_codes = most_codes + 1
    for i, length in enumerate(lengths):
        if n_codes * length > most_codes:
            groups.append([])
            n_codes = 1
        groups[-1].append(i)
        n_codes *= length
    return groups


def weighted_sums(exponents: Array, weights: Sequence[int] | Array) -> Array:
    """One for each row, up to a multiple of 2^64."""
    weights = np.ascontiguousarray(weights, dtype=np.int64)
    if exponents.dtype != np.int8 or not (loops := loops_if_loaded()):
        words = exponents.astype(np.int64) if exponents.dtype == object else exponents
        return np.asarray(np.einsum("ij,j->i", words, weights))
    sums = np.empty(len(exponents), dtype=np.int64)
    loops.weighted_sums(exponents, *exponents.shape, *exponents.strides, weights, sums)
    return sums


def group_codes(exponents: Array, group: list[int], lengths: list[int]) -> Array:
    """For each row, the number whose digits are its exponents in this group."""
    weights = [*accumulate((lengths[i] for i in reversed(group[1:])), mul, initial=1)][::-1]
    return weighted_sums(exponents[:, group[0] : group[-1] + 1], weights)


def row_degrees(exponents: Array) -> Array:
    if exponents.dtype == object:
        return np.asarray(exponents.sum(axis=1))
    return weighted_sums(exponents, [1] * exponents.shape[1])


def highest_exponents(exponents: Array) -> list[int]:
    """The highest exponent in each column. NumPy is far slower along the short rows of a long array."""
    if len(exponents) < 100 * exponents.shape[1]:
        return list(exponents.max(axis=0, initial=0).tolist())
    return [int(column.max()) for column in exponents.T]
