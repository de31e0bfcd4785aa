"""The benchmark's problems. Random ones are seeded, so they are the same on every run."""

import sys
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

import peers
import trim_bridge

EXAMPLES = Path(__file__).parent.parent / "examples"
OURS = str(Path(sys.executable).with_name("trim-bridge"))
VERTICES = ["--show", "vertices"]

C4 = "[x,y,z] [3*x*y+5*z+7, 11*x*z+13*y+17, 19*y*z+23*x+29, 31*x^3+37*y^5+41*z^7]"
THREEFOLD = "[x,y,z] [3*x+5*y+7*z+2, 11*x^2*z+13*y^2*x+17*z^2*y+19, 23*x^2*y+29*y^2*z+31*z^2*x+37, 41*x*y+43*x*z+47*y*z+53*x+59*y+61*z]"  # noqa: E501
MIDDLING = "[x,y] [2*x^5*y^2+3*x*y+5*x*y^5+7, 3*x^5*y^5+2*x^3*y-5*x*y^3+1, x^4*y+4*x*y^4-3*x^2*y^2+5*x-y]"
LARGER = "[x,y] [2*x^6*y^2+3*x*y+5*x^2*y^6+7, 3*x^6*y^6+2*x^3*y^4-5*x^4*y+1, x^5*y+4*x*y^5-3*x^3*y^2+2*x^2*y^3+5*x-y]"
DEGREE_90 = (
    "[x,y] [2*x^7*y^2+3*x*y+5*x^2*y^7+7, 3*x^8*y^8+2*x^3*y^4-5*x^4*y^3+1, x^6*y+4*x*y^6-3*x^3*y^2+2*x^2*y^3+5*x-y]"  # noqa: E501
)


class Problem(NamedTuple):
    """``arguments`` follow ``trim-bridge``; the file ``input`` holds ``text``."""

    name: str
    arguments: list[str]
    text: str
    peers: list[peers.Peer]
    slow: bool = False


def random_supports(seed, count, dim, terms, low, high):
    rng = Random(seed)
    return [rng.sample(list(product(range(low, high + 1), repeat=dim)), terms) for _ in range(count)]


def typed(supports):
    names = [f"x{i:02}" for i in range(len(supports[0][0]))]
    monomials = (["*".join(f"{x}^{e}" for x, e in zip(names, p) if e) or "1" for p in s] for s in supports)
    return f"[{','.join(names)}] [{', '.join(map('+'.join, monomials))}]"


def _points(points):
    return "".join(" ".join(map(str, (1, *p))) + "\n" for p in points)


def implicitization(name, text, slow=False):
    return Problem(
        f"implicitize, {name}", ["implicitize", "input", *VERTICES], text, [peers.gfan_implicitization(text)], slow
    )


def _equation(name, text, modulus, routes=(True,), slow=False):
    """``routes`` lists Singular's: True for std, and False for eliminate."""
    flags = ["--modulus", str(modulus)] if modulus else []
    name = f"equation, {name}, " + (f"modulo {modulus}" if modulus else "over Q")
    others = [peers.singular_equation(text, modulus, by_std) for by_std in routes]
    return Problem(name, ["equation", "input", *flags], text, others, slow)


def _on_one_core(name, text, slow=False):
    command = [OURS, "equation", "input", "--jobs", "1", "--format", "json"]
    alone = peers.Peer("itself, one core", OURS, command, text, lambda ours, out: ours == trim_bridge.loads(out))
    return Problem(f"equation, {name}, over Q", ["equation", "input"], text, [alone], slow)


def problems():
    first = (EXAMPLES / "three-triangles.txt").read_text()
    yield Problem("the paper's first example", ["implicitize", "input"], first, [peers.import_numpy()])
    yield implicitization("the paper's first example", first)
    for seed in range(3):
        yield implicitization(f"four 3-term polynomials, seed {seed}", typed(random_supports(seed, 4, 3, 3, -3, 3)))
    yield implicitization("four 4-term polynomials", typed(random_supports(0, 4, 3, 4, -3, 3)), slow=True)
    threefold = (EXAMPLES / "threefold-in-c6.txt").read_text()
    for name, text in (
        ("threefold-in-c6", threefold),
        ("three 7-term polynomials in C^6", typed(random_supports(0, 3, 6, 7, 0, 2))),
    ):
        yield Problem(f"trci, {name}", ["trci", "input"], text, [peers.gfan_intersection(text)])
    for n in (10, 11):
        cyclic = [[tuple(int((j - i) % n < k) for j in range(n)) for i in range(n)] for k in range(1, n)]
        text = typed([*cyclic, [(0,) * n, (1,) * n]])
        others = [peers.gfan_mixed_volume(text), peers.gfan_mixed_volume(text, "-j2"), peers.phc_mixed_volume(text)]
        yield Problem(f"mixed-volume, cyclic-{n}", ["mixed-volume", "input"], text, others)
    supports = random_supports(1, 3, 2, 4, 0, 4)
    yield Problem(
        "resultant, three 4-term polynomials",
        ["resultant", "input", *VERTICES],
        typed(supports),
        [peers.gfan_resultant(supports)],
    )
    polygon, cloud = [(i, i * i) for i in range(12)], random_supports(0, 1, 3, 10, 0, 20)[0]
    for name, points, convex in (("12-gon", polygon, True), ("10 random points in R^3", cloud, False)):
        others = [peers.topcom_secondary(points), peers.gfan_secondary(points)]
        others += [peers.polymake_secondary(points)] if convex else []  # it takes only vertices
        yield Problem(f"secondary, {name}", ["secondary", "input", *VERTICES], _points(points), others)
    cube, pi = list(product((0, 1), repeat=4)), [[1, 2, 4, 8]]
    arguments = ["fiber", "input", str(EXAMPLES.parent / "benchmarks" / "4-cube.pi"), *VERTICES]
    yield Problem("fiber, 4-cube onto a line", arguments, _points(cube), [peers.polymake_fiber(cube, pi)])
    yield _equation("Whitney umbrella", "[u,v] [u*v, u, v^2]", None)
    yield _equation("Enneper surface", "[u,v] [3*u+3*u*v^2-u^3, 3*v+3*u^2*v-v^3, 3*u^2-3*v^2]", None)
    yield _equation("threefold", THREEFOLD, None)
    yield _equation("hypersurface-in-c4", C4, 32003, (False, True))
    yield _equation("hypersurface-in-c4", C4, None, (False, True), slow=True)
    yield _on_one_core("hypersurface-in-c4", C4)
    yield _on_one_core("a surface of middling size", MIDDLING, slow=True)
    yield _on_one_core("a larger surface", LARGER, slow=True)
    yield _on_one_core("degree-90", DEGREE_90, slow=True)
    yield _equation("degree-90", DEGREE_90, 2147483647, slow=True)
