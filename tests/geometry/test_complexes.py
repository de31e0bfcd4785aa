"""Tropical varieties with a valuation, and the operations on stored varieties."""

import json
import re
import subprocess
from fractions import Fraction
from itertools import combinations, product
from math import prod
from random import Random

import pytest
import sympy

import trim_bridge as tb
from helpers import EXAMPLES, as_cycle, run, seeds, supports, system, typed
from trim_bridge._geometry.cycles.balancing import unbalanced_ridge
from trim_bridge._geometry.cycles.checks import first_difference
from trim_bridge._geometry.cycles.complexes import cycle_of_complex
from trim_bridge._jobs.run import Run

QUARTIC = EXAMPLES / "valued-quartic.txt"
HEAVY = "[x,y] [y^2 + x^3 + x^2 + t^4*x]"


def valued(rng, support, base="t", units=None):
    """A polynomial whose coefficients have random orders."""
    terms = (f"{rng.choice(units) if units else 1}*{base}^({rng.randint(-2, 3)})*{typed([p])}" for p in support)
    return " + ".join(terms)


def assert_same(first, second):
    cycles = [cycle_of_complex(x) if isinstance(x, tb.Complex) else as_cycle(x) for x in (first, second)]
    assert first_difference(*cycles, Run()) is None


def assert_sound(result, without_valuation):
    assert unbalanced_ridge(cycle_of_complex(result), Run()) is None
    assert_same(result.recession_fan, without_valuation)
    for format in ("text", "json"):
        assert tb.loads(tb.dumps(result, format)) == result


def weighted_points(result):
    return {result.vertices[cell[0]]: m for cell, m in zip(result.maximal_cells, result.multiplicities)}


def test_points_on_a_line_follow_the_newton_polygon():
    assert weighted_points(tb.tropical_intersection("[x] [x^2 - t]", valuation="t")) == {(Fraction(1, 2),): 2}
    roots = tb.tropical_intersection("[x] [(x - 9)*(x - 1/3)*(x^3 - 3)]", valuation=3, typed=True)
    assert weighted_points(roots) == {(2,): 1, (-1,): 1, (Fraction(1, 3),): 3}
    quotients = tb.tropical_intersection("[x] [x/(t + t^2) - (t^5 - t^4)/(1 - t)]", valuation="t")
    assert weighted_points(quotients) == {(5,): 1}


def test_a_smooth_quartic_has_three_cycles_and_a_unimodular_dual():
    curve = tb.tropical_intersection(QUARTIC, valuation="t")
    assert curve.f_vector == (16, 30) and set(curve.multiplicities) == {1}
    assert sum(cell[1] < 16 for cell in curve.maximal_cells) - 16 + 1 == 3
    assert {len(terms) for (terms,) in curve.dual_of_vertices} == {3} and {len(terms) for (terms,) in curve.dual} == {2}
    assert tb.image_degree(curve) == tb.Degree(1, 4)


@pytest.mark.parametrize("seed", seeds(25))
def test_intersections(seed):
    """Gfan, the stable intersection of the hypersurfaces, random coefficients and a prime all give the same."""
    rng = Random(seed)
    dim = rng.randint(1, 3)
    own = supports(rng, rng.randint(1, dim), dim, most=5, low=0, least=3)
    polynomials = [valued(rng, support, units=range(1, 1009)) for support in own]
    text = system(dim, polynomials)
    result = tb.tropical_intersection(text, valuation="t", generic=True)
    assert_sound(result, tb.tropical_intersection(own))
    assert tb.compare_with_gfan(text, valuation="t")
    assert_same(tb.tropical_intersection(text, valuation="t", typed=True), result)
    assert tb.tropical_intersection(text.replace("*t^", "*1009^"), valuation=1009, generic=True) == result
    met, *others = (tb.tropical_intersection(system(dim, [f]), valuation="t") for f in polynomials)
    for other in others:
        met = tb.intersect(met, other)
    assert_same(met, result)


