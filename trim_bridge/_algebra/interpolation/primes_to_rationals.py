"""Taking one prime after another, until the polynomial over Q is known."""

from collections.abc import Callable, Generator
from contextlib import closing
from math import log2

import numpy as np

from ..._core.errors import LimitError, Unlucky, counted
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..._jobs.shelf import Shelf
from ..arithmetic.tables import Table
from .lifting import COEFFICIENT_BITS, Image, Lift
from .saved_lift import SavedLift

# Given the lift, which the caller keeps up to date, and a shelf for the work inside a prime: the polynomial modulo a
# few new primes at a time, or None for one.
Images = Callable[[Lift, Shelf], Generator[list[Image | None], None, None]]

_FAILURES = 6  # unlucky primes in a row, after which the route itself is at fault
_GROWTH = 1.06  # of the modulus's bits, between two attempts to read the coefficients


def lifted_to_rationals(saved: SavedLift, images: Images, accepts: Callable[[Table], bool], run: Run) -> Table:
    """Raises Unlucky if the primes fail, or agree on a wrong answer."""
    lift = saved.lift
    rejected, failures, tried_at = None, 0, 1
    with closing(images(lift, saved.unfinished)) as source, run.progress("lifting to Q", "primes") as advance:
        while True:
            if lift.modulus != tried_at and not 1 <= log2(lift.modulus) / log2(tried_at + 1) < _GROWTH:
                tried_at, candidate = lift.modulus, lift.candidate()
                if candidate and accepts(candidate):
                    return candidate
                if candidate and rejected and np.array_equal(candidate.coefficients, rejected.coefficients):
                    raise Unlucky
                rejected = candidate
            if lift.modulus.bit_length() > COEFFICIENT_BITS:
                raise LimitError(f"the coefficients of the answer are past the limit of {COEFFICIENT_BITS:,} bits")
            found = [image for image in next(source) if image]
            failures = 0 if found else failures + 1
            if failures > _FAILURES:
                raise Unlucky
            if found:
                saved.add(found)
                detail(f"{counted(found[-1].table.n_terms, 'term')}; the modulus has {lift.modulus.bit_length()} bits")
                advance(len(found))
