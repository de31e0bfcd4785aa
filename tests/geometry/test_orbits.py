"""Fans in orbits: their files, their balance, their intersection numbers, and the polytopes of their sums."""

import json
from itertools import permutations
from random import Random

import numpy as np
import pytest
import sympy
from sympy.combinatorics import Permutation, PermutationGroup

import trim_bridge as tb
from helpers import EXAMPLES, run, seeds, supports
from trim_bridge._core.small_matrices import eliminated
from trim_bridge._geometry.symmetry.groups import generated_by
from trim_bridge._tropical import push_forward


@pytest.fixture(scope="module")
def trees():
    return tb.tropical_intersection(EXAMPLES / "grassmannian.txt")


@pytest.mark.parametrize("seed", seeds(20))
def test_groups_have_sympys_orders(seed):
    rng, n = Random(seed), 4 + seed % 4
    moves = [(*rng.sample(range(k), k), *range(k, n))[:: rng.choice([1, -1])] for k in rng.choices(range(2, n), k=2)]
    group, order = generated_by(moves), PermutationGroup(list(map(Permutation, moves))).order()
    assert (len(group.orbits([tuple(range(n))])) if group else 1) == order == (group.order if group else 1)


@pytest.mark.parametrize("size", [3, 2**40])
def test_batches_of_small_matrices_are_eliminated_exactly(size):
    matrices = np.random.default_rng(0).integers(-size, size, (40, 3, 3))
    kept, rest = eliminated(np.concatenate([matrices, np.tile(np.eye(3, dtype=int), (40, 1, 1))], axis=2), 3)
    exact = {k: sympy.Matrix(own.tolist()) for k, own in enumerate(matrices)}
    assert kept.tolist() == [k for k, own in exact.items() if own.det()]
    assert rest.tolist() == [(exact[k].inv() * abs(exact[k].det())).tolist() for k in kept]


@pytest.mark.parametrize("format", ["text", "json", "gfan"])
def test_a_fan_stored_by_orbits_goes_on_to_every_command(trees, format):
    text, whole = tb.dumps(trees, format, show="orbits"), tb.dumps(trees)
    assert tb.loads(text) == trees and [size for _, size in tb.loads(text).orbits] == [15]
    assert tb.image_degree(text) == tb.Degree(7, 5)
    plane = tb.tropical_intersection([[tuple(int(i == j) for j in range(10)) for i in range(11)]])
    assert tb.intersect(text, plane) == tb.intersect(whole, plane)
    assert tb.chow_polytope(text, direction=range(11)) == tb.chow_polytope(whole, direction=range(11))
    shear = np.eye(10, dtype=int) + np.eye(10, k=1, dtype=int)
    for matrix in (-np.eye(10, dtype=int), shear, 2 * shear, shear[:8]):
        assert tb.project(text, matrix) == tb.project(whole, matrix)
    assert tb.project(text, 2 * shear, degree=2**7) == tb.project(whole, shear)


def test_an_orbit_with_a_wrong_weight_is_refused():
    fan = tb.tropical_intersection("[a,b,c,d,e,f] [a - b + d, a - c + e, b - c + f]")  # of the complete graph
    stored = json.loads(tb.dumps(fan, "json", show="orbits"))
    assert len(stored["orbits"]) > 1 and tb.loads(json.dumps(stored)) == fan
    stored["multiplicities"][0] += 1
    with pytest.raises(tb.InputError, match="not balanced"):
        tb.loads(json.dumps(stored))


@pytest.mark.parametrize("seed", seeds(20))
def test_intersection_numbers_are_mixed_volumes(seed):
    rng = Random(seed)
    dim = rng.randint(2, 5)
    simplex = [tuple(rng.randint(1, 2) * (i == j) for j in range(dim)) for i in range(dim + 1)]
    family, k = [sorted({*simplex, *more}) for more in supports(rng, dim, dim, 2, 0, 1)], rng.randint(1, dim - 1)
    met = tb.intersect(tb.tropical_intersection(family[:k]), tb.tropical_intersection(family[k:]))
    assert met.multiplicities == (tb.mixed_volume(family),)


def symmetric_support(rng, n):
    points = [[0] * n, *([rng.randint(1, 2), rng.randint(0, 1), *[0] * (n - 2)] for _ in "ab")]
    return sorted({own for point in points for own in permutations(point)})


@pytest.mark.parametrize("seed", seeds(9))
def test_the_polytope_of_a_symmetric_sum_is_that_of_its_cones(seed, monkeypatch):
    rng, (n, first_codim) = Random(seed), [(3, 2), (4, 2), (3, 2)][seed % 3]
    first, second = (
        tb.tropical_intersection([symmetric_support(rng, n) for _ in range(k)])
        for k in (first_codim, n + 1 - first_codim)
    )
    second = first if seed % 3 == 2 else second
    expected, directions = tb.hadamard_product(first, second), [[0] * n, [1] + [0] * (n - 1), range(n), [-1] * n]
    vertices = [tb.hadamard_product(first, second, direction=own) for own in directions]
    monkeypatch.setattr(push_forward, "_BY_ORBITS_FROM", 0)
    ours = tb.hadamard_product(first, second)
    assert ours._known._by_orbits and (ours.vertices, ours.facets) == (expected.vertices, expected.facets)
    assert [tb.hadamard_product(first, second, direction=own) for own in directions] == vertices


def test_a_square_with_a_lineality_space_and_a_checkpoint(monkeypatch, in_tmp):
    rows = [[int(i == j) for j in range(6)] for i in range(6)]
    plane = tb.tropical_intersection([rows] * 3)
    expected = tb.hadamard_product(plane, plane, degree=2)
    monkeypatch.setattr(push_forward, "_BY_ORBITS_FROM", 0)
    for _ in range(2):  # the second time from the checkpoint
        ours = tb.hadamard_product(plane, plane, degree=2, checkpoint="saved")
        assert (ours.vertices, ours.facets, ours.orbits) == (expected.vertices, expected.facets, expected.orbits)


def test_a_vertex_of_the_factor_model():
    """Cueto, Tobis and Yu: the hypersurface has the multidegree (110, 55, 55, 55, 55)."""
    path, direction = EXAMPLES / "binary-tables.txt", ",".join(str(3**k % 1009) for k in range(16))
    result = json.loads(run("hadamard", path, path, "--direction", direction, "--format", "json").stdout)
    (vertex,) = result["vertices"]
    margins = [sum(x for k, x in enumerate(vertex) if k >> bit & 1) for bit in range(4)]
    assert (sum(vertex), margins, result["map_degree"]) == (110, [55] * 4, 2)
