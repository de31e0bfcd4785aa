"""The arithmetic of batches against Python's integers, and sparse interpolation against the polynomials put in."""

import json
import pickle
from itertools import islice, product
from math import prod
from random import Random

import flint
import numpy as np
import pytest
import sympy

import trim_bridge as tb
from helpers import seeds
from trim_bridge._algebra.arithmetic import midpoints, packing, tables
from trim_bridge._algebra.interpolation import denominator, fourier, known_support, peeling, solver, unknown_support
from trim_bridge._algebra.interpolation.known_support import Schedule
from trim_bridge._algebra.interpolation.logarithms import has_logarithms, logarithms
from trim_bridge._algebra.interpolation.throws import Terms
from trim_bridge._algebra.results import printing
from trim_bridge._core.errors import Unlucky
from trim_bridge._jobs.shelf import Shelf

RING = fourier.Fourier(next(filter(has_logarithms, fourier.primes())))


@pytest.mark.parametrize("p", [RING.p, 2**49 + 69, 2**50 - 27])
@pytest.mark.parametrize("length", [1, 127, 128, 129, 700])
def test_sums_of_products_at_the_edge_of_their_bound(p, length):
    rng, ring, top = Random(length), fourier.Batches(p), 2**50 - 1
    rows = [[top] * length, [-top] * length, *([top - rng.getrandbits(k) for _ in range(length)] for k in range(1, 50))]
    for vector in rows[::7]:
        found = ring.apply(np.array(rows), np.array(vector))
        assert (found % p).tolist() == [sum(map(int.__mul__, row, vector)) % p for row in rows]
        assert abs(found).max() < p
    flat = np.array([c for row in rows for c in row if c % p])[::5]
    assert (ring.times(flat, flat) % p).tolist() == [c * c % p for c in flat.tolist()]
    assert (ring.times(ring.inverse(flat), flat) % p == 1).all()


def test_transforms_logarithms_and_a_vanishing_pivot():
    rng, p = Random(0), RING.p
    coefficients = [rng.randrange(p) for _ in range(175)]
    values = RING.values(np.array([coefficients]))
    roots = RING.roots_of_unity(175).tolist()
    assert (values[0] % p).tolist() == [sum(c * pow(w, k, p) for k, c in enumerate(coefficients)) % p for w in roots]
    assert (RING.coefficients(values)[0] % p).tolist() == coefficients
    assert logarithms(RING, np.array([pow(RING.generator, c, p) for c in coefficients])).tolist() == coefficients
    with pytest.raises(Unlucky):
        RING.relations(np.array([[[0, 1], [1, 0], [1, 1]]]))


def black_box(ring, f):
    def value(point):
        return sum(c * prod(pow(x, e, ring.p) for x, e in zip(point, key)) for key, c in f.items()) % ring.p

    def box(throws):
        return [[ring.coefficients(np.array([list(map(value, t.points(ring, a).T.tolist()))]))] for t, a, _ in throws]

    return box


