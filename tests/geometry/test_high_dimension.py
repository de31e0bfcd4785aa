"""The walk by corners, symmetry and Chow polytopes, against hulls, brute force, the tropical route and Chow forms."""

import json
import logging
from collections import Counter
from itertools import combinations, permutations, product
from math import factorial
from random import Random

import pytest
import sympy

import trim_bridge as tb
from helpers import run, seeds, supports
from trim_adapters import flint_matrices as linear
from trim_bridge._core import costs
from trim_bridge._geometry.oracles.ray_shooting import Hypersurface
from trim_bridge._geometry.polytopes import corner_walk, corners, descriptions, reconstruction, secondary
from trim_bridge._geometry.symmetry.finding import Symmetries
from trim_bridge._jobs import checkpoint, workers
from trim_bridge._jobs.run import Run
from tropical_discriminant import tropical_discriminant

CUBE = list(product((0, 1), repeat=3))
CONIC = [(i, j) for i in range(3) for j in range(3 - i)]


def simplex(dim):
    return [tuple(int(i == j) for j in range(dim)) for i in range(dim + 1)]


def times(first, second):
    return [a + b for a in first for b in second]


@pytest.fixture
def always_walk(monkeypatch):
    monkeypatch.setattr(reconstruction._Search, "by_hulls", lambda *_: None)


def symmetric_points(rng):
    """Part of a grid, often with its mirror image, or with a point twice."""
    dim = rng.randint(1, 3)
    points = rng.sample(list(product(range(-2, 3) if dim < 3 else range(-1, 2), repeat=dim)), dim + 2)
    points += [point[::-1] if dim > 1 else (-point[0],) for point in points[: rng.choice([2, 4])]]
    return sorted(set(points)) + points[: rng.random() < 0.2]


@pytest.mark.parametrize("seed", seeds(40))
def test_the_walk_finds_what_the_hulls_find(seed, either_path, request):
    rng = Random(seed)
    points, family = symmetric_points(rng), supports(rng, 3, 2, 3, -2, 2, least=3)
    solid, pi = supports(rng, 1, 4, 8, 0, 3, least=7)[0], [[1, 2, 3, 5]]
    works = [
        lambda: tb.implicitize(family),
        lambda: tb.fiber_polytope([[x / sympy.S(2) for x in p] for p in solid], pi),
    ]
    works += [lambda: tb.resultant_polytope([family[0], family[0], [(0, 0), (1, 0), (0, 1)]])]
    works += [lambda: tb.discriminant_polytope(points + simplex(len(points[0])))]

    works += [lambda: tb.chow_polytope(tb.implicitize(supports(Random(seed), 3, 1, 3, -3, 3)))]

    def outcome():
        try:
            return tb.dumps(works[seed % 5](), "json", show="vertices,orbits,facets")
        except tb.InputError as error:
            return str(error)

    by_hulls = outcome()
    if by_hulls[0] == "{" and json.loads(by_hulls)["dim"] >= 2:
        request.getfixturevalue("always_walk")
    assert outcome() == by_hulls


def test_published_polytopes_of_high_dimension():
    """From Huggins, Sturmfels, Yu and Yuster; and for the conics, from a count by an independent program."""
    hyperdeterminant = tb.discriminant_polytope(list(product((0, 1), repeat=4)))
    assert (len(hyperdeterminant.vertices), len(hyperdeterminant.facets), len(hyperdeterminant.orbits)) == (
        25448,
        268,
        111,
    )
    assert "F_VECTOR\n25448 178780 555280 " in tb.dumps(hyperdeterminant)
    conics = tb.resultant_polytope([CONIC] * 3)
    assert (len(conics.vertices), len(conics.facets), len(conics.orbits)) == (5184, 81, 161)


@pytest.mark.parametrize("largest", [3, 30, 300, 3000, 10**6, 10**20])
def test_the_walk_is_exact_with_exponents_of_any_size(largest, request, monkeypatch, caplog):
    """The loops take all corners while the numbers are small, then only some, and then none."""
    rng = Random(largest)
    family = [[[rng.randint(0, largest) for _ in range(3)] for _ in range(2)] for _ in range(4)]
    expected = tb.dumps(tb.implicitize(family, hull="cdd"), show="vertices,facets")
    request.getfixturevalue("always_walk")
    monkeypatch.setattr(costs, "WORTH_LOADING", 0)
    with caplog.at_level(logging.DEBUG, "trim_bridge"):
        assert tb.dumps(tb.implicitize(family), show="vertices,facets") == expected
    assert ("; 0 corners took a hull" in caplog.text) == (largest < 100) or 100 < largest < 10**6


