"""Each route to a tropical variety, against the others, Gfan, the equations of projections, and publications."""

import json
import subprocess
from collections import Counter
from itertools import count, product
from random import Random

import pytest

import trim_bridge as tb
from helpers import (
    COMMAND,
    as_cycle,
    at_corner,
    grassmannian,
    run,
    seeds,
    sparse_polynomial,
    supports,
    system,
    typed,
    wait_until,
)
from trim_bridge._algebra.arithmetic.primes import random_prime
from trim_bridge._algebra.tropical import ideals_in_the_torus, traversal
from trim_bridge._core.vectors import negated
from trim_bridge._geometry.cycles.checks import first_difference
from trim_bridge._geometry.cycles.complexes import cycle_of_complex
from trim_bridge._jobs.run import Run
from trim_bridge._tropical import tropicalize
from trim_bridge._tropical.routes import by_traversal


def assert_same(first, second):
    if isinstance(first, tb.Polytope):
        assert first == second
    else:
        cycles = [cycle_of_complex(x) if isinstance(x, tb.Complex) else as_cycle(x) for x in (first, second)]
        assert first_difference(*cycles, Run()) is None
    assert first.map_degree == second.map_degree


@pytest.fixture
def traversed(monkeypatch):
    """Calls a function with the traversal as the only route."""

    def call(function, *arguments, **keywords):
        with monkeypatch.context() as patch:
            patch.setattr(tropicalize, "ROUTES", [by_traversal.of_ideal])
            return function(*arguments, **keywords)

    return call


@pytest.mark.parametrize("seed", seeds(20))
def test_a_generic_image_and_its_degree_are_those_of_the_equation(seed):
    """The supports lie in sublattices, some span too little, and the matrices have an index above one."""
    rng = Random(seed)
    stretch = [rng.choice([1, 1, 2]) for _ in "xyz"]
    first = [(0, 0, 0), (0, 0, 1), (0, 0, 2)] if seed % 4 == 0 else [(0, 0, 0), (1, 0, 0), (0, 1, 1), (0, 0, 1)]
    second = {(0, 0, 0), (1, 0, 0), (0, 1, 0), *supports(rng, 1, 3, 2, 0, 1)[0]}
    text = system(3, [typed([[x * k for x, k in zip(p, stretch)] for p in own], rng) for own in (first, second)])
    matrix = rng.choice(
        [[[1, 0, 0], [0, 1, 0]], [[2, 0, 0], [0, 2, 0]], [[1, 1, 0], [1, -1, 2]], [[2, 0, 1], [0, 1, 0]]]
    )
    image = tb.eliminate(text, matrix, generic=True)
    assert image.vertices == at_corner(tb.eliminant(text, matrix).newton_polytope.vertices)
    assert_same(tb.eliminate(text, matrix), image)
    pushed = tb.project(tb.tropical_intersection(text, generic=True), matrix)
    assert pushed.vertices == tuple(tuple(image.map_degree * x for x in vertex) for vertex in image.vertices)
    assert tb.eliminate(text, matrix, generic=True, direction=[3, -1]).vertices[0] in image.vertices


def test_symbolic_constants_keep_denominators_apart():
    different = tb.implicitize("x(t) = 1/(t+a), y(t) = t^2/(t+b)")
    assert different.vertices == tb.implicit_equation("x = 1/(t+3), y = t^2/(t+7)").newton_polytope.vertices
    assert len(different.vertices) == 4 and len(tb.implicitize("x(t) = 1/(t+a), y(t) = t^2/(t+a)").vertices) == 3


def special_system(rng, names, n_equations):
    """Small coefficients and shared terms make it special. Some are reducible, and some not reduced."""
    common = sparse_polynomial(rng, names, 2, 2)
    polynomials = [
        f"{common} + {sparse_polynomial(rng, names, 3, 2, (1, -1, 2))} + {k}" for k in range(1, n_equations + 1)
    ]
    kind = rng.choice(["plain", "reducible", "not reduced"])
    if kind != "plain":
        polynomials[0] = f"({polynomials[0]})" + ("^2" if kind == "not reduced" else f"*({' + '.join(names[:2])} - 1)")
    return f"[{','.join(names)}] [{', '.join(polynomials)}]"


