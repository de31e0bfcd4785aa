"""Going up the degrees while a basis of the whole ideal is tried beside it, and knowing when to stop."""

from functools import reduce
from math import inf
from typing import NamedTuple

from trim_adapters import flint_polynomials

from ..._compiled.library import start_job
from ..._core import costs
from ..._core.errors import LimitError, Unlucky, counted, readable_seconds
from ..._core.work import Resumable, Work, completed
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..groebner.slices import Cut
from ..groebner.witness import Witness
from ..routes.contract import no_hypersurface
from ..routes.planner import forced_route, with_retries
from ..routes.solver import equation_table
from ..systems.maps import Jacobian, RationalMap
from ..systems.polynomials import Polynomial, in_printed_order, total_degree
from ..systems.projection import Projection, graph_of
from .blocks import Block
from .by_degree import Search, all_vanish, seconds_for
from .headway import Headway
from .toric import is_toric, toric_ideal
from .whole import WholeIdeal, by_elimination

_QUIET_DEGREES = 2  # with no bound, the search ends after this many degrees without a new generator


class Generators(NamedTuple):
    polynomials: list[Polynomial]
    complete_through: int
    is_complete: bool


def _curve_degree(g: RationalMap, parameter: int) -> int:
    """At least the degree of the curve that one parameter sweeps out: that of the map over a common denominator."""

    def degree(f: Polynomial) -> int:
        return max((key[parameter] for key in f), default=0)

    common = reduce(flint_polynomials.lcm, (below for _, below in g.quotients))
    return degree(common) + max(0, *(degree(top) - degree(below) for top, below in g.quotients))


