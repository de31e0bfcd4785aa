"""Hypersurfaces with a valuation, and linear spaces, beside polymake's tropical application and Gfan."""

from itertools import combinations
from pathlib import Path
from random import Random

from families import Problem, monomials, typed
from peers import Peer


def _polymake(script, attribute):
    command = ["sh", str(Path(__file__).with_name("polymake.sh"))]
    script = f'use application "tropical"; {script} $c->VERTICES; print $c->MAXIMAL_POLYTOPES->rows;'
    return Peer("polymake", "polymake", command, script, lambda ours, out: len(getattr(ours, attribute)) == int(out))


def _hypersurface(name, dim, degree):
    """Convex heights with some noise, so that every term counts. Gfan takes the heights as exponents."""
    rng, points = Random(0), monomials(dim, degree)
    heights = [20 * (sum(x * x for x in point) + sum(point) ** 2) + rng.randrange(10) for point in points]
    text = typed([[(h, *point) for h, point in zip(heights, points)]])
    rows = [[degree - sum(point), *point] for point in points]
    script = f"my $c = new Hypersurface<Min>(MONOMIALS=>{rows}, COEFFICIENTS=>{heights}); $c->WEIGHTS;"
    ring = "Q" + text.replace(" [", "{")[:-1] + "}"
    peers = [_polymake(script, "maximal_cells"), Peer("Gfan", "gfan", ["gfan", "_tropicalhypersurface"], ring, None)]
    return Problem(f"valuation, {name}", ["trci", "input", "--valuation", "x00"], text.replace("x00,", "", 1), peers)


def _complete_graph(n):
    """polymake gives the fine structure, with more cones."""
    names = ",".join(f"e{i}{j}" for i, j in combinations(range(n), 2))
    cycles = ",".join(f"e0{i}-e0{j}+e{i}{j}" for i, j in combinations(range(1, n), 2))
    rows = [[(k == i) - (k == j) for i, j in combinations(range(n), 2)] for k in range(1, n)]
    polymake = _polymake(f"my $c = matroid_fan<Min>(new Matrix({rows}));", "maximal_cones")._replace(agrees=None)
    command = ["sh", "-c", "gfan _tropicalstartingcone | gfan _tropicaltraverse"]
    gfan = Peer("Gfan", "gfan", command, f"Q[{names}]{{{cycles}}}", None)
    return Problem(
        f"valuation, Bergman fan of K{n}", ["trci", "input", "--typed"], f"[{names}] [{cycles}]", [polymake, gfan]
    )


def problems():
    yield _hypersurface("a plane curve of degree 30", 2, 30)
    yield _hypersurface("a surface of degree 8", 3, 8)
    yield from map(_complete_graph, (6, 7))
