"""What has been released keeps working: the public names, and the files in tests/stored. Never edit those files."""

import json
import shutil
from fractions import Fraction

import numpy as np
import pytest

import trim_bridge as tb
from helpers import EXAMPLES, ROOT
from trim_bridge._algebra.ideals.blocks import BlockSolver
from trim_bridge._algebra.interpolation import fourier
from trim_bridge._algebra.interpolation.lifting import Lift
from trim_bridge._algebra.interpolation.saved_lift import SavedLift
from trim_bridge._algebra.routes import primes_in_turn
from trim_bridge._geometry.polytopes import reconstruction, secondary

STORED = ROOT / "tests" / "stored" / "1"
CURVE = "[t] [t^9 + 10^30*t, t^11 + 7t^2]"


def test_the_public_names():
    assert set(tb.__all__) == set(
        """Comparison EngineError Equation Fan InputError LimitError Polytope TrimBridgeError compare_with_gfan
        discriminant_polytope dumps eliminate engines fiber_polytope hadamard_product implicit_equation implicitize
        in_syntax load loads mixed_fiber_polytope mixed_volume plot project resultant_polytope secondary_polytope
        tropical_intersection
        Ideal bezier chow_polytope discriminant eliminant hadamard_equation implicit_ideal resultant
        Degree Equations image_degree output_equations
        Complex intersect Solution Solutions solve
        Subdivision newton_polytope regular_subdivision""".split()  # noqa: SIM905
    )


@pytest.mark.parametrize("name", sorted(path.name for path in STORED.glob("*.*")))
def test_a_stored_result_opens_whole(name):
    text, result = (STORED / name).read_text(), tb.load(STORED / name)
    format, show = {"json": "json", "txt": "text", "gfan": "gfan"}[name.split(".")[1]], None
    if "-by-orbits" in name:
        show = "orbits"
    assert tb.dumps(result, format, show=show) == text


@pytest.fixture
def steps(monkeypatch):
    """It gets an entry for each direction put to an oracle, each triangulation visited, and each prime lifted."""
    taken = []

    def count(owner, name, amount):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given: taken.extend([name] * amount(*given)) or original(*given))

    count(reconstruction._Search, "ask", lambda _, directions: len(directions))
    count(secondary, "_visit", lambda *given: len(given[-1]))
    count(SavedLift, "add", lambda _, images: len(images))
    return taken


def assert_resumes(name, work, steps, folder):
    """With the same answer, and with less work."""
    expected, afresh = tb.dumps(work()), len(steps)
    steps.clear()
    assert tb.dumps(work(checkpoint=shutil.copytree(STORED / name, folder / name))) == expected
    assert len(steps) < afresh


def test_stored_values():
    assert tb.load(STORED / "fan-by-orbits.json") == tb.tropical_intersection(EXAMPLES / "grassmannian.txt")
    assert tb.load(STORED / "max-complex.txt") == tb.tropical_intersection("max(0, x - 1, y - 2)")
    assert tb.load(STORED / "subdivision.json").cells == ((0, 1), (1, 2))
    assert tb.load(STORED / "polytope.json").map_degree == 2
    assert tb.load(STORED / "fiber.txt").vertices[0] == (Fraction(1, 2), 2, Fraction(9, 2))
    assert str(tb.load(STORED / "equation.json")) == "x^2 + y^2 + 100"


@pytest.mark.parametrize(
    ("name", "work"),
    [
        ("hull", lambda **options: tb.implicitize(EXAMPLES / "three-triangles.txt", **options)),
        ("triangulations", lambda **options: tb.secondary_polytope(EXAMPLES / "hexagon.points", **options)),
        ("primes", lambda **options: tb.implicit_equation(CURVE, **options)),
    ],
)
def test_a_stored_checkpoint_resumes(name, work, steps, force, tmp_path):
    force("replay")
    assert_resumes(name, work, steps, tmp_path)


def test_a_checkpoint_of_stored_layers_gives_the_same_answer(tmp_path):
    text = "[x,y,z] [3*x+5*y+7*z+2, 11*x^2*z+13*y^2*x+17*z^2*y+19, 23*x^2*y+29*y^2*z+31*z^2*x+37,"
    text += " 41*x*y+43*x*z+47*y*z+53*x+59*y+61*z]"
    resumed = tb.implicit_equation(text, modulus=32003, checkpoint=shutil.copytree(STORED / "layers", tmp_path / "a"))
    assert resumed == tb.implicit_equation(text, modulus=32003)


