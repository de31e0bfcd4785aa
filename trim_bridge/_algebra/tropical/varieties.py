"""The tropical variety of a system in the torus, or of an image, by the cheapest route that its dimension allows."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from trim_adapters import flint_matrices as linear
from trim_adapters import gfan
from trim_adapters.contracts import require
from trim_adapters.flint_rings import RATIONALS

from ..._core.errors import EngineError
from ..._core.vectors import corner_of, minus, plus, unit
from ..._core.work import completed
from ..._geometry.cycles.cycle import Cycle
from ..._geometry.cycles.intersection import complete_intersection
from ..._geometry.cycles.parametrization import rational_image
from ..._geometry.cycles.pushforward import in_larger_space, whole_space
from ..._geometry.polytopes.polytope import Polytope
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..._text.algebra import Laurent
from ..arithmetic.midpoints import without_inner_points
from ..arithmetic.tables import Table
from ..groebner.witness import Witness
from ..ideals.by_degree import all_vanish
from ..ideals.whole import by_elimination
from ..routes.contract import NoHypersurface
from ..routes.solver import equation_table
from ..systems.constructions import torus_projection
from ..systems.maps import Jacobian, RationalMap
from ..systems.polynomials import Polynomial, total_degree
from ..systems.projection import Projection, graph_of, projection_of
from .binomials import Binomials
from .by_gfan import tropical_variety
from .counting import dimension_and_length, n_solutions_over_a_slice
from .curves import tropical_curve
from .genericity import is_generic
from .linear_spaces import linear_rows, linear_space
from .symmetries import symmetries_of
from .valuations import Valuation


class Image(NamedTuple):
    """A hypersurface is its Newton polytope. ``map_degree`` is None where the fibers are not finite."""

    variety: Cycle | Polytope
    map_degree: int | None


def _newton_polytope(f: Table, prime: int | None) -> Polytope:
    """With a prime, the order of each coefficient is a first coordinate."""
    if prime:
        support = list(Valuation(prime).leading(dict(f.terms())))
        corner = corner_of(support)
        f = Table.of({minus(key, corner): 1 for key in support})
    rows = without_inner_points(f.exponents)
    return Polytope((rows - rows.min(axis=0)).tolist())


def _ideal(system: Projection, run: Run, *, is_graph: bool) -> list[Polynomial]:
    require(gfan)
    with run.progress("finding the ideal"):
        return completed(by_elimination(system, run, is_graph=is_graph)).generators


def _by_solving_binomials(polynomials: Sequence[Laurent], n: int, run: Run) -> Cycle | None:
    """For binomials alone, or where they leave a small problem. Beyond curves, Gfan's cones depend on coordinates."""
    others = [f for f in polynomials if len(f) != 2]
    if len(others) == len(polynomials):
        return None
    binomials = Binomials([f for f in polynomials if len(f) == 2], n)
    if not others or not binomials.n_cosets:
        return binomials.cycle()
    if not binomials.is_one_coset or len(binomials.directions) - len(others) > 1:
        return None
    if not (restricted := [f for f in binomials.on_the_coset(others) if f]):
        return binomials.cycle()
    has_monomial = any(len(f) == 1 for f in restricted)
    if has_monomial or not (inner := of_system(restricted, len(binomials.directions), run)).cones:
        return Cycle(n, -1, (), [])
    return in_larger_space(inner, binomials.directions) if inner.dim - len(inner.lineality) <= 1 else None


def _if_generic(polynomials: Sequence[Laurent], dim: int, in_any_subdivision: bool, run: Run) -> Cycle | None:
    """Beyond curves, Gfan cuts the same cycle into more cones, and what is printed by default keeps those."""
    supports, n = [list(f) for f in polynomials], len(next(iter(polynomials[0])))
    if dim != n - len(supports) or not is_generic(polynomials, run):
        return None
    cycle = complete_intersection(supports, run)
    if dim - len(cycle.lineality) > 1 and not in_any_subdivision:
        detail("these coefficients are generic; --overlapping gives the same cycle without Gfan, in other cones")
        return None
    detail("route: the coefficients are proved to be generic")
    if dim - len(cycle.lineality) == 1 and len(cycle.cones) == 2:  # opposite rays are a line
        (rays, weight), _ = cycle.cones
        return Cycle(n, dim, tuple(linear.saturation([*rays, *cycle.lineality], n)), [((), weight)])
    return cycle


def by_ideal(system: Projection, polynomials: Sequence[Laurent], dim: int, length: int, run: Run) -> Cycle:
    """By Gfan, for a system of this dimension and degree that has the symmetries of these polynomials."""
    generators, n = _ideal(system, run, is_graph=False), system.n_kept
    return tropical_variety(generators, n, dim, length, run, symmetries_of(polynomials, n) if dim > 1 else ())


