"""The dimension and the degree of an image, where each solution counts with its multiplicity."""

from collections import Counter

from trim_adapters.flint_fields import Field

from ..._core.work import completed
from ..._jobs.run import Run
from ..arithmetic.primes import random_prime
from ..groebner.bases import n_solutions
from ..groebner.slices import Slice
from ..groebner.witness import WORD_CUTS
from ..systems.projection import Projection


def n_solutions_over_a_slice(system: Projection, dim: int, run: Run) -> int | None:
    """The number of solutions where the kept variables lie in a random affine space of this dimension.

    None if they are infinitely many.

    It is the first count that WORD_CUTS slices share, each modulo a fresh prime.
    """
    seen: Counter[int | None] = Counter()
    system = system.with_short_conditions() if dim < system.n_kept else system
    while True:
        cut = Slice(system, dim, Field(random_prime()))
        basis = completed(cut.basis(run))
        count = n_solutions(basis, cut.width)
        seen[count] += 1
        if seen[count] == WORD_CUTS:
            return count


def dimension_and_length(system: Projection, run: Run) -> tuple[int, int]:
    """The dimension and the degree of the zeros, for a system that keeps all its variables.

    One with no solution gives (-1, 0).
    """
    for codimension in range(system.n_kept + 1):
        if count := n_solutions_over_a_slice(system, codimension, run):
            return system.n_kept - codimension, count
    return -1, 0
