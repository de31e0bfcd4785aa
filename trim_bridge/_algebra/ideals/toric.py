"""The ideal of a map whose coordinates are single terms, from Normaliz's Markov basis."""

from fractions import Fraction
from math import prod

from trim_adapters import flint_matrices as linear
from trim_adapters import normaliz
from trim_adapters.flint_fields import Field
from trim_adapters.flint_rings import Ring

from ..._core.errors import EngineError
from ..._core.vectors import Rows, Vector, dot, minus
from ..._core.work import Work, completed
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..arithmetic.primes import random_prime
from ..groebner.bases import groebner_basis
from ..systems.maps import RationalMap
from ..systems.polynomials import Polynomial
from .whole import WholeIdeal, from_binomials


def is_toric(g: RationalMap) -> bool:
    """Normaliz takes no point twice, so the exponents must differ, and none may be zero."""
    if not all(len(f) == 1 for pair in g.quotients for f in pair):
        return False
    exponents = {minus(min(top), min(below)) for top, below in g.quotients}
    return len(exponents) == len(g.quotients) and all(map(any, exponents))


def _with_coefficients(f: Polynomial, scales: list[Fraction], ring: Ring) -> Polynomial:
    modulus = ring.modulus

    def value(key: Vector) -> Fraction:
        if modulus is None:
            return prod((c**e for c, e in zip(scales, key) if e), start=Fraction(1))
        return Fraction(
            prod(pow(c.numerator, e, modulus) * pow(c.denominator, -e, modulus) for c, e in zip(scales, key))
        )

    lead, tail = f
    ratio = value(lead) / value(tail) if modulus is None else value(lead) * pow(int(value(tail)), -1, modulus)
    return ring.normalized({lead: ratio.denominator, tail: -ratio.numerator})


def _binomial(move: Vector) -> Polynomial:
    return {tuple(max(0, sign * k) for k in move): sign for sign in (1, -1)}


def _by_normaliz(points: Rows, run: Run) -> list[Vector] | None:
    """None if it fails, as it may with exponents near 30: its Markov bases are in machine integers."""
    run.uses("normaliz", "Markov basis")
    try:
        moves = normaliz.markov_basis(points)
    except EngineError:
        detail("Normaliz found no Markov basis; going on by saturation")
        return None
    return None if any(dot(move, column) for move in moves for column in zip(*points)) else moves


def _by_saturation(points: Rows, run: Run) -> Work[list[Vector]]:
    """The binomials of a lattice basis, saturated by each variable in turn (Sturmfels, Algorithm 12.3)."""
    n, field = len(points), Field(random_prime())
    moves = linear.short_basis(linear.kernel_lattice(list(zip(*points)), n))
    for _ in range(n):
        basis = yield from groebner_basis([_binomial((*move[1:], move[0])) for move in moves], n, field, run)
        moves = [minus(*f) for f in basis.polynomials()]
    return moves


def toric_ideal(g: RationalMap, run: Run) -> Work[WholeIdeal]:
    """The image must not be dense."""
    n = len(g.quotients)
    points = [(1, *minus(min(top), min(below))) for top, below in g.quotients] + [(1, *[0] * g.n_parameters)]
    with run.progress("waiting for a Markov basis"):
        moves = _by_normaliz(points, run) or completed(_by_saturation(points, run))
    binomials = [_binomial(move[:n]) for move in moves]
    ideal = yield from from_binomials(binomials, n, run)
    scales = [Fraction(max(top.values()), max(below.values())) for top, below in g.quotients]
    return ideal._replace(generators=[_with_coefficients(f, scales, g.ring) for f in ideal.generators])
