"""How to put each problem to another program, and how to tell that its answer agrees with ours."""

import ast
import json
import os
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial
from pathlib import Path
from typing import NamedTuple

import trim_bridge
from trim_adapters.flint_rings import Ring
from trim_bridge._api.inputs import system_of
from trim_bridge._api.problem_inputs import Request, typed_problems
from trim_bridge._geometry.symmetry.finding import Symmetries


class Peer(NamedTuple):
    """``agrees`` takes our result and the peer's output. It is None for a mere yardstick."""

    name: str
    program: str
    command: list[str]
    stdin: str
    agrees: Callable | None


def _vectors(rows):
    return "{" + ",".join(f"({','.join(map(str, row))})" for row in rows) + "}"


def _section(text, name):
    return [line.split("#")[0].split() for line in text.split(f"\n{name}\n")[1].split("\n\n")[0].splitlines()]


def _same_normal_fan(polytope, text):
    """The same number of vertices and, in full dimension, the same facet normals."""
    if int(_section(text, "F_VECTOR")[0][-1]) != len(polytope.vertices):
        return False
    rays = {tuple(map(int, ray)) for ray in _section(text, "RAYS")}
    return polytope.dim < polytope.ambient_dim or rays == {facet[1:] for facet in polytope.facets}


def gfan_resultant(supports, symbolic=None):
    command = ["gfan", "_resultantfan", "--vectorinput", "--projection", "--nocones"]
    stdin = "{" + ",".join(map(_vectors, supports)) + "}"
    if symbolic:
        terms = range(sum(map(len, supports)))
        command.append("--special")
        stdin += _vectors([[int(k not in symbolic) for k in terms]])[1:-1] + _vectors([[0 for _ in terms]])[1:-1]
    return Peer("Gfan projection", "gfan", command, stdin, _same_normal_fan)


def gfan_implicitization(text):
    supports = [[(0,) * len(s[0]), *s] for s in system_of(text).supports()]
    return gfan_resultant(supports, [sum(map(len, supports[:i])) for i in range(len(supports))])


def _ring(text):
    return "Q" + text.split("]")[0] + "]{" + text.split("[")[2].replace("]", "}")


def gfan_intersection(text):
    def agrees(fan, output):
        return all(trim_bridge.compare_with_gfan(text, fan=own) for own in (output, json.dumps(vars(fan))))

    return Peer("Gfan stable", "gfan", ["gfan", "_tropicalintersection", "--stable"], _ring(text), agrees)


def gfan_mixed_volume(text, *flags):
    command = ["gfan", "_mixedvolume", *flags]
    return Peer(" ".join(["Gfan", *flags]), "gfan", command, _ring(text), lambda ours, output: ours == int(output))


def phc_mixed_volume(text):
    polynomials = text.split("[")[2].strip("]\n").split(",")
    script = r"printf '4\n0\nn\nn\n' | phc -m input report >/dev/null && grep 'common mixed volume' report"
    stdin = f"{len(polynomials)}\n" + ";\n".join(polynomials) + ";\n"
    return Peer("phc -m", "phc", ["sh", "-c", script], stdin, lambda ours, output: ours == int(output.split()[-1]))


def gfan_secondary(points):
    stdin = _vectors((1, *p) for p in points)
    return Peer("Gfan", "gfan", ["gfan", "_secondaryfan", "--nocones"], stdin, _same_normal_fan)


def topcom_secondary(points):
    """It only counts the regular triangulations, which is less than we are asked for."""
    program, stdin = "topcom-points2ntriangs", str([[*p, 1] for p in points])
    return Peer("TOPCOM", program, [program, "--regular"], stdin, lambda ours, out: len(ours.vertices) == int(out))


def _polymake(script, scale):
    def agrees(polytope, output):
        rows = sorted(tuple(map(Fraction, line.split())) for line in output.splitlines())
        return [tuple(x / scale for x in row[-polytope.ambient_dim :]) for row in rows] == list(polytope.vertices)

    command = ["sh", str(Path(__file__).with_name("polymake.sh"))]
    return Peer("polymake", "polymake", command, script, agrees)


def polymake_secondary(points):
    rows = [[1, *p] for p in points]
    return _polymake(f"print secondary_polytope(new Polytope(VERTICES=>{rows}, LINEALITY_SPACE=>[]))->VERTICES;", 1)


def polymake_fiber(points, pi):
    rows, matrix = [[1, *p] for p in points], [[1] + [0] * len(pi), *([0, *column] for column in zip(*pi))]
    fiber = f"fiber_polytope(new PointConfiguration(POINTS=>{rows}), new Matrix({matrix}))"
    script = f"my $p = new Polytope(POINTS=>{fiber}->POINTS->minor(All, ~[1])); print $p->VERTICES;"
    return _polymake(script, factorial(len(pi) + 1))


