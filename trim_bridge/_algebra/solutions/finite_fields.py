"""The solutions in a prime field, one coordinate after another."""

from collections.abc import Iterator, Sequence
from math import comb

from trim_adapters.flint_fields import Field

from ..._core.errors import LimitError
from ..._core.vectors import Vector, restrict
from ..._core.work import completed
from ..._jobs.progress import Advance
from ..groebner.bases import groebner_basis, n_solutions
from ..groebner.multiplication import eliminant_coefficients
from ..systems.polynomials import Polynomial


def rational_points(
    equations: Sequence[Polynomial], width: int, n_kept: int, field: Field, advance: Advance
) -> Iterator[tuple[Vector, int]]:
    """The values of the last variables, the very last one first, and the multiplicity of all solutions over them.

    There must be finitely many. Each root keeps its whole power of the least polynomial, so multiplicities stay.
    """
    basis = completed(groebner_basis(equations, width, field))
    if basis.is_trivial:
        return
    if not n_kept:
        advance(1)
        yield (), n_solutions(basis, width) or 1
        return
    if (least := completed(eliminant_coefficients(basis))) is None:
        raise LimitError("this system has more solutions than the limit that fits in memory")
    rotation = [width - 1, *range(width - 1)]
    rotated = [{restrict(key, rotation): c for key, c in f.items()} for f in basis.polynomials()]
    for root, order in field.roots(least):
        power = {(e, *[0] * (width - 1)): comb(order, e) * pow(-root, order - e, field.p) for e in range(order + 1)}
        own = [{key: c % field.p for key, c in power.items() if c % field.p}, *rotated]
        for others, multiplicity in rational_points(own, width, n_kept - 1, field, advance):
            yield (root, *others), multiplicity
