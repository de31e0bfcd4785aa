"""Files of other programs. The real polymake wrote those in tests/polymake."""

import os
import shutil
import subprocess
from fractions import Fraction
from itertools import product

import pytest

import trim_bridge as tb
from helpers import EXAMPLES, ROOT, run

SAVED = ROOT / "tests" / "polymake"


def check_saved_files(folder):
    assert tb.load(folder / "cube.json").vertices == tuple(product((0, 1), repeat=3))
    assert tb.load(folder / "simplex.json").normalized_volume == 1
    assert tb.load(folder / "points.json").vertices == ((0, 0), (0, Fraction(3, 2)), (Fraction(1, 2), 0))
    assert tb.secondary_polytope(folder / "points.json").ambient_dim == 4  # the inner point counts
    assert tb.load(folder / "inequalities.json").vertices == ((0, 0), (0, 2), (2, 0))
    assert (tb.load(folder / "fan.json").dim, tb.load(folder / "fan.json").multiplicities) == (2, (1,))
    assert tb.load(folder / "cycle.json") == tb.tropical_intersection("[x,y] [1 + x^2 + y^2]")
    assert tb.project(folder / "curve.json", [[1, 0], [0, 1]]).vertices == ((0, 0), (0, 2), (3, 0))
    with pytest.raises(tb.InputError, match="unbounded"):
        tb.load(folder / "unbounded.json")


def test_files_that_polymake_saved():
    check_saved_files(SAVED)


@pytest.mark.polymake
def test_files_that_polymake_saves_now(tmp_path):
    subprocess.run(["polymake", "--script", SAVED / "save.pl"], cwd=tmp_path, check=True)
    check_saved_files(tmp_path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"_ns": {"Oscar": ["", "1.0.0"]}, "_type": {"name": "Polyhedron"}, "data": {}}', "OSCAR's format"),
        ('{"_ns": {"polymake": ["", "4.6"]}, "_type": "graph::Graph<Undirected>"}', "polymake's graph::Graph"),
        ("_application fan\nAMBIENT_DIM\n2\nMAXIMAL_CONES_OF_CLOSURE\n{0}\n", "prevariety of Gfan 0.7"),
    ],
)
def test_formats_that_are_not_read_are_named(text, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.loads(text)


def test_gfan_from_its_wheel(tmp_path):
    """With no gfan on the PATH."""
    assert shutil.which("gfan", path=str(tmp_path)) is None
    environment = os.environ | {"PATH": str(tmp_path)}
    assert "are equal" in run("compare-gfan", EXAMPLES / "tropical-curve.txt", env=environment).stdout
    assert (
        run("mixed-volume", EXAMPLES / "mixed-volume-five.txt", "--mixed-volume", "gfan", env=environment).stdout[-2]
        == "5"
    )
