"""Inputs and independent checks that several test files share."""

import os
import subprocess
import sys
import time
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import cdd
import cdd.gmp

from trim_bridge._geometry.cycles.cycle import Cycle

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
COMMAND = str(Path(sys.executable).parent / "trim-bridge")


def seeds(count):
    """TRIM_BRIDGE_SEEDS=20 makes every property test twenty times as long."""
    return range(count * int(os.environ.get("TRIM_BRIDGE_SEEDS", 1)))


def run(*arguments, stdin="", **options):
    return subprocess.run([COMMAND, *map(str, arguments)], input=stdin, capture_output=True, text=True, **options)


def supports(rng, count, dim, most=4, low=-2, high=2, least=1):
    return [
        sorted({tuple(rng.randint(low, high) for _ in range(dim)) for _ in range(rng.randint(least, most))})
        for _ in range(count)
    ]


def cyclic(n):
    """The supports of the cyclic n-roots problem."""
    sums = [[tuple(int((j - i) % n < k) for j in range(n)) for i in range(n)] for k in range(1, n)]
    return [*sums, [(0,) * n, (1,) * n]]


def typed(support, rng=None):
    """A polynomial in t0, t1, ..., with large random coefficients if there is a generator."""
    terms = ([str(rng.randint(2, 10**4) if rng else 1), *(f"t{i}^({e})" for i, e in enumerate(p))] for p in support)
    return " + ".join(map("*".join, terms))


def system(dim, polynomials):
    return f"[{','.join(f't{i}' for i in range(dim))}]\n[{', '.join(polynomials)}]"


def hull_vertices(points):
    """By cddlib's linear programming, which the package does not use."""
    points = sorted(set(map(tuple, points)))
    matrix = cdd.gmp.matrix_from_array([[1, *p] for p in points], rep_type=cdd.RepType.GENERATOR)
    redundant = cdd.gmp.redundant_rows(matrix)
    return tuple(p for i, p in enumerate(points) if i not in redundant)


def minkowski_sum(*summands):
    result = summands[0]
    for summand in summands[1:]:
        result = hull_vertices([Fraction(x) + y for x, y in zip(a, b)] for a in result for b in summand)
    return tuple(map(tuple, result))


def scaled(factor, points):
    return tuple(tuple(factor * x for x in point) for point in points)


def at_corner(points):
    corner = [min(column) for column in zip(*points)]
    return tuple(sorted(tuple(x - low for x, low in zip(point, corner)) for point in points))


def as_cycle(fan):
    cones = [tuple(fan.rays[i] for i in cone) for cone in fan.maximal_cones]
    return Cycle(fan.ambient_dim, fan.dim, fan.lineality_space, list(zip(cones, fan.multiplicities)))


def assert_cones_meet_in_faces(fan):
    """Two cones meet in a common face exactly when one form is positive on the rays of only the
    first, negative on those of only the second, and zero on the shared ones."""
    for a, b in combinations(map(set, fan.maximal_cones), 2):
        rows = [[0, *fan.rays[i]] for i in a & b]
        shared = len(rows)
        rows += [[-1, *fan.rays[i]] for i in a - b] + [[-1, *(-x for x in fan.rays[i])] for i in b - a]
        matrix = cdd.gmp.matrix_from_array(
            rows,
            lin_set=range(shared),
            rep_type=cdd.RepType.INEQUALITY,
            obj_type=cdd.LPObjType.MAX,
            obj_func=[0] * (fan.ambient_dim + 1),
        )
        program = cdd.gmp.linprog_from_matrix(matrix)
        cdd.gmp.linprog_solve(program)
        assert program.status == cdd.LPStatusType.OPTIMAL, (a, b)


def gfan(*arguments, stdin=""):
    return subprocess.run(
        ["gfan", *map(str, arguments)], input=stdin, capture_output=True, text=True, check=True
    ).stdout


def wait_until(condition, seconds=60):
    """The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def processes_marked(mark):
    """Live processes that inherited the variable MARK with this value."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if f"MARK={mark}\0".encode() in (folder / "environ").read_bytes():
                found.append(int(folder.name))
        except OSError:
            continue
    return found


def singular(script):
    return subprocess.run(
        ["Singular", "-q"], input=f'LIB "elim.lib";{script}quit;', capture_output=True, text=True
    ).stdout.strip()


def sparse_polynomial(rng, names, terms, degree, coefficients=(-1, 1)):
    """Text, with at most this many terms, of at most this total degree."""
    monomials = {tuple(sorted(rng.choices(names, k=rng.randint(0, degree)))) for _ in range(terms)}
    return "(" + "+".join("*".join([f"({rng.choice(coefficients)})", *m]) for m in sorted(monomials)) + ")"


def assert_same(equation, text):
    """Up to a factor, and whatever the order of the variables."""
    import sympy

    symbols = {name: sympy.Symbol(name) for name in equation.variables}
    symbols["pi"] = sympy.pi
    expected = sympy.parse_expr(text.replace("^", "**"), symbols)
    assert sympy.cancel(equation.to_sympy() / expected).is_Rational, equation


def grassmannian(k, n):
    """By its three-term relations, which also vanish on components outside the torus."""

    def p(*indices):
        swaps = sum(a > b for a, b in combinations(indices, 2))
        return f"({'-' * (swaps % 2)}p{''.join(map(str, sorted(indices)))})"

    relations = [
        f"{p(*s, a, b)}*{p(*s, c, d)} - {p(*s, a, c)}*{p(*s, b, d)} + {p(*s, a, d)}*{p(*s, b, c)}"
        for s in combinations(range(n), k - 2)
        for a, b, c, d in combinations([i for i in range(n) if i not in s], 4)
    ]
    names = ",".join(p(*s).strip("()") for s in combinations(range(n), k))
    return f"[{names}] [{', '.join(relations)}]"
