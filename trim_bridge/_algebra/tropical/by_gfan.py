"""The tropical variety of an ideal, by Gfan. Its answer counts only if it is balanced and has the ideal's degree."""

from collections.abc import Sequence
from contextlib import suppress

from trim_adapters import flint_matrices as linear
from trim_adapters import gfan
from trim_adapters.contracts import require

from ..._core.errors import EngineError, InputError
from ..._core.vectors import Rows, Vector, total
from ..._geometry.cycles.checks import unbalanced_ridge
from ..._geometry.cycles.cycle import Cycle
from ..._geometry.cycles.degree import degree_of
from ..._geometry.supports.normal_fan import modulo
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..._text.sections import sections
from ..._text.source import Source
from ..systems.polynomials import Polynomial, homogenized

GFAN_SECONDS = 3600.0


def _homogenized(generators: Sequence[Polynomial]) -> list[Polynomial]:
    """The new variable comes first."""
    return [{(key[-1], *key[:-1]): c for key, c in homogenized(f).items()} for f in generators]


class _GfanFan:
    """As Gfan prints it: in the max convention, for the homogenized ideal."""

    def __init__(self, text: str, n: int) -> None:
        try:
            found = {} if text.lstrip().startswith(gfan.EMPTY_FAN) else sections(Source("Gfan's output", text))
            names = ("RAYS", "LINEALITY_SPACE", "MAXIMAL_CONES", "MULTIPLICITIES")
            rows = {name: [line.integers() for line in found.get(name, [])] for name in names}
        except InputError as error:
            raise EngineError(str(error)) from None
        self._n, self.rays, self._lines = n, rows["RAYS"], rows["LINEALITY_SPACE"]
        self.cones = rows["MAXIMAL_CONES"]
        self.weights = [weight for row in rows["MULTIPLICITIES"] for weight in row]

    def dim_of(self, cone: Vector) -> int:
        return linear.rank([*self._lines, *(self.rays[i] for i in cone)]) - 1

    def cycle(self) -> Cycle:
        """In the min convention, without the homogenizing variable."""
        if not self.cones:
            return Cycle(self._n, -1, (), [])
        rays, lines = ([tuple(v[0] - x for x in v[1:]) for v in own] for own in (self.rays, self._lines))
        lineality = tuple(linear.saturation(lines, self._n))
        rays = modulo(rays, lineality)
        cones = [(tuple(sorted(rays[i] for i in cone)), weight) for cone, weight in zip(self.cones, self.weights)]
        return Cycle(self._n, max(map(self.dim_of, self.cones)), lineality, cones)


def by_traversal(generators: Sequence[Polynomial], n: int, run: Run, symmetries: Rows = ()) -> Cycle:
    """From cone to neighbouring cone. That finds the whole variety of a prime ideal, and perhaps a part of another."""
    require(gfan)
    run.uses("gfan", "traversing a tropical variety")
    with run.progress("waiting for Gfan's traversal"):
        group = [(0, *(i + 1 for i in order)) for order in symmetries]
        return _GfanFan(gfan.traversal(_homogenized(generators), run.time_limit or GFAN_SECONDS, group), n).cycle()


def by_brute_force(generators: Sequence[Polynomial], n: int, run: Run) -> Cycle:
    """Each cone of the Gröbner fan is tested. The largest ones of the tropical variety are kept."""
    require(gfan)
    run.uses("gfan", "testing each cone of a Gröbner fan")
    ideal, seconds = _homogenized(generators), run.time_limit or GFAN_SECONDS
    with run.progress("waiting for Gfan's Gröbner fan"):
        fan = _GfanFan(gfan.brute_force(ideal, seconds), n)
        dim = max(map(fan.dim_of, fan.cones), default=-1)
        fan.cones = [cone for cone in fan.cones if fan.dim_of(cone) == dim]
        inner_points = (total((fan.rays[i] for i in cone), n + 1) for cone in fan.cones)
        fan.weights = [gfan.multiplicity(ideal, point, seconds) for point in inner_points]
    return fan.cycle()


def _is_whole(cycle: Cycle, dim: int, degree: int | None, run: Run) -> bool:
    """A balanced part of the true cycle that has the whole degree is all of it."""
    return cycle.dim == dim and not unbalanced_ridge(cycle, run) and (degree is None or degree_of(cycle, run) == degree)


def tropical_variety(
    generators: Sequence[Polynomial], n: int, dim: int, degree: int | None, run: Run, symmetries: Rows = ()
) -> Cycle:
    """The generators must homogenize to the ideal of a projective closure, which has this dimension and degree.

    A prime ideal needs no degree: its tropical variety is connected through ridges, so the traversal is whole.
    """
    require(gfan)
    with suppress(gfan.Aborted):  # as it may on an ideal that is not prime
        if _is_whole(cycle := by_traversal(generators, n, run, symmetries), dim, degree, run):
            return cycle
    detail("the traversal did not find the whole variety")
    if not _is_whole(cycle := by_brute_force(generators, n, run), dim, degree, run):
        raise EngineError("Gfan's fan is not a balanced one with the dimension and degree of the variety")
    return cycle
