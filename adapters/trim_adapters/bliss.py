"""bliss, through igraph: the automorphisms of a complete graph whose edges have colours."""

from collections.abc import Sequence
from importlib.util import find_spec

from .contracts import About, EngineError, Rows, Vector

ABOUT = About("bliss", "symmetries of point configurations", "pip install igraph", "GPL-2.0+; bliss LGPL-3.0")


def installed() -> bool:
    return find_spec("igraph") is not None


def version() -> str:
    import igraph

    return f"igraph {igraph.__version__}"


def automorphisms(edge_colours: Rows, vertex_colours: Sequence[int]) -> list[Vector]:
    """Generators of the permutations that keep all colours, which are numbers from 0 up.

    bliss colours only vertices. So the graph gets one layer for each binary digit of the edges' colours.
    """
    try:
        import igraph
    except ImportError as error:
        raise EngineError(f"igraph could not be loaded ({error}). To install it: {ABOUT.install}") from None
    n, layers = len(edge_colours), max(1, max(map(max, edge_colours)).bit_length())
    edges = [(i, i + n) for i in range(n * (layers - 1))]
    for k in range(layers):
        edges += [(k * n + i, k * n + j) for i in range(n) for j in range(i) if edge_colours[i][j] >> k & 1]
    colours = [colour * layers + k for k in range(layers) for colour in vertex_colours]
    return [tuple(g[:n]) for g in igraph.Graph(n * layers, edges).automorphism_group(color=colours)]
