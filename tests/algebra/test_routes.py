"""Every route against the others, compiled and plain; and `degree` against Singular."""

import logging
import time
from functools import partial
from random import Random

import flint
import pytest

import trim_bridge as tb
from helpers import EXAMPLES, run, seeds, singular, sparse_polynomial
from trim_bridge._algebra.routes import primes_in_turn
from trim_bridge._core import costs

COEFFICIENTS = (-3, -1, 1, 2, 5, 10**9 + 7)


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except tb.InputError as error:
        return str(error)


def random_system(rng, gone, kept, surplus=1):
    names = [*gone, *kept]
    equations = [sparse_polynomial(rng, names, 4, 2, COEFFICIENTS) + f" + {x}^2" for x in names[: len(gone) + surplus]]
    return equations, f"[{','.join(names)}] [{', '.join(equations)}]"


@pytest.mark.parametrize("seed", seeds(24))
def test_all_routes_agree_on_systems(seed, either_path, force):
    rng = Random(seed)
    gone, kept = ["t", "u"][: 1 + seed % 2], ["x", "y", "z"][: 1 + seed % 3]
    equations, text = random_system(rng, gone, kept)
    text = text.removesuffix("]") + rng.choice(["]", ", t != 0]", ", t + x != 1]"])
    modulus, found = rng.choice([None, None, 7, 32003, 2**31 - 1]), set()
    has_a_resultant = len(gone) == 1 and all("t" in f for f in equations)
    for route in ("", "replay", "basis", *["resultant"] * has_a_resultant):
        force(route)
        found.add(outcome(tb.implicit_equation, text, keep=kept, modulus=modulus))
    assert len(found) == 1


@pytest.mark.parametrize("seed", seeds(12))
def test_all_routes_agree_on_maps_and_the_answer_is_proved(seed, either_path, force):
    rng = Random(seed)
    names = ["s", "t"][: 1 + seed % 2]
    below = rng.choice(["1", "(t + 2)"])
    tops = [f"{sparse_polynomial(rng, names, 3, 2, COEFFICIENTS)} + {x}^{k}" for k, x in enumerate([*names, "t"], 1)]
    text, found = f"[{','.join(names)}] [{', '.join(f'({top})/{below}' for top in tops)}]", set()
    for route in ("linear-system", "replay", "basis", *["resultant"] * (len(names) == 1)):
        force(route)
        found.add(outcome(tb.implicit_equation, text, modulus=[None, 32003, 2**40 + 15][seed % 3], certify=True))
    assert len(found) == 1


@pytest.mark.parametrize("p", [32003, 2**31 - 1, 2**50 - 27])
@pytest.mark.parametrize(
    "text",
    [
        "x = (t^3 + 5)/(t^2 + 7), y = (t^4 - 3t)/(t^2 + t + 1)",
        "x = (s^2 + t)/(s + 3), y = t^2 - 7s, z = s*t + 1/t",
        "x = s*t, y = s*u + 1, z = t*u + s, w = s^2 + t^2 + u^2",
    ],
)
def test_a_modulus_without_roots_of_unity_needs_no_detour(text, p, either_path, force, monkeypatch, caplog):
    over_q = tb.implicit_equation(text)
    force("replay")
    monkeypatch.setattr(primes_in_turn, "seconds_on_lines", lambda *_: 0)
    with caplog.at_level(logging.DEBUG, "trim_bridge"):
        found = tb.implicit_equation(text, modulus=p)
    scale = pow(over_q.terms[0][1], -1, p)
    assert found.terms == tuple((key, c * scale % p) for key, c in over_q.terms if c % p)
    assert f"replay modulo {p}" in caplog.text and (p == 32003 or "through Q" not in caplog.text)


def test_one_name_kept_takes_lanes_of_primes(either_path, force):
    """The numbers ±√a ± √b have this polynomial."""
    force("replay")
    a, b = 10**200 + 1, 3**300 + 2
    found = tb.implicit_equation(f"u^2 = {a}, v^2 = {b}, x^1 - u*v*w = 0, w*u*v = u + v", keep="x")
    assert found.terms == (((4,), 1), ((2,), -2 * (a + b)), ((0,), (a - b) ** 2))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^100 = t, y^100 = t + 1", "x^100 - y^100 + 1"),
        ("t^70 = x, t^71 = y", "x^71 - y^70"),
        ("x*t^2 + t + y = 0, x*t^3 + 1 = 0", "x*y^3 + x^2 + 3*x*y - 1"),  # the resultant has the extra factor x
        ("x*t = t^3, y*t = t^2, t != 0", "y^2 - x"),
    ],
)
def test_easy_problems(text, expected):
    assert str(tb.implicit_equation(text, keep="x,y")) == expected


