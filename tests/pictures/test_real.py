"""Real curves and surfaces: known points lie on what is drawn, and what is drawn lies on the variety."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

import trim_bridge as tb
from helpers import EXAMPLES, run
from trim_bridge._pictures import real_curves

T = np.linspace(0, 2 * np.pi, 3000)
U, V = (grid.ravel() for grid in np.meshgrid(T[::4], T[::4]))
BOY = 2 - 2**0.5 * np.sin(3 * U) * np.sin(2 * V)


@pytest.fixture
def scene_of(monkeypatch, in_tmp):
    """The scene that `plot` would draw."""

    def scene(given, name="a.png", **options):
        scenes = []
        monkeypatch.setattr("trim_bridge._api.pictures.picture", lambda scene, *_: scenes.append(scene) or b"")
        tb.plot(given, name, **options)
        return scenes[0]

    return scene


def assert_close(scene, drawn, known, share):
    """Both ways, to within this share of the window."""
    low, high = scene.window.min(axis=0), scene.window.max(axis=0)
    known = np.column_stack(known)
    inside = known[((low < known) & (known < high)).all(axis=1)]
    assert len(inside) > 100
    for points, others in ((inside, drawn), (drawn, known)):
        assert KDTree(others).query(points[:: len(points) // 20000 + 1])[0].max() < share * (high - low).max()


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("(x - 100)^2 + (y - 50)^2 = 1", (100 + np.cos(T), 50 + np.sin(T))),
        ("(x^2 + y^2 - 1/1000000)^2 = 0", (np.cos(T) / 1000, np.sin(T) / 1000)),
        ("x = cos(4t)*cos(t), y = cos(4t)*sin(t)", (np.cos(4 * T) * np.cos(T), np.cos(4 * T) * np.sin(T))),
        ("(x^2 + y^2 - x)^2 = x^2 + y^2", ((1 + np.cos(T)) * np.cos(T), (1 + np.cos(T)) * np.sin(T))),
        ("y = x^2", (T - 3, (T - 3) ** 2)),
        ("x = 1", (0 * T + 1, T - 3)),
        ("[[0,0], [1,2], [2,0]]", (T / np.pi, T / np.pi * (2 - T / np.pi))),
    ],
)
def test_curves(text, known, scene_of):
    scene = scene_of(text)
    assert_close(scene, scene.mesh.reshape(-1, 2), known, 0.004)
    assert not scene.corners


def test_a_closed_curve_has_no_loose_end(scene_of):
    ends = scene_of("x = cos(4t)*cos(t), y = cos(4t)*sin(t)").mesh.reshape(-1, 2)
    assert np.unique(ends, axis=0, return_counts=True)[1].min() >= 2


def test_isolated_points_and_empty_pictures(scene_of):
    assert np.array(scene_of("y^2 = (x - 3)^2*(x - 4)").corners).tolist() == [[3, 0]]
    with pytest.raises(tb.InputError, match="no real point"):
        scene_of("x^2 + y^2 + 1 = 0")
    with pytest.raises(tb.InputError, match="no real surface lies within window="):
        scene_of(EXAMPLES / "torus.txt", window=(7, 8))


STEINER = np.sin(2 * U) * np.sin(V) ** 2 / 2, np.sin(U) * np.sin(2 * V) / 2, np.cos(U) * np.sin(2 * V) / 2
TORUS = (2 + np.cos(U)) * np.cos(V), (2 + np.cos(U)) * np.sin(V), np.sin(U)
ROUND = np.cos(V) ** 2 * 2**0.5 / BOY, np.sin(2 * V) / BOY


@pytest.mark.parametrize("name", ["a.png", "a.html"])
@pytest.mark.parametrize(
    ("given", "known", "window"),
    [
        ("x^2*y^2 + y^2*z^2 + z^2*x^2 = x*y*z", STEINER, (-0.49, 0.49)),
        ("((x - 50)^2 + y^2 + z^2 + 3)^2 = 16*((x - 50)^2 + y^2)", (TORUS[0] + 50, *TORUS[1:]), None),
        (
            "x = (sqrt(2)*cos(v)^2*cos(2u) + cos(u)*sin(2v))/(2 - sqrt(2)*sin(3u)*sin(2v)), "
            "y = (sqrt(2)*cos(v)^2*sin(2u) - sin(u)*sin(2v))/(2 - sqrt(2)*sin(3u)*sin(2v)), "
            "z = 3*cos(v)^2/(2 - sqrt(2)*sin(3u)*sin(2v))",
            (
                ROUND[0] * np.cos(2 * U) + ROUND[1] * np.cos(U),
                ROUND[0] * np.sin(2 * U) - ROUND[1] * np.sin(U),
                ROUND[0] * 3 / 2**0.5,
            ),
            None,
        ),
    ],
    ids=["Steiner", "a torus far away", "Boy"],
)
def test_surfaces(given, known, window, name, scene_of):
    scene = scene_of(given, name, window=window)
    drawn = scene.cloud[0] if name == "a.png" else scene.mesh.reshape(-1, 3)
    assert_close(scene, drawn, known, 0.012 if name == "a.png" else 0.04)


def test_a_surface_is_whole_along_its_double_line(scene_of):
    points, normals = scene_of("x^2 = y^2*z", window=(-1, 1)).cloud
    heights = np.linspace(0.05, 0.95, 200)
    assert KDTree(points).query(np.column_stack([0 * heights, 0 * heights, heights]))[0].max() < 0.006
    x, y, z = points.T
    gradients = np.column_stack([2 * x, -2 * y * z, -(y**2)])
    is_regular = np.linalg.norm(gradients, axis=1) > 0.05
    sines = np.linalg.norm(np.cross(gradients, normals), axis=1) / np.linalg.norm(gradients, axis=1)
    assert (sines / np.linalg.norm(normals, axis=1))[is_regular].max() < 0.01


def test_a_patch_lies_on_the_zeros_of_its_equation(scene_of):
    patch, zeros = (scene_of(EXAMPLES / "patch.bpt", zeros=zeros).cloud[0] for zeros in (False, True))
    assert KDTree(zeros).query(patch[::100])[0].max() < 0.01 and np.ptp(patch[:, 0]) == pytest.approx(2, abs=0.01)


def test_values_for_typed_and_stored_equations(scene_of):
    stored = tb.implicit_equation(EXAMPLES / "ellipse.txt")
    Path("stored").write_text(tb.dumps(stored, "json"))
    for given in (EXAMPLES / "ellipse.txt", stored, Path("stored")):
        scene = scene_of(given, values="a=3,b=1", zeros=True)
        assert_close(scene, scene.mesh.reshape(-1, 2), (3 * np.cos(T), np.sin(T)), 0.004)
        with pytest.raises(tb.InputError, match='values="a=1,b=1"'):
            scene_of(given, zeros=True)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("0.25*x^2 + y^2 - 1", ["--zeros"]),
        ("0.25*x^2 + y^2 - 1", []),
        ("[x,y] [x^2 + y^2 - 1]", ["--zeros"]),
        ("[t] [t^2, t^3]", []),
        ("x = cos(t), y = sin(t), z = cos(2t)", []),
        ("z = x*y", ["--window=-1,1"]),
    ],
)
def test_the_command_takes_what_people_type(text, flags, in_tmp):
    result = run("plot", "-", *flags, "-o", "a.svg", stdin=text)
    assert result.returncode == 0 and Path("a.svg").stat().st_size > 3000, result.stderr


@pytest.mark.parametrize("name", ["a.png", "a.html"])
def test_a_surface_of_very_high_degree(name, scene_of):
    """Its points have a largest coordinate from 3^(-1/150) to 1, so it is nearly a cube."""
    scene = scene_of("x^150 + y^150 + z^150 = 1", name)
    points = scene.cloud[0] if name == "a.png" else scene.mesh.reshape(-1, 3)
    assert np.abs(np.abs(points).max(axis=1) - 1).max() < 0.05
    assert KDTree(points).query(np.vstack([np.eye(3), -np.eye(3), [[0.99, -0.99, 0.99]]]))[0].max() < 0.08


HALF = T / 2


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("(x - sqrt(3))^2 + y^2 = 1", (3**0.5 + np.cos(T), np.sin(T))),
        ("sqrt(x) + sqrt(y) = 1", (np.cos(T / 4) ** 4, np.sin(T / 4) ** 4)),
        ("y = sqrt(2)*x^2", (T - 3, 2**0.5 * (T - 3) ** 2)),
        ("y = sqrt(1 - x^2)", (np.cos(HALF), np.sin(HALF))),
        ("x^2 + y^2 = 1, x < 0", (-np.sin(HALF), np.cos(HALF))),
        ("x = cos(t), y = sin(t), 0 <= t <= pi", (np.cos(HALF), np.sin(HALF))),
        ("x = t - sin(t), y = 1 - cos(t), 0 <= t <= 2*pi", (T - np.sin(T), 1 - np.cos(T))),
        ("x = t, y = sqrt(t)", (T**2 / 9, T / 3)),
        ("y = x^2, -10 <= x <= 3", (x := T * 13 / T[-1] - 10, x**2)),
        ("eliminate t\n(x - t)^2 + y^2 = 1, t = sqrt(3) + 0*x", (3**0.5 + np.cos(T), np.sin(T))),
        ("x^2 + y^2 + z^2 = 4, (x - 1)^2 + y^2 = 1", (1 + np.cos(2 * T), np.sin(2 * T), 2 * np.sin(T))),
    ],
)
def test_only_what_was_typed_is_drawn(text, known, scene_of):
    scene = scene_of(text)
    assert list(scene.axes) == ["x", "y", "z"][: len(known)]
    assert_close(scene, scene.mesh.reshape(-1, len(known)), known, 0.01)
    low, high, drawn = scene.window.min(axis=0), scene.window.max(axis=0), scene.mesh.reshape(-1, len(known))
    assert (np.ptp(drawn, axis=0) > (high - low) / 2).all()


LADDER = "eliminate a\nlet F = x*sin(a) + y*cos(a) - sin(a)*cos(a)\nF = 0, diff(F,a) = 0\n"
S = T / (2 * np.pi)


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("eliminate t\nlet F = x*t + y*(1-t) - t*(1-t)\nF = 0, diff(F,t) = 0, 0 <= t <= 1", ((1 - S) ** 2, S**2)),
        (LADDER + "2*pi <= a <= 5*pi/2", (np.cos(T / 4) ** 3, np.sin(T / 4) ** 3)),
        ("keep x,y\nu^2 + v^2 = 1, x - u = 0, y - 2v = 0, v > 0, u < 0", (-np.sin(T / 4), 2 * np.cos(T / 4))),
        ("keep x,y\nx - t^2 = 0, y - t^4 = 0, t > -1, t < 0", (S, S**2)),
    ],
    ids=["an envelope", "an angle", "two names", "two values at each point"],
)
def test_ranges_of_eliminated_names_in_a_system(text, known, scene_of):
    scene = scene_of(text)
    assert_close(scene, scene.mesh.reshape(-1, 2), known, 0.02)


def test_an_inequality_that_is_not_obeyed_gets_a_note(in_tmp):
    Path("a").write_text("keep x,y\nu^2 + v^2 = 1, x - u = 0, y - 2v = 0, v > u")
    assert "the inequality in u, v is not obeyed" in run("plot", "a", "-o", "a.png").stderr


def test_a_hemisphere_and_a_pipe_without_specks(scene_of):
    points = scene_of("z = sqrt(1 - x^2 - y^2)").cloud[0]
    assert points[:, 2].min() > -0.03 and points[:, 2].max() > 0.99
    pipe = "eliminate t\nlet F = (x - t)^2 + (y - t^2)^2 + (z - t^3)^2 - 1/16\nF = 0, diff(F, t) = 0"
    spine = KDTree(np.column_stack([T - 3, (T - 3) ** 2, (T - 3) ** 3]))
    assert spine.query(scene_of(pipe).cloud[0])[0].max() < 0.26


def test_each_axis_gets_a_scale_where_one_would_flatten_the_curve(scene_of):
    scene = scene_of("y^2 = 10^12*x^2*(1 - x^2)")
    assert (np.ptp(scene.mesh.reshape(-1, 2), axis=0) > 0.7 * np.ptp(scene.window, axis=0)).all()


def test_curves_together_with_their_solutions(scene_of):
    expected = np.array(tb.solve("x^2 + y^2 = 1, y = x^3"))
    circle = tb.implicit_equation("x = cos(t), y = sin(t)")
    for given in ("x^2 + y^2 = 1, y = x^3", [circle, "x = t, y = t^3", tb.solve([circle, "y = x^3"])]):
        scene = scene_of(given)
        assert np.allclose(scene.terms, expected) and len(scene.more_curves) == 1
        assert_close(scene, scene.mesh.reshape(-1, 2), (np.cos(T), np.sin(T)), 0.004)


def test_drawing_into_the_callers_axes(in_tmp):
    from matplotlib.figure import Figure

    axes = Figure().add_subplot()
    tb.plot("x^2 + y^2 = 4", axes=axes, title=False)
    assert np.allclose(np.linalg.norm(axes.collections[0].get_segments(), axis=2), 2, atol=1e-4)
    assert not axes.get_title() and not list(in_tmp.iterdir())


def n_components(segments):
    graph = nx.Graph([tuple(map(tuple, segment)) for segment in segments.tolist()])
    return nx.number_connected_components(graph)


@pytest.mark.parametrize(
    ("f", "keeps", "expected"),
    [
        ({(0, 2): 1, (2, 0): -1, (0, 0): -1}, None, 2),  # y^2 = x^2 + 1, whose branches share no cell here
        (
            {(0, 2): 1, (4, 0): -1, (0, 0): -1},
            lambda points: np.abs(points[:, 1] ** 2 - points[:, 0] ** 4 - 1) < 1e-3,
            2,
        ),
        ({(0, 2): 10**12, (2, 0): -1, (0, 0): -1}, lambda points: points[:, 1] > 0, 1),  # both within one row of cells
        ({(0, 2): 10**6, (3, 0): -1}, lambda points: points[:, 0] >= 0, 1),  # a flat cusp
    ],
)
def test_the_topology_of_thin_curves(f, keeps, expected):
    drawn = real_curves.segments(f, [(-3.0, 3.0), (-20.0, 21.0)], keeps=keeps)
    assert n_components(drawn) == expected and drawn[..., 0].max() > 2.9
