"""Every input of Sturmfels and Yu, with the values that the paper prints."""

from fractions import Fraction as F
from pathlib import Path

import networkx
import pytest

import trim_bridge as tb
from helpers import EXAMPLES, ROOT

pytestmark = pytest.mark.usefixtures("either_install")


def rows(text):
    return tuple(sorted(tuple(map(int, row.split())) for row in text.split(",")))


def eliminated(name):
    """Through the text of the fan, as the paper does it."""
    fan = tb.dumps(tb.tropical_intersection(EXAMPLES / f"{name}.txt"))
    polytope = tb.project(fan, EXAMPLES / f"{name}.matrix")
    assert polytope == tb.eliminate(EXAMPLES / f"{name}.txt", EXAMPLES / f"{name}.matrix")
    return polytope


def test_three_triangles():
    polytope = tb.implicitize(EXAMPLES / "three-triangles.txt")
    assert polytope.vertices == rows("9 2 0,0 9 2,0 9 0,0 0 9,6 6 0,2 2 8,0 6 6,2 8 2,6 0 6,0 0 0,9 0 0,2 0 9,8 2 2")
    assert (polytope.f_vector, polytope.n_lattice_points, len(polytope.lattice_points)) == ((13, 21, 10), 383, 383)
    graph = polytope.edge_graph()
    assert graph.number_of_edges() == 21 and networkx.node_connectivity(graph) == 3
    assert repr(polytope) == "<Polytope of dimension 3 in R^3: 13 vertices, 10 facets>"


def test_hypersurface_in_c4_with_the_corrected_figures():
    polytope = tb.implicitize(EXAMPLES / "hypersurface-in-c4.txt")
    assert (polytope.f_vector, polytope.n_lattice_points) == ((18, 49, 46, 15), 3420)


def test_degree_90():
    polytope = tb.implicitize(EXAMPLES / "degree-90.txt")
    assert polytope.vertices == rows("80 0 0,0 45 0,0 0 80,0 10 80,0 0 0,28 0 54")
    assert (len(polytope.facets), polytope.n_lattice_points) == (6, 62778)


def test_threefold():
    polytope = tb.implicitize(EXAMPLES / "threefold.txt")
    assert polytope.vertices == rows("15 0 0 0,0 6 0 0,0 0 0 9,0 0 6 0,0 0 0 0,12 0 0 3,9 3 0 0,9 0 3 0")
    assert (polytope.f_vector, polytope.n_lattice_points) == ((8, 16, 14, 6), 619)


def test_mixed_volume_five():
    assert tb.mixed_volume(EXAMPLES / "mixed-volume-five.txt") == 5
    assert tb.tropical_intersection(EXAMPLES / "mixed-volume-five.txt").multiplicities == (5,)


def test_tropical_curve():
    assert tb.tropical_intersection(EXAMPLES / "tropical-curve.txt") == tb.load(EXAMPLES / "tropical-curve.fan")


def test_threefolds():
    fan = tb.tropical_intersection(EXAMPLES / "threefold-in-c5.txt")
    assert (fan.dim, len(fan.rays), fan.multiplicities) == (3, 26, (1,) * 60)
    assert set(map(len, fan.maximal_cones)) == {3, 4} and (-1, 1, 1, -1, 3) in fan.rays
    fan = tb.tropical_intersection(EXAMPLES / "threefold-in-c6.txt")
    assert (fan.dim, len(fan.rays), len(fan.maximal_cones)) == (3, 22, 117)


def test_two_cubes():
    assert tb.tropical_intersection(EXAMPLES / "two-cubes.txt").rays == rows("1 0 0,-1 0 0,0 1 0,0 -1 0,0 0 1,0 0 -1")
    assert eliminated("two-cubes").vertices == rows("2 6,6 4,6 2,4 0,0 2,0 4")


def test_the_printed_hexagon_is_twice_the_fiber_polygon():
    printed = rows("1 10 5,1 4 9,5 2 9,11 2 7,11 8 3,7 10 3")
    assert tb.mixed_fiber_polytope(EXAMPLES / "two-cubes.txt", EXAMPLES / "cube.pi").vertices == printed
    fiber = tb.fiber_polytope(EXAMPLES / "cube.points", EXAMPLES / "cube.pi")
    assert fiber.vertices == tuple(tuple(F(x, 2) for x in vertex) for vertex in printed)


def test_two_tetrahedra():
    assert eliminated("two-tetrahedra").vertices == rows("36 0,0 36,30 12,18 12,6 24,18 24")
    files = EXAMPLES / "two-tetrahedra.txt", EXAMPLES / "two-tetrahedra.pi"
    assert [len(tb.mixed_fiber_polytope(*files, type=t).vertices) for t in ((2, 0), (1, 1), (0, 2))] == [4, 6, 4]


def test_secondary_polytopes():
    assert eliminated("associahedron").f_vector == (14, 21, 9)
    assert tb.secondary_polytope(EXAMPLES / "hexagon.points").f_vector == (14, 21, 9)
    cube = tb.secondary_polytope(EXAMPLES / "cube.points")
    assert (cube.dim, len(cube.vertices)) == (4, 74)


def test_coordinate_wise_product():
    polytope = eliminated("coordinate-wise-product")
    assert polytope.vertices == rows("8 4 0,0 8 4,0 8 0,0 0 8,4 8 0,4 0 8,0 4 8,8 0 0,0 0 0,8 0 4")
    assert polytope.facets == rows("8 -1 0 0,0 0 0 1,8 0 -1 0,0 1 0 0,0 0 1 0,8 0 0 -1,12 -1 -1 -1")
    assert polytope == tb.hadamard_product(EXAMPLES / "hadamard-first.txt", EXAMPLES / "hadamard-second.txt")


def test_rational_curve():
    pentagon = rows("4 2,0 3,2 3,0 0,4 0")
    assert eliminated("rational-curve").vertices == pentagon
    assert tb.implicitize(EXAMPLES / "shared-denominator.txt", independent_denominators=True).vertices == pentagon
    assert tb.implicitize(EXAMPLES / "shared-denominator.txt").vertices == rows("0 0,0 3,2 2,4 0")


def test_octahedron():
    fan = tb.tropical_intersection(EXAMPLES / "octahedron.txt")
    assert (len(fan.rays), sorted(fan.multiplicities)) == (8, [1] * 9 + [2] * 3)
    assert eliminated("octahedron").vertices == rows("2 2 0,0 2 2,0 1 0,2 0 2,1 0 0,0 0 1")


def test_every_example_is_run_by_a_test_or_a_benchmark():
    tests = "".join(
        path.read_text()
        for path in [
            *(ROOT / "tests").rglob("test_*.py"),
            *(ROOT / "benchmarks").glob("*.py"),
            *(ROOT / "docs").glob("*.md"),
        ]
    )
    for path in filter(Path.is_file, EXAMPLES.iterdir()):
        runs_itself = "# trim-bridge " in path.read_text()  # test_docs.py runs the command in its comment
        assert path.name in tests or f'eliminated("{path.stem}")' in tests or runs_itself
