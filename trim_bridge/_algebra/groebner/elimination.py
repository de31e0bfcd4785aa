"""The elimination ideal of a system modulo a prime."""

from trim_adapters.flint_fields import Field

from ..._core.work import Work, first_result
from ..._jobs.run import Run
from ..systems.polynomials import Polynomial
from ..systems.projection import Projection
from .bases import GroebnerBasis, groebner_basis, without_variables


def eliminating_weights(system: Projection) -> list[list[int]]:
    return [[0] * system.n_kept + [1] * (system.width - system.n_kept)]


def _natural_degrees(system: Projection) -> list[int]:
    """A kept variable counts as much as the unknowns that it is equal to. That makes a graph nearly homogeneous."""
    n, degrees = system.n_kept, [1] * system.width
    for f in system.equations:
        kept = {i for key in f for i in range(n) if key[i]}
        if len(kept) == 1:
            (i,) = kept
            kept_degree = max(sum(key) for key in f if key[i])
            degrees[i] = max(degrees[i], 1 + max(map(sum, f)) - kept_degree)
    return degrees


class Elimination:
    """Two ways to choose critical pairs run by turns, since either can be far quicker. Later primes use the winner."""

    def __init__(self, system: Projection, run: Run) -> None:
        self._system, self._run = system, run
        self._sugars = [_natural_degrees(system), None]

    def _basis(self, field: Field, sugar: list[int] | None) -> Work[GroebnerBasis]:
        system = self._system
        basis = yield from groebner_basis(
            system.equations, system.width, field, self._run, eliminating_weights(system), sugar=sugar
        )
        self._sugars = [sugar]
        return basis

    def basis(self, field: Field) -> Work[list[Polynomial]]:
        """The reduced one, by degree and then in reverse lexicographic order. Each polynomial has its lead first."""
        basis = yield from first_result([self._basis(field, sugar) for sugar in self._sugars])
        assert basis
        return without_variables(basis, self._system.n_kept)
