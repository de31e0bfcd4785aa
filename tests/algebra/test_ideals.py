"""Minimal generators, against Singular and known ideals."""

import logging
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import trim_bridge as tb
from helpers import EXAMPLES, run, seeds, singular, sparse_polynomial
from trim_bridge._algebra.ideals import by_degree
from trim_bridge._core import costs
from trim_bridge._jobs import workers


def degrees(ideal):
    return Counter(f.degree for f in ideal.generators)


@pytest.mark.parametrize("route", ["", "degrees"])
@pytest.mark.parametrize("seed", seeds(30))
def test_random_curves_surfaces_and_toric_varieties_against_singular(seed, route, force):
    force(route if seed % 3 < 2 else "")  # a toric ideal may have generators of very high degree
    rng = Random(seed)
    parameters, n, terms, degree = [(["t"], 3, 3, 5), (["s", "t"], 4, 2, 2), (["s", "t", "u"], 5, 1, 3)][seed % 3]
    names, p = [f"y{i + 1}" for i in range(n)], rng.choice([0, 0, 2, 32003])
    below = rng.choice(["1", "1", "(t+1)"]) if terms > 1 else "1"
    tops = [sparse_polynomial(rng, parameters, terms, degree, (-1, 1, 3)) for _ in names]
    graph = [f"{below}*{y} - {top}" for y, top in zip(names, tops)]
    if seed % 4:
        text, options = f"[{','.join(parameters)}] [{', '.join(f'{top}/{below}' for top in tops)}]", {}
    else:
        text, options = f"[{','.join(parameters + names)}] [{', '.join(graph)}, {below} != 0]", {"keep": names}
    ours = tb.implicit_ideal(text, modulus=p or None, **options)
    script = f"ring r = {p}, (w,{','.join(parameters + names)},h), (dp({len(parameters) + 1}),dp({n + 1}));"
    script += f"ideal J = nselect(slimgb(ideal({','.join(graph)}, w*{below}-1)), 1..{len(parameters) + 1});"
    script += f"J = homog(std(J), h); ideal I = homog(ideal({','.join(map(str, ours.generators)) or 0}), h);"
    script += "size(reduce(I, std(J))); size(reduce(J, std(I))); size(minbase(J));"
    assert singular(script).split() == ["0", "0", str(len(ours.generators))]


def test_strassens_27_quartics():
    ideal = tb.implicit_ideal(EXAMPLES / "secant-variety.txt", max_degree=4, modulus=32003)
    assert degrees(ideal) == {4: 27} and (ideal.complete_through, ideal.is_complete) == (4, False)


def test_how_far_the_list_is_complete(force):
    quartic = "[t] [t, t^3, t^4]"
    assert tb.dumps(tb.implicit_ideal(quartic, max_degree=2)).startswith("# 1 generator, complete through degree 2")
    force("degrees")
    curve = tb.implicit_ideal(quartic)
    assert degrees(curve) == {2: 1, 3: 3} and curve.is_complete
    veronese = tb.implicit_ideal("[s,t] [s, t, s^2, s*t, t^2]")
    assert degrees(veronese) == {2: 6} and (veronese.complete_through, veronese.is_complete) == (4, False)
    assert tb.implicit_ideal("[s,t] [s, t]").generators == ()
    assert list(map(str, tb.implicit_ideal("[t] [0, 1/2]").generators)) == ["y1", "2*y2 - 1"]


def test_a_degree_that_cannot_fit_leaves_the_lower_ones(monkeypatch, caplog, force):
    force("degrees")
    monkeypatch.setattr(by_degree, "available_bytes", lambda: costs.linear_system_bytes(12))
    with caplog.at_level(logging.INFO, "trim_bridge"):
        ideal = tb.implicit_ideal("[t] [t + 1, t^3 + t, t^4 + 2]", max_degree=5)
    assert ideal.complete_through == 2 and degrees(ideal) == {2: 1}
    assert "degree 3 is refused: it has 20 monomials" in caplog.text


def test_systems_with_several_components_or_none(caplog):
    """A line and a point off it, in the plane."""
    assert list(map(str, tb.implicit_ideal("x*(x - 1) = 0, x*y = 0", keep="x,y").generators)) == ["x^2 - x", "x*y"]
    with pytest.raises(tb.InputError, match="no solution"):
        tb.implicit_ideal("x*t = 1, x = 0", eliminate="t")
    with caplog.at_level(logging.INFO, "trim_bridge"):
        tb.implicit_ideal("y = x^2, y = 0", keep="x,y")
    assert "not reduced" in caplog.text


def test_workers_checkpoints_and_stored_files(monkeypatch, tmp_path, force, caplog):
    force("degrees")
    text = "x = t + 10^30, y = t^3/7, z = t^4 + t"
    ideal = tb.implicit_ideal(text)
    for format in ("text", "json"):
        assert tb.loads(run("ideal", "-", "--format", format, stdin=text).stdout) == ideal
    tb.implicit_ideal(text, max_degree=2, checkpoint=tmp_path)
    with caplog.at_level(logging.DEBUG, "trim_bridge"):
        assert tb.implicit_ideal(text, checkpoint=tmp_path) == ideal
    assert "degree 3:" in caplog.text and "degree 2:" not in caplog.text
    monkeypatch.setattr(workers, "POOL_SECONDS", 0)
    toric = "[s,t] [s, t, s^2*t, s*t^3]"
    with ThreadPoolExecutor(2) as threads:
        assert (
            tb.implicit_ideal(toric, jobs=2) == tb.implicit_ideal(toric, executor=threads) == tb.implicit_ideal(toric)
        )