def of_system(polynomials: Sequence[Laurent], n: int, run: Run, *, in_any_subdivision: bool = False) -> Cycle:
    """Of the largest components of the zeros in the torus, each with its multiplicity."""
    system = torus_projection(polynomials, n, n, range(n))
    if len(polynomials) == 1:
        return complete_intersection([list(polynomials[0])], run)
    if (cycle := _by_solving_binomials(polynomials, n, run)) is not None:
        return cycle
    if (rows := linear_rows(polynomials, n, None)) is not None:
        return linear_space(rows, n, None, run)
    with run.progress("finding the dimension and the degree"):
        dim, length = dimension_and_length(system, run)
    if dim > 0 and len(polynomials) > n - dim:
        note(f"the largest components have dimension {dim}; any smaller ones are left out")
    if dim <= 0:
        return Cycle(n, dim, (), [((), length)] if length else [])
    if dim == n - 1:
        detail("route: the common factor of the equations")
        return complete_intersection([list(RATIONALS.gcd(system.plain_equations()))], run)
    return _if_generic(polynomials, dim, in_any_subdivision, run) or by_ideal(system, polynomials, dim, length, run)


def linear_image(g: RationalMap, valuation: Valuation | None, run: Run) -> Image | None:
    """None unless the map is linear. A valuation's name is its first parameter, and none of its coordinates."""
    n, start = len(g.quotients), int(valuation is not None and valuation.prime is None)
    if any(any(key[start:]) for _, below in g.quotients for key in below):
        return None
    graph: list[Laurent] = [
        {
            **{(*key[:start], *[0] * n, *key[start:]): c for key, c in top.items()},
            **{(*key[:start], *unit(i, n), *key[start:]): -c for key, c in below.items()},
        }
        for i, (top, below) in enumerate(g.quotients)
    ]
    if (rows := linear_rows(graph, n + g.n_parameters - start, valuation)) is None:
        return None
    cycle = linear_space(rows, n, valuation, run)
    return Image(cycle, 1 if cycle.dim - cycle.is_complex == g.n_parameters - start else None)


def hypersurface_image(g: RationalMap, prime: int | None, run: Run) -> Image:
    f = equation_table(g, run, run.checkpoint())
    return Image(_newton_polytope(f, prime), _map_degree(g, len(g.quotients) - 1, f.degree, run))


def of_map(g: RationalMap, run: Run) -> Image:
    """No coordinate may be zero."""
    n, jacobian = len(g.quotients), Jacobian(g)
    if jacobian.rank == 0:
        return Image(Cycle(n, 0, (), [((), 1)]), None)
    if g.n_parameters == 1:
        detail("route: the zeros and poles of the coordinates")
        return Image(*tropical_curve(g))
    if all(len(top) == len(below) == 1 for top, below in g.quotients):  # its coefficients do not matter
        exponents = [[minus(min(top), min(below))] for top, below in g.quotients]
        return Image(*rational_image(exponents, [], [None] * n, run))
    graph, variety, degree = graph_of(g), whole_space(n), 1
    if jacobian.rank == n - 1:
        return hypersurface_image(g, None, run)
    if jacobian.rank < n:
        if image := linear_image(g, None, run):
            return image
        generators = _ideal(graph, run, is_graph=True)
        if not all_vanish(generators, g):
            raise EngineError("the ideal of the image failed its check")
        variety = tropical_variety(
            generators, n, jacobian.rank, None, run, symmetries_of(list(map(dict, generators)), n)
        )
        if jacobian.rank == g.n_parameters:
            degree = completed(Witness(graph, run, n - jacobian.rank, counts_points=True).cut()).degree
    return Image(variety, _map_degree(g, jacobian.rank, degree, run))


def _map_degree(g: RationalMap, dim: int, image_degree: int, run: Run) -> int | None:
    count = n_solutions_over_a_slice(graph_of(g), len(g.quotients) - dim, run) if dim == g.n_parameters else None
    return count and count // image_degree


def _times_covered(system: Projection, factor: Polynomial, n_on_a_line: int, run: Run) -> int:
    """How many solutions lie over a generic point of one component of the image."""
    width = system.n_kept + system.n_unknowns
    widened = {key + (0,) * system.n_unknowns: c for key, c in factor.items()}
    others = projection_of(system.plain_equations(), [*system.conditions(), widened], system.n_kept, width)
    return (n_on_a_line - (n_solutions_over_a_slice(others, 1, run) or 0)) // total_degree(factor)


def pushed_forward(system: Projection, run: Run, prime: int | None = None) -> tuple[Polytope, int | None] | None:
    """The Newton polytope of the image's equation, with each factor as often as its component is covered.

    Also that number if it is the same for all, or 0 if the fibers are not finite. None if the image is no hypersurface.
    """
    with suppress(NoHypersurface):
        f = equation_table(system, run, run.checkpoint())
        count = n_solutions_over_a_slice(system, 1, run)
        if count is None:
            return _newton_polytope(f, prime), 0
        if count == f.degree:
            return _newton_polytope(f, prime), 1
        factors = RATIONALS.irreducible_factors(f.as_dict())
        powers = [count // f.degree]
        if len(factors) > 1:
            powers = [_times_covered(system, factor, count, run) for factor in factors]
        vertices = [(0,) * (system.n_kept + bool(prime))]
        for factor, power in zip(factors, powers):
            own = [[power * int(x) for x in vertex] for vertex in _newton_polytope(Table.of(factor), prime).vertices]
            polytope = Polytope([plus(a, b) for a in vertices for b in own])
            vertices = [tuple(map(int, vertex)) for vertex in polytope.vertices]
        return polytope, powers[0] if len(set(powers)) == 1 else None
    return None
