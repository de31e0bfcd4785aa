"""What a tropical geometer types first: tropical polynomials, polytopes, subdivisions, and other programs' files."""

import json
import pickle
import re
from fractions import Fraction
from random import Random

import flint
import pytest
import sympy

import trim_bridge as tb
from helpers import EXAMPLES, hull_vertices, minkowski_sum, run, seeds, supports

SQUARE = [[0, 0], [2, 0], [0, 2], [2, 2], [1, 1]]
HONEYCOMB = ", ".join(f"{i * i + i * j + j * j} + {i}*x + {j}*y" for i in range(4) for j in range(4 - i))


def tropical(word, terms):
    return f"{word}({', '.join(f'{c} + ({i})*x + ({j})*y' for (i, j), c in terms.items())})"


@pytest.mark.parametrize("seed", seeds(10))
def test_a_corner_locus_is_where_the_extreme_value_is_taken_twice(seed):
    rng = Random(seed)
    terms = {p: Fraction(rng.randint(-9, 9), 2) for p in [(0, 0), (1, 0), (0, 1), *supports(rng, 1, 2, 6)[0]]}
    for word, extreme in (("min", min), ("max", max)):
        curve = tb.tropical_intersection(tropical(word, terms))
        assert curve.convention == word and curve.variables == ("x", "y")
        for (x, y), (dual,) in zip(curve.vertices, curve.dual_of_vertices):
            values = {(i, j): c + i * x + j * y for (i, j), c in terms.items()}
            assert (
                set(dual) == {p for p, value in values.items() if value == extreme(values.values())} and len(dual) > 2
            )
        cells = tb.regular_subdivision(tropical(word, terms))
        assert {frozenset(cells.points[i] for i in cell) for cell in cells.cells} == {
            frozenset(dual) for (dual,) in curve.dual_of_vertices
        }
        for format in ("text", "json"):
            again = tb.loads(tb.dumps(curve, format, show="dual"))
            assert again == curve and again.dual == curve.dual and again.variables == ("x", "y")
        assert sum(tb.intersect(curve, curve).multiplicities) == tb.Polytope(list(terms)).normalized_volume
        assert tb.image_degree(curve).degree == tb.mixed_volume([list(terms), [(0, 0), (1, 0), (0, 1)]])
        assert tb.image_degree(tb.dumps(curve, "polymake")) == tb.image_degree(curve)


def test_the_genus_and_the_lengths_of_the_edges():
    """Each inner edge of the honeycomb triangulation bends the heights by 1."""
    cubic = tb.tropical_intersection(f"min({HONEYCOMB})")
    assert (cubic.genus, cubic.edge_lengths) == (1, (1,) * 9)
    shown = json.loads(
        run("trci", "-", "--show", "genus", "--format", "json", stdin="min(1/2 + p + q, p, q, 2)").stdout
    )
    assert (shown["genus"], shown["edge_lengths"]) == (0, ["5/2"])
    assert tb.tropical_intersection(EXAMPLES / "valued-quartic.txt", valuation="t").genus == 3
    homogeneous = tb.tropical_intersection("min(1 + p + q, p + r, q + r, 2 + 2r)")
    assert (homogeneous.genus, homogeneous.edge_lengths) == (0, (3,))


@pytest.mark.parametrize(
    ("text", "vertices", "convention"),
    [
        (
            "S, (p,q) = QQ[:p, :q]\nv = tropical_semiring_map(QQ, 3)\nH = tropical_hypersurface(9*p + 3*q + 1, v)",
            (-2, -1),
            "min",
        ),
        (
            'M = tropical_semiring(max)\nS, (p,q) = M["p","q"]\nH = tropical_hypersurface(M(1)*p + q + M(2))',
            (1, 2),
            "max",
        ),
        ('LIB "tropical.lib";\nring S = (0,t),(p,q),dp;\nlist c = tropicalCurve(t*p + q + t^2);', (1, 2), "min"),
        (
            "T = TropicalSemiring(QQ, use_min=False)\nR.<p,q> = PolynomialRing(T)\nf = T(1)*p + q + "
            "T(2)\nf.tropical_variety()",
            (1, 2),
            "max",
        ),
    ],
)
def test_the_tropical_calls_of_other_programs(text, vertices, convention):
    line = tb.tropical_intersection(text)
    assert (line.vertices, line.convention) == ((vertices,), convention)


def test_fractional_orders():
    line = tb.tropical_intersection("[p,q] [t^(1/2)*p + t^(-2/3)*q + 1]", valuation="t")
    assert line.vertices == ((Fraction(-1, 2), Fraction(2, 3)),)


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        ("trci -", "min(0, x, y)\nmax(0, x, y)", "min.*max|max.*min"),
        ("trci -", "min(0, x/2, y)", "integer|whole"),
        ("subdivision - --heights 0,1", "POINTS\n1 0\n1 1\n1 2", "expected 3 heights"),
        ("subdivision - --heights 0,a,1", "POINTS\n1 0\n1 1\n1 2", "number"),
        ("subdivision -", "POINTS\n1 0\n1 1\n1 2", "one height for each point"),
        ("subdivision - --heights 0,1", "min(0, x)", "heights of its own"),
        ("polytope -", "x + y\nx - y", "one polynomial"),
        ("trci - --show genus", "min(0, x, y, z)", "tropical curve"),
        ("degree -", '{"_ns": {"Oscar": []}, "_type": "ZZRingElem", "data": "1"}', "OSCAR"),
    ],
)
def test_refusals(arguments, text, message):
    done = run(*arguments.split(), stdin=text)
    assert done.returncode == 2 and re.search(message, done.stderr), done.stderr