@pytest.mark.parametrize("seed", seeds(18))
def test_the_traversal_agrees_with_the_other_routes_and_a_projection(seed, traversed):
    rng = Random(seed)
    names = list("xyzw")[: 3 + seed % 2]
    text = special_system(rng, names, 2)
    fan = traversed(tb.tropical_intersection, text, typed=True)
    assert_same(fan, tb.tropical_intersection(text, typed=True))
    if fan.dim == len(names) - 2:
        matrix = [
            [int(i == j) for j in range(len(names) - 1)] + [rng.choice([1, -1, 2])] for i in range(len(names) - 1)
        ]
        shadow, equation = tb.project(fan, matrix), tb.eliminant(text, matrix)
        assert_same(tb.eliminate(text, matrix, typed=True, degree=1), shadow)
        assert tb.eliminate(text, matrix, typed=True).vertices == at_corner(equation.newton_polytope.vertices)


@pytest.mark.parametrize("seed", seeds(8))
def test_the_traversal_agrees_with_gfan(seed, traversed):
    text = special_system(Random(seed), list("xyz"), 2)
    fan = traversed(tb.tropical_intersection, text, typed=True)
    assert tb.compare_with_gfan(text, typed=True, fan=fan) and tb.compare_with_gfan(text, typed=True)


@pytest.mark.parametrize("seed", seeds(15))
def test_maps_by_their_factors_agree_with_the_traversal(seed, traversed):
    rng = Random(seed)
    factors = [
        ["s", "t", "(s + 1)", "(t - 1)", "(s + t)", "(s - t + 2)"],
        ["s", "t", "(s^2 - t)", "(s*t - 1)", "(s - t)", "(t^2 - 1)"],
        ["s", "t", "(s*t + 2*s + 3)", "(s + 5*t + 7)", "(t^2 + 3*s - 1)"],
    ][seed % 3]
    coordinates = [
        "*".join(f"{f}^{rng.choice([1, 1, -1])}" for f in rng.sample(factors, 2)) for _ in range(3 + seed % 2)
    ]
    text = f"[s,t] [{', '.join(coordinates)}]"
    assert_same(tb.implicitize(text, typed=True), traversed(tb.implicitize, text, typed=True))


@pytest.mark.parametrize("seed", seeds(10))
def test_valued_curves_by_projections_agree_with_the_traversal_and_a_prime(seed, traversed):
    rng = Random(seed)
    roots = ["1", "(1 + t)", "t", "(1 + t^2)", "(t + t^2)", "2"]
    y, z = ("*".join(f"(x - {root})" for root in rng.sample(roots, 2)) for _ in "yz")
    text = f"[x,y,z] [y - {y}, z - {z} + (y - {y})*t]"
    curve = tb.tropical_intersection(text, valuation="t")
    assert_same(curve, traversed(tb.tropical_intersection, text, valuation="t"))
    assert curve == tb.implicitize(f"[x] [x, {y}, {z}]", valuation="t")
    assert curve == tb.tropical_intersection(text.replace("t", "101"), valuation=101)


def test_a_link_with_many_rays_and_heavy_cones(traversed):
    """A plane curve whose Newton polygon has eight edges, twice over, times a line."""
    octagon = "x + x^2 + x^3*y + x^3*y^2 + x^2*y^3 + x*y^3 + y^2 + y"
    text = f"[x,y,z,w] [({octagon})^2, z + w + 1]"
    fan = traversed(tb.tropical_intersection, text, typed=True)
    assert (len(fan.rays), len(fan.maximal_cones), set(fan.multiplicities)) == (11, 24, {2})


def test_a_space_curve_of_high_degree_is_the_union_of_its_components(traversed):
    """Its degree is 27. Each choice of factors is a small system, which the other routes take."""
    factors = [("a+b+c+1", "a*b+d+7"), ("a+b+d+7", "c*d+a+1"), ("a+b+8", "a*c+7*b+d")]
    expected = Counter()
    for choice in product(*factors):
        component = tb.tropical_intersection(f"[a,b,c,d] [{','.join(choice)}]")
        for cone, weight in as_cycle(component).cones:
            halves_of_a_line = [end for line in component.lineality_space for end in (line, negated(line))]
            expected.update({(ray,): weight for ray in cone or halves_of_a_line})
    whole = traversed(tb.tropical_intersection, f"[a,b,c,d] [{','.join(f'({f})*({g})' for f, g in factors)}]")
    assert dict(as_cycle(whole).cones) == expected


def test_an_unlucky_prime_is_noticed(traversed, monkeypatch):
    """Modulo that prime, the two planes meet in a line with three rays."""
    unlucky = random_prime()
    text = f"[x,y,z] [x + y + z + 1, x + {unlucky + 1}*y + 2*z + 3]"
    primes = (unlucky if k == 0 else random_prime() for k in count())
    monkeypatch.setattr(by_traversal, "prime_for", lambda _: next(primes))
    assert len(traversed(tb.tropical_intersection, text).rays) == 4