def singular_equation(text, modulus, by_std):
    """Hilbert-driven elimination of a polynomial map: each new variable weighs its polynomial's degree.

    ``by_std`` hands the Hilbert series and the weights to std, in an elimination order, rather than to eliminate.
    """
    system = system_of(text)
    parameters, degrees = list(system.variables), [max(map(sum, support)) for support in system.supports()]
    names = [f"y{i + 1}" for i in range(len(degrees))]
    weights = ",".join(map(str, [1] * len(parameters) + degrees + [1]))
    graph = ",".join(f"{y}-({f})" for y, f in zip(names, text.split("[")[2].strip("]\n").split(",")))
    field = f"{modulus or 0}, ({','.join(parameters + names)},h)"
    step = f"ideal J = eliminate(I, {'*'.join(parameters)}, H);"
    if by_std:
        step = f"ring s = {field}, (a({','.join('1' for _ in parameters)}), wp(W)); ideal J = std(imap(r, I), H, W);"
    script = f"""ring r = {field}, wp({weights}); intvec W = {weights};
    ideal I = homog(ideal({graph}), h); intvec H = hilb(std(I), 1, W);
    {step} poly f = subst(J[1], h, 1);
    while (f != 0) {{ print("((" + string(leadexp(f)) + "), '" + string(leadcoef(f)) + "')"); f = f - lead(f); }}
    quit;"""

    def agrees(equation, output):
        terms = map(ast.literal_eval, re.findall(r"(?m)^\(\(.*", output))
        theirs = {exponents[len(parameters) : -1]: int(c) for exponents, c in terms}
        return bool(theirs) and Ring(modulus).normalized(theirs) == dict(equation.terms)

    return Peer("Singular std" if by_std else "Singular eliminate", "Singular", ["Singular", "-q"], script, agrees)


def import_numpy():
    return Peer("import numpy", sys.executable, [sys.executable, "-c", "import numpy"], "", None)


def singular_by_names(text, route):
    """For any map. ``route`` is "eliminate", or for a plane curve "resultant"."""
    problem = typed_problems(text, Request()).single()
    g, n = problem.variety, len(problem.names)
    parameters = [f"t{j}" for j in range(g.n_parameters)]

    def written(f):
        return (
            "("
            + "+".join(f"({c})" + "".join(f"*{t}^{e}" for t, e in zip(parameters, key) if e) for key, c in f.items())
            + ")"
        )

    graph = [f"y{i}*{written(below)}-{written(top)}" for i, (top, below) in enumerate(g.quotients)]
    poles = sorted({written(below) for _, below in g.quotients if any(map(any, below))})
    script = f"ring r = 0, (w,{','.join(parameters)},{','.join(f'y{i}' for i in range(n))}), dp;"
    if route == "resultant":
        script += f"poly f = resultant({','.join(graph)}, t0);"
    else:
        ideal = ",".join(graph + [f"w*{'*'.join(poles)}-1"] * bool(poles))
        script += f"poly f = eliminate(ideal({ideal}), w*{'*'.join(parameters)})[1];"
    return Peer(f"Singular {route}", "Singular", ["Singular", "-q"], script + "size(f); quit;", same_number_of_terms)


def same_number_of_terms(equation, output):
    return output.split()[-1:] == [str(len(equation.terms))]


def macaulay2(kind, supports):
    """``kind`` is "resultant" or "discriminant". The package Resultants is only for all monomials up to a degree."""
    d, count = len(supports[0][0]), sum(map(len, supports))
    numbers, degree = iter(range(2 * count)), max(map(sum, supports[0]))

    def polynomials(homogeneous):
        points = ([(*p, degree - sum(p)) if homogeneous else p for p in support] for support in supports)
        return [
            "+".join(f"c_{next(numbers) % count}" + "".join(f"*x_{i}^{e}" for i, e in enumerate(p)) for p in s)
            for s in points
        ]

    ring = f"R = QQ[c_0..c_{count - 1}][x_0..x_%d];"
    scripts = {"SparseResultants": ring % (d - 1) + f"print size sparse{kind.title()}({', '.join(polynomials(False))})"}
    if len(supports[0]) == comb(degree + d, d):
        forms = ", ".join(polynomials(True))
        scripts["Resultants"] = ring % d + f"print size {kind}({'{' + forms + '}' if kind == 'resultant' else forms})"
    return [
        Peer(
            f"Macaulay2 {name}",
            "M2",
            ["M2", "--script", "input"],
            f'needsPackage "{name}"; {script}\n',
            same_number_of_terms,
        )
        for name, script in scripts.items()
    ]


def singular_ideal(text, degree):
    """The elimination ideal of a homogeneous map, cut off at a degree. It counts the generators."""
    system = system_of(text)
    own, names = sum(next(iter(system.entries[0].numerator))), [f"y{i}" for i in range(len(system.entries))]
    graph = ",".join(f"{y}-({f})" for y, f in zip(names, text.split("[")[2].strip("]\n").split(",")))
    ones, weights = ["1"] * len(system.variables), [str(own)] * len(names)
    script = (
        f"ring r = 0, ({','.join([*system.variables, *names])}), (a({','.join(ones)}), wp({','.join(ones + weights)}));"
    )
    script += f'LIB "elim.lib"; degBound = {own * degree}; size(nselect(std(ideal({graph})), 1..{len(ones)})); quit;'
    return Peer(
        "Singular std",
        "Singular",
        ["Singular", "-q"],
        script,
        lambda ours, out: out.split()[-1] == str(len(ours.generators)),
    )


def topcom_orbits(points):
    """It is given generators of the symmetries, and counts the orbits of regular triangulations."""
    generators = [list(g) for g in Symmetries([(1, *p) for p in points]).group.generators]
    command = ["topcom-points2ntriangs", "--regular", "--affinesymmetries", "--isometricsymmetries", "--usegkz"]
    stdin = f"{[[*p, 1] for p in points]}\n{generators}"
    return Peer("TOPCOM with symmetries", command[0], command, stdin, lambda ours, out: len(ours.orbits) == int(out))


def earlier_release(arguments, text):
    """The command that the variable TRIM_BRIDGE_RELEASE names, if that is set: another installation of trim-bridge."""
    if not (program := os.environ.get("TRIM_BRIDGE_RELEASE")):
        return []
    command = [program, *arguments, "--format", "json"]
    return [Peer("release", program, command, text, lambda ours, out: ours == trim_bridge.loads(out))]
