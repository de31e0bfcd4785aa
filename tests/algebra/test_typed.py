"""Tropical varieties for the coefficients typed: against the generic ones, the eliminants, and publications."""

import logging
from itertools import combinations
from random import Random

import pytest

import trim_bridge as tb
from helpers import EXAMPLES, as_cycle, at_corner, run, seeds, supports, system, typed
from trim_bridge._geometry.cycles.balancing import unbalanced_ridge
from trim_bridge._geometry.cycles.checks import first_difference
from trim_bridge._jobs.run import Run

LINE, OTHER_LINE = ["x + y + z + 1", "x + y + 2z + 3"], ["x + 2y + 5z + 1", "3x + y + 7z + 2"]


def assert_same_result(first, second):
    if isinstance(first, tb.Fan):
        assert first_difference(as_cycle(first), as_cycle(second), Run()) is None
    else:
        assert first == second


def weighted_rays(fan):
    return {fan.rays[cone[0]]: m for cone, m in zip(fan.maximal_cones, fan.multiplicities)}


@pytest.mark.parametrize("seed", seeds(16))
def test_random_coefficients_give_the_generic_intersection(seed):
    rng = Random(seed)
    dim, count = [(3, 2), (3, 2), (2, 2), (3, 1), (4, 2), (2, 3)][seed % 6]
    text = system(dim, [typed(support, rng) for support in supports(rng, count, dim, 4, 0, 1, least=3)])
    assert_same_result(tb.tropical_intersection(text), tb.tropical_intersection(text, generic=True))


@pytest.mark.parametrize("seed", seeds(16))
def test_random_coefficients_give_the_generic_image(seed):
    rng = Random(seed)
    dim, count, high = [(1, 2, 4), (1, 4, 3), (2, 3, 2), (2, 4, 1), (2, 2, 2)][seed % 5]
    text = system(dim, [typed(support, rng) for support in supports(rng, count, dim, 3, 0, high)])
    ours, generic = tb.implicitize(text), tb.implicitize(text, generic=True)
    assert_same_result(ours, generic)
    assert ours.map_degree == generic.map_degree and (ours.generic, generic.generic) == (False, True)


@pytest.mark.parametrize("seed", seeds(8))
def test_random_coefficients_give_the_generic_push_forward(seed):
    rng = Random(seed)
    families = supports(rng, 4, 3, 2, 0, 1)
    polynomials = [typed(sorted({*support, (0, 0, 0), (1, 0, 0), (0, 1, 1)}), rng) for support in families]
    text, other = system(3, polynomials[:2]), system(3, [*polynomials[2:], "t0 + 5*t1 + 7*t2"])
    matrix = [[[1, 0, 0], [0, 1, 0]], [[2, 0, 0], [0, 1, -1]], [[1, 0, 0], [0, 1, 0], [0, 0, 2]]][seed % 3]
    assert_same_result(tb.eliminate(text, matrix), tb.eliminate(text, matrix, generic=True))
    if tb.mixed_volume(other):
        assert_same_result(tb.hadamard_product(text, other), tb.hadamard_product(text, other, generic=True))


@pytest.mark.parametrize("seed", seeds(12))
def test_special_curves_are_balanced_and_project_to_their_eliminants(seed):
    rng = Random(seed)
    common = rng.choice(["x*y + z", "x + y + z", "x^2 + y*z"])
    first, second = rng.choice(["1", "y + 5"]), rng.choice(["2*x - 3", "x*z + 2", "3*z + y + 2"])
    text = f"[x,y,z] [{common} + {first}, {common} + {second}]"
    fan = tb.tropical_intersection(text, typed=True)
    assert fan.dim == 1 and unbalanced_ridge(as_cycle(fan), Run()) is None and tb.compare_with_gfan(text, typed=True)
    for matrix in ([[1, 0, 1], [0, 1, 2]], [[1, 1, 0], [0, 2, -1]]):
        polygon, shadow = tb.eliminant(text, matrix).newton_polytope.vertices, tb.project(fan, matrix)
        assert shadow == tb.eliminate(text, matrix, typed=True, degree=1)
        assert tb.eliminate(text, matrix, typed=True).vertices == at_corner(polygon)
        assert shadow.vertices in [at_corner([[k * x for x in v] for v in polygon]) for k in range(1, 7)]