def test_subdivisions_keep_ties_and_open_again():
    assert tb.regular_subdivision(SQUARE, [0] * 5).cells == ((0, 1, 2, 3, 4),)
    assert tb.regular_subdivision(SQUARE, "0, 0, 0, 0, 1/3").cells == ((0, 1, 2, 3),)
    assert tb.regular_subdivision([[0, 0], [1, 1], [2, 2]], [0, -1, 0]).cells == ((0, 1), (1, 2))
    fine = tb.regular_subdivision(SQUARE, [0, 0, 0, 0, Fraction(-1, 2)])
    assert fine.cells == ((0, 1, 4), (0, 2, 4), (1, 3, 4), (2, 3, 4)) and pickle.loads(pickle.dumps(fine)) == fine
    for format in ("text", "json"):
        assert (
            tb.loads(tb.dumps(fine, format)) == fine
            and len(tb.secondary_polytope(tb.dumps(fine, format)).vertices) == 3
        )
    with pytest.raises(tb.InputError, match="not those that the heights give"):
        tb.loads(tb.dumps(fine).replace("-1/2", "1/2"))


@pytest.mark.parametrize(
    "text",
    [
        "[[0,0,1],[2,0,1],[0,2,1],[2,2,1],[1,1,1]]\n[[1,0,3,2,4]]",
        "V-representation\nbegin\n5 3 integer\n1 0 0\n1 2 0\n1 0 2\n1 2 2\n1 1 1\nend",
        "2 5\n0 2 0 2 1\n0 0 2 2 1",
        "P = transpose matrix {{0,0},{2,0},{0,2},{2,2},{1,1}}",
        json.dumps({"_ns": {"polymake": []}, "_type": "common::Matrix<Rational, NonSymmetric>", "data": SQUARE}),
        json.dumps(
            {
                "_ns": {"Oscar": []},
                "_type": {"name": "Polyhedron"},
                "data": {
                    "_ns": {"polymake": []},
                    "_type": "polytope::Polytope<Rational>",
                    "POINTS": [[1, *p] for p in SQUARE],
                },
            }
        ),
        "1 + x^2 + y^2 + a*x^2*y^2 - 3*x*y\nconstants a",
        "max(0, 2x, 2y, 2x + 2y + 1)",
    ],
)
def test_points_from_every_kind_of_file(text):
    assert tb.newton_polytope(text).vertices == hull_vertices(SQUARE)


def test_polytopes_go_on_as_input():
    square, triangle = tb.Polytope(SQUARE), tb.newton_polytope("1 + x + y")
    assert tb.mixed_volume([square, triangle]) == 4
    assert sum([square, triangle]).vertices == minkowski_sum(square.vertices, triangle.vertices)
    assert (Fraction(1, 2), Fraction(1, 2)) in triangle and (1, 1) not in triangle and triangle in square
    assert (1, 0) not in tb.Polytope([[0, 0], [2, 2]]) and square not in triangle


def test_flints_polynomials_serve_as_sympys_do():
    y, x = flint.fmpq_mpoly_ctx.get(("y", "x"), "lex").gens()
    assert tb.newton_polytope(y**2 + x / 2).vertices == ((0, 1), (2, 0))
    assert tb.tropical_intersection([x + y + 1, x + y + 2]).dim == -1
    assert [dict(own) for own in tb.solve([x**2 - 4, y - x - 1])] == [{"y": -1, "x": -2}, {"y": 3, "x": 2}]
    assert str(tb.implicit_equation([flint.fmpz_poly([0, 0, 1]), flint.fmpz_poly([0, 0, 0, 1])])) == "y1^3 - y2^2"
    with pytest.raises(tb.InputError, match="modulus"):
        tb.solve([flint.nmod_poly([1, 1], 7)])


def test_solve_takes_its_unknowns_as_sympy_does():
    x, y = sympy.symbols("x y")
    equations = [x**2 - 4, sympy.Eq(y, x + 1)]
    expected = [tuple(map(float, own)) for own in sympy.solve(equations, [y, x])]
    assert list(map(tuple, tb.solve(equations, [y, x]))) == list(map(tuple, tb.solve(equations, y, x))) == expected


def drawn(given, **keywords):
    from matplotlib.figure import Figure

    tb.plot(given, axes=(axes := Figure().subplots()), **keywords)
    return axes


def test_curves_are_drawn_together_with_their_crossings_in_view():
    axes = drawn("min(0, a, b)\nmin(0, a - 20, b - 1)")
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("a", "b") and "(19, 0)" in [
        text.get_text() for text in axes.texts
    ]
    assert len({tuple(own.get_color()[0]) for own in axes.collections}) == 2 and axes.get_xlim()[1] > 19
    assert drawn(tb.regular_subdivision(SQUARE, [0, 0, 0, 0, -1])).get_title() == "regular subdivision, 4 cells"


def test_the_newton_polygon_is_the_same_in_both_conventions():
    from trim_bridge._api.tropical_pictures import in_convention
    from trim_bridge._pictures.complexes import dual_scene

    curve = tb.tropical_intersection("[x,y] [1 + t*x + t^2*y + t^3*x^2]", valuation="t")
    mirror = tb.tropical_intersection("max(0, x - 1, y - 2, 2x - 3)")
    assert in_convention(curve, "max") == mirror
    assert [dual_scene(own, "xy").corner_names for own in (curve, mirror)] == [["(0, 0)", "(0, 1)", "(2, 0)"]] * 2
