"""Imports run one way, and only the adapters and the compiled loops touch an engine."""

import ast

import networkx as nx
import pytest

from helpers import ROOT

GEOMETRY = ["supports", "symmetry", "cycles", "oracles", "polytopes"]
ALGEBRA = ["arithmetic", "systems", "results", "groebner", "evaluators", "interpolation", "routes"]
ALGEBRA += ["ideals", "problems", "solutions", "tropical"]
FLOW = ["_core", "_jobs", "_text", "_compiled", *(f"_geometry.{name}" for name in GEOMETRY)]
FLOW += [*(f"_algebra.{name}" for name in ALGEBRA), "_tropical", "_formats", "_pictures", "_api", "_cli"]
ENGINES = {"cdd", "PyNormaliz", "PyNormaliz_cpp", "flint", "phcpy", "pexpect", "scipy", "subprocess", "igraph"}
SOURCES = sorted(path.relative_to(ROOT) for path in (ROOT / "trim_bridge").glob("*/**/*.py"))


def imports(path):
    """The full name of each module that the file imports from."""
    for node in ast.walk(ast.parse((ROOT / path).read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield ".".join([*path.parts[: -node.level], *filter(None, [node.module])])


def rank(module):
    """The place in FLOW of the folder that holds the module; None for anything else."""
    return next((k for k, folder in enumerate(FLOW) if f"{module}.".startswith(f"trim_bridge.{folder}.")), None)


def test_each_folder_imports_only_earlier_ones():
    for path in SOURCES:
        ranks = [k for k in map(rank, imports(path)) if k is not None]
        assert not ranks or max(ranks) <= rank(".".join(path.parent.parts)), path


def test_no_circle_of_imports():
    """Imports that serve only annotations never run, and do not count."""
    graph = nx.DiGraph()
    for path in SOURCES:
        tree = ast.parse((ROOT / path).read_text())
        tree.body = [node for node in tree.body if not ast.unparse(node).startswith("if TYPE_CHECKING:")]
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = ".".join([*path.parts[: -node.level], *filter(None, [node.module])])
                targets = [module, *(f"{module}.{alias.name}" for alias in node.names)]
                graph.add_edges_from((".".join(path.with_suffix("").parts), target) for target in targets)
    assert graph.number_of_edges() > len(SOURCES)
    assert next(nx.simple_cycles(graph), None) is None


def test_geometry_never_imports_algebra():
    geometry = [path for path in SOURCES if path.parts[1] == "_geometry"]
    assert geometry and not [path for path in geometry if any("_algebra" in name for name in imports(path))]


def test_engines_and_the_compiler_are_imported_in_their_own_folders():
    for path in SOURCES:
        packages = {name.split(".")[0] for name in imports(path)}
        assert not packages & ENGINES, path
        assert path.parts[1] == "_compiled" or not packages & {"numba", "llvmlite"}, path


@pytest.mark.parametrize("path", sorted((ROOT / "adapters" / "trim_adapters").glob("*.py")), ids=lambda path: path.name)
def test_the_adapters_know_nothing_of_the_pipeline(path):
    assert not any(name.startswith("trim_bridge") for name in imports(path.relative_to(ROOT)))
