"""The outcome of a comparison with Gfan."""

from dataclasses import dataclass

from ..._core.numerals import numeral
from ..._core.pickling import PicklesAsText
from ..._core.vectors import Rows, Vector


def listed(vectors: Rows) -> str:
    return ", ".join(f"({', '.join(map(numeral, v))})" for v in vectors)


@dataclass(frozen=True)
class Difference:
    """A cone, in the min convention, on which the two multiplicities differ."""

    rays: tuple[Vector, ...]
    lineality_space: tuple[Vector, ...]
    multiplicity: int
    gfan_multiplicity: int

    def __str__(self) -> str:
        spans = [f"the {name} {listed(v)}" for name, v in (("rays", self.rays), ("lines", self.lineality_space)) if v]
        place = f"on the cone of {' and '.join(spans)}" if spans else "at the origin"
        return f"{place}, trim-bridge has multiplicity {self.multiplicity} and Gfan has {self.gfan_multiplicity}"


@dataclass(frozen=True)
class Comparison(PicklesAsText):
    """True when the two weighted cycles are equal. ``gfan_seconds`` is None where Gfan was not run."""

    first_difference: Difference | None
    seconds: float
    gfan_seconds: float | None

    @property
    def equal(self) -> bool:
        return self.first_difference is None

    def __bool__(self) -> bool:
        return self.equal
