"""The polytopes, fans and mixed volumes of the benchmarks. Random ones are seeded."""

import sys
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

import peers

EXAMPLES = Path(__file__).parent.parent / "examples"
OURS = str(Path(sys.executable).with_name("trim-bridge"))
VERTICES = ["--show", "vertices"]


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


def as_text(points):
    return "POINTS\n" + "".join(" ".join(map(str, (1, *p))) + "\n" for p in points)


def implicitization(name, text, slow=False):
    return Problem(
        f"implicitize, {name}", ["implicitize", "input", *VERTICES], text, [peers.gfan_implicitization(text)], slow
    )


def problems():
    first = (EXAMPLES / "three-triangles.txt").read_text()
    yield Problem("the paper's first example", ["implicitize", "input"], first, [peers.import_numpy()])
    yield implicitization("the paper's first example", first)
    yield implicitization("four-trinomials", (EXAMPLES / "four-trinomials.txt").read_text())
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
        yield Problem(f"secondary, {name}", ["secondary", "input", *VERTICES], as_text(points), others)
    cube, pi = list(product((0, 1), repeat=4)), [[1, 2, 4, 8]]
    arguments = ["fiber", "input", str(EXAMPLES.parent / "benchmarks" / "4-cube.pi"), *VERTICES]
    yield Problem("fiber, 4-cube onto a line", arguments, as_text(cube), [peers.polymake_fiber(cube, pi)])
    yield from _high_dimensions()


def simplex(dim):
    return [tuple(int(i == j) for j in range(dim)) for i in range(dim + 1)]


def product_of(*factors):
    return [sum(points, ()) for points in product(*factors)]


def monomials(dim, degree):
    return [point for point in product(range(degree + 1), repeat=dim) if sum(point) <= degree]


def _high_dimensions():
    both = ["--show", "vertices,facets"]
    yield Problem("resultant, three conics", ["resultant", "input", *both], typed([monomials(2, 2)] * 3), [])
    for name in ("4-cube.points", "cubic-surface.points"):
        text = (EXAMPLES / name).read_text()
        yield Problem(f"discriminant, {name}", ["discriminant", "input", *both], text, [])
    points, arguments = product_of(simplex(2), simplex(4)), ["secondary", "input", *VERTICES]
    name = "secondary, triangle times 4-simplex"
    yield Problem(name, arguments, as_text(points), [], slow=True)
    yield Problem(f"{name}, orbits alone", [*arguments[:-1], "orbits"], as_text(points), [peers.topcom_orbits(points)])
    cube = (EXAMPLES / "4-cube.points").read_text()
    yield Problem("secondary, 4-cube.points, orbits alone", [*arguments[:-1], "orbits"], cube, [], slow=True)
