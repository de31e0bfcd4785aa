"""Large hulls: the proof of a list of facets, and what is read off the faces. Normaliz is the reference."""

import logging
from random import Random

import pytest

import trim_bridge as tb
from helpers import seeds, supports
from trim_adapters import normaliz
from trim_bridge._core.vectors import dot
from trim_bridge._geometry.polytopes import incidence, measures, reconstruction
from trim_bridge._geometry.polytopes.certificate import _closed_lattice as closed_lattice
from trim_bridge._geometry.polytopes.hypersurface import tropical_hypersurface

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


def test_a_walk_gives_all_that_a_hull_gives(caplog, monkeypatch):
    exact = tb.implicitize(FOURFOLD, hull="normaliz")
    monkeypatch.setattr(reconstruction, "_WALK_FROM_CONES", 0)
    monkeypatch.setattr(incidence, "_IN_LANES", 0)
    with caplog.at_level(logging.DEBUG, "trim_bridge"):
        walked = tb.implicitize(FOURFOLD)
    assert "walk by corners" in caplog.text
    assert (walked.vertices, walked.facets, walked.f_vector) == (exact.vertices, exact.facets, exact.f_vector)
    assert walked.normalized_volume == normaliz.volume(exact.vertices)
    assert tropical_hypersurface(walked) == tropical_hypersurface(exact)