def test_components_add_up_with_their_multiplicities():
    def rays(polynomials):
        return weighted_rays(tb.tropical_intersection(f"[x,y,z] [{', '.join(polynomials)}]", typed=True))

    line, other = rays(LINE), rays(OTHER_LINE)
    assert line == {(1, 0, 0): 1, (0, 1, 0): 1, (-1, -1, 0): 1}
    assert rays([f"({LINE[0]})^2", LINE[1]]) == dict.fromkeys(line, 2)
    union = rays([f"({f})*({g})" for f in LINE for g in OTHER_LINE])
    assert union == {ray: line.get(ray, 0) + other.get(ray, 0) for ray in {*line, *other}}


def test_components_that_the_traversal_cannot_reach_from_each_other():
    """Two tropical planes in four dimensions that share only the origin."""
    first, second = ["a + b + 1", "c + d + 1"], ["a*c - 2", "b*d^2*a - 3"]
    text = f"[a,b,c,d] [{', '.join(f'({f})*({g})' for f in first for g in second)}]"
    fan = tb.tropical_intersection(text, typed=True)
    parts = [tb.tropical_intersection(f"[a,b,c,d] [{', '.join(own)}]") for own in (first, second)]
    degrees = [tb.image_degree(own).degree for own in (fan, *parts)]
    assert fan.dim == 2 and degrees[0] == degrees[1] + degrees[2]


def test_the_tropical_grassmannian_is_the_petersen_graph(caplog):
    """Speyer and Sturmfels."""
    with caplog.at_level(logging.INFO, "trim_bridge"):
        fan = tb.tropical_intersection(EXAMPLES / "grassmannian.txt", typed=True)
    assert (fan.dim, len(fan.lineality_space), fan.f_vector) == (7, 5, (1, 10, 15)) and "smaller ones" in caplog.text
    minors = ", ".join(f"a{i}*b{j} - a{j}*b{i}" for i, j in combinations(range(5), 2))
    image = tb.implicitize(f"[{','.join(f'{x}{i}' for x in 'ab' for i in range(5))}] [{minors}]")
    assert image == fan


def test_no_route_needs_gfan(hide):
    hide("gfan")
    assert tb.implicitize("[t] [t^2 - 1, t^3 - t]", typed=True).vertices == ((0, 2), (2, 0), (3, 0))
    curve = tb.implicitize("[t] [t^4 - 3, (t^4 - 3)^2*t^2, 1/(t^2 + 1)]", typed=True)
    assert weighted_rays(curve) == {(1, 2, 0): 2, (0, 1, 0): 1, (0, 0, -1): 1, (-2, -5, 1): 1} and curve.map_degree == 2
    assert tb.tropical_intersection("[x,y] [y - 1 - (x - 1)^2, y - 1]", typed=True).multiplicities == (2,)
    assert tb.tropical_intersection("[x,y] [x + y - 1, x + y - 2]", typed=True).dim == -1
    assert tb.eliminate("[t,x,y] [x - t^2 + 1, y - t^3 + t]", keep="x,y", typed=True).vertices == (
        (0, 2),
        (2, 0),
        (3, 0),
    )
    assert len(tb.tropical_intersection(EXAMPLES / "grassmannian.txt").rays) == 10


def test_a_typed_fan_goes_on_to_other_commands(in_tmp):
    (in_tmp / "line").write_text(f"[x,y,z] [{', '.join(LINE)}]")
    assert (
        run("trci", "line", "--generic", "-o", "generic").returncode == run("trci", "line", "-o", "fan").returncode == 0
    )
    assert len(tb.loads(run("chow", "fan").stdout).vertices) == 5
    assert run("plot", "fan", "-o", "fan.png").returncode == 0
    assert [run("compare-gfan", "line", "--typed", "--fan", name).returncode for name in ("fan", "generic")] == [0, 1]
