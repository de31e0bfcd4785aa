"""Polynomials as text, in pieces, so that millions of terms need never be one string."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache

import numpy as np

from ..._core.numerals import numeral
from ..arithmetic.batches import blocks, group_codes, variable_groups
from ..arithmetic.tables import LONG, Exponents, Table

TERMS_PER_PIECE = 10_000
_MOST_CODES = 2**14  # in the table of texts for one group of variables


def plain_number(c: int | Decimal) -> str:
    return str(c).lower() if isinstance(c, Decimal) else numeral(c)


def _texts_one_by_one(exponents: Exponents, power: Callable[[int, int], str]) -> Iterator[list[str]]:
    """For each piece, its rows of exponents as the joined texts of their powers."""
    half = exponents.shape[1] // 2

    @cache
    def powers(start: int, *own: int) -> str:
        return "".join([power(i, e) for i, e in enumerate(own, start)])

    for part in blocks(len(exponents), TERMS_PER_PIECE):
        yield [powers(0, *row[:half]) + powers(half, *row[half:]) for row in exponents[part].tolist()]


def _texts_from_tables(exponents: Exponents, power: Callable[[int, int], str]) -> Iterator[list[str]]:
    """The same for many rows with small exponents. Several variables share one table of texts."""
    lengths, tables = [int(e) + 1 for e in exponents.max(axis=0)], []
    groups = variable_groups(lengths, min(_MOST_CODES, len(exponents) // 4))
    for group in groups:
        texts = [""]
        for i in group:
            powers = [power(i, e) for e in range(lengths[i])]
            texts = [before + own for before in texts for own in powers]
        tables.append(np.array(texts, dtype=object))
    for k in range(0, len(exponents), TERMS_PER_PIECE):
        rows = exponents[k : k + TERMS_PER_PIECE]
        columns = (table[group_codes(rows, group, lengths)].tolist() for table, group in zip(tables, groups))
        yield list(map("".join, zip(*columns)))


def _with_monomials(terms: Table, power: Callable[[int, int], str]) -> Iterator[tuple[list[str], list[int | Decimal]]]:
    """For each piece, the texts of its monomials, and its coefficients."""
    is_long = terms.n_terms >= LONG and int(terms.exponents.max(axis=0).max()) < terms.n_terms
    texts = (_texts_from_tables if is_long else _texts_one_by_one)(terms.exponents, power)
    return zip(texts, (part.coefficients.tolist() for part in terms.parts(TERMS_PER_PIECE)))


def signed_terms(
    terms: Table, power: Callable[[int, int], str], number: Callable[[int | Decimal], str], times: str
) -> Iterator[list[str]]:
    """For each piece, its terms with their signs in front. The very first has no plus sign."""
    is_first = True
    for monomials, coefficients in _with_monomials(terms, lambda i, e: times + power(i, e) if e else ""):
        starts = {
            c: (" - " if c < 0 else " + ") + number(c.copy_abs() if isinstance(c, Decimal) else abs(c))
            for c in set(coefficients)
        }
        piece = [
            starts[c][:3] + monomial[len(times) :] if monomial and c in (1, -1) else starts[c] + monomial
            for monomial, c in zip(monomials, coefficients)
        ]
        if is_first:
            piece[0], is_first = piece[0].removeprefix(" + ").lstrip(), False
        yield piece


def text_terms(names: Sequence[str], terms: Table) -> Iterator[list[str]]:
    return signed_terms(terms, lambda i, e: f"{names[i]}^{e}" if e > 1 else names[i], plain_number, "*")


def text(names: Sequence[str], terms: Table) -> Iterator[str]:
    return map("".join, text_terms(names, terms))


def json_rows(terms: Table, separator: str) -> Iterator[str]:
    """Each term as [[exponents], coefficient]."""
    pieces = _with_monomials(terms, lambda i, e: f", {e}" if i else f"[[{e}")
    for k, (monomials, coefficients) in enumerate(pieces):
        ends = {c: f"], {plain_number(c)}]" for c in set(coefficients)}
        rows = separator.join(map(str.__add__, monomials, map(ends.__getitem__, coefficients)))
        yield separator + rows if k else rows
