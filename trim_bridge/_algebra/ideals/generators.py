"""Going up the degrees, and knowing when to stop."""

from collections.abc import Callable, Sequence
from functools import reduce
from math import comb
from typing import NamedTuple

from trim_adapters import flint_polynomials
from trim_adapters.flint_fields import Field

from ..._core.errors import LimitError, counted
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.machine import available_bytes, readable_bytes
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..dense.plans import at_once, bytes_for
from ..routes.of_maps import implicit_polynomial
from ..routes.of_systems import no_hypersurface, with_retries
from ..systems.eliminant import eliminant
from ..systems.groebner import by_turns, completed, groebner_basis
from ..systems.maps import Jacobian, RationalMap, composed_size, fresh_point
from ..systems.polynomials import Polynomial, Unlucky, in_printed_order, total_degree
from ..systems.projection import Projection, graph_of
from ..systems.slices import Slice, checking_field, codimension
from .blocks import Block, BlockSolver, blocks_of
from .conditions import NormalForms, eliminating_weights

_BOUND_WORK = 2 * 10**6  # about half a second for a Gröbner basis that proves a bound on the degrees
_QUIET_DEGREES = 2  # with no bound, the search ends after this many degrees without a new generator
_SECONDS_WITH_BOUND, _SECONDS_WITHOUT = 60, 10  # estimated, for one degree that nobody asked for
_HIGHEST_DEGREE = 255
_BYTES_PER_MONOMIAL, _SECONDS_PER_MONOMIAL = 200, 5e-6
_TASK_SECONDS = 0.5


class Generators(NamedTuple):
    polynomials: list[Polynomial]
    complete_through: int
    is_complete: bool


def _bound_by_elimination(system: Projection, modulus: int | None, most_work: int) -> int | None:
    """A Gröbner basis in an order that follows the degree stays one when homogenized, so its degree is a bound."""
    field, n = Field(modulus) if modulus else checking_field(system, None), system.n_kept
    for work, basis in by_turns([groebner_basis(system.equations, system.width, field, eliminating_weights(system))]):
        if basis:
            return max(
                (sum(lead) for rule in basis.rules if not any((lead := basis.order.unpack(rule.lead))[n:])), default=1
            )
        if work > most_work:
            break
    return None


def _curve_degree(g: RationalMap, parameter: int) -> int:
    """At least the degree of the curve that one parameter sweeps out: that of the map over a common denominator."""
    common = reduce(flint_polynomials.lcm, (below for _, below in g.quotients))
    tops, belows, (last,) = (
        [max((key[parameter] for key in f), default=0) for f in fs] for fs in (*zip(*g.quotients), [common])
    )
    return last + max(0, *(top - below for top, below in zip(tops, belows)))


def _seconds(block: Block) -> float:
    size = len(block.monomials)
    return 2e-4 + 3e-8 * size**2 + 5e-10 * size**2 * (size + len(block.multiples))


def _batches(blocks: Sequence[Block], seconds: float) -> list[list[Block]]:
    batches, filled = [list[Block]()], 0.0
    for block in blocks:
        if (filled := filled + _seconds(block)) > seconds and batches[-1]:
            batches.append([])
            filled = _seconds(block)
        batches[-1].append(block)
    return batches


class _Search:
    def __init__(self, variety: RationalMap | Projection, modulus: int | None, run: Run) -> None:
        self.variety, self.modulus, self.run = variety, modulus, run
        self.system = graph_of(variety) if isinstance(variety, RationalMap) else variety
        self.n, self.gradings = self.system.n_kept, self.system.gradings()
        self._solvers: dict[int, BlockSolver] = {}
        self._normal_forms: NormalForms | None = None

    def blocks(self, degree: int, earlier: Sequence[Polynomial], seconds: float) -> list[Block] | None:
        """None if they would take longer than this. Raises LimitError if they cannot fit."""
        count, free = comb(self.n + degree, degree), available_bytes()
        if count * _SECONDS_PER_MONOMIAL > seconds:
            return None
        size, needed = f"{counted(count, 'monomial')}", count * _BYTES_PER_MONOMIAL
        if needed <= free and degree <= _HIGHEST_DEGREE:
            blocks = blocks_of(self.n, self.gradings, degree, earlier, isinstance(self.variety, RationalMap))
            if sum(map(_seconds, blocks)) > seconds:
                return None
            widest = max((len(block.monomials) for block in blocks), default=0)
            size, needed = f"{size}, with {widest:,} in one block", bytes_for(widest)
            if needed <= free:
                return blocks
        raise LimitError(
            f"degree {degree} is refused: it has {size}, and needs {readable_bytes(needed)}; the limits are "
            f"{readable_bytes(free)} of free memory and degree {_HIGHEST_DEGREE}"
        )

    def _check(self, found: Sequence[Polynomial]) -> bool:
        """At a fresh point of a map; for a system, by normal forms modulo a fresh large prime or the modulus."""
        if isinstance(self.variety, RationalMap):
            size = len(found) * max(composed_size(f, self.variety) for f in found)
            field, _, point = fresh_point(self.variety, self.modulus, size)
            return all(field.value(f, point) == 0 for f in found)
        if self._normal_forms is None:
            field = Field(self.modulus) if self.modulus else checking_field(self.system, None)
            self._normal_forms = NormalForms(self.system, field)
        return all(map(self._normal_forms.holds, found))

    def solve(self, blocks: list[Block], degree: int) -> Callable[[int], list[Polynomial]]:
        def attempt(seed: int) -> list[Polynomial]:
            solver = self._solvers.setdefault(seed, BlockSolver(self.variety, self.n, self.modulus, seed))
            seconds, workers, found = sum(map(_seconds, blocks)), self.run.workers, []
            batches = _batches(blocks, min(_TASK_SECONDS, seconds / (2 * workers.jobs)))
            width = at_once(max((len(block.monomials) for block in blocks), default=0), 2 * workers.jobs)
            with self.run.progress(f"degree {degree}", "blocks", len(blocks)) as advance:
                for new, batch in zip(workers.map(solver.solve, batches, seconds * (len(batches) > 1), width), batches):
                    found += new
                    advance(len(batch))
            if found and not self._check(found):
                raise Unlucky
            return sorted(found, key=lambda f: in_printed_order(f)[0], reverse=True)

        return attempt


