"""FLINT's C functions on NumPy arrays of residues, for primes that fit a machine word.

python-flint fills a matrix one Python integer at a time, which takes longer than solving it up to
about 1,000 columns. So this module calls the FLINT that python-flint has loaded, and copies whole
arrays. It uses exported functions alone, and never looks inside one of FLINT's structures.
"""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_int, c_long, c_ulong, c_void_p
from functools import cache, lru_cache
from typing import Any

import numpy as np

from .contracts import EngineError
from .flint_matrices import library

Array = Any

_STRUCTURE_WORDS = 128  # room for a matrix's or a ring's header, which take about ten
_SIGNATURES = {
    "gr_ctx_init_nmod": (None, c_void_p, c_ulong),
    "_gr_vec_mul": (c_int, c_void_p, c_void_p, c_void_p, c_long, c_void_p),
    "nmod_mat_init": (None, c_void_p, c_long, c_long, c_ulong),
    "nmod_mat_clear": (None, c_void_p),
    "nmod_mat_entry_ptr": (c_void_p, c_void_p, c_long, c_long),
    "nmod_mat_mul": (None, c_void_p, c_void_p, c_void_p),
    "nmod_mat_nullspace": (c_long, c_void_p, c_void_p),
}


@cache
def _functions() -> Any:
    functions = ctypes.CDLL(library().types.nmod_mat.__file__)
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(functions, name)
        function.restype, function.argtypes = result, arguments
    return functions


@cache
def usable() -> bool:
    """Whether this is a 64-bit FLINT 3 that exports the functions, and they solve a known problem."""
    p = 2**61 - 1
    try:
        if ctypes.sizeof(c_ulong) != 8 or not library().__FLINT_VERSION__.startswith("3."):
            return False
        a = np.array([[1, 2, 3], [p - 4, p - 5, p - 6]], dtype=np.uint64)
        return bool(
            times(a, a, p).tolist() == [[1, 4, 9], [16, 25, 36]]
            and product(a, a.T, p).tolist() == [[14, p - 32], [p - 32, 77]]
            and kernel(a, p).tolist() == [[1], [p - 2], [1]]
        )
    except (AttributeError, OSError, EngineError):
        return False


@lru_cache(maxsize=8)
def _ring(p: int) -> Any:
    ring = (c_ulong * _STRUCTURE_WORDS)()
    _functions().gr_ctx_init_nmod(ring, p)  # it allocates nothing, so there is nothing to clear
    return ring


def times(a: Array, b: Array, p: int) -> Array:
    """Entry by entry. ``b`` is broadcast to the shape of ``a``."""
    result, factor = np.array(a, dtype=np.uint64, order="C"), np.empty(a.shape, dtype=np.uint64)
    factor[...] = b
    address = result.ctypes.data
    if _functions()._gr_vec_mul(address, address, factor.ctypes.data, result.size, _ring(p)):
        raise EngineError("FLINT could not multiply residues")
    return result


def _entries(matrix: Any, rows: int, width: int) -> Array:
    """The matrix's own memory, which is valid until the matrix is cleared."""
    first, last = (_functions().nmod_mat_entry_ptr(matrix, i, j) for i, j in ((0, 0), (rows - 1, width - 1)))
    if last - first != 8 * (rows * width - 1):
        raise EngineError("this FLINT does not keep the rows of a matrix together")
    memory = memoryview((c_ulong * (rows * width)).from_address(first))
    return np.frombuffer(memory, dtype=np.uint64).reshape(rows, width)


@contextmanager
def _matrix(rows: int, width: int, p: int, entries: Array = None) -> Iterator[Any]:
    assert rows > 0 and width > 0
    matrix = (c_ulong * _STRUCTURE_WORDS)()
    _functions().nmod_mat_init(matrix, rows, width, p)
    try:
        if entries is not None:
            _entries(matrix, rows, width)[...] = entries
        yield matrix
    finally:
        _functions().nmod_mat_clear(matrix)


def product(a: Array, b: Array, p: int) -> Array:
    rows, inner, width = len(a), len(b), b.shape[1]
    with _matrix(rows, inner, p, a) as left, _matrix(inner, width, p, b) as right, _matrix(rows, width, p) as result:
        _functions().nmod_mat_mul(result, left, right)
        return _entries(result, rows, width).copy()


def kernel(a: Array, p: int) -> Array:
    """One column for each basis vector."""
    rows, width = a.shape
    with _matrix(rows, width, p, a) as matrix, _matrix(width, width, p) as basis:
        count = _functions().nmod_mat_nullspace(basis, matrix)
        return _entries(basis, width, width)[:, :count].copy()
