"""Valid input of awkward shape or size, and input that is easily taken for something else."""

import json
import logging
from fractions import Fraction
from itertools import product
from math import gcd
from random import Random

import pytest

import trim_bridge as tb
from helpers import EXAMPLES, cyclic, run, seeds, supports
from trim_adapters import gfan, normaliz
from trim_bridge._jobs import progress

CUBE_IN_COLUMNS = "0 0 0 0 1 1 1 1\n0 0 1 1 0 0 1 1\n0 1 0 1 0 1 0 1\n"


@pytest.fixture
def notes(caplog):
    caplog.set_level(logging.INFO, "trim_bridge")
    return caplog


@pytest.mark.parametrize("seed", seeds(40))
def test_lattice_points_survive_shearing_into_a_thin_polytope_in_more_dimensions(seed):
    """The expected points come from trying a whole box, before the unimodular map."""
    rng = Random(seed)
    dim, scale = rng.randint(1, 3), rng.choice([1, 1, 2, 3])
    small = tb.Polytope([[Fraction(x, scale) for x in point] for point in supports(rng, 1, dim, 6, 0, 6)[0]])

    def value(row, point):
        return sum(a * x for a, x in zip(row, (1, *point)))

    inside = [
        point
        for point in product(range(7), repeat=dim)
        if all(value(f, point) >= 0 for f in small.facets) and not any(value(e, point) for e in small.equations)
    ]
    width, size = dim + rng.randint(0, 2), rng.choice([10, 10**6, 10**25])
    shears = [(*rng.sample(range(width), 2), rng.randint(-size, size)) for _ in range(6 * (width > 1))]

    def sheared(point):
        moved = [x + size for x in (*point, *[0] * (width - dim))]
        for i, j, factor in shears:
            moved[i] += factor * moved[j]
        return tuple(moved)

    thin = tb.Polytope(list(map(sheared, small.vertices)))
    assert thin.lattice_points == tuple(sorted(map(sheared, inside)))
    assert json.loads(tb.dumps(thin, "json"))["n_lattice_points"] == len(inside)


@pytest.mark.parametrize("seed", seeds(10))
def test_long_triangles_against_picks_theorem(seed):
    rng = Random(seed)
    width, height, top = rng.randint(1, 40), rng.randint(1, 10 ** rng.choice([9, 17, 19, 40])), rng.randint(0, 99)
    boundary = height + gcd(width, top) + gcd(width, height - top)
    assert tb.Polytope([(0, 0), (0, height), (width, top)]).n_lattice_points == (width * height + boundary) // 2 + 1


def test_a_count_that_fails_does_not_cost_the_result(monkeypatch, notes):
    def fail(*_):
        raise tb.EngineError("Normaliz failed")

    monkeypatch.setattr(normaliz, "count_lattice_points", fail)
    assert tb.dumps(tb.Polytope([(0, 0), (0, 2), (3, 0)])).endswith("F_VECTOR\n3 3\n")
    assert "not counted" in notes.text


@pytest.mark.parametrize("hull", ["auto", "cdd", "normaliz"])
def test_numbers_past_pythons_limit_on_digits(hull):
    """A convex heptagon has Catalan's 42 triangulations, wherever its vertices lie on a parabola."""
    rng = Random(0)
    places = [Fraction(rng.randrange(10**60), rng.randrange(10**60)) for _ in range(7)]
    assert len(tb.secondary_polytope([(x, x * x) for x in places], hull=hull).vertices) == 42
    assert tb.Polytope([(0, 0), (10**5000, 0), (0, 1), (1, 0)]).normalized_volume == 10**5000


def test_points_in_columns_and_without_a_leading_one(notes):
    cube = tb.secondary_polytope(list(product((0, 1), repeat=3)))
    assert tb.secondary_polytope(CUBE_IN_COLUMNS, columns=True) == cube
    assert tb.secondary_polytope("1 1 1 1 1 1 1 1\n" + CUBE_IN_COLUMNS, columns=True) == cube
    assert tb.secondary_polytope(str([list(point) for point in product((0, 1), repeat=3)])) == cube
    assert tb.discriminant_polytope([[1, 1, 1], [0, 1, 2]], columns=True).vertices == ((0, 2, 0), (1, 0, 1))
    assert not notes.text
    with pytest.raises(tb.InputError, match="columns=True"):
        tb.secondary_polytope(CUBE_IN_COLUMNS)
    assert len(tb.secondary_polytope("[1 1 1 1; 1 2 3 4]").vertices) == 1 and "columns=True" in notes.text