@pytest.mark.parametrize("seed", seeds(12))
def test_mixed_cells_have_the_volumes_of_their_points(seed):
    rng = Random(seed)
    own = [[(0, 0, 0), *s] for s in supports(rng, 3, 3, most=4, low=0, least=3)]
    text = system(3, [" + ".join(f"t^{rng.randrange(10**6)}*{typed([p])}" for p in set(s)) for s in own])
    points = tb.tropical_intersection(text, valuation="t", mixed_volume=rng.choice(["auto", "pivoting"]))
    volumes = [abs(sympy.Matrix([[x - y for x, y in zip(a, b)] for a, b in cell]).det()) for cell in points.dual]
    assert volumes == list(points.multiplicities) and sum(volumes) == tb.mixed_volume(own)


@pytest.mark.parametrize("seed", seeds(14))
def test_images(seed):
    """The image of a map is the projection of its graph, in three ways."""
    rng = Random(seed)
    dim, n = rng.choice([(1, 2), (1, 2), (1, 3), (2, 3)])
    own = [
        [(0,) * dim, (1,) * dim, (i % 2, 1 - i % 2)[:dim], *s]
        for i, s in enumerate(supports(rng, n, dim, 1, 0, 3 - dim))
    ]
    own = [sorted(set(s)) for s in own]
    coordinates = [valued(rng, support, units=range(1, 1009)) for support in own]
    image = tb.implicitize(system(dim, coordinates), valuation="t", generic=True)
    assert_sound(image, tb.implicitize(own, fan=True))
    graph = system(dim + n, [f"{f} - t{dim + i}" for i, f in enumerate(coordinates)])
    rows = [[int(j == dim + i) for j in range(dim + n)] for i in range(n)]
    assert tb.eliminate(graph, rows, valuation="t", generic=True) == image
    assert_same(tb.project(tb.tropical_intersection(graph, valuation="t"), rows, degree=image.map_degree), image)
    assert_same(tb.implicitize(system(dim, coordinates), valuation="t", overlapping=True), image)
    if n == dim + 1:
        assert tb.implicitize(system(dim, coordinates), valuation="t", typed=True) == image
        assert tb.implicitize(system(dim, coordinates).replace("*t^", "*1009^"), valuation=1009, typed=True) == image
        assert tb.eliminate(graph, rows, valuation="t", typed=True, degree=image.map_degree) == image


@pytest.mark.parametrize("seed", seeds(4))
def test_products_of_systems_and_of_their_complexes(seed):
    rng, simplex = Random(seed), [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    lines = [system(3, [valued(rng, simplex, units=range(1, 1009)) for _ in "fg"]) for _ in "ab"]
    surface = tb.hadamard_product(*lines, valuation="t", generic=True)
    first, second = (tb.tropical_intersection(line, valuation="t") for line in lines)
    assert_sound(surface, tb.hadamard_product([simplex] * 2, [simplex] * 2, fan=True))
    assert_same(tb.hadamard_product(first, second), surface)
    assert_same(tb.hadamard_product(first, lines[1], valuation="t"), surface)
    assert tb.hadamard_product(*lines, valuation="t", typed=True) == surface
    origin = tb.tropical_intersection("[x,y,z] [x + 1, y + 1, z + 1]")
    assert_same(tb.hadamard_product(origin, first), first)


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("[x,y] [x + y + 1, x + (1 + t)*y + 1 + t^2]", {(0, 1): 1}),
        ("[x,y] [x^2 + y + 1, x^2 + (1 + t)*y + 1 + t^3]", {(0, 2): 2}),
        ("[x,y] [x*y - t, (x - 1)^2 - t + (x*y - t)]", {(0, 1): 2}),
        ("[x,y] [(t - 1)*(x^2 - t), y - x, y^2 - t]", {(Fraction(1, 2), Fraction(1, 2)): 2}),
        ("[x,y] [x^2 + y + 1, x^2 + y + 1 + t - t^2]", {}),  # a whole curve, but only at t = 1
        # A whole plane at t = 1 must not hide the point (t, t^2, t^3).
        (
            "[x,y,z] [(t - 1)*(x - t) + (x + y + z)*(y - t^2), (t - 1)*(y - t^2) + (x + y + z)*(z - t^3),"
            " (t - 1)*(z - t^3), (t - 1)*(x - t) + (x + y + z)*(z - t^3)]",
            {(1, 2, 3): 1},
        ),
    ],
)
def test_special_leading_coefficients(text, points):
    assert weighted_points(tb.tropical_intersection(text, valuation="t", typed=True)) == points


