"""Pivoting against the hull of the Cayley polytope and the engines; one vertex against the whole polytope."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import factorial
from operator import mul
from random import Random

import pytest

import trim_bridge as tb
from helpers import EXAMPLES, as_cycle, cyclic, run, seeds, supports, typed
from trim_bridge._geometry.cycles.checks import first_difference
from trim_bridge._geometry.oracles import subdivisions
from trim_bridge._geometry.supports import liftings, pivoting
from trim_bridge._jobs import workers
from trim_bridge._jobs.run import Run


def awkward_supports(rng, count, dim):
    """With binomials, equal supports, ones that span too little, sublattices, and exponents past 64 bits."""
    family = supports(rng, count, dim, rng.choice([3, 4, 6]), 0, rng.choice([1, 1, 2, 5]), least=2)
    for k in range(count):
        kind, line = rng.randrange(9), rng.choice(family[0])
        if kind == 0:
            family[k] = family[0]
        elif kind == 1:
            family[k] = sorted({tuple(j * x for x in line) for j in (0, 1, 3)})
        elif kind == 2:
            family[k] = sorted({(*point[:2], *[0] * dim)[:dim] for point in family[k]})
    scale = rng.choice([1, 1, 1, 2, 1000, 10**7, 10**30])
    return [sorted({(scale * p[0] + (rng.random() < 0.2), *p[1:]) for p in support}) for support in family]


@pytest.fixture(params=["random heights", "only the symbolic ones"])
def either_ties(request, monkeypatch):
    if request.param != "random heights":
        monkeypatch.setattr(liftings, "_RANDOM_BITS", 1)


@pytest.mark.parametrize("seed", seeds(25))
def test_mixed_volumes_against_the_engines(seed, either_path, either_ties):
    rng = Random(seed)
    dim = rng.randint(2, 5)
    family = awkward_supports(rng, dim, dim)
    engines = ["normaliz", *(["gfan", "phcpack"] if seed % 5 == 0 else [])]
    assert {tb.mixed_volume(family, mixed_volume=name) for name in engines} == {
        tb.mixed_volume(family, mixed_volume="pivoting")
    }


@pytest.mark.parametrize("seed", seeds(25))
def test_intersections_against_the_hull(seed, either_path, either_ties):
    rng = Random(seed)
    dim = rng.randint(2, 6)
    family = awkward_supports(rng, rng.randint(1, min(3, dim - 1)), dim)
    expected = tb.tropical_intersection(family, hull=rng.choice(["cdd", "normaliz"]))
    assert tb.tropical_intersection(family, mixed_volume="pivoting") == expected


def test_published_mixed_volumes():
    """The cyclic roots, from Gao and Li; Noonburg's networks have 3^n - 2n; and a cube has n! roots."""
    assert [tb.mixed_volume(cyclic(n)) for n in (8, 10, 11)] == [2560, 35940, 184756]
    axes = [[int(i == j) for j in range(9)] for i in range(9)]
    noon = [[[0] * 9, a, *([x + 2 * y for x, y in zip(a, b)] for b in axes if b != a)] for a in axes]
    assert tb.mixed_volume(noon) == 3**9 - 18
    assert tb.mixed_volume([list(product((0, 1), repeat=6))] * 6) == factorial(6)


def test_dense_polynomials_in_more_than_64_terms():
    """Each cone of two general hypersurfaces has the product of their degrees as its weight."""
    quartic = [p for p in product(range(5), repeat=5) if sum(p) <= 4]
    spiky = [[(*p, sum(x * x for x in p)) for p in quartic[k::3]] for k in (0, 1)]
    assert tb.tropical_intersection([quartic, quartic]).multiplicities == (16,) * 20
    assert tb.tropical_intersection(spiky) == tb.tropical_intersection(spiky, hull="normaliz")


def test_workers_give_the_same_fan(monkeypatch):
    family = supports(Random(0), 4, 7, 5, 0, 1, least=5)
    expected = tb.tropical_intersection(family, mixed_volume="pivoting")
    for name in ("POOL_SECONDS", "THREAD_SECONDS"):
        monkeypatch.setattr(workers, name, 0)
    monkeypatch.setattr(pivoting, "_BATCH_SECONDS", 1e-4)
    with ThreadPoolExecutor(2) as threads:
        for options in ({"jobs": 2}, {"executor": threads}):
            assert tb.tropical_intersection(family, mixed_volume="pivoting", **options) == expected


@pytest.mark.parametrize("work", [tb.mixed_volume, tb.tropical_intersection])
def test_a_walk_resumes_where_it_was(work, monkeypatch, tmp_path):
    family = cyclic(9)[: None if work is tb.mixed_volume else -2]
    visited, visit, stop = [], pivoting._task, None

    def counting(*arguments):
        visited.extend(arguments[-1])
        if stop and len(visited) > stop:
            raise KeyboardInterrupt
        return visit(*arguments)

    monkeypatch.setattr(pivoting, "_task", counting)
    monkeypatch.setattr(pivoting, "_SAVE_SECONDS", 0)
    monkeypatch.setattr(pivoting, "_RUN_PER_SAVE", 0)
    expected, afresh = work(family), len(visited)
    stop = afresh + 3 * afresh // 4
    with pytest.raises(KeyboardInterrupt):
        work(family, checkpoint=tmp_path)
    visited[:], stop = [], None
    assert work(family, checkpoint=tmp_path) == expected and 0 < len(visited) < afresh / 2


