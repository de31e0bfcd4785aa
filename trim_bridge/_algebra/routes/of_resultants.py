"""The sparse resultant with some coefficients replaced by numbers."""

from collections.abc import Sequence
from contextlib import suppress
from math import prod

from trim_adapters.flint_rings import Ring

from ..._core.errors import InputError
from ..._core.vectors import Number, Rows, cleared, corner_of, plus
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..systems.constructions import resultant_map, specialized_resultant
from ..systems.polynomials import Polynomial, without_monomial_factor
from .contract import NoHypersurface
from .solver import equation_table


def with_numbers(
    supports: Sequence[Rows],
    numbers: Sequence[Number | None],
    generic: Sequence[Sequence[Number]],
    ring: Ring,
    run: Run,
) -> Polynomial:
    """The resultant as a polynomial in the coefficients whose number is None.

    ``generic`` has its vertices for generic numbers.

    Elimination gives a factor of it. If that factor fills a translate of the generic polytope, only a monomial
    is missing. Otherwise the numbers are special, and they are put into the whole resultant.
    """
    vertices, _ = cleared(generic)
    with suppress(NoHypersurface):
        f = equation_table(specialized_resultant(supports, numbers), run, run.checkpoint()).as_dict()
        f = {plus(key, corner_of(vertices)): c for key, c in without_monomial_factor(f).items()}
        f = ring.reduced(f)
        divides_by_zero = ring.modulus and any(c and c.denominator % ring.modulus == 0 for c in numbers)
        if f.keys() >= set(vertices) and not divides_by_zero:
            return ring.normalized(f)
    detail("these numbers are special, so they are put into the whole resultant")
    sums: dict[tuple[int, ...], Number] = {}
    for key, c in equation_table(resultant_map(supports), run, Checkpoint()).as_dict().items():
        symbolic = tuple(e for e, number in zip(key, numbers) if number is None)
        sums[symbolic] = sums.get(symbolic, 0) + c * prod(x**e for e, x in zip(key, numbers) if x is not None)
    (coefficients,), _ = cleared([list(sums.values())])
    if not (f := ring.reduced({key: c for key, c in zip(sums, coefficients) if c})):
        raise InputError("with the numbers typed, the resultant is zero for all values of the symbolic terms")
    return ring.normalized(f)