class _Ideal:
    def __init__(self, variety: RationalMap | Projection, modulus: int | None, last: int | None, run: Run) -> None:
        self._curve_degree: int | None = None
        self.map_codimension: int | None = None  # if the Jacobian gives it
        if isinstance(typed := variety, RationalMap):
            variety, n = typed.modulo(modulus) if modulus else typed, len(typed.quotients)
            jacobian = Jacobian(variety, modulus)
            if jacobian.gives_the_dimension() or Jacobian(typed, modulus).gives_the_dimension():
                self.map_codimension = n - jacobian.rank
            if jacobian.rank == 1 and self.map_codimension:
                self._curve_degree = _curve_degree(variety, *jacobian.enough_parameters(range(n)))
        self._variety, self._modulus, self._last, self._run = variety, modulus, last, run
        self._system = graph_of(variety) if isinstance(variety, RationalMap) else variety
        self._cut = Resumable(Witness(self._system, modulus, 0, counts_points=True).cut())
        self._is_tiny = False  # whether the elimination is done before any compiled loop would load
        self._whole = Resumable(self._whole_ideal())

    def _whole_ideal(self) -> Work[WholeIdeal | None]:
        g = self._variety if isinstance(self._variety, RationalMap) else None
        if forced_route() == "degrees":
            return None
        elimination = Resumable(by_elimination(self._system, self._modulus, is_graph=bool(g)))
        has_markov_basis = g and self.map_codimension and is_toric(g) and not self._last and forced_route() != "basis"
        try:
            while not elimination.is_done and elimination.spent < costs.TINY_BASIS:
                yield elimination.step()
            self._is_tiny = elimination.is_done
            if g and has_markov_basis and not self._is_tiny:
                whole = yield from toric_ideal(g, self._modulus, self._run)
            else:
                whole = yield from elimination.finish()
        except LimitError:
            return None
        if g and whole.generators and not all_vanish(whole.generators, g, self._modulus):
            raise Unlucky
        return whole

    def _try_whole(self, budget: float) -> WholeIdeal | None:
        with self._run.progress("trying a basis of the whole ideal"):
            return self._whole.go_on(inf if forced_route() == "basis" else budget)

    def _bound(self, found: list[Polynomial]) -> int | None:
        """On the degrees of the generators, given those of degree 1."""
        if self.map_codimension == 1 and found:
            return total_degree(found[0])
        if self._curve_degree:  # Gruson, Lazarsfeld and Peskine, in the curve's own span
            return max(1, self._curve_degree + 2 - self._system.n_kept + sum(total_degree(f) == 1 for f in found))
        return None

    def _system_cut(self) -> Cut:
        with self._run.progress("cutting the system with random linear spaces"):
            cut = completed(self._cut.finish())
        if cut.codimension is None:
            raise no_hypersurface(None, self._system.n_kept)
        return cut

    def _has_gone_quiet(self, headway: Headway) -> bool:
        if not headway.found or headway.degree < max(map(total_degree, headway.found)) + _QUIET_DEGREES:
            return False
        if isinstance(self._variety, RationalMap):
            return len(headway.found) >= (self.map_codimension or self._system.n_kept)
        return len(headway.found) >= (self._system_cut().codimension or 0)

    def _next_blocks(self, search: Search, has_bound: bool) -> list[Block] | None:
        """None, with a note, if they cannot fit, or would take long and nobody asked for them."""
        limit = inf if self._last else costs.DEGREE_WITH_A_BOUND if has_bound else costs.DEGREE_WITHOUT_A_BOUND
        try:
            blocks = search.next_blocks() if search.listing_seconds() <= limit else None
        except LimitError as error:
            self._reason_to_stop = f"{error}. The lower degrees are given"
            return None
        if blocks is None or sum(map(seconds_for, blocks)) > limit:
            degree = search.headway.degree + 1
            self._reason_to_stop = f"degree {degree} would take long; ask for it with `--max-degree {degree}`"
            return None
        return blocks

    def _by_degree(self, search: Search) -> Generators:
        """Each degree gives the whole basis work in proportion to its own. This ends early if that is done."""
        headway = search.headway
        headway.basis_budget = max(headway.basis_budget, self._whole.spent)
        while True:
            bound = self._bound(headway.found) if headway.degree else None
            if bound and headway.degree >= bound:
                return Generators(headway.found, headway.degree, True)
            is_far_enough = headway.degree >= self._last if self._last else not bound and self._has_gone_quiet(headway)
            blocks = None if is_far_enough else self._next_blocks(search, bool(bound))
            if blocks is None:
                return Generators(headway.found, headway.degree, False)
            seconds = search.listing_seconds() + sum(map(seconds_for, blocks))
            self._run.reporter.outlook = (
                f"So far there are {counted(len(headway.found), 'generator')}; degree {headway.degree + 1} takes about "
                f"{readable_seconds(seconds)}, and no estimate exists for later ones"
            )
            if not headway.n_blocks:
                headway.basis_budget += seconds * costs.BASIS_SHARE_WITH_A_LAST_DEGREE if self._last else seconds
                if self._try_whole(headway.basis_budget):
                    return Generators(headway.found, headway.degree, False)
            search.solve(blocks)
            detail(
                f"degree {headway.degree}: {counted(len(blocks), 'block')}; "
                f"{counted(len(headway.found), 'generator')} so far"
            )

    def _searched(self, checkpoint: Checkpoint) -> Generators:
        self._reason_to_stop = ""
        if not self._try_whole(costs.BASIS_AT_FIRST / (4 if self._last else 1)):
            is_system = isinstance(self._variety, Projection)
            if is_system and not self._cut.go_on(costs.BASIS_AT_FIRST):
                self._try_whole(costs.BASIS_FOR_A_PROOF)
            if is_system and not self._whole.result and self._system_cut().codimension == 0:
                return Generators([], 0, True)
        if not self._whole.result:
            search = Search(self._variety, self._system, self._modulus, self._run, checkpoint)
            result = self._by_degree(search)
            spent = max(search.headway.basis_budget, self._whole.spent)
            if result.is_complete or not self._try_whole(0 if self._last else spent + costs.BASIS_FOR_A_PROOF):
                if self._reason_to_stop:
                    note(self._reason_to_stop)
                detail("route: linear systems, one degree at a time")
                return result
        whole = self._whole.result
        assert whole
        detail("route: a basis of the whole ideal, which also proves the list complete")
        if whole.generators and not whole.bound:
            raise no_hypersurface(None, self._system.n_kept)
        return Generators(whole.generators, self._degree_to_report(whole), True)

    def _degree_to_report(self, whole: WholeIdeal) -> int:
        """A complete list is complete through every degree. It is never given a lower one than the search by degrees
        would reach, unless the basis is so small that no release has needed that search."""
        bound = self._bound(whole.generators)
        if self._is_tiny or not whole.generators:
            return min(whole.bound, bound or whole.bound)
        return bound or max(whole.bound, max(map(total_degree, whole.generators)) + _QUIET_DEGREES)

    def generators(self, checkpoint: Checkpoint) -> Generators:
        found, through, is_complete = self._searched(checkpoint)
        if (
            isinstance(self._variety, Projection)
            and (cut := self._cut.go_on(costs.BASIS_AT_FIRST / 4))
            and not cut.is_reduced
        ):
            note("the system is not reduced: its elimination ideal, given here, has the right zeros but is not radical")
        found = sorted(found, key=lambda f: in_printed_order(f)[0], reverse=True)
        found.sort(key=total_degree)
        if self._last is None:
            return Generators(found, through, is_complete)
        wanted = [f for f in found if total_degree(f) <= self._last]
        through = self._last if is_complete else min(through, self._last)
        return Generators(wanted, through, is_complete and len(wanted) == len(found))


def minimal_generators(
    variety: RationalMap | Projection, modulus: int | None, last: int | None, run: Run, checkpoint: Checkpoint
) -> Generators:
    """Through the degree ``last``; or, if that is None, as far as is sensible."""
    start_job()
    run.reporter.outlook = "No estimate of the size exists yet"
    ideal = _Ideal(variety, modulus, last, run)
    if ideal.map_codimension == 0:
        return Generators([], last or 0, True)
    if ideal.map_codimension == 1 and last is None:
        f = equation_table(variety, modulus, run, checkpoint)
        return Generators([f.as_dict()], f.degree, True)
    return with_retries(
        lambda k: (_Ideal(variety, modulus, last, run) if k else ideal).generators(checkpoint), checkpoint
    )
