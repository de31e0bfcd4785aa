"""The equations and ideals of the benchmarks, all over Q unless the name says otherwise."""

from itertools import product
from random import Random

import peers
from families import EXAMPLES, Problem, as_text, monomials, product_of, simplex, typed

C4 = "[x,y,z] [3*x*y+5*z+7, 11*x*z+13*y+17, 19*y*z+23*x+29, 31*x^3+37*y^5+41*z^7]"


def dense_map(dim, degree):
    """One more polynomial than variables, with all monomials up to the degree and coefficients from ±1 to ±9."""
    rng, names = Random(degree), "stuvw"[:dim]

    def term(point):
        return f"{rng.choice('+-')}{rng.randint(1, 9)}" + "".join(f"*{x}^{e}" for x, e in zip(names, point) if e)

    polynomials = ("".join(map(term, monomials(dim, degree))).removeprefix("+") for _ in range(dim + 1))
    return f"[{','.join(names)}] [{', '.join(polynomials)}]"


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


def equation(name, text, singular=True, release=False, slow=False):
    arguments = ["equation", "input"]
    others = [peers.earlier_release(arguments, text)] * release + (singular_routes(text) if singular else [])
    return Problem(f"equation, {name}", arguments, text, others, slow)


def _polynomial(kind, name, supports, slow=False):
    text = typed(supports) if kind == "resultant" else as_text(supports[0])
    return Problem(
        f"{kind} --polynomial, {name}", [kind, "input", "--polynomial"], text, peers.macaulay2(kind, supports), slow
    )


def problems():
    yield equation("Whitney umbrella", "[u,v] [u*v, u, v^2]", release=True)
    yield equation("Enneper surface", "[u,v] [3*u+3*u*v^2-u^3, 3*v+3*u^2*v-v^3, 3*u^2-3*v^2]", release=True)
    yield equation("heron-4", (EXAMPLES / "heron-4.txt").read_text())
    yield equation("a hypersurface in C^4", C4, release=True)
    modular = ["equation", "input", "--modulus", "32003"]
    others = [peers.earlier_release(modular, C4), peers.singular_equation(C4, 32003, True)]
    yield Problem("equation, the same modulo 32003", modular, C4, others)
    yield equation("a dense curve of degree 60", dense_map(1, 60), release=True)
    yield equation("four dense cubics", dense_map(3, 3), release=True, slow=True)
    yield equation("three dense octics", dense_map(2, 8), singular=False, release=True, slow=True)
    yield equation("degree-90", (EXAMPLES / "degree-90.txt").read_text(), release=True, slow=True)
    yield _polynomial("resultant", "three conics", [monomials(2, 2)] * 3)
    yield _polynomial("resultant", "two septics", [monomials(1, 7)] * 2)
    yield _polynomial("discriminant", "ternary cubic", [monomials(2, 3)])
    yield _polynomial("discriminant", "binary nonic", [monomials(1, 9)])
    yield _polynomial("discriminant", "2x3x3", [product_of(simplex(1), simplex(2), simplex(2))])
    yield _polynomial("discriminant", "six primes", [list(zip((2, 3, 5, 7, 11, 13), (13, 8, 5, 3, 2, 1)))])
    yield _polynomial("discriminant", "2x2x2x2", [product_of(*[simplex(1)] * 4)], slow=True)
    for sizes in ((3, 3, 3), (3, 4, 4)):
        text, name = tensors_of_rank_three(*sizes), f"ideal, {'x'.join(map(str, sizes))} tensors of rank three"
        yield Problem(name, ["ideal", "input", "--max-degree", "4"], text, [peers.singular_ideal(text, 4)])
