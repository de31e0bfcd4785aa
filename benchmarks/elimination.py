"""The equations and ideals of the benchmarks, all over Q unless the name says otherwise."""

from itertools import product
from random import Random

import peers
import system_peers
import systems
from families import EXAMPLES, Problem, as_text, monomials, product_of, simplex, typed

C4 = "[x,y,z] [3*x*y+5*z+7, 11*x*z+13*y+17, 19*y*z+23*x+29, 31*x^3+37*y^5+41*z^7]"


def dense_map(dim, degree):
    """One more polynomial than variables, with all monomials up to the degree and coefficients from ±1 to ±9."""
    rng, names = Random(degree), "stuvw"[:dim]

    return f"[{','.join(names)}] [{', '.join(systems.dense_polynomial(rng, names, degree) for _ in range(dim + 1))}]"


def tensors_of_rank_three(*sizes):
    names = [f"{x}{r}{i}" for r in range(3) for x, size in zip("abc", sizes) for i in range(size)]
    entries = ("+".join(f"a{r}{i}*b{r}{j}*c{r}{k}" for r in range(3)) for i, j, k in product(*map(range, sizes)))
    return f"[{','.join(names)}] [{', '.join(entries)}]"


def singular_routes(text):
    """Every route that suits the map; the best one counts."""
    routes = [peers.singular_by_names(text, "eliminate")]
    if "/" not in text and "=" not in text:
        routes.append(peers.singular_equation(text[text.index("[") :], None, True))
    if text.split("[")[1:2] and "," not in text.split("[")[1]:
        routes.append(peers.singular_by_names(text, "resultant"))
    return routes


def equation(name, text, others=None, slow=False):
    """By default the peer is Singular."""
    return Problem(
        f"equation, {name}", ["equation", "input"], text, singular_routes(text) if others is None else others, slow
    )


def own_problem(name, text):
    """A user's map or system."""
    return equation(name, text, system_peers.msolve(text) + system_peers.singular(text))


def _systems():
    for name, text, slow in (
        ("Stewart platform", systems.stewart_platform(False), False),
        ("Stewart platform with a free leg", systems.stewart_platform(True), False),
        ("eco-10", systems.eco(10), False),
        ("cyclic-7", systems.cyclic(7), False),
        ("Katsura-9", systems.katsura(9), False),
        ("Katsura-10", systems.katsura(10), True),
        ("period doubling of 8-cycles", systems.period_doubling(8), False),
        ("jansen-linkage", (EXAMPLES / "jansen-linkage.txt").read_text(), True),
    ):
        yield equation(name, text, system_peers.msolve(text), slow)
    for name, names, degree in (
        ("curves", "xy", 15),
        ("curves", "xy", 30),
        ("curves", "xy", 50),
        ("surfaces", "xyz", 10),
    ):
        text = systems.two_dense_equations(names, degree)
        yield equation(f"two {name} of degree {degree}", text, system_peers.pari(text))
    text = "keep x, y\nx^100 = t, y^100 = t + 1"
    yield equation("x^100 = t, y^100 = t + 1", text, system_peers.singular(text, peers.same_number_of_terms))
    yield equation("((t + 1)^300, (t + 1)^301)", text := "[t] [(t+1)^300, (t+1)^301]", singular_routes(text)[:1])


def _polynomial(kind, name, supports, slow=False):
    text = typed(supports) if kind == "resultant" else as_text(supports[0])
    return Problem(
        f"{kind} --polynomial, {name}", [kind, "input", "--polynomial"], text, peers.macaulay2(kind, supports), slow
    )


def problems():
    yield equation("Whitney umbrella", "[u,v] [u*v, u, v^2]")
    yield equation("Enneper surface", "[u,v] [3*u+3*u*v^2-u^3, 3*v+3*u^2*v-v^3, 3*u^2-3*v^2]")
    yield equation("heron-4", (EXAMPLES / "heron-4.txt").read_text())
    yield equation("a hypersurface in C^4", C4)
    modular = ["equation", "input", "--modulus", "32003"]
    yield Problem("equation, the same modulo 32003", modular, C4, [peers.singular_equation(C4, 32003, True)])
    yield equation("a dense curve of degree 60", text := dense_map(1, 60), system_peers.pari(text))
    yield equation("four dense cubics", dense_map(3, 3), slow=True)
    yield equation("three dense octics", dense_map(2, 8), [], slow=True)
    yield equation("degree-90", (EXAMPLES / "degree-90.txt").read_text(), slow=True)
    yield from _systems()
    yield _polynomial("resultant", "three conics", [monomials(2, 2)] * 3)
    yield _polynomial("resultant", "two septics", [monomials(1, 7)] * 2)
    yield _polynomial("discriminant", "ternary cubic", [monomials(2, 3)])
    yield _polynomial("discriminant", "binary nonic", [monomials(1, 9)])
    yield _polynomial("discriminant", "2x3x3", [product_of(simplex(1), simplex(2), simplex(2))])
    yield _polynomial("discriminant", "six primes", [list(zip((2, 3, 5, 7, 11, 13), (13, 8, 5, 3, 2, 1)))])
    yield _polynomial("discriminant", "2x2x2x2", [product_of(*[simplex(1)] * 4)], slow=True)
    text = systems.no_three_way_interaction(3)
    yield Problem(
        "ideal, 3x3x3 tables without three-way interaction", ["ideal", "input"], text, system_peers.markov(text)
    )
    text = dense_map(1, 5).removesuffix("]") + ", s^4 + 2*s]"
    yield Problem("ideal, a quintic curve in space", ["ideal", "input"], text, system_peers.singular(text))
    for sizes in ((3, 3, 3), (3, 4, 4)):
        text, name = tensors_of_rank_three(*sizes), f"ideal, {'x'.join(map(str, sizes))} tensors of rank three"
        yield Problem(name, ["ideal", "input", "--max-degree", "4"], text, [peers.singular_ideal(text, 4)])