def test_files_of_phcpack():
    text = "2 2\n x**3*y^2 - 2.5*x^3 + (0.5 + 1.0E-01*i);\n x*y^3 + 4*y^3 - 1 + (1 + i^2)*x^9;\n\nTITLE : a [b]\n[c]"
    assert tb.mixed_volume(text) == tb.mixed_volume("[x,y] [x^3*y^2 + x^3 + 1, x*y^3 + y^3 + 1]") == 11
    with pytest.raises(tb.InputError, match="semicolon after each of the 2"):
        tb.mixed_volume("2\nx + y;\nx - y")


def test_only_coefficients_that_are_left_out_are_generic(notes):
    assert tb.implicitize("[t] [t^2 - 1, t^3 - t]").vertices == ((0, 2), (2, 0), (3, 0)) and not notes.text
    assert tb.implicitize("[t] [t^2 + 1, t^3 + t]").vertices == ((0, 0), (0, 2), (3, 0))
    assert all(word in notes.text for word in ("generic", "typed=True"))
    tb.implicitize("[t] [t^2 + 2, t^3 + t]", typed=True)
    assert "special" not in notes.text
    tb.implicitize("[t] [t^2 + 1, t^3 + t]", typed=True)
    assert "special" in notes.text


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("project two-cubes.txt two-cubes.matrix", "is a polynomial system, where a fan is expected; `eliminate`"),
        ("eliminate tropical-curve.fan two-cubes.matrix", "is a fan, where a polynomial system is expected; `project`"),
        ("eliminate two-cubes.txt two-cubes.txt", "is a polynomial system, where a matrix is expected"),
        ("trci cube.points", "is a list of points"),
        ("equation cube.points", "is a list of points"),
        ("secondary two-cubes.matrix", "is a matrix"),
        ("secondary tropical-curve.fan", "is a fan"),
        ("implicitize space-curve.txt --show volume", "a fan, which has no volume"),
        ("implicitize three-triangles.txt --independent-denominators", "changes nothing"),
        ("project cube.points two-cubes.matrix --convention max", "--convention was not used"),
        ("trci two-cubes.txt --checkpoint unused", "saves no checkpoint"),
    ],
)
def test_wrong_files_and_idle_flags_are_named(arguments, said):
    assert said in run(*arguments.split(), cwd=EXAMPLES).stderr


def test_f_vectors_of_fans():
    """The normal fan of a polytope has a cone for each face; the hypersurface lacks those of the vertices."""
    assert tb.tropical_intersection("[x,y,z] [x + y + z + 1]").f_vector == (1, 4, 6)
    assert tb.tropical_intersection("[x,y,z] [x + y + 1]").f_vector == (1, 3)
    assert tb.tropical_intersection("[x,y] [x]").f_vector == ()
    cross = "[a,b,c,d] [a + b + c + d + 1/a + 1/b + 1/c + 1/d]"
    printed = run("trci", "-", "--show", "f-vector", stdin=cross).stdout
    assert printed.endswith("F_VECTOR\n1 16 32 24\n") and tb.loads(printed) == tb.tropical_intersection(cross)


@pytest.mark.parametrize("text", ["1,0,0,\n0,1,0,\n", "a;b;c;d\n1;0;0;\n0;1;0;", '"1","0","0",""\n"0","1","0",""'])
def test_an_empty_last_column_is_refused(text):
    with pytest.raises(tb.InputError, match="last column is empty"):
        tb.project(EXAMPLES / "tropical-curve.fan", text)


def test_long_work_is_announced_off_a_terminal(monkeypatch, notes):
    monkeypatch.setattr(progress, "TICK_SECONDS", 0.01)
    monkeypatch.setattr(progress, "FIRST_NOTE_SECONDS", 0.02)
    tb.secondary_polytope([(i, i**3) for i in range(1, 12)], progress=True)
    assert "still working" in notes.text and "dimension 8" in notes.text and "visited so far" in notes.text


def test_gfans_overflow_is_said_in_words():
    with pytest.raises(tb.EngineError, match="Gfan's 32-bit integers overflowed"):
        gfan.mixed_volume([[[99 * x + sum(p) * i for i, x in enumerate(p)] for p in s] for s in cyclic(6)], 60)
