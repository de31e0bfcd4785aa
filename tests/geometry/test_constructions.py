"""Fiber, secondary, resultant and discriminant polytopes."""

from itertools import combinations, product
from math import factorial
from random import Random

import flint
import pytest

import trim_bridge as tb
from helpers import EXAMPLES, at_corner, gfan, hull_vertices, minkowski_sum, run, scaled, seeds, supports
from trim_adapters import flint_matrices as linear


def random_projection(rng):
    q = rng.choice([1, 1, 2])
    p = q + rng.randint(1, 2)
    while linear.rank(pi := [[rng.randint(-2, 2) for _ in range(p)] for _ in range(q)]) < q:
        pass
    return p, q, pi


@pytest.mark.parametrize("seed", seeds(20))
def test_theorem_3_2(seed):
    rng = Random(seed)
    p, q, pi = random_projection(rng)
    first, second = supports(rng, 2, p, 4)
    a, b = rng.randint(1, 3), rng.randint(1, 3)
    pieces = [
        scaled(a**i * b ** (q + 1 - i), tb.mixed_fiber_polytope([first, second], pi, type=(i, q + 1 - i)).vertices)
        for i in range(q + 2)
    ]
    assert tb.fiber_polytope(minkowski_sum(scaled(a, first), scaled(b, second)), pi).vertices == minkowski_sum(*pieces)


@pytest.mark.parametrize("seed", seeds(15))
def test_copies_give_a_factorial_times_the_fiber_polytope(seed):
    rng = Random(seed)
    p, q, pi = random_projection(rng)
    (points,) = supports(rng, 1, p, 6, least=4)
    fiber = tb.fiber_polytope(points, pi)
    assert tb.mixed_fiber_polytope([points] * (q + 1), pi).vertices == scaled(factorial(q + 1), fiber.vertices)


def test_rational_points_scale_the_integral():
    cube = list(product((0, 1), repeat=3))
    halved = tb.fiber_polytope([[f"{x}/2" for x in point] for point in cube], [[1, 2, 3]])
    assert scaled(4, halved.vertices) == tb.fiber_polytope(cube, [[1, 2, 3]]).vertices


def test_the_fiber_polytope_of_a_cube_is_a_permutohedron():
    polytope = tb.fiber_polytope(list(product((0, 1), repeat=6)), [[1] * 6])
    assert polytope.f_vector == (720, 1800, 1560, 540, 62)


def gkz_vectors_from_gfan(points):
    """Gfan's secondary fan gives one height in each cone; its lower hull is found by brute force."""
    own = linear.in_own_span([tuple(x - y for x, y in zip(p, points[0])) for p in points])
    rows = [(1, *p) for p in own]
    text = gfan("_secondaryfan", stdin="{" + ",".join(f"({','.join(map(str, r))})" for r in rows) + "}")
    sections = {
        part.split("\n")[0]: [line.split("#")[0] for line in part.split("\n")[1:] if line]
        for part in text.split("\n\n")
    }
    rays = [list(map(int, line.split())) for line in sections["RAYS"]]
    found = []
    for cone in sections["MAXIMAL_CONES"]:
        heights = [sum(rays[int(k)][i] for k in cone.strip("{}\t ").split()) for i in range(len(rows))]
        vector = [0] * len(rows)
        for cell in combinations(range(len(rows)), len(rows[0])):
            volume = flint.fmpz_mat([rows[i] for i in cell]).det()
            lifted = [[*rows[i], heights[i]] for i in cell]
            others = (
                flint.fmpz_mat([*lifted, [*rows[j], heights[j]]]).det() for j in range(len(rows)) if j not in cell
            )
            if volume and all(volume * side > 0 for side in others):
                for i in cell:
                    vector[i] += abs(int(volume))
        found.append(tuple(vector))
    return tuple(sorted(found)), len(rays)


@pytest.mark.parametrize("seed", seeds(15))
def test_secondary_polytopes_against_gfan(seed):
    rng = Random(seed)
    d = rng.randint(1, 3)
    points = [(0,) * d, (4,) * d, *(tuple(rng.randint(0, 4) for _ in range(d)) for _ in range(d + rng.randint(1, 3)))]
    polytope = tb.secondary_polytope(points)
    assert (polytope.vertices, len(polytope.facets)) == gkz_vectors_from_gfan(points)
    assert polytope.facets == tb.loads(tb.dumps(polytope, show="vertices")).facets


def test_nonregular_triangulations_are_left_out():
    polytope = tb.secondary_polytope([(0, 0), (4, 0), (0, 4), (1, 1), (2, 1), (1, 2)])
    assert polytope.f_vector == (16, 24, 10)
    for vertex, simplices in polytope.triangulations.items():
        assert {i for simplex in simplices for i in simplex} == {i for i, x in enumerate(vertex) if x}


def test_degenerate_point_sets():
    assert tb.secondary_polytope([(0, 0), (1, 0), (0, 1)]).vertices == ((1, 1, 1),)
    assert tb.secondary_polytope([(5, 5), (5, 5)]).vertices == ((0, 1), (1, 0))
    assert tb.secondary_polytope([(0, 0, 1), (2, 2, 1), (2, 2, 1)]).vertices == ((2, 0, 2), (2, 2, 0))
    assert tb.secondary_polytope([("1/2",), (2,)]).vertices == scaled(
        tb.loads("POINTS\n1 3/2").vertices[0][0], [(1, 1)]
    )


def test_the_associahedron_of_a_decagon():
    polytope = tb.secondary_polytope([(i, i * i) for i in range(10)])
    assert polytope.f_vector == (1430, 5005, 7007, 5005, 1925, 385, 35)


