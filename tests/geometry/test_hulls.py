"""Large hulls: Qhull's guess, its exact proof, and what is read off the faces. Normaliz is the reference."""

import logging
from itertools import product
from random import Random

import pytest

import trim_bridge as tb
from helpers import seeds, supports
from trim_adapters import normaliz, qhull
from trim_bridge._core.vectors import dot
from trim_bridge._geometry.polytopes import incidence, measures, reconstruction
from trim_bridge._geometry.polytopes.certificate import closed_lattice, supporting_hyperplanes
from trim_bridge._geometry.polytopes.hypersurface import tropical_hypersurface

CUBE = list(product((0, 1), repeat=3))
FOURFOLD = supports(Random(2), 4, 3, 4, -5, 5, least=4)


def random_polytope(rng, dim):
    while (polytope := tb.Polytope(supports(rng, 1, dim, 3 * dim + 4, 0, rng.choice([1, 2, 9]))[0])).dim < dim:
        pass
    return polytope


@pytest.mark.parametrize("bits", [5, 26, 40, 200, 600])
def test_incidences_that_floats_cannot_tell_apart(bits, monkeypatch):
    """Each form is 0 at one point, and -1, 0 or 1 at its neighbour, whatever the size of the entries."""
    monkeypatch.setattr(incidence, "_IN_LANES", 0)
    rng = Random(bits)
    x, y = rng.getrandbits(bits), rng.getrandbits(bits)
    points = [(1, x, y), (1, x + 1, y + 1), (1, x, y - 1)]
    forms = []
    for step in (-1, 0, 1) * 20:
        a = rng.getrandbits(bits) + 2
        forms.append((-a * x - (step - a) * y, a, step - a))
    assert [dot(form, points[1]) for form in forms[:3]] == [-1, 0, 1]
    assert incidence.Incidence(points).zeros(forms) == [None, [0, 1], [0]] * 20


def test_wrong_guesses_at_facets_are_dropped():
    sides = [[[p for p in CUBE if p[j] == x]] for j in range(3) for x in (0, 1)]
    through_the_centre, an_edge = [[CUBE[0], CUBE[1], CUBE[6]]], [[CUBE[0], CUBE[1]]]
    cutting_a_corner, two_merged = [[CUBE[1], CUBE[2], CUBE[4]]], sides.pop() + sides.pop(0)
    found = supporting_hyperplanes(CUBE, [*sides, through_the_centre, an_edge, cutting_a_corner, two_merged])
    assert sorted(found) == list(tb.Polytope(CUBE).facets)


@pytest.mark.parametrize("seed", seeds(24))
def test_the_face_lattice_and_its_proof(seed, monkeypatch):
    monkeypatch.setattr("trim_bridge._geometry.supports.faces._ALL_PAIRS", seed % 4 * 5)
    dim = seed % 6 + 1
    polytope = random_polytope(Random(seed), dim)
    vertices, facets = polytope.vertices, polytope._on_facets
    faces = closed_lattice(facets, len(vertices), dim)
    assert list(faces.f_vector) == normaliz.f_vector([(1, *v) for v in vertices], polytope.facets)
    assert measures.volume_from_faces(vertices, faces) == normaliz.volume(vertices)
    assert sorted(faces.faces(dim - 1)) == sorted(facets)
    for k in range(min(len(facets), 8)):
        assert closed_lattice(facets[:k] + facets[k + 1 :], len(vertices), dim) is None
    assert closed_lattice(facets, len(vertices) + 1, dim) is None
    assert closed_lattice([], len(vertices), dim) is None
    for smaller in range(dim - 1):
        assert closed_lattice([*facets, faces.faces(smaller)[0]], len(vertices), dim) is None


@pytest.mark.parametrize("seed", seeds(12))
def test_a_hypersurface_from_known_facets_is_that_of_trci(seed):
    rng = Random(seed)
    (points,) = supports(rng, 1, seed % 4 + 1, 9, -3, 3)
    points = [(*p, 2 * p[0] + 4 * p[-1]) for p in points] if seed % 3 else points
    assert tropical_hypersurface(tb.Polytope(points)) == tb.tropical_intersection([points])


@pytest.fixture(scope="module")
def exact():
    return tb.implicitize(FOURFOLD, hull="normaliz")


@pytest.mark.parametrize("bad_guesses", [0, 1, 2])
def test_large_hulls_are_the_same_with_and_without_qhull(bad_guesses, exact, caplog, monkeypatch):
    """A guess that lacks a facet is made again from all vertices, and after that Normaliz takes over."""
    monkeypatch.setattr(reconstruction, "_GUESS_FROM", {4: 50})
    monkeypatch.setattr(incidence, "_IN_LANES", 0)
    spoiled = iter([1] * bad_guesses)
    monkeypatch.setattr(
        reconstruction,
        "supporting_hyperplanes",
        lambda *arguments: dict(list(supporting_hyperplanes(*arguments).items())[next(spoiled, 0) :]),
    )
    with caplog.at_level(logging.DEBUG, "trim_bridge"):
        guessed = tb.implicitize(FOURFOLD)
    assert "qhull" in caplog.text and caplog.text.count("could not be proved") == bad_guesses
    assert (guessed.vertices, guessed.facets, guessed.f_vector) == (exact.vertices, exact.facets, exact.f_vector)
    assert guessed.normalized_volume == normaliz.volume(exact.vertices)
    assert tropical_hypersurface(guessed) == tropical_hypersurface(exact)


def test_the_last_rounds_take_the_hull_of_a_few_vertices_only(exact, monkeypatch):
    monkeypatch.setattr(reconstruction, "_GUESS_FROM", {4: 50})
    sizes, guess = [], qhull.Guess
    monkeypatch.setattr(qhull, "Guess", lambda points: sizes.append(len(points)) or guess(points))
    assert tb.implicitize(FOURFOLD) == exact and sizes[-1] < len(exact.vertices) / 3
