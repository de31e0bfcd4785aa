"""Comparison with Gfan."""

import time
from collections.abc import Sequence
from typing import Unpack

from trim_adapters import gfan
from trim_adapters.contracts import require

from .._core.errors import EngineError, InputError
from .._core.vectors import Rows
from .._geometry.cycles.checks import first_difference
from .._geometry.cycles.comparison import Comparison
from .._geometry.cycles.cycle import Cycle, Fan
from .._geometry.cycles.intersection import complete_intersection
from .._jobs.report import note
from .._jobs.run import Options, Run, open_run
from .._text.source import Source
from .._text.system import System
from .elimination import cycle_of
from .inputs import SystemLike, Text, Variables, source_of, switch, system_of

_GFAN_SECONDS = 600


def _their_cycle(fan: object, convention: str | None, n: int, run: Run) -> Cycle:
    source = source_of(fan, "the fan")
    if source and source.text.lstrip().startswith(gfan.EMPTY_FAN):
        return Cycle(n, -1, (), [])
    cycle = cycle_of(source or fan, convention, run, balanced=False)
    if cycle.ambient_dim != n:
        raise InputError(f"the fan lies in dimension {cycle.ambient_dim}; expected {n}")
    return cycle


def _ask_gfan(supports: Sequence[Rows], run: Run) -> tuple[Cycle, float | None]:
    require(gfan)
    n = len(supports[0][0])
    if min(map(len, supports)) == 1:
        note("Gfan was not run: it aborts on a monomial, whose tropical hypersurface is empty")
        return Cycle(n, -1, (), []), None
    run.uses("gfan", "stable intersection")
    start = time.perf_counter()
    with run.progress("waiting for Gfan"):
        text = gfan.stable_intersection(supports, run.time_limit or _GFAN_SECONDS)
    seconds = round(time.perf_counter() - start, 6)
    try:
        return _their_cycle(Source("Gfan's output", text), "max", n, run), seconds
    except InputError as error:
        raise EngineError(str(error)) from None


def _ask_gfan_typed(system: System, run: Run) -> tuple[Cycle, float]:
    from .._algebra.tropical.by_gfan import by_brute_force
    from .._text.algebra import as_integer_quotient

    n, start = len(system.variables), time.perf_counter()
    cycle = by_brute_force([as_integer_quotient(entry, n)[0] for entry in system.entries], n, run)
    return cycle, round(time.perf_counter() - start, 6)


def compare_with_gfan(
    system: SystemLike,
    *,
    fan: Fan | Text | None = None,
    convention: str | None = None,
    variables: Variables = None,
    typed: bool = False,
    **options: Unpack[Options],
) -> Comparison:
    """Whether ``gfan _tropicalintersection --stable`` finds the same weighted cycle, however subdivided.

    With ``fan``, a saved output is compared and Gfan is not run. With ``typed``, the coefficients count, and
    Gfan tests each cone of the Gröbner fan of the polynomials.

    >>> import trim_bridge
    >>> trim_bridge.compare_with_gfan("[x,y,z] [x*y + z + 1, x*z + y + 1]").equal
    True
    """
    parsed = system_of(system, variables)
    supports, n = parsed.supports(), len(parsed.variables)
    with open_run(options) as run:
        start = time.perf_counter()
        if switch(typed, "typed"):
            from .typed import cycle_of_system

            ours = cycle_of_system(parsed, run)
        else:
            ours = complete_intersection(supports, run)
        seconds = round(time.perf_counter() - start, 6)
        gfan_seconds: float | None = None
        if fan is not None:
            theirs = _their_cycle(fan, convention, n, run)
        elif typed:
            theirs, gfan_seconds = _ask_gfan_typed(parsed, run)
        else:
            theirs, gfan_seconds = _ask_gfan(supports, run)
        return Comparison(first_difference(ours, theirs, run), seconds, gfan_seconds)