def test_a_walk_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(pivoting, "available_bytes", lambda: 10**5)
    with pytest.raises(tb.LimitError, match="free memory"):
        tb.mixed_volume(cyclic(10))


def polytope_works(rng):
    d = rng.randint(1, 3)
    family, square = supports(rng, d + 1, d, 4, -2, 2, least=2), supports(rng, 2, 3, 4, 0, 2, least=2)
    below = typed(supports(rng, 1, 2, 3, 0, 1, least=3)[0])
    quotients = ", ".join(f"({typed(own)})/({rng.choice([below, '1'])})" for own in supports(rng, 3, 2, 3, 0, 2))
    points = supports(rng, 1, min(d, 2), 7, 0, 3, least=5)[0]
    rows = [[rng.randint(-1, 2) for _ in range(3)] for _ in range(2)]
    return [
        lambda **o: tb.implicitize([[[2 * x for x in p] for p in own] for own in family], **o),
        lambda **o: tb.implicitize(f"[t0,t1] [{quotients}]", **o),
        lambda **o: tb.implicitize(f"[t0,t1] [{quotients}]", typed=True, **o),
        lambda **o: tb.eliminate(square, rows, **o),
        lambda **o: tb.eliminate([[(*p, 0) for p in own] for own in square], [[*row, 0] for row in rows], **o),
        lambda **o: tb.project(tb.tropical_intersection(square), rows, **o),
        lambda **o: tb.hadamard_product(square, square[::-1], **o),
        lambda **o: tb.resultant_polytope([own[:3] for own in family], **o),
        lambda **o: tb.resultant_polytope(family, symbolic=[0, 1, 3], **o),
        lambda **o: tb.secondary_polytope([[x / 2 for x in p] for p in points + points[:1]], **o),
        lambda **o: tb.discriminant_polytope(points, **o),
        lambda **o: tb.fiber_polytope(square[0] + square[1], [[1, 2, 4]], **o),
        lambda **o: tb.mixed_fiber_polytope(square, [[1, 2, 4]], **o),
        lambda **o: tb.chow_polytope(tb.tropical_intersection(square), **o),
    ]


@pytest.mark.parametrize("seed", seeds(56))
def test_one_vertex_is_that_of_the_whole_polytope(seed, either_path, monkeypatch):
    monkeypatch.setattr(subdivisions, "_FEW_CANDIDATES", 0)
    rng = Random(seed)
    work = polytope_works(rng)[seed % 14]
    try:
        whole = work()
    except tb.InputError:
        return
    if isinstance(whole, tb.Fan):
        with pytest.raises(tb.InputError, match="no polytope"):
            work(direction=[0] * whole.ambient_dim)
        return
    for size in (0, 1, 50, 10**25):
        direction = [rng.randint(-size, size) for _ in range(whole.ambient_dim)]
        least = min(whole.vertices, key=lambda vertex: (sum(map(mul, direction, vertex)), vertex))
        found = work(direction=direction)
        assert (found.vertices, found.map_degree) == ((least,), whole.map_degree)


def test_a_resultant_needs_no_table_of_cells(monkeypatch):
    family = supports(Random(3), 3, 2, 5, 0, 4, least=5)
    expected = tb.resultant_polytope(family, symbolic=[0, 5, 10])
    monkeypatch.setattr(subdivisions, "_MOST_CANDIDATES", 0)
    assert tb.resultant_polytope(family, symbolic=[0, 5, 10]) == expected


def test_the_flag_for_a_direction():
    surface = EXAMPLES / "three-triangles.txt"
    assert run("implicitize", surface, "--direction", "-3,-1,2").stdout.endswith("\nVERTICES\n1 9 2 0\n")
    for flags, cause in [("1,2", "needs 3 integers"), ("1,2,3 --fan", "no meaning for a fan"), ("1,x", "integers")]:
        done = run("implicitize", surface, "--direction", *flags.split())
        assert done.returncode == 2 and cause in done.stderr


@pytest.mark.parametrize("seed", seeds(6))
def test_overlapping_cones_are_the_same_cycle(seed):
    family = supports(Random(seed), 3 + seed % 2, 2, 3, 0, 3, least=2)
    fan = tb.implicitize(family, fan=True, overlapping=True)
    assert first_difference(as_cycle(fan), as_cycle(tb.implicitize(family, fan=True)), Run()) is None
    assert first_difference(as_cycle(fan), as_cycle(tb.loads(tb.dumps(fan))), Run()) is None
