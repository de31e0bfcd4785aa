"""Imports run one way, and only the adapters touch an engine."""

import ast

from helpers import ROOT

FLOW = "_core _jobs _text _supports _symmetry _cycles _oracles _polytopes "
FLOW += "_systems _rewriting _evaluators _sparse _dense _equations _ideals _formats _pictures _api _cli"
ENGINES = {
    "cdd",
    "PyNormaliz",
    "PyNormaliz_cpp",
    "flint",
    "phcpy",
    "pexpect",
    "scipy",
    "subprocess",
    "igraph",
    "highspy",
}


def imports(path):
    """Pairs of the number of leading dots and the first name."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from ((0, alias.name.split(".")[0]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.level, node.module.split(".")[0]


def test_each_folder_imports_only_earlier_ones():
    order = FLOW.split()
    for path in (ROOT / "trim_bridge").glob("*/*.py"):
        earlier = order[: order.index(path.parent.name)]
        assert {name for dots, name in imports(path) if dots == 2} <= set(earlier), path
        assert not {name for dots, name in imports(path) if dots == 0} & ENGINES, path


def test_the_adapters_know_nothing_of_the_pipeline():
    for path in (ROOT / "adapters" / "trim_adapters").glob("*.py"):
        assert (0, "trim_bridge") not in imports(path), path
