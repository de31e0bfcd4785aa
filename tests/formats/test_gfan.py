"""Gfan's files as they really come, and the comparison."""

import re
import subprocess
from random import Random

import pytest

import trim_bridge as tb
from helpers import EXAMPLES, gfan, run, seeds, supports

CURVE = EXAMPLES / "tropical-curve.txt"
CHART = [[1, 0, 0, -1], [0, 1, 0, -1], [0, 0, 1, -1]]
TETRAHEDRON = ((0, 0, 0), (0, 0, 1), (0, 1, 0), (1, 0, 0))


@pytest.fixture(scope="module")
def saved():
    return gfan("_tropicalintersection", "--stable", stdin="Q[x,y,z]{x*y+z+1, x*z+y+1}")


def test_the_max_convention_is_read_from_the_header(saved):
    ours = tb.tropical_intersection(CURVE)
    assert tb.loads(saved) == ours != tb.loads(saved, convention="min")
    assert tb.loads("CURVE\n" + saved) == ours


@pytest.mark.parametrize("flags", [[], ["--symmetry"], ["--symmetry", "--nocones"]])
def test_traversals_with_lineality_in_the_kernel(flags):
    start = gfan("_tropicalstartingcone", stdin="Q[a,b,c,d]{a+b+c+d}")
    fan = gfan("_tropicaltraverse", *flags, stdin=start + "{(1,0,2,3),(1,2,3,0)}")
    assert tb.project(fan, CHART).vertices == TETRAHEDRON


def test_a_fan_that_singular_prints():
    script = 'LIB "gfan.lib"; ring r = 0, (a,b,c,d), dp; tropicalVariety(ideal(a+b+c+d)); quit;'
    printed = subprocess.run(["Singular", "-q"], input=script, capture_output=True, text=True).stdout
    assert "PolyhedralFan" in printed
    with pytest.raises(tb.InputError, match="no multiplicities"):
        tb.project(printed, CHART)
    assert tb.project(printed + "\nMULTIPLICITIES\n" + "1\n" * 6, CHART).vertices == TETRAHEDRON


def test_a_prevariety_is_refused_for_its_multiplicities():
    with pytest.raises(tb.InputError, match="no multiplicities"):
        tb.loads(gfan("_tropicalintersection", stdin="Q[x,y,z]{x*y+z+1, x*z+y+1}"))


def test_the_comparison_sees_each_kind_of_difference(saved):
    assert tb.compare_with_gfan(CURVE, fan=saved).equal
    head, weights = saved.split("MULTIPLICITIES")
    changed = tb.compare_with_gfan(CURVE, fan=f"{head}MULTIPLICITIES{weights.replace('2', '3')}").first_difference
    assert (changed.rays, changed.multiplicity, changed.gfan_multiplicity) == (((0, -1, -1),), 2, 3)
    shorter = re.sub(r"\{4\}\n\n$", "\n", head) + "MULTIPLICITIES" + weights.rstrip().rpartition("\n")[0]
    assert tb.compare_with_gfan(CURVE, fan=shorter).first_difference.gfan_multiplicity == 0
    assert not tb.compare_with_gfan(CURVE, fan=saved, convention="min")
    assert not tb.compare_with_gfan(CURVE, fan=tb.tropical_intersection(EXAMPLES / "octahedron.txt"))


def test_subdivisions_and_undeclared_lineality_do_not_matter():
    rays = "1 1 0\n0 0 1\n-1 -1 0\n0 0 -1\n1 1 5"
    plane = f"RAYS\n{rays}\nMAXIMAL_CONES\n0 4\n4 1\n1 2\n2 3\n3 0\nMULTIPLICITIES\n1 1 1 1 "
    assert tb.compare_with_gfan("[x,y,z] [x + y]", fan=plane + "1")
    assert not tb.compare_with_gfan("[x,y,z] [x + y]", fan=plane + "2")


def test_the_command_exits_1_on_a_difference(saved, tmp_path):
    (tmp_path / "fan").write_text(saved)
    same = run("compare-gfan", CURVE)
    assert same.returncode == 0 and re.search(r"equal.\ntrim-bridge: .* s\nGfan: .* s", same.stdout)
    other = run("compare-gfan", EXAMPLES / "two-cubes.txt", "--fan", tmp_path / "fan", "--format", "json")
    assert other.returncode == 1 and not tb.loads(other.stdout).equal


@pytest.mark.parametrize("seed", seeds(30))
def test_random_laurent_systems_against_gfan(seed):
    rng = Random(seed)
    n = rng.randint(2, 4)
    assert tb.compare_with_gfan(supports(rng, rng.randint(1, n), n, 4, least=2)).first_difference is None


@pytest.mark.parametrize("text", ["[x,y,z] [x*y, x+y+z]", "[x,y,z] [x+1, x^2+1]", "[x] [x+1, x+1]"])
def test_empty_varieties_against_gfan(text):
    assert tb.compare_with_gfan(text).equal


@pytest.mark.polymake
@pytest.mark.parametrize(
    "polytope",
    [
        lambda: tb.implicitize(EXAMPLES / "three-triangles.txt"),
        lambda: tb.fiber_polytope(EXAMPLES / "cube.points", EXAMPLES / "cube.pi"),
        lambda: tb.secondary_polytope(EXAMPLES / "hexagon.points"),
    ],
)
def test_polymake_loads_our_polytopes_and_agrees(polytope, in_tmp):
    ours = polytope()
    (in_tmp / "default.poly").write_text(tb.dumps(ours))
    everything = "vertices,facets,f-vector,volume,lattice-points,count"
    (in_tmp / "all.poly").write_text(tb.dumps(ours, "polymake", show=everything))
    script = """my $p = load("default.poly");
    for my $q (load("all.poly"), new Polytope(POINTS => $p->VERTICES),
               new Polytope(INEQUALITIES => $p->FACETS, EQUATIONS => $p->AFFINE_HULL)) {
        print $q->F_VECTOR, " ", $q->LATTICE_POINTS->rows, "\\n";
    }"""
    printed = subprocess.run(["polymake", script], capture_output=True, text=True)
    expected = " ".join(map(str, [*ours.f_vector, ours.n_lattice_points]))
    assert printed.stdout.splitlines() == [expected] * 3, printed.stderr