@pytest.mark.parametrize("seed", seeds(12))
def test_terms_are_found_and_found_again(seed):
    """With exponents that need several logarithms, and exponents that all share a factor with the lengths."""
    rng = Random(seed)
    width, step = [(1, 1), (2, 35), (3, 2), (20, 1)][seed % 4]
    f = {
        tuple(step * rng.randrange(300 // width // step + 2) for _ in range(width)): rng.randint(1, 99)
        for _ in range(40)
    }
    ((terms, values),) = unknown_support.find_terms(
        RING, black_box(RING, f), [max(map(sum, f))], width, 10, rng, Shelf()
    )
    assert {tuple(key): c for key, c in zip(terms.exponents.tolist(), (values % RING.p).tolist()) if c} == f
    ring = fourier.Fourier(next(islice(fourier.primes(), 9, None)))
    known = Terms(np.zeros(len(f), dtype=int), np.array(list(f)))
    assert (Schedule(*known).coefficients(ring, black_box(ring, f), 1, rng) % ring.p).tolist() == list(f.values())
    with pytest.raises(Unlucky):
        Schedule(*known.only(np.arange(1, len(f)))).coefficients(ring, black_box(ring, f), 1, rng)


def test_arrays_that_are_worked_on_in_many_blocks(monkeypatch):
    """The discriminant of the binary octic has 5,247 terms, by PARI's poldisc. FLINT gives its value at a point."""
    for module, size in [
        (fourier, "_LONGEST_ON_FEW_LANES"),
        (fourier, "_ENTRIES_TOGETHER"),
        (solver, "_POINTS_TOGETHER"),
        (known_support, "_BLOCK"),
        (peeling, "_BLOCK"),
        (packing, "BLOCK"),
    ]:
        monkeypatch.setattr(module, size, 301)
    f, point = tb.discriminant([[k] for k in range(9)]), [3, -1, 4, 1, -5, 9, 2, -6, 5]
    assert len(f.terms) == 5247
    assert abs(f(*point)) == abs(flint.fmpz_poly(point).discriminant())


def test_an_answer_that_cannot_fit_is_refused_with_its_figures(monkeypatch):
    monkeypatch.setattr(unknown_support, "available_bytes", lambda: 10**6)
    with pytest.raises(tb.LimitError, match=r"about [\d,]+ terms or more, which need \d+ MB; the limit is .* 2 MB"):
        tb.discriminant([[k] for k in range(10)])


@pytest.mark.parametrize(("independent", "nodes"), [(6, 15), (1, 25)])
def test_a_denominator_takes_fewer_nodes_where_the_numerators_are_independent(independent, nodes):
    """Six numerators over one denominator, all of degree 12. It takes 13 nodes, and then 12 equations."""
    rng, p, asked = Random(0), RING.p, []
    below, *above = ([rng.randrange(p) for _ in range(13)] for _ in range(1 + independent))

    def at(f, x):
        return sum(c * pow(x, k, p) for k, c in enumerate(f)) % p

    def evaluate(points):
        asked.extend(xs := points[0].tolist())
        rows = [*(above * 6)[:6], below]
        return np.array([[at(f, x) * pow(at(below, x), -1, p) % p for x in xs] for f in rows])

    found = denominator.denominators(RING, evaluate, denominator.Shape([12] * 7, [0]), np.array([[3]]))
    base = int(denominator.base_point(RING, 1)[0, 0])
    assert at(found[:, 0].tolist(), 1000) * at(below, base) % p == at(below, base + 3000)
    assert len(asked) == nodes


@pytest.mark.parametrize("modulus", [None, 2**31 - 1])
def test_groups_of_polynomials_and_long_throws_change_nothing(modulus, either_path, force, monkeypatch):
    """Each size is set so low that the discriminant of degree 7 goes the way of one with millions of terms."""
    force("replay")
    points = [[k] for k in range(8)]
    expected = tb.discriminant(points, modulus=modulus)
    home = "trim_bridge._algebra.interpolation"
    for name in ("throws.GROUP_TERMS", "known_support.GROUP_TERMS", "solver._POINTS_TOGETHER", "known_support._BLOCK"):
        monkeypatch.setattr(f"{home}.{name}", 100)
    for name in ("_LONGEST_AT_ONCE", "_LONGEST_ON_FEW_LANES"):
        monkeypatch.setattr(f"{home}.fourier.{name}", 30)
    monkeypatch.setattr(f"{home}.evaluating._PIECE_ENTRIES", 500)
    assert tb.discriminant(points, modulus=modulus) == expected and len(expected.terms) == 1103
    if modulus is None:  # its coefficients need several primes
        text = "[s,t] [s^3*t + 10^9*t^2 + 1, s^2 - 10^9*t^3*s, s*t^2 + 7*s + 10^9]"
        found = tb.implicit_equation(text)
        monkeypatch.undo()
        assert found == tb.implicit_equation(text, certify=True)


@pytest.mark.parametrize("format", ["json", "text"])
def test_a_long_equation_is_used_without_its_tuples(format, monkeypatch):
    monkeypatch.setattr("trim_bridge._text.source.PIECE_LETTERS", 10**4)
    monkeypatch.setattr(packing, "BLOCK", 301)
    f, point = tb.discriminant([[k] for k in range(9)]), [-2, 1, 0, 3, 0, 0, 1, 0, 5]
    again = tb.loads(tb.dumps(f, format))
    exact = sympy.discriminant(sympy.Poly(point, sympy.Symbol("x")))
    assert abs(again(point)) == abs(exact) and again([1.0 * x for x in point]) == pytest.approx(again(point))
    assert len(again.newton_polytope.vertices) == 2**7 and again == f and hash(again) == hash(f)
    both = tb.loads(tb.dumps(tb.Equations((f, again)), format))
    assert list(both) == [f, f] and f._table.exponents.shape == (5247, 9)
    assert not any("terms" in vars(own) for own in (f, again, *both)) and again.terms == f.terms
    assert pickle.loads(pickle.dumps(f)) == tb.Equation(f.variables, f.terms)


@pytest.mark.parametrize("seed", seeds(12))
def test_packed_terms_are_the_terms(seed, monkeypatch):
    """With rows of one word and of several, and with coefficients that get longer from block to block."""
    monkeypatch.setattr(packing, "BLOCK", 7)
    rng, (width, highest) = Random(seed), [(12, 14), (40, 5), (9, 300), (3, 2**40)][seed % 4]
    keys = {tuple(rng.randint(0, highest) * (i != 2) for i in range(width)) for _ in range(60)}
    keys = sorted(keys, key=lambda key: (sum(key), key), reverse=True)
    sizes = sorted(rng.choice([3, 61, 62, 63, 64, 65, 72, 200]) for _ in keys)
    terms = [(key, rng.choice([1, -1]) * (2**bits - rng.randrange(2))) for key, bits in zip(keys, sizes)]
    parts = (tables.coefficient_array([c for _, c in terms[k : k + 7]]) for k in range(0, len(terms), 7))
    coefficients, order = packing.joined_integers(parts, len(terms)), rng.sample(range(len(terms)), len(terms))
    table = tables.Table(tables.exponent_array(keys)[order], coefficients[order]).ordered()
    assert table.coefficients.dtype.kind == "V" and list(table.terms()) == terms
    assert isinstance(table.exponents, packing.PackedRows) == (width > 3)  # three long exponents take three words
    assert table.largest_coefficient == max(abs(c) for _, c in terms)


def test_long_coefficients_are_packed_and_printed(force, monkeypatch):
    text = "[s,t] [s^3*t + 10^9*t^2 + 1, s^2 - 10^9*t^3*s, s*t^2 + 7*s + 10^9]"
    expected = tb.implicit_equation(text, certify=True)
    force("replay")
    monkeypatch.setattr(packing, "BLOCK", 20)
    found = tb.implicit_equation(text)
    assert found._table.coefficients.dtype.kind == "V" and str(found) == str(expected)
    assert found(3, 5, 7) == sum(c * 3**i * 5**j * 7**k for (i, j, k), c in expected.terms)


def test_small_degrees_in_each_variable_save_a_shift():
    """A total degree of 40 in 14 variables takes two logarithms, but no exponent is above 4."""
    rng, asked = Random(0), []
    f = {tuple(rng.randrange(5) for _ in range(14)): rng.randint(1, 99) for _ in range(50)}

    def box(requests):
        asked.append(len(requests))
        return black_box(RING, f)(requests)

    digits = peeling.digits_for(box, [40], [rng.randrange(RING.p) for _ in range(14)], 10**6)
    assert digits.bases == [max(column) + 1 for column in zip(*f)] and len(digits.groups) == 1 and asked == [14]


@pytest.mark.parametrize("format", ["text", "json"])
def test_a_long_table_prints_its_numbers_as_python_does(format, either_path):
    edges = [sign * (10**k + step) for k in range(19) for step in (-1, 0, 1) for sign in (1, -1)]
    numbers = [c for c in [*edges, 2**62 - 1, 100020003, 1] if c] * 30
    f = tb.Equation(("x",), tuple(((len(numbers) - k - 1,), c) for k, c in enumerate(numbers)))
    assert len(f.terms) > tables.LONG and f._table.coefficients.dtype == np.int64
    if format == "json":
        assert json.loads(tb.dumps(f, "json"))["terms"] == [[list(key), c] for key, c in f.terms]
        return
    written = [f"{'-' if c < 0 else '+'} {f'{abs(c)}*' * (abs(c) > 1)}x^{e}" for (e,), c in f.terms[:-2]]
    assert str(f) == " ".join(written).removeprefix("+ ") + " + 100020003*x + 1"


@pytest.mark.parametrize("first", [1, 2**70])
def test_a_long_table_prints_any_names_and_leaves_out_the_factor_one(first, either_path, monkeypatch):
    """A long first coefficient keeps the first piece from the compiled loops, but not the second."""
    monkeypatch.setattr(packing, "BLOCK", 1000)
    rng, names = Random(0), ("x", "β_1", "a_name_that_is_longer_than_two_chunks_of_bytes")
    keys = [*product(range(25), repeat=3)][::-1]
    numbers = [first, *(rng.choice([1, -1, 11, -21, 10**18]) for _ in keys[2:]), -1]
    packed = packing.joined_integers([tables.coefficient_array(numbers)], len(keys))
    table = tables.Table(np.array(keys, dtype=np.int8), packed)

    def written(key, c):
        powers = [name if e == 1 else f"{name}^{e}" for name, e in zip(names, key) if e]
        return ("- " if c < 0 else "+ ") + "*".join(powers if powers and abs(c) == 1 else [str(abs(c)), *powers])

    assert "".join(printing.text(names, table)).split() == " ".join(map(written, keys, numbers)).split()[1:]
    rows = json.loads(f"[{''.join(printing.json_rows(table, ','))}]")
    assert rows == [[list(key), c] for key, c in zip(keys, numbers)]


@pytest.mark.parametrize("hashes_collide", [False, True])
@pytest.mark.parametrize("seed", seeds(6))
def test_dropping_midpoints_keeps_the_hull(seed, hashes_collide, monkeypatch):
    monkeypatch.setattr(packing, "BLOCK", 150)
    if hashes_collide:
        monkeypatch.setattr(midpoints, "random_words", lambda count, _: np.arange(count))
    rng, step = Random(seed), [1, 5, 1000][seed % 3]
    points = {tuple(step * rng.randint(0, 4) for _ in range(4)) for _ in range(400)}
    points = [(*key, 16 * step - sum(key)) if seed % 2 else key for key in points]
    left = midpoints.without_inner_points(tables.Table.of(dict.fromkeys(points, 1)).exponents).tolist()
    assert set(tb.Polytope(points).vertices) <= set(map(tuple, left)) <= set(points)
    assert hashes_collide or len(left) < len(points) / 2


def test_few_terms_of_a_homogeneous_equation_reach_the_hull():
    """No two of its 5,247 terms differ in one exponent alone. Its polytope is a 7-cube, by Gelfand and others."""
    f = tb.discriminant([[k] for k in range(9)])
    assert 2**7 <= len(midpoints.without_inner_points(f._table.exponents)) < 300
