"""Tropical varieties for typed coefficients with a valuation. A valuation's name is the first variable of the input."""

from collections.abc import Sequence

from trim_adapters.flint_rings import RATIONALS

from ..._core.errors import InputError
from ..._core.vectors import unit
from ..._geometry.cycles.complexes import at_height_one
from ..._geometry.cycles.cycle import Cycle
from ..._geometry.cycles.intersection import complete_intersection
from ..._geometry.cycles.pushforward import whole_space
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..._text.algebra import Laurent, Quotient, as_integer_quotient
from ..arithmetic.primes import fresh
from ..routes.solver import equation_table
from ..systems.maps import Jacobian, RationalMap
from ..systems.polynomials import Polynomial
from ..systems.projection import projection_of
from .counting import dimension_and_length
from .genericity import is_generic
from .linear_spaces import linear_rows, linear_space
from .valuations import Valuation
from .varieties import Image, by_ideal, hypersurface_image, linear_image, of_map


def beyond_a_prime() -> InputError:
    return InputError(
        "with a prime, --typed takes hypersurfaces, linear spaces, and systems whose leading coefficients "
        "are generic modulo that prime; this is none of them. Without --typed, only the orders count"
    )


def _with_name_as_variable(polynomials: Sequence[Laurent], n: int, run: Run) -> Cycle:
    """Components that lie over single values of the name are no part of the variety, and must not hide it."""
    width = n + 1
    equations = [as_integer_quotient(Quotient(f), width)[0] for f in polynomials]
    equations = [RATIONALS.without_content(f, [0]) for f in equations]
    nonzero: list[Polynomial] = [{(1,) * width: 1}]
    system = projection_of(equations, nonzero, width, width)
    with run.progress("finding the dimension and the degree"):
        if (dim := dimension_and_length(system.with_generic([0]), run)[0] + 1) == 0:
            return Cycle(width, -1, (), [], is_complex=True)
        while (found := dimension_and_length(system, run))[0] > dim:
            planes = [
                {unit(i, width + 1)[1:]: fresh.getrandbits(50) for i in range(width + 1)} for _ in range(found[0])
            ]
            points = projection_of([*equations, *planes], nonzero, 1, width)
            values = equation_table(points, run.alone(), run.alone().checkpoint()).as_dict()
            nonzero.append({(e, *[0] * n): c for (e,), c in values.items()})
            system = projection_of(equations, nonzero, width, width)
    if dim > 1 and len(polynomials) > width - dim:
        note(f"the largest components have dimension {dim - 1}; any smaller ones are left out")
    if dim == n:
        return at_height_one(complete_intersection([list(RATIONALS.gcd(equations))], run), run)
    return at_height_one(by_ideal(system, [], *found, run), run)


def of_valued_system(polynomials: Sequence[Laurent], n: int, valuation: Valuation, run: Run) -> tuple[Cycle, bool]:
    """The complex, and whether it is the generic one, which is dual to the mixed subdivision."""
    leading = list(map(valuation.leading, polynomials))
    rows = linear_rows(polynomials, n, valuation) if len(leading) > 1 else None
    if rows is not None:
        return linear_space(rows, n, valuation, run), False
    if len(leading) == 1 or (len(leading) <= n and is_generic(leading, run, has_orders=True, prime=valuation.prime)):
        detail("route: the orders decide, whatever the leading coefficients are")
        return at_height_one(complete_intersection([list(f) for f in leading], run), run), True
    if valuation.prime:
        raise beyond_a_prime()
    return _with_name_as_variable(polynomials, n, run), False


def of_valued_map(g: RationalMap, valuation: Valuation, run: Run) -> Image:
    """A complex; or a fan or a polytope whose first coordinate is the height."""
    n, d = len(g.quotients), g.n_parameters
    if image := linear_image(g, valuation, run):
        return image
    if valuation.prime is None:
        return of_map(RationalMap([({unit(0, d): 1}, {(0,) * d: 1}), *g.quotients], d), run)
    if (rank := Jacobian(g).rank) < n - 1:
        raise beyond_a_prime()
    if rank == n:
        return Image(whole_space(n + 1), of_map(g, run).map_degree)
    return hypersurface_image(g, valuation.prime, run)