@pytest.mark.parametrize(("k", "n", "sizes"), [(2, 6, (25, 105, 2)), (3, 6, (65, 1035, 7))])
def test_grassmannians(k, n, sizes, hide):
    """Speyer and Sturmfels, The tropical Grassmannian. The symmetries need signs."""
    hide("gfan")
    fan = tb.tropical_intersection(grassmannian(k, n))
    assert (len(fan.rays), len(fan.maximal_cones), len(fan.orbits)) == sizes and set(fan.multiplicities) == {1}


def test_a_small_traversal_needs_no_compiled_loops(hide):
    hide("numba")
    assert tb.tropical_intersection(grassmannian(2, 5)).f_vector == (1, 10, 15)


def test_a_killed_traversal_resumes(in_tmp):
    (in_tmp / "input").write_text(grassmannian(3, 7))
    command = [COMMAND, "trci", "input", "--show", "orbits", "--format", "json", "--checkpoint", "saved", "-j1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: any(path.stat().st_size > 5000 for path in in_tmp.glob("saved/**/*") if path.is_file()), 200)
        process.kill()
    fan = json.loads(run(*command[1:-1]).stdout)  # Herrmann, Jensen, Joswig and Sturmfels, How to draw tropical planes
    assert (len(fan["rays"]), len(fan["orbits"]), sum(size for _, size in fan["orbits"])) == (721, 125, 252_000)


def test_discriminants_and_resultants_of_any_codimension():
    """The matrices of rank one are dual to the 2 x 3 matrices of rank one; three lines in one variable share a root."""
    segre = [[i, int(j == 1), int(j == 2)] for i in range(2) for j in range(3)]
    minors = tb.tropical_intersection("[a,b,c,d,e,f] [a*e - b*d, a*f - c*d]")
    assert tb.discriminant_polytope(segre, fan=True) == minors
    shared = tb.tropical_intersection("[a,b,c,d,e,f] [a*d - b*c, a*f - b*e]")
    assert tb.resultant_polytope("[x] [1 + x, 1 + x, 1 + x]", fan=True) == shared


@pytest.mark.parametrize(
    ("weight", "generators", "is_on_it"),
    [((1, 2, 3), {"x^2 - y", "x*y - z", "x*z - y^2"}, True), ((0, 1, 1), {"x^2", "x*y - z", "x*z"}, False)],
)
def test_initial_ideals_of_the_twisted_cubic(weight, generators, is_on_it, caplog):
    caplog.set_level("INFO", "trim_bridge")
    ideal = tb.implicit_ideal("x = t, y = t^2, z = t^3", initial=weight)
    assert generators <= set(map(str, ideal.generators)) and ("does not lie" not in caplog.text) == is_on_it


def test_a_script_that_asks_for_an_image_is_not_taken_as_a_system():
    script = "A = QQ[s,u]; B = QQ[p,q,r]; phi = map(A, B, {s + u, s*u, s^2 + u^2}); K = kernel phi"
    with pytest.raises(tb.InputError, match="implicitize"):
        tb.tropical_intersection(script)
    assert tb.implicitize(script).vertices == tb.eliminate(script).vertices == ((0, 0, 1), (0, 1, 0), (2, 0, 0))


def test_equations_that_give_each_variable_prove_irreducibility():
    """x·z = y + w gives z from x, y and w. But z² = x·y does not give z, and nor does (x + y)·z = x·w."""
    is_rational = ideals_in_the_torus.is_shown_rational
    assert is_rational([{(1, 0, 1, 0): 1, (0, 1, 0, 0): 1, (0, 0, 0, 1): 1}], [(0, 1, 3)], 4)
    assert not is_rational([{(0, 0, 2): 1, (1, 1, 0): 1}], [(0, 1)], 3)
    assert not is_rational([{(1, 0, 1, 0): 1, (0, 1, 1, 0): 1, (1, 0, 0, 1): 1}], [(0, 1, 3)], 4)
    assert not is_rational([{(1, 0, 1, 0): 1, (0, 1, 0, 0): 1, (0, 0, 0, 1): 1}], [(0, 1)], 4)


def test_a_grassmannian_needs_no_slice_to_be_complete(monkeypatch):
    monkeypatch.setattr(traversal, "is_shown_irreducible", None)
    monkeypatch.setattr(traversal, "degree_of", None)
    assert len(tb.tropical_intersection(grassmannian(3, 6)).rays) == 65
