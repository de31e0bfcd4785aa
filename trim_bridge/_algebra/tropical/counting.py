"""The dimension and the degree of an image, where each solution counts with its multiplicity."""

from collections import Counter

from trim_adapters.flint_fields import Field

from ..._core.errors import LimitError
from ..._core.vectors import Rows, plus, unit
from ..._core.work import completed
from ..arithmetic.primes import random_prime
from ..groebner.bases import is_finite
from ..groebner.slices import WORD_CUTS, Slice
from ..systems.projection import Projection

_MOST_SOLUTIONS = 10**6


def _n_standard_monomials(leads: Rows, width: int) -> int:
    """Those that no lead divides. They must be finitely many."""
    count, level = 0, {(0,) * width}
    while level := {key for key in level if not any(all(map(int.__ge__, key, lead)) for lead in leads)}:
        count += len(level)
        if count > _MOST_SOLUTIONS:
            raise LimitError(f"the number of solutions is past the limit of {_MOST_SOLUTIONS:,}")
        level = {plus(key, unit(i, width)) for key in level for i in range(width)}
    return count


def n_solutions_over_a_slice(system: Projection, dim: int) -> int | None:
    """Where the kept variables lie in a random affine space of this dimension. None if they are infinitely many.

    It is the first count that WORD_CUTS slices share, each modulo a fresh prime.
    """
    seen: Counter[int | None] = Counter()
    while True:
        cut = Slice(system, dim, Field(random_prime()))
        basis = completed(cut.basis())
        count = _n_standard_monomials(basis.leads(), cut.width) if is_finite(basis, cut.width) else None
        seen[count] += 1
        if seen[count] == WORD_CUTS:
            return count


def dimension_and_length(system: Projection) -> tuple[int, int]:
    """For a system that keeps all its variables. One with no solution gives (-1, 0)."""
    for codimension in range(system.n_kept + 1):
        if count := n_solutions_over_a_slice(system, codimension):
            return system.n_kept - codimension, count
    return -1, 0
