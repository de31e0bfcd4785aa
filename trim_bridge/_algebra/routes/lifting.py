"""From a polynomial modulo several primes to the one over Q."""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from math import gcd
from random import Random
from typing import Any, NamedTuple

from trim_adapters import flint_matrices as linear

from ..._core.errors import LimitError, counted
from ..._core.vectors import Vector, unit
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..systems.polynomials import Polynomial, Unlucky, in_printed_order

COEFFICIENT_BITS = 200_000
_FAILURES = 6  # unlucky primes in a row, after which the route itself is at fault


class Image(NamedTuple):
    """A monic polynomial modulo an integer. The monomials are in printed order."""

    monomials: list[Vector]
    residues: list[int]
    modulus: int

    @staticmethod
    def of(f: Polynomial, modulus: int) -> "Image":
        monomials = in_printed_order(f)
        inverse = pow(f[monomials[0]], -1, modulus)
        return Image(monomials, [f[key] * inverse % modulus for key in monomials], modulus)


class Lift:
    """What is known so far, modulo the product of the primes so far."""

    def __init__(self, saved: dict[str, Any] | None = None) -> None:
        self.known = Image([], [], 1)
        if saved and "residues" in saved:
            self.known = Image.of({tuple(key): r for key, r in saved["residues"]}, saved["modulus"])

    def state(self) -> dict[str, Any]:
        return {"residues": list(zip(self.known.monomials, self.known.residues)), "modulus": self.known.modulus}

    def is_new(self, p: int) -> bool:
        return self.known.modulus % p != 0

    def add(self, image: Image) -> None:
        """A prime that loses the leading term is unlucky. One that brings a new term shows that the others were."""
        (monomials, residues, m), new, p = self.known, image.residues, image.modulus
        if image.monomials is not monomials:
            if not monomials or not set(image.monomials).issubset(monomials):
                self.known = image
                return
            if image.monomials[0] != monomials[0]:
                return
            f = dict(zip(image.monomials, new))
            new = [f.get(key, 0) for key in monomials]
        step = pow(m, -1, p)
        self.known = Image(monomials, [r + m * ((s - r) % p * step % p) for r, s in zip(residues, new)], m * p)

    def candidate(self) -> Polynomial | None:
        """The integer polynomial, if the modulus is large enough; it still has to be checked.

        All coefficients share one denominator. Lattice reduction on k sums of them finds it from
        1 + 1/k times their bits, where rational reconstruction would need twice their bits. Every
        coefficient is in a sum, since one alone may show a factor; the sums change with the modulus.
        """
        monomials, residues, m = self.known
        rng = Random(m)
        k = min(len(residues) - 1, rng.randint(13, 19) if m.bit_length() < 5000 else rng.randint(3, 6))
        sums = [sum(residues[1 + i :: k]) % m for i in range(k)]
        lattice = [(1, *sums), *([m * x for x in unit(i + 1, k + 1)] for i in range(k))]
        denominator, half, coefficients = abs(linear.short_basis(lattice)[0][0]), m // 2, []
        small = m >> 8
        for r in residues:
            if not 0 < abs(c := (r * denominator + half) % m - half) < small:
                return None
            coefficients.append(c)
        divisor = gcd(*coefficients)
        return dict(zip(monomials, coefficients if divisor == 1 else [c // divisor for c in coefficients]))


# Given the lift, which the caller keeps up to date: the polynomial modulo one new prime after another, or None.
Images = Callable[[Lift], Generator[Image | None, None, None]]


def over_rationals(
    images: Images, accepts: Callable[[Polynomial], bool], run: Run, checkpoint: Checkpoint
) -> Polynomial:
    """Take primes until the lift is accepted. Raises Unlucky if the primes fail, or agree on a wrong answer."""
    lift, rejected, rejected_at, failures = Lift(checkpoint.state), None, 0, 0
    began, attempting = time.monotonic(), 0.0
    with closing(images(lift)) as source, run.progress("lifting to Q", "primes") as advance:
        while True:
            if lift.known.monomials and 2 * attempting <= (start := time.monotonic()) - began:  # half the time at most
                if candidate := lift.candidate():
                    if candidate == rejected and lift.known.modulus != rejected_at:
                        raise Unlucky
                    if accepts(candidate):
                        return candidate
                    rejected, rejected_at = candidate, lift.known.modulus
                attempting += time.monotonic() - start
            if lift.known.modulus.bit_length() > COEFFICIENT_BITS:
                raise LimitError(f"the equation's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
            while (image := next(source)) is None:
                detail("an unlucky prime; taking another")
                if (failures := failures + 1) > _FAILURES:
                    raise Unlucky
            failures = 0
            lift.add(image)
            detail(f"{counted(len(image.monomials), 'term')}; the modulus has {lift.known.modulus.bit_length()} bits")
            checkpoint.state.pop("values", None)
            checkpoint.save(lambda: checkpoint.state | lift.state())
            advance(1)
