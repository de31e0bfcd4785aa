"""Tropical varieties for special coefficients beside Gfan, typed numbers beside generic ones, and large fans."""

import json
import re
from itertools import combinations, combinations_with_replacement, permutations, product
from random import Random

import families
import walks
from families import EXAMPLES, OURS, Problem
from peers import Peer

ORBITS = ["trci", "input", "--show", "orbits"]


def _sign(indices):
    return (-1) ** sum(a > b for a, b in combinations(indices, 2))


def _generators_of_all_permutations(n):
    return [(1, 0, *range(2, n)), (*range(1, n), 0)]


def _braced(rows):
    return "{" + ",".join("(" + ",".join(map(str, row)) + ")" for row in rows) + "}"


def _has_as_many_rays(ours, output):
    return len(ours.rays) == int(re.search(r"N_RAYS\n(\d+)", output)[1])


def _traversal(name, labels, polynomials, moves, signs=None):
    """Gfan is given the symmetries, and we are not. Each move says to which label each label goes."""
    names = ",".join(labels)
    symmetries = _braced([[labels.index(label) for label in move] for move in moves]) + (
        _braced(signs) if signs else ""
    )
    traverse = "gfan _tropicaltraverse --symmetry --nocones" + " --symsigns" * bool(signs)
    command = ["sh", "-c", f"(gfan _tropicalstartingcone; echo '{symmetries}') | {traverse}"]
    gfan = Peer("Gfan with symmetry", "gfan", command, f"Q[{names}]{{{','.join(polynomials)}}}", _has_as_many_rays)
    return Problem(f"special, {name}", ORBITS, f"[{names}] [{','.join(polynomials)}]", [gfan])


def _label(indices):
    return "p" + "".join(map(str, indices))


def grassmannian(k, n):
    subsets, relations = list(combinations(range(n), k)), set()
    for first, second in product(combinations(range(n), k - 1), combinations(range(n), k + 1)):
        terms = {
            tuple(sorted([_label(sorted((*first, j))), _label(second[:i] + second[i + 1 :])])): (-1) ** i
            * _sign((*first, j))
            for i, j in enumerate(second)
            if j not in first
        }
        if len(terms) > 2:
            relations.add(
                "".join(f"{'+' if c == terms[min(terms)] else '-'}{a}*{b}" for (a, b), c in sorted(terms.items()))
            )
    images = [[[move[i] for i in subset] for subset in subsets] for move in _generators_of_all_permutations(n)]
    moves, signs = [[_label(sorted(s)) for s in own] for own in images], [list(map(_sign, own)) for own in images]
    return _traversal(f"G({k},{n})", list(map(_label, subsets)), sorted(f[1:] for f in relations), moves, signs)


def _minors(matrix, size):
    def determinant(rows, columns):
        terms = ((_sign(own), "*".join(matrix[i][j] for i, j in zip(rows, own))) for own in permutations(columns))
        return "".join(f"{'+' if sign > 0 else '-'}{term}" for sign, term in terms)[1:]

    choices = product(combinations(range(len(matrix)), size), combinations(range(len(matrix[0])), size))
    return [determinant(rows, columns) for rows, columns in choices]


def _low_rank():
    labels = [f"h{i}" for i in range(8)]
    hankel = _minors([labels[i : i + 5] for i in range(4)], 3)
    yield _traversal("4 x 5 Hankel matrices of rank two", labels, hankel, [labels[::-1]])
    cells = list(product(range(4), range(5)))
    moves = [[_label((move[i], j)) for i, j in cells] for move in _generators_of_all_permutations(4)]
    moves += [[_label((i, move[j])) for i, j in cells] for move in _generators_of_all_permutations(5)]
    matrix = [[_label((i, j)) for j in range(5)] for i in range(4)]
    yield _traversal("4 x 5 matrices of rank two", list(map(_label, cells)), _minors(matrix, 3), moves)
    cells = list(combinations_with_replacement(range(5), 2))
    moves = [[_label(sorted((move[i], move[j]))) for i, j in cells] for move in _generators_of_all_permutations(5)]
    matrix = [[_label(sorted((i, j))) for j in range(5)] for i in range(5)]
    yield _traversal("symmetric 5 x 5 matrices of rank three", list(map(_label, cells)), _minors(matrix, 4), moves)
    cells, pairs = list(product(range(2), repeat=4)), list(product(range(2), repeat=2))
    moves = [[_label([cell[i] for i in move]) for cell in cells] for move in _generators_of_all_permutations(4)]
    moves.append([_label((1 - first, *rest)) for first, *rest in cells])
    flattenings = [
        [[_label([(*row, *column)[i] for i in order]) for column in pairs] for row in pairs]
        for order in ((0, 1, 2, 3), (0, 2, 1, 3), (0, 2, 3, 1))
    ]
    minors = [f for matrix in flattenings for f in _minors(matrix, 3)]
    yield _traversal("2 x 2 x 2 x 2 tables of rank two", list(map(_label, cells)), minors, moves)


def _with_numbers(problem):
    """The same supports with random coefficients, beside --generic."""
    rng, (names, polynomials) = Random(0), re.sub(r"#.*", "", problem.text).split("]", 1)
    text = (
        names
        + "]"
        + re.sub(r"[\[,+]", lambda mark: f"{mark[0]} {rng.randint(2, 9999)}*", polynomials).replace("* ", "*")
    )

    def agrees(ours, output):
        theirs = json.loads(output)
        return list(map(list, getattr(ours, "vertices", None) or ours.rays)) == theirs.get(
            "vertices", theirs.get("rays")
        )

    generic = Peer("--generic", OURS, [OURS, *problem.arguments, "--generic", "--format", "json"], text, agrees)
    return Problem(f"typed, {problem.name}", problem.arguments, text, [generic], problem.slow)


def _valued_curve(first, second):
    """Two surfaces whose leading coefficients are all 1, which makes them special."""
    rng = Random(first * second)

    def surface(degree):
        terms = (
            f"t^{rng.choice([0, 0, 1, 2])}*(1 + {rng.randint(1, 9)}*t^{rng.randint(1, 3)})*x^{a}*y^{b}*z^{c}"
            for a, b, c in families.monomials(3, degree)
        )
        return " + ".join(terms)

    text = f"[x,y,z] [{surface(first)}, {surface(second)}]"
    return Problem(
        f"valued, a special space curve of degree {first * second}", ["trci", "input", "--valuation", "t"], text, []
    )


def problems():
    yield grassmannian(3, 6)
    yield from _low_rank()
    yield grassmannian(3, 7)._replace(slow=True)
    for problem in (*families.problems(), *walks.problems()):
        if problem.name.startswith(("implicitize", "trci")) and "7 of 3" not in problem.name:
            yield _with_numbers(problem)
    yield from (_valued_curve(*degrees) for degrees in ((2, 2), (2, 3), (3, 3), (2, 5)))
    tables = (EXAMPLES / "binary-tables.txt").read_text()
    yield Problem(
        "hadamard, the factor model", ["hadamard", "input", "input", "--show", "orbits"], tables, [], slow=True
    )
