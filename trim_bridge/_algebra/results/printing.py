"""Polynomials as text and as LaTeX, in pieces, so that millions of terms need never be one string."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache

from ..._core.numerals import numeral
from ..._core.vectors import Vector

Terms = Sequence[tuple[Vector, int | Decimal]]

TERMS_PER_PIECE = 10_000
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"


def _pieces(
    terms: Terms, power: Callable[[int, int], str], number: Callable[[int | Decimal], str], times: str
) -> Iterator[str]:
    half = len(terms[0][0]) // 2

    @cache
    def powers(start: int, exponents: Vector) -> list[str]:
        return [power(i, e) for i, e in enumerate(exponents, start) if e]

    for k in range(0, len(terms), TERMS_PER_PIECE):
        written = []
        for key, c in terms[k : k + TERMS_PER_PIECE]:
            factors, size = (
                powers(0, key[:half]) + powers(half, key[half:]),
                c.copy_abs() if isinstance(c, Decimal) else abs(c),
            )
            written.append(
                (" - " if c < 0 else " + ")
                + times.join([number(size), *factors] if size != 1 or not factors else factors)
            )
        yield "".join(written) if k else "".join(written).removeprefix(" + ").lstrip()


def plain_number(c: int | Decimal) -> str:
    return str(c).lower() if isinstance(c, Decimal) else numeral(c)


def text(names: Sequence[str], terms: Terms) -> Iterator[str]:
    return _pieces(terms, lambda i, e: f"{names[i]}^{e}" if e > 1 else names[i], plain_number, "*")


def latex_name(name: str) -> str:
    """Digits at the end, and all after an underscore, become a subscript."""
    stem, subscript = re.split(r"(?<=.)(?:_(?=.)|(?=\d+$)|$)", name, maxsplit=1)
    stem, subscript = stem.replace("_", r"\_"), subscript.replace("_", ",")
    stem = f"\\{stem}" if stem in _GREEK.split() else stem if len(stem) == 1 else rf"\mathit{{{stem}}}"
    return f"{stem}_{{{subscript}}}" if subscript else stem


def latex(names: Sequence[str], terms: Terms) -> Iterator[str]:
    symbols = list(map(latex_name, names))

    def number(c: int | Decimal) -> str:
        return re.sub(r"e\+?(.*)", r" \\cdot 10^{\1}", plain_number(c))

    return _pieces(terms, lambda i, e: f"{symbols[i]}^{{{e}}}" if e > 1 else symbols[i], number, " ")
