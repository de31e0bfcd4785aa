"""The fast route against derivations, the graph route, and resultants."""

from fractions import Fraction
from random import Random

import flint
import pytest
import sympy

import trim_bridge as tb
from helpers import EXAMPLES, as_cycle, at_corner, hull_vertices, seeds, supports, system, typed
from trim_bridge._geometry.cycles.checks import first_difference
from trim_bridge._geometry.oracles.chambers import Chambers
from trim_bridge._jobs.run import Run

PARABOLA = ((0, 0), (0, 1), (2, 0))


@pytest.mark.parametrize(
    ("text", "vertices", "degree"),
    [
        ("[t] [t^2+1, t^4+t^2+1]", PARABOLA, 2),
        ("[x,y] [x+1, x^2+x+1, y^2+y+x]", tuple((*v, 0) for v in PARABOLA), 2),
        ("[t] [t^2, t^3]", ((0, 2), (3, 0)), 1),
        ("[t] [1, t+1]", ((0, 0), (1, 0)), 1),
        ("[t] [7]", ((0,), (1,)), 1),
        ("[t] [1, t^3+1]", ((0, 0), (1, 0)), 3),
        ("[s,t] [s*t+1, s^2*t^2+s*t+1]", PARABOLA, 1),
        ("[x,y,z] [x+1, x^2+1, y+z+1]", tuple((*v, 0) for v in PARABOLA), 1),
        ("[t] [(t^2+1)/(t^2+2), (t^2+3)/(t^2+2)]", ((0, 0), (0, 1), (1, 0)), 2),
        ("[t] [t/(t^2+1), 1/(t^2+1)]", ((0, 1), (0, 2), (2, 0)), 1),
    ],
)
def test_degenerate_maps(text, vertices, degree):
    polytope = tb.implicitize(text)
    assert (polytope.vertices, polytope.map_degree) == (vertices, degree)


def test_other_codimensions():
    curve = tb.implicitize(EXAMPLES / "space-curve.txt")
    assert dict(zip(curve.rays, curve.multiplicities)) == {(1, 0, 0): 1, (0, 1, 0): 2, (0, 0, 1): 3, (-1, -2, -3): 1}
    assert tb.implicitize("[t] [t^2+1, t^4+1, t^6+1]") == curve
    plane = tb.implicitize("[x,y] [x^2+y+1, y^3+x]")
    assert (plane.dim, plane.multiplicities, plane.map_degree) == (2, (1,), 6)


def test_huge_exponents():
    a, b = 10**25 + 7, 10**24 + 3
    assert tb.implicitize(f"[t] [t^{a} + 1, t^{b} + 1]").vertices == ((0, 0), (0, a), (b, 0))


def test_nothing_costly_runs_unasked():
    """The surface of Rose, Sturmfels and Telen has far too many lattice points to count."""
    polytope = tb.implicitize(
        [
            [(898, -614), (-570, 817), (892, -594)],
            [(-603, -481), (-623, -127), (-36, 732)],
            [(-548, -864), (-151, 873), (800, -861)],
        ]
    )
    assert polytope.f_vector == (25, 49, 26) and "LATTICE" not in tb.dumps(polytope)
    with pytest.raises(tb.LimitError, match="limit"):
        tb.dumps(polytope, show="count")


@pytest.mark.parametrize("seed", seeds(60))
def test_the_fast_route_equals_the_graph_route(seed):
    rng = Random(seed)
    d = rng.choice([1, 2, 2, 3])
    n = d + rng.choice([0, 1, 1, 1, 2 if d < 3 else 1])
    family = supports(rng, n, d, 3, -1 if d == 3 else -2)
    graph = [[(*p, *[0] * n) for p in s] + [(*[0] * d, *(int(j == i) for j in range(n)))] for i, s in enumerate(family)]
    onto_image = [[int(j == d + i) for j in range(d + n)] for i in range(n)]
    fast = tb.implicitize(family, fan=True)
    try:
        slow = tb.eliminate(graph, onto_image, degree=fast.map_degree, fan=True)
    except tb.InputError as error:
        assert "drops the dimension" in str(error) and fast.dim < d
    else:
        assert first_difference(as_cycle(fast), as_cycle(slow), Run()) is None


