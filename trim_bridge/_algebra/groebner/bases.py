"""A reduced Gröbner basis, by whichever engine suits the size of the job."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import inf

from trim_adapters.flint_fields import Element, Field

from ..._compiled.library import loops_if_worthwhile
from ..._core.vectors import Rows, Vector
from ..._core.work import Resumable, Work
from ..arithmetic.batches import PRIME_LIMIT
from .buchberger import Basis, FieldPolynomial, Order
from .f4 import F4
from .matrices import TooHigh
from .storage import HIGHEST_EXPONENT

AnyBasis = Basis | F4

PLAIN_ALLOWANCE = 0.003  # that any basis may spend in plain Python first, since tiny ones are quicker there


def groebner_basis(
    equations: Sequence[Mapping[Vector, Element]],
    width: int,
    field: Field,
    weights: Rows = (),
    *,
    keeps_trace: bool = False,
    last_degree: float = inf,
    sugar: Sequence[int] | None = None,
) -> Work[AnyBasis]:
    """The rows of ``weights`` decide the order first, then the degree, and then the reverse lexicographic order.

    ``last_degree`` and ``sugar`` are as for ``F4.complete``.
    """
    degree = max((sum(key) for f in equations for key in f), default=0)
    basis = Basis(Order(width, weights, degree), field)
    plain = Resumable(basis.complete(equations, last_degree))
    fits = field.degree == 1 and field.p < PRIME_LIMIT and degree <= HIGHEST_EXPONENT // 2 and width > 0
    while fits and not plain.is_done:
        yield (cost := plain.step())
        if (loops := loops_if_worthwhile(cost)) and plain.spent >= PLAIN_ALLOWANCE:
            with suppress(TooHigh):
                f4 = F4(loops, width, field, weights, keeps_trace=keeps_trace)
                return (yield from f4.complete(equations, last_degree, sugar))
            break
    return (yield from plain.finish())


def is_finite(basis: AnyBasis, width: int) -> bool:
    """Whether the equations have finitely many solutions: each variable has a power among the leads."""
    leads = basis.leads()
    return all(any(sum(lead) == lead[i] for lead in leads) for i in range(width))


def as_plain(basis: AnyBasis) -> Basis:
    if isinstance(basis, Basis):
        return basis
    return Basis(Order(basis.width, basis.weights, HIGHEST_EXPONENT), basis.field).adopt(basis.polynomials())


def without_variables(basis: AnyBasis, n_kept: int) -> list[FieldPolynomial]:
    """The polynomials whose leads hold only the first variables, in those variables."""
    chosen = [k for k, lead in enumerate(basis.leads()) if not any(lead[n_kept:])]
    found = map(basis.polynomial if isinstance(basis, F4) else basis.polynomials().__getitem__, chosen)
    return [{key[:n_kept]: c for key, c in f.items()} for f in found]