@pytest.mark.parametrize("format", ["text", "json"])
def test_a_large_polytope_opens_without_a_hull(format, monkeypatch):
    polytope = tb.secondary_polytope([(i, i * i) for i in range(8)])
    text = tb.dumps(polytope, format, show="vertices,facets")
    monkeypatch.delattr("trim_bridge._geometry.polytopes.descriptions.cone_facets")
    monkeypatch.delattr("trim_bridge._geometry.polytopes.polytope.vertices_of")
    assert tb.dumps(tb.loads(text), format, show="vertices,facets") == text


def test_the_claims_of_a_large_stored_polytope_are_checked():
    parabola = tb.Polytope([(i, i * i) for i in range(120)])
    text = tb.dumps(parabola, show="vertices,facets")
    assert tb.loads(text.replace("0 -1 1\n", "")).facets == parabola.facets and "0 -1 1\n" in text
    with pytest.raises(tb.InputError, match="not vertices"):
        tb.dumps(tb.loads(text.replace("VERTICES\n", "VERTICES\n1 5 50\n")))


def test_a_later_format_is_refused():
    with pytest.raises(tb.InputError, match="later release"):
        tb.loads('{"type": "fan", "format_version": 2}')


TRIANGLES = "[x,y] [3/(x^2y^2) + 5*10^20*x + 7xy, 2x^2 + 11y + 13/x, 17y^2 + 19/(xy) + 23/y]"
SOLID = tb.Polytope([(i, i * i % 23, i**3 % 29, i**4 % 31) for i in range(70)])
HALFWAY = {
    "lift": lambda **options: tb.implicit_equation(TRIANGLES, **options),
    "projected-polytope": lambda **options: tb.project(
        SOLID, [[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 1, 1]], **options
    ),
    "discriminant": lambda **options: tb.discriminant_polytope([(i, i * i % 5) for i in range(8)], **options),
    "polygon": lambda **options: tb.secondary_polytope([(i, i * i) for i in range(9)], **options),
}


@pytest.mark.parametrize("name", HALFWAY)
def test_a_checkpoint_from_halfway_resumes_on_todays_routes(name, steps, tmp_path, monkeypatch):
    monkeypatch.setattr("trim_bridge._geometry.polytopes.secondary._SYMMETRIES_FROM", 0)
    assert_resumes(name, HALFWAY[name], steps, tmp_path)


def test_stored_primes_are_not_taken_again(tmp_path, monkeypatch):
    stored = json.loads((STORED / "lift" / "checkpoint.json").read_text())["state"]["modulus"]
    moduli, add = [], Lift.add
    monkeypatch.setattr(Lift, "add", lambda self, image: moduli.append(self.modulus) or add(self, image))
    HALFWAY["lift"](checkpoint=shutil.copytree(STORED / "lift", tmp_path / "lift"))
    assert moduli[:2] == [1, stored] and moduli[-1] % stored == 0


def test_primes_stored_in_arrays_are_not_taken_again(tmp_path, monkeypatch, force):
    force("replay")
    folder, primes, add = shutil.copytree(STORED / "primes-in-arrays", tmp_path / "a"), [], Lift.add
    stored = {int(np.load(path)["arr_0"]) for path in folder.rglob("*.npz")}
    expected = tb.implicit_equation(CURVE)
    monkeypatch.setattr(Lift, "add", lambda self, image: primes.append(image.modulus) or add(self, image))
    monkeypatch.setattr(primes_in_turn, "usable_primes", lambda _: filter(lambda p: p not in stored, fourier.primes()))
    assert tb.implicit_equation(CURVE, checkpoint=folder) == expected
    assert len(stored) == 3 and set(primes[:3]) == stored


@pytest.mark.parametrize("name", ["ideal", "ideal-in-arrays"])
def test_stored_degrees_of_an_ideal_are_not_solved_again(name, tmp_path, monkeypatch, force):
    force("degrees")
    text, folder = "[s,t] [s, t, s^2*t + s, t^3 + 10^20*s]", shutil.copytree(STORED / name, tmp_path / name)
    expected = tb.implicit_ideal(text, max_degree=3)
    monkeypatch.delattr(BlockSolver, "solve")
    assert tb.implicit_ideal(text, max_degree=3, checkpoint=folder) == expected
