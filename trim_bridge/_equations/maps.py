"""A rational map with integer coefficients, its rank, and the check that a polynomial vanishes on it."""

from collections.abc import Sequence
from random import SystemRandom
from typing import NamedTuple

from trim_adapters import flint_modular as modular
from trim_adapters import flint_polynomials
from trim_adapters.flint_modular import Element, Polynomial

from .._core.vectors import cleared, corner_of, minus
from .._text.system import System

_CANCEL_UP_TO = 5000  # the degree; a common factor does no harm, and a gcd can be dense
_SAFETY_BITS = 128

_fresh = SystemRandom()


class RationalMap(NamedTuple):
    """Numerator and denominator of each coordinate, without negative exponents."""

    quotients: list[tuple[Polynomial, Polynomial]]
    n_parameters: int

    def only(self, coordinates: Sequence[int]) -> "RationalMap":
        return self._replace(quotients=[self.quotients[i] for i in coordinates])

    def degrees(self) -> list[int]:
        return [max(map(sum, [*top, *below])) for top, below in self.quotients]

    def keeps_its_terms(self, p: int) -> bool:
        return all(c % p for pair in self.quotients for f in pair for c in f.values())


def from_system(system: System) -> RationalMap:
    d, quotients = len(system.variables), []
    for numerator, denominator in system.entries:
        pair = (numerator, denominator or {(0,) * d: 1})
        corner = corner_of([*pair[0], *pair[1]])
        coefficients, _ = cleared([list(f.values()) for f in pair])
        top, below = ({minus(key, corner): c for key, c in zip(f, row)} for f, row in zip(pair, coefficients))
        if len(below) == 1 or max(map(sum, [*top, *below])) <= _CANCEL_UP_TO:
            top, below = flint_polynomials.cancelled(top, below)
        quotients.append((top, below))
    return RationalMap(quotients, d)


def _large_field(modulus: int | None, size: int) -> tuple[int, int]:
    """A prime and a degree that give more than 2^128 times ``size`` elements. Over Q the prime is fresh."""
    bits = _SAFETY_BITS + size.bit_length()
    if modulus is not None:
        return modulus, -(-bits // (modulus.bit_length() - 1))
    while not modular.is_prime(p := 1 << bits | _fresh.getrandbits(bits) | 1):
        pass
    return p, 1


def _fresh_point(g: RationalMap, modulus: int | None, size: int) -> tuple[int, list[Element], list[Element]]:
    """A prime, random parameters off the poles, and their image."""
    while True:
        p, degree = _large_field(modulus, size)
        point = [tuple(_fresh.randrange(p) for _ in range(degree)) for _ in range(g.n_parameters)]
        values = [modular.evaluate(pair, point, p) for pair in g.quotients]
        if all(any(below) for _, below in values):
            return p, point, [modular.evaluate([{(1, -1): 1}], pair, p)[0] for pair in values]


def _height(polynomials: Sequence[Polynomial]) -> int:
    return sum(abs(c) for f in polynomials for c in f.values()).bit_length()


def vanishes(f: Polynomial, g: RationalMap, modulus: int | None) -> bool:
    """Test f at one fresh point of the image. A wrong f passes with probability below 2^-100.

    With denominators cleared, f(g) has at most the degree D and coefficients of at most H bits. If it
    is not zero, a random point is a root with probability at most D over the size of the field, and at
    most H primes divide all its coefficients.
    """
    powers = [max(column) for column in zip(*f)]
    degree = sum(e * d for e, d in zip(powers, g.degrees()))
    height = _height([f]) + sum(e * _height(pair) for e, pair in zip(powers, g.quotients))
    p, _, image = _fresh_point(g, modulus, degree + height)
    return not any(modular.evaluate([f], image, p)[0])


class Jacobian:
    """The Jacobian at a fresh point, with each row multiplied by its denominator."""

    def __init__(self, g: RationalMap, modulus: int | None) -> None:
        size = 2 * sum(g.degrees()) + sum(map(_height, g.quotients))
        self._p, point, image = _fresh_point(g, modulus, size)
        self._rows = []
        for (top, below), y in zip(g.quotients, image):
            # t_j times the derivative of numerator - y * denominator
            derivatives = [
                {(*key, 0): c * key[j] for key, c in top.items()} | {(*key, 1): -c * key[j] for key, c in below.items()}
                for j in range(g.n_parameters)
            ]
            self._rows.append(modular.evaluate(derivatives, [*point, y], self._p))
        self.rank = modular.rank(self._rows, self._p)

    def dependent_coordinates(self) -> list[int]:
        """On a hypersurface, those that occur in its equation."""
        rows = self._rows
        return [i for i in range(len(rows)) if modular.rank(rows[:i] + rows[i + 1 :], self._p) == self.rank]

    def enough_parameters(self, coordinates: Sequence[int]) -> list[int]:
        """Parameters that alone sweep out the image of these coordinates; the others are spare."""
        chosen: list[int] = []
        for j in range(len(self._rows[0])):
            if modular.rank([[self._rows[i][k] for k in (*chosen, j)] for i in coordinates], self._p) > len(chosen):
                chosen.append(j)
        return chosen