@pytest.mark.parametrize("seed", seeds(40))
def test_rational_curves_against_resultants(seed):
    rng, ring = Random(seed), flint.fmpz_mpoly_ctx.get(("t", "x", "y"))
    _, x, y = ring.gens()
    step = rng.choice([1, 1, 2])
    parts = [
        {(step * e, 0, 0): rng.randint(2, 10**6) for e in rng.sample(range(5), rng.randint(2, 3))} for _ in range(4)
    ]
    if rng.random() < 0.5:
        parts[3] = parts[1]
    a, b, c, d = map(ring.from_dict, parts)
    first, second = a - x * b, c - y * d
    first, second = (f / f.term_content() for f in (first, second))
    ((equation, power),) = [(f, k) for f, k in first.resultant(second, "t").factor()[1] if len(f) > 1]
    polytope = tb.implicitize(f"[t] [({a})/({b}), ({c})/({d})]")
    assert polytope.vertices == at_corner(hull_vertices([int(e) for e in m[1:]] for m in equation.monoms()))
    assert polytope.map_degree == power


@pytest.mark.parametrize("seed", seeds(15))
def test_the_order_of_terms_and_polynomials_does_not_matter(seed):
    rng = Random(seed)
    family = supports(rng, 3, 2, least=2)
    order = rng.sample(range(3), 3)
    shuffled = [rng.sample(family[i], len(family[i])) for i in order]
    one, other = tb.implicitize(family, fan=True), tb.implicitize(shuffled, fan=True)
    permutation = [[int(j == i) for j in range(3)] for i in order]
    assert tb.project(one, permutation, fan=True) == other
    assert tb.mixed_volume(family[:2]) == tb.mixed_volume([s[::-1] for s in family[1::-1]])


def test_text_sympy_and_exponents_are_the_same_input():
    family = [[(1, 0), (-2, 1)], [(0, 0), (0, 2), (1, 1)], [(3, 0), (0, -1)]]
    t2, t10 = sympy.symbols("t2 t10")
    expressions = [sum(sympy.Rational(3, 2) * t2**a * t10**b for a, b in s) for s in family]
    assert tb.implicitize(family) == tb.implicitize(expressions) == tb.implicitize(system(2, map(typed, family)))
    with pytest.raises(tb.InputError, match="polynomial 2"):
        tb.implicitize([t2, sympy.sin(t2)])


def test_results_are_immutable_and_silent(capsys):
    polytope = tb.implicitize("[t] [t^2+1, t^4+1]")
    with pytest.raises(AttributeError):
        polytope.facets = ()
    assert capsys.readouterr() == ("", "")


def test_measures_of_a_rational_polytope_in_a_subspace():
    triangle = tb.loads("POINTS\n1 0 0 0\n1 5/2 0 5/2\n1 0 1 1")
    assert (triangle.dim, triangle.equations, triangle.normalized_volume) == (2, ((0, -1, -1, 1),), Fraction(5, 2))
    assert triangle.lattice_points == ((0, 0, 0), (0, 1, 1), (1, 0, 1), (2, 0, 2))
    assert tb.loads("POINTS\n1 1/2 0\n1 1/2 3").n_lattice_points == 0
    point = tb.loads("POINTS\n1 3 4")
    assert (point.f_vector, point.facets, point.lattice_points, point.normalized_volume) == ((), (), ((3, 4),), 1)


@pytest.mark.parametrize("size", [3, 2**24, 2**80])
def test_the_oracle_breaks_ties_lexicographically_in_lanes_and_in_floats(size):
    """A zonotope's vertex takes each generator on which the direction is negative."""
    rng = Random(size)
    generators = [tuple(rng.randint(-size, size) for _ in range(3)) for _ in range(40)]
    generators = [g for g in generators if any(g)]
    oracle = Chambers(3, [([tuple(-x for x in g)], g) for g in generators])
    directions = [(g[1], -g[0], 0) for g in generators] + [(0, 0, 0)]
    chosen = [[g for g in generators if (sum(a * b for a, b in zip(w, g)), *g) < (0, 0, 0, 0)] for w in directions]
    expected = [tuple(map(sum, zip((0, 0, 0), *taken))) for taken in chosen]
    assert oracle.vertices(directions, Run()) == expected
    assert oracle.vertices(directions * 2000, Run()) == expected * 2000