def test_a_special_curve_agrees_with_gfan_and_with_its_parametrization():
    text = "[x,y,z] [y - (x - 1)*(x - 1 - t), z - (x - 1)*(x - t)]"
    curve = tb.tropical_intersection(text, valuation="t", typed=True)
    assert curve == tb.implicitize("[s] [s, (s - 1)*(s - 1 - t), (s - 1)*(s - t)]", valuation="t", typed=True)
    assert (0, 2, 1) in curve.vertices and tb.compare_with_gfan(text, valuation="t", typed=True)
    assert not tb.compare_with_gfan(text, valuation="t", fan=curve)


def linear_system(rows, unit="t"):
    """Each entry is a pair of a number and an order. The first column is the constant."""
    names = ["1", *(f"t{i}" for i in range(len(rows[0]) - 1))]
    return system(
        len(names) - 1, [" + ".join(f"({c})*{unit}^{e}*{x}" for (c, e), x in zip(row, names)) for row in rows]
    )


@pytest.mark.parametrize("seed", seeds(25))
def test_linear_spaces_agree_with_gfan(seed):
    rng = Random(seed)
    n = rng.randint(3, 6)
    rows = [
        [(rng.choice([0, 0, 1, 1, -1, 2]), 0) for _ in range(n - 2)] + [(1, 0)] * 3
        for _ in range(rng.randint(2, n - 1))
    ]
    text = linear_system([rng.sample(row, n + 1) for row in rows], "1")
    assert tb.compare_with_gfan(text, typed=True)


@pytest.mark.parametrize("seed", seeds(20))
def test_valuated_linear_spaces_are_cut_out_by_their_circuits(seed, hide):
    """A point lies in one exactly when each circuit has two least terms there."""
    hide("gfan")
    rng, prime = Random(seed), [None, 2, 3][seed % 3]
    n, codim = rng.choice([(3, 2), (4, 2), (4, 3), (5, 3)])
    rows = [[(rng.choice([1, 1, -1, 2]), rng.choice([0, 0, 1, 2])) for _ in range(n + 1)] for _ in range(codim)]
    rows[0][0] = (1, 1)
    text, t = linear_system(rows, prime or "t"), prime or sympy.Symbol("t")
    space, matrix = (
        tb.tropical_intersection(text, valuation=prime or "t", typed=True),
        sympy.Matrix([[c * t**e for c, e in row] for row in rows]),
    )
    minors = {basis: sympy.expand(matrix[:, list(basis)].det()) for basis in combinations(range(n + 1), codim)}
    orders = {
        b: sympy.multiplicity(t, x) if prime else min(sympy.Poly(x, t).monoms())[0] for b, x in minors.items() if x
    }

    def holds(point):
        for others in combinations(range(n + 1), codim - 1):
            bases = {j: tuple(sorted((j, *others))) for j in range(n + 1) if j not in others}
            values = sorted(orders[basis] + (0, *point)[j] for j, basis in bases.items() if basis in orders)
            if values and values[:1] != values[1:2]:
                return False
        return True

    generators = cycle_of_complex(space)
    for cone, _ in generators.cones:
        height, *inner = map(sum, zip(*cone))
        assert holds([Fraction(x, height) for x in inner])
    assert unbalanced_ridge(generators, Run()) is None
    assert not orders or not space.maximal_cells or tb.image_degree(space) == tb.Degree(n - codim, 1)
    assert space.maximal_cells or not any(map(holds, product(range(-2, 3), repeat=n)))


def complete_graph(n):
    triangles = (f"e0{i} - e0{j} + e{i}{j}" for i, j in combinations(range(1, n), 2))
    return f"[{','.join(f'e{i}{j}' for i, j in combinations(range(n), 2))}] [{', '.join(triangles)}]"


