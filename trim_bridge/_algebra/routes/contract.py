"""What every route to an equation is given. Each has a function ``offer``, which looks at it for the planner."""

from collections.abc import Callable
from typing import NamedTuple

from trim_adapters.flint_rings import RATIONALS, Ring

from ..._core.errors import InputError
from ..._core.work import Work
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.run import Run
from ..._jobs.shelf import Shelf
from ..arithmetic.tables import Table
from ..groebner.slices import Cut
from ..groebner.witness import Witness
from ..systems.maps import RationalMap, vanishes
from ..systems.projection import Projection


class NoHypersurface(InputError):
    """``codimension`` is that of the image, or None if it is empty."""

    def __init__(self, message: str, codimension: int | None = None) -> None:
        super().__init__(message)
        self.codimension = codimension


def no_hypersurface(codimension: int | None, n: int) -> NoHypersurface:
    if codimension is None:
        return NoHypersurface("the system has no solution, so its projection is empty")
    place = f"the image is not a hypersurface: it has dimension {n - codimension} in {n}-space"
    if codimension == 0:
        return NoHypersurface(f"{place}, so it is dense, and there is no relation among the variables kept", 0)
    return NoHypersurface(f"{place}, so codimension {codimension}; `ideal` gives its equations", codimension)


# Gives the likely number of terms of the equation, or None. It may take a second, so only a long job calls it.
Prediction = Callable[[], int | None]


def no_prediction() -> None:
    return None


class Task(NamedTuple):
    """With a ``map``, the system is its graph. The image is then a hypersurface whose equation holds every coordinate.

    ``attempt`` counts from 0. A later attempt must make other random choices.
    """

    system: Projection
    map: RationalMap | None
    witness: Witness
    run: Run
    checkpoint: Checkpoint
    attempt: int = 0
    predict_terms: Prediction = no_prediction

    @property
    def ring(self) -> Ring:
        return self.system.ring

    def over_rationals(self) -> "Task":
        """For the same integer coefficients, without a modulus."""
        system = self.system.over(RATIONALS)
        witness = Witness(system, self.run, shelf=Shelf(self.checkpoint))
        return self._replace(system=system, map=self.map and self.map.over(RATIONALS), witness=witness)

    def line(self) -> Work[Cut]:
        """A random line through the image. This refuses an image that is no hypersurface."""
        cut = yield from self.witness.cut()
        if cut.codimension != 1:
            raise no_hypersurface(cut.codimension, self.system.n_kept)
        return cut

    def accepts(self, f: Table) -> bool:
        """The final check, which is independent of every route."""
        with self.run.progress("checking the equation"):
            return vanishes(f, self.map) if self.map else self.witness.agrees_with(f)
