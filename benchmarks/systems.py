"""The texts of the polynomial systems in the benchmarks. Random ones are seeded."""

from itertools import product
from random import Random

from families import monomials


def _text(kept, equations):
    return f"keep {', '.join(kept)}\n" + "".join(f"{f} = 0\n" for f in equations)


def dense_polynomial(rng, names, degree):
    """All monomials up to the degree, with coefficients from ±1 to ±9."""

    def term(point):
        return f"{rng.choice('+-')}{rng.randint(1, 9)}" + "".join(f"*{x}^{e}" for x, e in zip(names, point) if e)

    return "".join(map(term, monomials(len(names), degree))).removeprefix("+")


def two_dense_equations(names, degree):
    """The last name goes."""
    rng = Random(degree)
    return _text(names[:-1], [dense_polynomial(rng, names, degree) for _ in range(2)])


def katsura(n):
    def product_at(i, j):
        return f"u{abs(i)}*u{abs(j)}"

    sums = ["+".join(product_at(i, m - i) for i in range(m - n, n + 1)) + f"-u{m}" for m in range(n)]
    return _text([f"u{n}"], ["+".join(f"u{abs(i)}" for i in range(-n, n + 1)) + "-1", *sums])


def cyclic(n):
    sums = ["+".join("*".join(f"x{(i + j) % n}" for j in range(k)) for i in range(n)) for k in range(1, n)]
    return _text([f"x{n - 1}"], [*sums, "*".join(f"x{i}" for i in range(n)) + "-1"])


def eco(n):
    """Morgan's model from economics."""
    sums = ("+".join([f"x{k}", *(f"x{i}*x{i + k + 1}" for i in range(n - k - 2))]) for k in range(n - 1))
    equations = [f"({total})*x{n - 1}-{k}" for k, total in enumerate(sums, 1)]
    return _text([f"x{n - 1}"], [*equations, "+".join(f"x{i}" for i in range(n - 1)) + "+1"])


def period_doubling(n):
    """The parameters m at which a cycle of length n of x -> (x^2 - m)/2 has the multiplier -1."""
    steps = [f"x{i}^2-2*x{(i + 1) % n}-m" for i in range(n)]
    return _text(["m"], [*steps, "*".join(f"x{i}" for i in range(n)) + "+1"])


def stewart_platform(free_leg):
    """The height of a platform on six legs. It is moved by p, and turned by Cayley's q; s is p turned back."""
    rng = Random(0)

    def cross(a, b):
        return [f"({a[i - 2]}*{b[i - 1]}-{a[i - 1]}*{b[i - 2]})" for i in range(3)]

    def dot(a, b):
        return "(" + "+".join(f"{x}*{y}" for x, y in zip(a, b)) + ")"

    p, q, s = ([f"{x}{i}" for i in (1, 2, 3)] for x in "pqs")
    equations = [f"{a}-{b}-{c}-{d}" for a, b, c, d in zip(p, s, cross(q, p), cross(q, s))] + [f"{dot(p, p)}-49"]
    for leg in range(5):
        a, b = ([f"({rng.randint(-5, 5)})" for _ in range(3)] for _ in range(2))
        length = "L" if free_leg and leg == 4 else rng.randint(30, 90)
        turned = f"(1-{dot(q, q)})*{dot(a, b)}+2*{dot(q, a)}*{dot(q, b)}+2*{dot(a, cross(q, b))}"
        rest = f"49+{dot(a, a)}+{dot(b, b)}-{length}+2*{dot(s, b)}-2*{dot(p, a)}"
        equations.append(f"(1+{dot(q, q)})*({rest})-2*({turned})")
    return _text(["p3", "L"] if free_leg else ["p3"], equations)


def no_three_way_interaction(n):
    """The toric model of n x n x n tables."""
    cells = list(product(range(n), repeat=3))
    names = [f"{x}{i}{j}" for x in "abc" for i in range(n) for j in range(n)]
    return f"[{','.join(names)}] [{', '.join(f'a{i}{j}*b{i}{k}*c{j}{k}' for i, j, k in cells)}]"