def generic_polynomials(*exponent_lists):
    ring = flint.fmpz_mpoly_ctx.get(("c", sum(map(len, exponent_lists)) + 1))
    *coefficients, x = ring.gens()
    stream = iter(coefficients)
    return [sum(next(stream) * x ** (e - min(exponents)) for e in exponents) for exponents in exponent_lists], str(x)


def support_of_main_factor(f):
    """Without monomial factors, and without repetition where the exponents lie in a sublattice."""
    factor = max((factor for factor, _ in f.factor()[1]), key=len)
    return [tuple(map(int, m[:-1])) for m in factor.monoms()]


@pytest.mark.parametrize("seed", seeds(15))
def test_univariate_resultants_against_flint(seed):
    rng = Random(seed)
    lists = [rng.sample(range(-2, 4), rng.randint(2, 3)) for _ in range(2)]
    (f, g), x = generic_polynomials(*lists)
    support, family = support_of_main_factor(f.resultant(g, x)), [[(e,) for e in exponents] for exponents in lists]
    assert tb.resultant_polytope(family).vertices == hull_vertices(support)
    kept = sorted(rng.sample(range(len(support[0])), 2))
    assert tb.resultant_polytope(family, symbolic=kept).vertices == hull_vertices([m[k] for k in kept] for m in support)


@pytest.mark.parametrize("seed", seeds(12))
def test_univariate_discriminants_against_flint(seed):
    rng = Random(seed)
    exponents = rng.sample(range(-2, 6), rng.randint(3, 4))
    (f,), x = generic_polynomials(exponents)
    expected = hull_vertices(support_of_main_factor(f.discriminant(x)))
    assert tb.discriminant_polytope([(e,) for e in exponents]).vertices == expected


@pytest.mark.parametrize("seed", seeds(8))
def test_a_resultant_is_the_discriminant_of_the_cayley_configuration(seed):
    rng = Random(seed)
    family = [
        [(0, 0), (1, 0), (0, 1)],
        *([(0, 0), (rng.randint(1, 3), rng.randint(0, 3)), (-1, rng.randint(1, 3))] for _ in range(2)),
    ]
    cayley = [(*p, i == 1, i == 2) for i, support in enumerate(family) for p in support]
    assert tb.resultant_polytope(family) == tb.discriminant_polytope(cayley)


def test_published_resultants_and_discriminants():
    assert tb.resultant_polytope(EXAMPLES / "resultant.txt").vertices == at_corner(
        [
            (0, 3, 1, 1, 2, 0),
            (0, 0, 4, 3, 0, 0),
            (3, 0, 1, 0, 3, 0),
            (4, 0, 0, 0, 0, 3),
            (0, 4, 0, 1, 0, 2),
            (3, 1, 0, 0, 1, 2),
        ]
    )  # Emiris, Fisikopoulos and Konaxis
    jensen_yu = "[x,y] [1+y+x+x*y, y+x+x*y+x^2*y^2, 1+x*y+x*y^2+x^2*y]"
    assert tb.resultant_polytope(jensen_yu, symbolic=[1, 2, 4, 5, 10, 11]).f_vector == (65, 211, 250, 127, 25)
    assert tb.discriminant_polytope(EXAMPLES / "cube.points").f_vector == (6, 14, 16, 8)  # the hyperdeterminant


def test_only_the_essential_polynomials_enter_a_resultant():
    assert tb.resultant_polytope("[x,y] [1+x, y^2+x+1, 1+x]").vertices == ((0, 1, 0, 0, 0, 1, 0), (1, 0, 0, 0, 0, 0, 1))
    assert tb.resultant_polytope("[x] [x, 1+x]").vertices == ((1, 0, 0),)
    assert tb.resultant_polytope("[x,y] [1+x, y+1, 1+x]", symbolic=[2]).vertices == ((0,),)


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (1, 0), (0, 1)],
        [(0, 0), (1, 0), (2, 0), (0, 1)],
        [(a, *b) for a in (0, 1) for b in ((0, 0), (1, 0), (0, 1))],
    ],
)
def test_defective_configurations(points):
    with pytest.raises(tb.InputError, match="defective"):
        tb.discriminant_polytope(points)


def test_hadamard_products_of_homogeneous_varieties():
    line = "[a,b,c,d] [a+b+c+d, a+b+c+d]"
    assert tb.hadamard_product(line, line).vertices == scaled(2, sorted(linear.identity(4)))


@pytest.mark.parametrize(
    ("arguments", "stdin", "cause"),
    [
        ("fiber cube.points -", "1 2", "2 columns; expected 3"),
        ("fiber cube.points -", "1 2 3\n2 4 6", "line 2, column 1: the map has rank 1; expected full rank 2"),
        ("fiber two-cubes.txt cube.pi", "", "expected one polynomial"),
        ("eliminate two-cubes.txt -", "1 1 1\n2 2 2", "expected full rank 2"),
        ("mixed-fiber octahedron.txt cube.pi", "", "expected 2, found 1"),
        ("mixed-fiber two-cubes.txt cube.pi --type 2,1", "", "with the sum 2"),
        ("hadamard two-cubes.txt threefold-in-c5.txt", "", "5 variables; expected 3"),
        ("resultant two-cubes.txt", "", "expected codimension 1"),
        ("resultant resultant.txt --symbolic 6", "", "from 0 to 5"),
        ("mixed-volume two-cubes.txt", "", "expected 3 polynomials, found 2"),
        ("secondary -", "POINTS\n0 0\n1 0", "leading 1"),
        ("trci shared-denominator.txt", "", "line 2, column 3: expected a Laurent polynomial"),
    ],
)
def test_wrong_shapes_say_what_was_expected(arguments, stdin, cause):
    result = run(*arguments.split(), stdin=stdin, cwd=EXAMPLES)
    assert (result.returncode, result.stdout) == (2, "") and cause in result.stderr