def test_the_route_does_not_depend_on_the_clock_or_the_workers(monkeypatch, caplog):
    def routes(speed, jobs):
        with monkeypatch.context() as patch, caplog.at_level(logging.DEBUG, "trim_bridge"):
            for name in ("monotonic", "perf_counter", "process_time", "time"):
                patch.setattr(time, name, partial(lambda clock: speed * clock(), getattr(time, name)))
            caplog.clear()
            tb.implicit_equation(EXAMPLES / "linkage.txt", jobs=jobs)
        return [line for line in caplog.messages if "route:" in line]

    assert routes(1e-6, 1) == routes(1, 2) == routes(1e4, 1) != []


def test_a_line_that_announces_a_huge_step_does_not_keep_the_planner_looking(monkeypatch):
    monkeypatch.setattr(costs, "predicted_polytope", lambda *_: 1e9)
    assert len(tb.implicit_equation(EXAMPLES / "heron-4.txt").terms) == 131


def singular_degree(equations, gone, kept, p):
    """Of the radical of the elimination ideal."""
    script = f'LIB "primdec.lib"; ring r = {p}, ({",".join(gone + kept)}), dp; ideal I = {",".join(equations)};'
    script += f"I = eliminate(I, {'*'.join(gone)});" * bool(gone)
    script += f"ring s = {p}, ({','.join(kept)}), dp; ideal J = std(radical(imap(r, I))); dim(J); mult(J);"
    dim, degree = map(int, singular(script).split()[-2:])
    return tb.Degree(dim, degree if dim >= 0 else 0)


@pytest.mark.parametrize("seed", seeds(18))
def test_the_degree_of_a_system_against_singular(seed, either_path):
    rng = Random(seed)
    gone, kept, p = ["t"][: seed % 2], ["x", "y", "z"][: 2 + seed % 3 // 2], rng.choice([0, 32003])
    equations, _ = random_system(rng, gone, kept, rng.randint(1, 2))
    equations[0] = rng.choice([equations[0], f"({equations[0]})^2", f"({equations[0]})*(x - y)"])
    text = f"[{','.join(gone + kept)}] [{', '.join(equations)}]"
    assert tb.image_degree(text, keep=kept, modulus=p or None) == singular_degree(equations, gone, kept, p)


@pytest.mark.parametrize("seed", seeds(18))
def test_the_degree_of_a_map_against_singular(seed, either_path):
    rng = Random(seed)
    gone, kept = ["s", "t"][: 1 + seed % 2], ["x", "y", "z", "w"][: 2 + seed % 3]
    tops = [sparse_polynomial(rng, gone, 3, 4 - len(gone)) for _ in kept]
    expected = singular_degree([f"{y} - {top}" for y, top in zip(kept, tops)], gone, kept, 0)
    assert tb.image_degree(f"[{','.join(gone)}] [{', '.join(tops)}]") == expected


def test_the_degree_command():
    text = "x^2 + y^2 = 4, x*y = 1"
    assert run("degree", "-", stdin=text).stdout == "DIM\n0\n\nDEGREE\n4\n"
    assert tb.loads(run("degree", "-", "--format", "json", stdin=text).stdout) == tb.Degree(0, 4)
    assert tb.image_degree("y = x^2, y = 0", keep="x,y") == tb.Degree(0, 1)
    assert tb.image_degree("x*y = 1, x = 0", keep="x,y") == tb.Degree(-1, 0)


@pytest.mark.parametrize(("short_job", "worth_starting_again", "n_starts"), [(1, 2, 1), (0, 0, 1), (0, 2, 2)])
def test_a_job_in_many_variables_starts_along_its_first_axis(
    short_job, worth_starting_again, n_starts, force, monkeypatch, caplog
):
    """It is short, or goes on after the looking, or starts again. The binary octic's discriminant has 5,247 terms."""
    force("replay")
    monkeypatch.setattr("trim_bridge._jobs.planner._SHORT_JOB", short_job)
    monkeypatch.setattr("trim_bridge._algebra.routes.by_replay._WORTH_STARTING_AGAIN", worth_starting_again)
    with caplog.at_level("DEBUG", "trim_bridge"):
        f, point = tb.discriminant([[k] for k in range(9)]), [3, -1, 4, 1, -5, 9, 2, -6, 5]
    assert len(f.terms) == 5247 and abs(f(*point)) == abs(flint.fmpz_poly(point).discriminant())
    assert caplog.text.count("route: replay") == n_starts
