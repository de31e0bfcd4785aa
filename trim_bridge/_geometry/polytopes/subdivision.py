"""The regular subdivision that heights give to points: the shadows of the lower faces of the lifted points."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._core.display import Drawable
from ..._core.errors import InputError, counted
from ..._core.lanes import zero_masks
from ..._core.pickling import PicklesAsText
from ..._core.vectors import Number, Point, cleared, members, unit
from ..._jobs.run import Run
from ..supports.hulls import cone_facets


@dataclass(frozen=True, repr=False)
class Subdivision(Drawable, PicklesAsText):
    """Each of the sorted ``cells`` has the numbers of all points that lie on one lower facet, counted from 0.

    >>> import trim_bridge
    >>> trim_bridge.regular_subdivision([[0], [1], [2]], [0, -1, 0])
    <Subdivision of 3 points in R^1: 2 cells>
    """

    points: tuple[Point, ...]
    heights: tuple[Number, ...]
    cells: tuple[tuple[int, ...], ...]
    variables: tuple[str, ...] | None = field(default=None, compare=False)

    @property
    def ambient_dim(self) -> int:
        return len(self.points[0])

    def __repr__(self) -> str:
        sizes = counted(len(self.points), "point"), counted(len(self.cells), "cell")
        return f"<Subdivision of {sizes[0]} in R^{self.ambient_dim}: {sizes[1]}>"


def subdivision_of(points: Sequence[Point], heights: Sequence[Number], run: Run) -> Subdivision:
    if len(heights) != len(points):
        raise InputError(f"expected {counted(len(points), 'height')}, one for each point; found {len(heights)}")
    lifted, _ = cleared([(1, *point, height) for point, height in zip(points, heights)])
    upwards = unit(len(lifted[0]) - 1, len(lifted[0]))
    lower_facets = [facet for facet in cone_facets([*lifted, upwards], run) if facet[-1] > 0]
    cells = sorted(tuple(members(mask)) for mask in zero_masks(lower_facets, lifted))
    return Subdivision(tuple(points), tuple(heights), tuple(cells))
