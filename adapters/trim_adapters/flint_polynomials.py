"""FLINT's polynomials over the integers, and their export."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from .flint_modular import Polynomial, as_dict, reduced, ring_of


def cancelled(numerator: Polynomial, denominator: Polynomial) -> tuple[Polynomial, Polynomial]:
    top, below = map(ring_of(len(next(iter(denominator))), None).from_dict, (numerator, denominator))
    common = top.gcd(below)
    return as_dict(top / common), as_dict(below / common)


def composes_to_zero(f: Polynomial, quotients: Sequence[tuple[Polynomial, Polynomial]], modulus: int | None) -> bool:
    """Whether f at the quotients is the zero function, by Horner's rule with denominators cleared."""
    ring = ring_of(len(next(iter(quotients[0][1]))), modulus)
    bases = [[ring.from_dict(reduced(g, modulus)) for g in pair] for pair in quotients]
    degrees = [max(column) for column in zip(*f)]

    @cache
    def power(k: int, side: int, e: int) -> Any:
        return bases[k][side] ** e

    def horner(terms: Polynomial, k: int) -> Any:
        if k == len(bases):
            return sum(terms.values())
        layers: dict[int, Polynomial] = {0: {}}
        for key, c in terms.items():
            layers.setdefault(key[k], {})[key] = c
        result, previous = 0, max(layers)
        for e in sorted(layers, reverse=True):
            result = result * power(k, 0, previous - e) + horner(layers[e], k + 1) * power(k, 1, degrees[k] - e)
            previous = e
        return result

    return bool(horner(f, 0) == 0)


def exported(f: Polynomial, names: Sequence[str], modulus: int | None) -> Any:
    """A python-flint polynomial, for the user. FLINT takes only ASCII names, so others are escaped."""
    escaped = tuple(name.encode("ascii", "backslashreplace").decode() for name in names)
    return ring_of(escaped, modulus).from_dict(f)