@pytest.mark.parametrize("n", [4, 5, 6])
def test_complete_graphs_give_the_spaces_of_trees(n, hide):
    hide("gfan")
    fan = tb.tropical_intersection(complete_graph(n), typed=True)
    assert (len(fan.rays), len(fan.maximal_cones)) == (2**n - n - 2, prod(range(1, 2 * n - 2, 2)))
    differences = ", ".join(f"s{j} - s{i}" for i, j in combinations(range(n), 2))
    assert tb.implicitize(f"[{','.join(f's{i}' for i in range(n))}] [{differences}]", typed=True) == fan


def test_the_prism_has_24_realizations():
    """Capco, Gallet, Grasegger, Koutschan, Lubbes and Schicho, "The number of realizations of a Laman graph"."""
    fan = tb.tropical_intersection(EXAMPLES / "prism-cycles.txt", typed=True)
    assert tb.intersect(fan, tb.loads(tb.dumps(fan), convention="max")).multiplicities == (24,)


@pytest.mark.parametrize("seed", seeds(25))
def test_stable_intersections_and_degrees_of_fans(seed):
    rng = Random(seed)
    dim = rng.randint(2, 4)
    first, second = (supports(rng, rng.randint(1, dim // 2 + 1), dim, low=0, least=2) for _ in "ab")
    fans = list(map(tb.tropical_intersection, (first, second)))
    assert_same(tb.intersect(*fans), tb.tropical_intersection(first + second))
    simplex = [tuple(int(i == j) for j in range(dim)) for i in range(dim + 1)]
    assert tb.image_degree(fans[0]).degree == tb.mixed_volume(first + [simplex] * (dim - len(first)))


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        ("trci - --valuation 6", "[x] [x - 6]", "prime"),
        ("trci - --valuation 1", "[x] [x - 6]", "prime"),
        ("trci - --valuation t+1", "[x] [x - t]", "one name"),
        ("trci - --valuation q", "[x] [x - 6]", "q does not occur"),
        ("trci - --valuation t", "[t,x] [x - t]", "also a variable"),
        ("trci - --valuation 2", "constants a\n[x,y] [x - a - 2, x + y]", "symbolic"),
        ("trci - --valuation t", "[x] [1/(x + t) + 1]", "Laurent"),
        ("trci - --valuation t --format gfan", "[x] [x - t]", "no complex"),
        ("trci - --valuation 2 --typed", "[x,y,z,w] [x^2 + y*z + w + x + 1, x^2 + y*z + 3w + y + 5]", "with a prime"),
        ("implicitize - --valuation t --direction 1,1", "[s] [s + t, s^2]", "no meaning for a complex"),
        ("implicitize - --show dual", "[s] [s + 1, s^2]", "only a complex"),
        ("eliminate - --valuation t --keep t", "[x,y] [x + t*y, x + 1]", "--keep"),
        ("eliminate - --valuation t --keep x --polynomial", "[x,y] [x + t*y, x + 1]", "no meaning"),
        (f"intersect - {EXAMPLES}/tropical-plane.fan", "VERTICES\n1 0 0\n1 1 1", "different spaces"),
        (f"hadamard - {EXAMPLES}/tropical-plane.fan", "VERTICES\n1 0 0\n1 1 1", "different spaces"),
        ("degree -", "VERTICES\n1 0 0\nRAYS\n1 0\n0 1\nMAXIMAL_CELLS\n0 1\n0 2\nMULTIPLICITIES\n1\n1", "not balanced"),
        ("degree -", "VERTICES\n1 0 0\nRAYS\n1 0\nMAXIMAL_CELLS\n1\nMULTIPLICITIES\n1", "line 6.*no vertex"),
        ("secondary -", "VERTICES\n1 0\n1 2\nMAXIMAL_CELLS\n0\n1\nMULTIPLICITIES\n1\n1", "is a complex"),
    ],
)
def test_refusals(arguments, text, message):
    done = run(*arguments.split(), stdin=text)
    assert done.returncode == 2 and re.search(message, done.stderr) and not done.stdout, done.stderr


def test_other_ways_to_give_a_valued_system():
    expected = tb.tropical_intersection(HEAVY, valuation="t")
    x, y, t = sympy.symbols("x y t")
    for given in (
        [y**2 + x**3 + x**2 + t**4 * x],
        "ring r = (0,t),(x,y),dp; ideal I = y2 + x3 + x2 + t^4*x;",
        "x^3 + x^2 + t^4 x = -y^2",
    ):
        assert tb.tropical_intersection(given, valuation=t) == expected


def test_a_complex_opens_again_with_its_dual():
    curve = tb.tropical_intersection(HEAVY, valuation="t")
    assert dict(zip(curve.dual, curve.multiplicities))[(((0, 2), (2, 0)),)] == 2
    assert json.loads(tb.dumps(curve, "json", show="dual"))["dual"] == json.loads(json.dumps(curve.dual))
    for format in ("text", "json"):
        assert tb.loads(tb.dumps(curve, format, show="dual,f-vector")).dual == curve.dual
    assert tb.loads(tb.dumps(curve), convention="max").vertices == ((-4, -4), (0, 0))


def test_pictures_hold_the_curve_and_its_dual(in_tmp):
    from trim_bridge._pictures.complexes import complex_scene, dual_scene

    for given in (QUARTIC, HEAVY, "[x,y] [x^2*y + t*x + t^5*y^-1]"):
        curve = tb.tropical_intersection(given, valuation="t")
        drawn = {frozenset(map(tuple, ends.tolist())) for ends, _ in dual_scene(curve, "xy").lines}
        assert drawn == {frozenset([terms[0], terms[-1]]) for (terms,) in curve.dual}
    surface = tb.tropical_intersection("[x,y,z] [t + x + y + z + t*x*y + t^2*x*z + t^3*y*z + t^4*x^2]", valuation="t")
    for outline, _ in complex_scene(surface, "xyz").patches:
        values = sorted(order + outline.mean(axis=0) @ key for order, key in surface.terms[0])
        assert values[1] - values[0] < 1e-6 < values[2] - values[1]
    plane = tb.tropical_intersection("[x,y,z] [x + 2y + 4z]", valuation=2)
    for k, result in enumerate(
        (curve, surface, plane, tb.implicitize("[s] [s, s + t, s + 1, s + t^2]", valuation="t"))
    ):
        for format in ("svg", "html"):
            tb.plot(result, f"{k}.{format}")
            assert "tropical" in (in_tmp / f"{k}.{format}").read_text()


def cycles_for_polymake():
    yield tb.tropical_intersection(HEAVY, valuation="t"), 3
    yield tb.tropical_intersection("[x,y,z] [x^2 + 2y^2 + 8z^2]", valuation=2), 2
    yield tb.tropical_intersection("[x] [x^2 - t]", valuation="t"), 2
    yield tb.tropical_intersection(complete_graph(4), typed=True), 1
    yield tb.tropical_intersection("[x,y] [x + y + 1, x*y + 1]"), 2
    yield tb.tropical_intersection("[x,y] [x + 1, x + 2]"), 0


def test_cycles_in_polymakes_format_open_again():
    for cycle, _ in cycles_for_polymake():
        assert tb.loads(tb.dumps(cycle, "polymake")) == cycle


@pytest.mark.polymake
def test_polymake_finds_our_cycles_balanced_and_we_open_its_own(in_tmp):
    cycles = list(cycles_for_polymake())
    script = 'use application "tropical";'
    for k, (cycle, _) in enumerate(cycles):
        (in_tmp / f"{k}.json").write_text(tb.dumps(cycle, "polymake"))
        script += f'{{ my $c = load("{k}.json"); print is_balanced($c) ? degree($c) : "unbalanced", "\\n"; }}'
    script += 'my $f = toTropicalPolynomial("min(2*y+w, 3*x, 2*x+w, 4+x+2*w)", qw(w x y));'
    script += 'my $h = new Hypersurface<Min>(POLYNOMIAL=>$f); $h->WEIGHTS; $h->VERTICES; save($h, "h.json");'
    (in_tmp / "script.pl").write_text(script)
    done = subprocess.run(["polymake", "--script", "script.pl"], capture_output=True, text=True)
    assert done.stdout.split() == [str(degree) for _, degree in cycles], done.stderr
    assert tb.load("h.json") == cycles[0][0]
