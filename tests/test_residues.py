"""Arithmetic modulo a prime, against Python's integers, on FLINT's C functions and without them."""

from random import Random

import pytest

import trim_bridge as tb
from helpers import EXAMPLES
from trim_adapters import flint_modular, flint_words
from trim_bridge._algebra.dense.residues import Residues

primes = pytest.mark.parametrize("p", [1009, 2**32 - 5, 2**32 + 15, 2**60 - 93, 2**63 - 25, 2**64 - 59, 2**89 - 1])


def test_the_c_functions_are_found():
    assert flint_words.usable()


@primes
def test_products(p):
    rng, ring = Random(p), Residues(p)
    values = [0, 1, p - 1, p - 2, p // 2, p // 2 + 1, *(rng.randrange(p) for _ in range(200))]
    column, table = ring.array(values)[:, None], [[a * b % p for b in values] for a in values]
    assert ring.times(column.repeat(len(values), axis=1), column.T).tolist() == table
    assert ring.times(column[::2], p - 1).tolist() == [[-a % p] for a in values[::2]]
    assert ring.matmul(column, column.T).tolist() == table
    assert ring.matmul(column.T, column).tolist() == [[sum(a * a for a in values) % p]]
    assert ring.matmul(column[:0], column.T).shape == (0, len(values))


@primes
def test_the_kernel_of_a_vandermonde_matrix_is_the_polynomial_with_its_roots(p):
    ring, roots, coefficients = Residues(p), Random(p).sample(range(1000), 40), [1]
    for root in roots:
        coefficients = [(b - root * a) % p for a, b in zip([*coefficients, 0], [0, *coefficients])]
    matrix = ring.monomials(ring.array(roots)[:, None], [(e,) for e in range(43)])
    assert ring.kernel(matrix[:, :41]).T.tolist() == [coefficients]
    assert ring.kernel(matrix[:, :40]).shape == (40, 0)
    assert ring.kernel(matrix).shape == (43, 3) and not ring.matmul(matrix, ring.kernel(matrix)).any()
    assert flint_modular.roots([coefficients, [0, 0], [1, 0, 0, 0, 0]], p) == [sorted(roots), [], []]


def test_the_same_equation_without_the_c_functions(monkeypatch):
    expected = tb.implicit_equation(EXAMPLES / "three-triangles.txt", certify=True)
    monkeypatch.setattr(flint_words, "usable", lambda: False)
    monkeypatch.setattr(flint_words, "_functions", None)
    assert tb.implicit_equation(EXAMPLES / "three-triangles.txt") == expected