@pytest.mark.parametrize("rooms", [((1, 4), (2, 200)), ((1, 4), (1, 4))])
def test_a_vertex_with_more_edges_than_a_word_has_bits(rooms, always_walk, monkeypatch):
    monkeypatch.setattr(costs, "WORTH_LOADING", 0)
    monkeypatch.setattr(corners, "_ROOMS", rooms)
    pyramid = tb.Polytope([(0, 0, 1), *((k, k * k, 0) for k in range(70))])
    assert tb.project(pyramid, linear.identity(3)).facets == pyramid.facets


def test_a_polytope_that_cannot_fit_is_refused(always_walk, monkeypatch):
    monkeypatch.setattr(corner_walk, "available_bytes", lambda: 10**4)
    with pytest.raises(tb.LimitError, match="free memory.*direction"):
        tb.resultant_polytope([CONIC] * 3)


@pytest.mark.parametrize("seed", seeds(30))
def test_discriminants_against_the_tropical_route(seed):
    """Most of these toric varieties are singular, and many are not normal."""
    rng = Random(seed)
    dim = rng.randint(1, 3)
    points = (
        symmetric_points(rng)
        if seed % 2
        else supports(rng, 1, dim, dim + 5, 0, rng.choice([1, 2, 4]), least=dim + 3)[0]
    )
    try:
        expected = reconstruction.reconstruct(Hypersurface(tropical_discriminant(points), Run()), Run())
    except tb.InputError:
        with pytest.raises(tb.InputError, match="defective"):
            tb.discriminant_polytope(points)
    else:
        assert tb.discriminant_polytope(points) == expected


@pytest.mark.parametrize("seed", seeds(15))
def test_symmetries_against_trying_every_permutation(seed, monkeypatch):
    """The coordinates are sheared and the points shuffled, which must not matter."""
    rng = Random(seed)
    points = [(*p[:-1], p[-1] + 3 * p[0] * (len(p) > 1)) for p in symmetric_points(rng)[:7]]
    rng.shuffle(points)
    rows = [(1, *point) for point in points]
    relations = linear.kernel(list(zip(*rows)), len(rows))
    moves = [
        g for g in permutations(range(len(rows))) if not any(map(any, linear.product(relations, [rows[i] for i in g])))
    ]
    group = Symmetries(rows).group
    assert (group.order if group else 1) == len(moves)
    plain = tb.secondary_polytope(points)
    orbits = Counter(min(tuple(vertex[i] for i in g) for g in moves) for vertex in plain.vertices)
    assert plain.orbits == tuple(sorted(orbits.items()))
    monkeypatch.setattr(secondary, "_SYMMETRIES_FROM", 0)
    walked = tb.secondary_polytope(points)
    assert (walked.orbits, walked.facets, walked.triangulations) == (plain.orbits, plain.facets, plain.triangulations)


def test_a_large_group_is_not_listed_and_orbits_are_not_expanded(monkeypatch):
    """The triangulations of a prism over a simplex are the permutations of its vertical edges."""
    monkeypatch.setattr(secondary, "_SYMMETRIES_FROM", 0)
    prism = tb.secondary_polytope(times(simplex(1), simplex(11)))
    assert [size for _, size in prism.orbits] == [factorial(12)] and "479,001,600 vertices" in repr(prism)
    assert json.loads(tb.dumps(prism, "json", show="orbits"))["dim"] == 11
    with pytest.raises(tb.LimitError, match='show="orbits"'):
        tb.dumps(prism)


def test_the_limit_counts_orbits(monkeypatch):
    """The 4,488 triangulations of a triangle times a tetrahedron are in 35 orbits (De Loera)."""
    monkeypatch.setattr(secondary, "_SYMMETRIES_FROM", 0)
    for module in (secondary, descriptions):
        monkeypatch.setattr(module, "VERTEX_LIMIT", 100)
    sizes = [size for _, size in tb.secondary_polytope(times(simplex(2), simplex(3))).orbits]
    assert (len(sizes), sum(sizes)) == (35, 4488)


@pytest.mark.parametrize("format", ["text", "json"])
def test_stored_orbits_open_again(format):
    text = run("secondary", "-", "--show", "vertices,orbits", "--format", format, stdin=str(CUBE)).stdout
    assert len(tb.loads(text).orbits) == 6 and tb.dumps(tb.loads(text), format, show="vertices,orbits") == text


