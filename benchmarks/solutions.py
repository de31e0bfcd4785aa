"""All real solutions, beside msolve on two threads."""

import ast
import re
from random import Random

import systems
from families import Problem
from peers import Peer
from system_peers import MSOLVE, polynomial_text
from trim_bridge._algebra.problems.unknowns import finite_problem
from trim_bridge._api.problem_inputs import Request, script_of


def _points(output):
    numbers = re.sub(r"(-?\d+) / 2\^(\d+)", lambda match: repr(int(match[1]) / 2 ** int(match[2])), output)
    return [[low for low, _ in box] for box in ast.literal_eval(numbers.strip().rstrip(":"))[1][1]]


def _has_as_many(ours, output):
    return len(ours) == len(_points(output))


def _agrees(ours, output):
    """Each of our solutions is the middle of one of msolve's boxes, to twelve digits."""
    theirs = _points(output)

    def are_near(a, b):
        return all(abs(x - y) <= 1e-12 * (1 + abs(x)) for x, y in zip(a, b))

    return len(ours) == len(theirs) and all(any(are_near(point, box) for box in theirs) for point in ours)


def _msolve(read, order, label):
    """``order`` lists our variables from msolve's first to its last."""
    names = [f"v{i}" for i in range(read.width)]
    equations = ",\n".join(polynomial_text(f, names) for f in read.equations)
    stdin = f"{','.join(names[i] for i in order)}\n0\n{equations}\n"

    def agrees(ours, output):
        if read.width > len(read.unknowns):
            return _has_as_many(ours, output)
        return _agrees([[point[i] for i in order] for point in ours], output)

    return Peer(f"msolve -t 2, {label}", MSOLVE, [MSOLVE, "-t", "2", "-f", "input"], stdin, agrees)


def problem(name, text, slow=False):
    """msolve gets the equations as our reader expands them. An angle is its sine and its cosine there.

    Its time depends much on the order of the variables, so it gets the published one, and also the reverse.
    """
    text = re.sub(r"\Akeep .*\n", "", text)
    read = finite_problem(script_of(text, Request()))
    published = sorted(range(len(read.unknowns)), key=lambda i: (len(read.unknowns[i].name), read.unknowns[i].name))
    published += range(len(published), read.width)
    peers = [_msolve(read, published, "published order")]
    peers += [] if name.startswith("Katsura") else [_msolve(read, published[::-1], "reverse order")]  # there far slower
    return Problem(f"solve, {name}", ["solve", "input"], text, peers, slow)


def _quadrics(n):
    rng, names = Random(n), [f"x{i}" for i in range(n)]
    return "".join(f"{systems.dense_polynomial(rng, names, 2)} = 0\n" for _ in names)


def problems():
    yield problem("a circle and a cubic", "x^2 + y^2 = 1, y = x^3")
    yield problem("Stewart platform", systems.stewart_platform(False))
    yield from (problem(f"eco-{n}", systems.eco(n)) for n in (10, 11))
    yield problem("cyclic-7", systems.cyclic(7))
    yield from (problem(f"Katsura-{n}", systems.katsura(n), n > 9) for n in (9, 10))
    yield from (problem(f"{n} dense quadrics", _quadrics(n), n > 8) for n in (8, 9))
