"""Many integer vectors as the rows of one array: in words where they fit, and otherwise in Python's integers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .vectors import Rows, Vector

Array = Any


def largest(array: Array) -> int:
    """The largest absolute value, and at least 1."""
    return max(1, int(array.max(initial=0)), -int(array.min(initial=0)))


def integer_array(rows: Rows, width: int) -> Array:
    try:
        array = np.array(rows, dtype=np.int64).reshape(len(rows), width)
        return array if largest(array) < 2**62 else array.astype(object)
    except OverflowError:
        return np.array(rows, dtype=object).reshape(len(rows), width)


def exact_product(first: Array, second: Array) -> Array:
    """The product of two matrices, or of two stacks of them."""
    bound = largest(first) * largest(second) * first.shape[-1]
    if bound < 2**53:
        return (first.astype(float) @ second.astype(float)).astype(np.int64)
    kind = np.int64 if bound < 2**62 else object
    return first.astype(kind) @ second.astype(kind)


def as_vectors(array: Array) -> list[Vector]:
    return list(zip(*array.T.tolist()))


def as_keys(words: Array) -> list[bytes]:
    """For sets and dicts, which compare the whole bytes."""
    return list(np.ascontiguousarray(words).view(f"V{8 * words.shape[1]}").ravel().tolist())


def exact_keys(rows: Array) -> Sequence[object]:
    """A row has the same key in any array: its bytes if it fits words, and otherwise its tuple."""
    if rows.dtype != object:
        return as_keys(rows)
    return [np.array(row).tobytes() if max(map(abs, row)) < 2**63 else row for row in as_vectors(rows)]


def as_rows(keys: Sequence[bytes], width: int) -> Array:
    return np.frombuffer(b"".join(keys), dtype=np.int64).reshape(len(keys), width)


def numbered(rows: Array) -> tuple[Array, Array]:
    """Where each distinct row first stands, and for every row the number of its kind."""
    numbers: dict[object, int] = {}
    keys = as_vectors(rows) if rows.dtype == object else as_keys(rows.astype(np.int64, copy=False))
    firsts = np.fromiter(map(numbers.setdefault, keys, range(len(keys))), np.int64, len(keys))
    is_first = firsts == np.arange(len(keys))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[firsts]