def test_symbolic_terms_break_symmetries_and_inner_numbers_do_not_matter():
    assert len(tb.resultant_polytope([CONIC] * 3, symbolic=[0, 6, 12]).orbits) == 2
    triangle = [(0, 0), (9, 0), (0, 9), (1, 0), (0, 1)]
    filled = triangle + [p for p in product(range(10), repeat=2) if sum(p) <= 9 and p not in triangle]
    expected = tb.resultant_polytope([triangle] * 3, symbolic=[0, 5, 10])
    assert tb.resultant_polytope([filled] * 3, symbolic=[0, 55, 110]) == expected


@pytest.mark.parametrize("seed", seeds(10))
def test_the_chow_polytope_of_a_toric_variety_is_the_secondary_polytope(seed):
    """By Kapranov, Sturmfels and Zelevinsky. The simplex among the points makes them generate the lattice."""
    rng = Random(seed)
    dim = rng.randint(1, 3)
    points = simplex(dim)[::-1] + [p for p in supports(rng, 1, dim, 4, -2, 3, least=2)[0] if p not in simplex(dim)]
    fan = tb.implicitize([[point] for point in points[1:]], fan=True)
    assert tb.chow_polytope(fan) == tb.secondary_polytope(points)


@pytest.mark.parametrize("seed", seeds(5))
def test_chow_polytopes_of_curves_against_chow_forms(seed):
    """A plane through the image of t is Σ u_i·f_i(t) = 0, so the Chow form is a resultant of two such."""
    rng = Random(seed)
    curve = [[0], [0, 1], *(sorted(rng.sample(range(4), 2)) for _ in range(2))]
    curve[rng.randint(2, 3)] = [1, 2] if seed % 2 else [0, 2]
    degree, t = max(map(max, curve)), sympy.Symbol("t")
    f = [sum(rng.randint(2, 999) * t**e for e in exponents) for exponents in curve]
    planes = [sympy.symbols(f"{letter}0:4") for letter in "uv"]
    rows = [sympy.Poly(sum(u * g for u, g in zip(plane, f)), t).all_coeffs() for plane in planes]
    generic = tb.resultant([[(e,) for e in range(degree, -1, -1)]] * 2).to_sympy()
    form = sympy.Poly(generic.subs({f"y{i + 1}": c for i, c in enumerate(rows[0] + rows[1])}), *planes[0], *planes[1])
    weights = [[a + b for a, b in zip(key[:4], key[4:])] for key in form.monoms()]
    assert tb.chow_polytope(tb.implicitize([[(e,) for e in own] for own in curve[1:]])) == tb.Polytope(weights)


def test_chow_polytopes_of_a_hypersurface_and_of_points():
    cusp = tb.Polytope([(3, 0), (0, 2)])
    assert tb.chow_polytope(cusp).vertices == ((2, 3, 1), (3, 0, 3))
    assert tb.chow_polytope(tb.tropical_intersection("[x,y] [x^2 + 1, y + 1]")) == tb.Polytope(
        [[2 * (i in chosen) for i in range(3)] for chosen in combinations(range(3), 1)]
    )


def stop_after(monkeypatch, owner, name, calls):
    """Counts the calls of a method in the list that it returns, and interrupts the work at the given one."""
    seen, original = [], getattr(owner, name)

    def counting(*arguments):
        seen.append(arguments)
        if len(seen) == calls:
            raise KeyboardInterrupt
        return original(*arguments)

    monkeypatch.setattr(owner, name, counting)
    return seen


@pytest.mark.parametrize("route", ["walk", "hulls"])
def test_resuming_skips_the_work_that_was_done(route, monkeypatch, tmp_path):
    monkeypatch.setattr(checkpoint, "_RUN_PER_SAVE", 0)
    monkeypatch.setattr(reconstruction, "_WALK_FROM_CONES", 0)
    fourfold = supports(Random(2), 4, 3, 4, -5, 5, least=4)

    def work(**options):
        return tb.implicitize(fourfold, hull="auto" if route == "walk" else "normaliz", **options)

    step = (corner_walk.CornerWalk, "_visited") if route == "walk" else (reconstruction._Search, "ask")
    with monkeypatch.context() as patch:
        rounds = stop_after(patch, *step, 0)
        expected = work()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        stop_after(patch, *step, len(rounds))
        work(checkpoint=tmp_path)
    later = stop_after(monkeypatch, *step, 0)
    assert work(checkpoint=tmp_path).facets == expected.facets and 0 < len(later) < len(rounds) - 1
    later.clear()
    assert work(checkpoint=tmp_path) == expected and not later


def test_the_walk_goes_to_the_workers(always_walk, monkeypatch):
    monkeypatch.setattr(workers, "POOL_SECONDS", 0)
    assert tb.discriminant_polytope(CUBE, jobs=2).f_vector == (6, 14, 16, 8)
