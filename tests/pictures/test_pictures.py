"""Every kind of picture, and the rotating page in a real browser."""

import html
import json
import os
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import trim_bridge as tb
from helpers import EXAMPLES, run
from trim_bridge._pictures.scenes import fan_scene, polytope_scene
from trim_bridge._pictures.views import clearest, frame

HOSTILE = ["<script>alert(1)</script>", "$\\frac{a$", "</script><b>&amp;"]

RESULTS = {
    "18 lattice points": lambda: tb.eliminate(EXAMPLES / "rational-curve.txt", EXAMPLES / "rational-curve.matrix"),
    "f-vector (6, 6)": lambda: tb.fiber_polytope(EXAMPLES / "cube.points", EXAMPLES / "cube.pi"),
    "2 lattice points": lambda: tb.implicitize("[t] [7]"),
    "a point": lambda: tb.secondary_polytope([(0,), (1,)]),
    "f-vector (14, 21, 9)": lambda: tb.secondary_polytope(EXAMPLES / "hexagon.points"),
    "Schlegel": lambda: tb.implicitize(EXAMPLES / "threefold.txt"),
    "tropical point": lambda: tb.tropical_intersection("[x,y] [x+y+1, x*y+1]"),
    "tropical curve, 5 cones": lambda: tb.load(EXAMPLES / "tropical-curve.fan"),
    "tropical surface, 12 cones": lambda: tb.tropical_intersection(EXAMPLES / "octahedron.txt"),
    "tropical surface, 3 cones": lambda: tb.tropical_intersection("[x,y,z] [x+y+z]"),
    "modulo lineality": lambda: tb.tropical_intersection("[a,b,c,d] [a+b+c+d]"),
    "nodes are rays": lambda: tb.tropical_intersection("[a,b,c,d] [a+b+c+d+1, a+b+c+d+1]"),
    "rays placed freely": lambda: tb.implicitize("[t] [t+1, t^2+1, t^3+1, t^4+1]"),
}


def texts(path):
    return ["".join(node.itertext()) for node in ElementTree.parse(path).findall(".//{*}text")]


@pytest.mark.parametrize("title", RESULTS)
def test_every_kind_of_picture(title, tmp_path):
    result = RESULTS[title]()
    tb.plot(result, tmp_path / "a.svg")
    assert any(title in text for text in texts(tmp_path / "a.svg"))
    tb.plot(result, tmp_path / "a.html")
    assert title in (tmp_path / "a.html").read_text()
    assert result._repr_png_().startswith(b"\x89PNG")


def test_what_the_scenes_hold():
    polygon = polytope_scene(RESULTS["18 lattice points"](), "xy")
    assert (len(polygon.dots), len(polygon.lines)) == (18, 5)
    surface = fan_scene(RESULTS["tropical surface, 12 cones"](), "xyz")
    assert sorted(text for _, text in surface.labels) == ["1"] * 9 + ["2"] * 3
    tesseract = tb.loads("POINTS\n" + "\n".join(" ".join(f"{k:b}") for k in range(16, 32)))
    diagram = polytope_scene(tesseract, "abcd")
    assert len(diagram.lines) == 32 and len(ConvexHull(np.array(diagram.corners)).vertices) == 8


def test_figure_1(in_tmp):
    assert "VERTICES" in run("implicitize", EXAMPLES / "three-triangles.txt", "--plot", "figure.svg").stdout
    assert {"support of y₁", "support of y₃", "f-vector (13, 21, 10)"} <= set(texts("figure.svg"))


def test_what_cannot_be_drawn(in_tmp):
    big = tb.secondary_polytope([(i, i * i) for i in range(8)])
    assert big._repr_png_() is None
    for result, name, cause in (
        (big, "a.png", "dimension 5"),
        (big, "a.gif", r"\.png"),
        (5, "a.png", "only a polytope"),
    ):
        with pytest.raises(tb.InputError, match=cause):
            tb.plot(result, name)
    assert not os.listdir()


def test_names_stay_text_in_svg(in_tmp):
    tb.plot(EXAMPLES / "cube.points", "a.svg", names=HOSTILE)
    assert set(HOSTILE) <= set(texts("a.svg"))