def _system_codimension(system: Projection, modulus: int | None) -> int:
    field = checking_field(system, modulus)
    if (codim := codimension(system, field)) is None:
        raise no_hypersurface(None, system.n_kept)
    found = completed(eliminant(Slice(system, codim, field).basis)) if codim else None
    if found and len(field.squarefree_part(found.coefficients)) < len(found.coefficients):
        note("the system is not reduced: its elimination ideal, given here, has the right zeros but is not radical")
    return codim


def minimal_generators(
    variety: RationalMap | Projection, modulus: int | None, last: int | None, run: Run
) -> Generators:
    """Through the degree ``last``; or, if that is None, as far as is sensible."""
    curve_degree = None
    if isinstance(variety, RationalMap):
        variety = variety.modulo(modulus) if modulus else variety
        jacobian, n = Jacobian(variety, modulus), len(variety.quotients)
        is_separable = modulus is None or jacobian.rank == Jacobian(variety, None).rank
        codim = n - jacobian.rank if is_separable else n  # if the rank is in doubt, it proves nothing
        if codim == 1 and is_separable and last is None:
            f = implicit_polynomial(variety, modulus, run, run.checkpoint())
            return Generators([f], total_degree(f), True)
        if jacobian.rank == 1 and is_separable:
            curve_degree = _curve_degree(variety, *jacobian.enough_parameters(range(n)))
    else:
        variety = variety._replace(equations=[flint_polynomials.squarefree_part(f, None) for f in variety.equations])
        codim, is_separable = _system_codimension(variety, modulus), False
    if codim == 0:
        return Generators([], last or 0, True)
    search, checkpoint = _Search(variety, modulus, run), run.checkpoint()
    bound = _bound_by_elimination(search.system, modulus, _BOUND_WORK // 4 if last else _BOUND_WORK)
    found = [{tuple(key): c for key, c in terms} for terms in checkpoint.state.get("generators", [])]
    degree = min(checkpoint.state.get("degree", 0), last or _HIGHEST_DEGREE)
    found = [f for f in found if total_degree(f) <= degree]
    while True:
        if curve_degree and degree:  # Gruson, Lazarsfeld and Peskine, in the curve's own span
            regularity = curve_degree + 2 - search.n + sum(total_degree(f) == 1 for f in found)
            bound = min(bound or regularity, regularity)
        if codim == 1 and is_separable and found:
            bound = degree
        is_quiet = len(found) >= codim and degree >= total_degree(found[-1]) + _QUIET_DEGREES
        if (bound and degree >= bound) or degree == last or (is_quiet and not bound and not last):
            break
        try:
            seconds = float("inf") if last else _SECONDS_WITH_BOUND if bound else _SECONDS_WITHOUT
            blocks = search.blocks(degree + 1, found, seconds)
        except LimitError as error:
            note(f"{error}. The lower degrees are given")
            break
        if blocks is None:
            note(f"degree {degree + 1} would take long; ask for it with --max-degree {degree + 1}")
            break
        degree += 1
        found += with_retries(search.solve(blocks, degree), Checkpoint())
        detail(f"degree {degree}: {counted(len(blocks), 'block')}; {counted(len(found), 'generator')} so far")
        checkpoint.save(lambda: {"degree": degree, "generators": [list(f.items()) for f in found]}, now=True)  # noqa: B023
    is_complete = bool(bound and degree >= bound)
    return Generators(found, max(degree, last or 0) if is_complete else degree, is_complete)
