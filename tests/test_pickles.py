"""Pickles of every release open, and today's hold only the stored form."""

import copy
import json
import pickle
import pickletools

import pytest

import trim_bridge as tb
from helpers import ROOT

SAMPLES = sorted((ROOT / "tests" / "stored" / "pickles").glob("*.pickle"))
MAKERS = {
    "polytope": lambda: tb.implicitize("[t] [t^2 + 1, t^4 + t^2 + 1]"),
    "fan": lambda: tb.tropical_intersection("[x,y,z] [x*y + z + 1, x*z + y + 1]"),
    "secondary": lambda: tb.secondary_polytope([[0], [1], [3]]),
    "discriminant": lambda: tb.discriminant_polytope([[0], [1], [2], [3]]),
    "equation": lambda: tb.implicit_equation("[t] [t^2, t^3]"),
    "ideal": lambda: tb.implicit_ideal("[t] [t, t^2, t^3]"),
    "equations": lambda: tb.output_equations("x' = -k*x + u(t), y = x"),
    "degree": lambda: tb.image_degree("[t] [t, t^2, t^3]"),
    "complex": lambda: tb.tropical_intersection("[x,y] [x + y + 1 + t*x*y]", valuation="t"),
    "solutions": lambda: tb.solve("x^2 = 2"),
}


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_released_pickles_open(path):
    """Each file holds what its release made of MAKERS, by their names."""
    stored = pickle.loads(path.read_bytes())
    assert len(stored) >= 4
    for name, result in stored.items():
        assert result == MAKERS[name]()
        assert json.loads(tb.dumps(result, "json")).items() <= json.loads(tb.dumps(MAKERS[name](), "json")).items()
    assert stored["secondary"].triangulations == MAKERS["secondary"]().triangulations


@pytest.mark.parametrize("name", MAKERS)
def test_a_pickle_names_nothing_private(name):
    data = pickle.dumps(result := MAKERS[name]())
    assert not any("trim_bridge._" in str(argument) for _, argument, _ in pickletools.genops(data))
    again = pickle.loads(data)
    assert again == result == copy.deepcopy(result)
    for attribute in ("map_degree", "orbits", "triangulations", "dual"):
        assert getattr(again, attribute, None) == getattr(result, attribute, None)