DRAG = """<script>
const plot = document.getElementById("picture"), eye = () => plot._fullLayout.scene._scene.getCamera().eye;
let alerted = false;
window.alert = () => { alerted = true; };
const pause = () => new Promise(done => setTimeout(done, 300));
(async () => {
  await pause();
  const before = eye(), canvas = plot.querySelector("canvas");
  const drag = [["mousedown", 300, 1], ["mousemove", 340, 1], ["mousemove", 420, 1], ["mouseup", 420, 0]];
  for (const [type, x, buttons] of drag) {
    canvas.dispatchEvent(new MouseEvent(type, {clientX: x, clientY: 250, buttons, bubbles: true}));
    await pause();
  }
  plot._fullLayout.scene._scene.camera.tick();
  const fetched = performance.getEntriesByType("resource").map(entry => entry.name);
  const title = plot._fullLayout.scene.xaxis.title.text;
  document.title = JSON.stringify({before, after: eye(), fetched, alerted, title});
})();
</script></body>"""


def test_the_page_is_self_contained_and_rotates_in_chromium(in_tmp):
    tb.plot(tb.implicitize(EXAMPLES / "three-triangles.txt"), "a.html", names=HOSTILE)
    page = Path("a.html").read_text()
    assert HOSTILE[0] not in page
    Path("a.html").write_text(DRAG.join(page.rsplit("</body>", 1)))
    flags = "--headless --disable-quic --no-first-run --disable-background-networking --disable-component-update"
    flags += " --disable-sync --use-angle=swiftshader --enable-unsafe-swiftshader --virtual-time-budget=9000 --dump-dom"
    flags += " --no-sandbox" * (os.geteuid() == 0)
    command = ["chromium", *flags.split(), f"--user-data-dir={in_tmp}/profile", (in_tmp / "a.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search(r"<title>(\{.*?\})</title>", dom)[1]))
    assert abs(seen["before"]["x"] - seen["after"]["x"]) > 0.1
    assert (seen["fetched"], seen["alerted"], html.unescape(seen["title"])) == ([], False, HOSTILE[0])


def test_pictures_for_a_paper(in_tmp):
    assert run("plot", EXAMPLES / "cube.points", "-o", "a.pdf", "--view", "30,40").returncode == 0
    first = Path("a.pdf").read_bytes()
    tb.plot(EXAMPLES / "cube.points", "a.pdf", view=(30, 40))
    assert first.startswith(b"%PDF") and first == Path("a.pdf").read_bytes()
    widths = []
    for dpi in (50, 200):
        run("plot", EXAMPLES / "cube.points", "-o", "a.png", "--dpi", dpi)
        widths.append(int.from_bytes(Path("a.png").read_bytes()[16:20]))
    assert 3.7 < widths[1] / widths[0] < 4.3
    run("plot", EXAMPLES / "cube.points", "-o", "a.svg", "--no-title", "--names", "x_1,x2,z")
    assert {"x₁", "x₂", "z"} <= set(texts("a.svg")) and not any("f-vector" in text for text in texts("a.svg"))


def test_rays_stand_apart_and_on_axes_without_numbers(in_tmp):
    """From the usual side, the ray (53, 33, 25) points at the viewer."""
    fan = tb.implicitize("[t] [t^53 + 1, t^33 + 1, t^25 + 1]")
    seen = np.array(fan.rays) @ frame(clearest(fan_scene(fan, "xyz")))[:, :2]
    angles = np.sort(np.arctan2(*seen.T))
    assert np.diff(angles).min() > 0.3 and (np.linalg.norm(seen, axis=1) > 0.3 * np.linalg.norm(fan.rays, axis=1)).all()
    tb.plot(tb.tropical_intersection("[x,y] [x + y + 1]"), "a.svg", title=False)
    assert sorted(texts("a.svg")) == ["(-1, -1)", "(0, 1)", "(1, 0)", "1", "1", "1", "x", "y"]


def test_terms_are_marked():
    circle = tb.implicit_equation("x = 3 + cos(t), y = sin(t)")
    scene = polytope_scene(circle.newton_polytope, "xy", [key for key, _ in circle.terms])
    assert (len(scene.terms), len(scene.dots)) == (4, 6)


def test_the_users_matplotlib_settings_have_no_say(in_tmp):
    Path("matplotlibrc").write_text("axes.formatter.use_mathtext: True\ntext.usetex: True\n")
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    result = run("plot", "-", "-o", "a.svg", stdin="x^2 + 2*y^2 = 1", env=environment)
    assert result.returncode == 0 and "mathdefault" not in Path("a.svg").read_text()
