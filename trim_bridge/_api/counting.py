"""The number of solutions of a generic square system."""

from typing import Unpack

from .._core.errors import counted
from .._geometry.supports.mixed_volumes import square_mixed_volume
from .._jobs.run import Options, open_run
from .inputs import SystemLike, Variables, generic_system_of


def mixed_volume(system: SystemLike, *, variables: Variables = None, **options: Unpack[Options]) -> int:
    """The mixed volume of the Newton polytopes of n Laurent polynomials in n variables.

    By Bernstein's theorem it is the number of solutions in the torus, for generic coefficients.

    >>> import trim_bridge
    >>> trim_bridge.mixed_volume("[x,y,z] [x*y + z + 1, x*z + y + 1, y*z + x + 1]")
    5
    """
    parsed = generic_system_of(system, variables, "`trci` uses them")
    supports, n = parsed.supports(), len(parsed.variables)
    if len(supports) != n:
        raise parsed.error(
            min(n, len(supports) - 1),
            f"a mixed volume needs a square system: expected {counted(n, 'polynomial')}, found {len(supports)}",
        )
    with open_run(options, "mixed-volume", supports) as run:
        return square_mixed_volume(supports, run)
