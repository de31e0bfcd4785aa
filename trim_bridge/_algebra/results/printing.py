"""Polynomials as text, in pieces, so that millions of terms need never be one string."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache

import numpy as np

from ..._core.numerals import numeral
from ..arithmetic.batches import Array, blocks
from ..arithmetic.exponent_rows import group_codes, variable_groups
from ..arithmetic.packing import unpacked_integers
from ..arithmetic.tables import LONG, Exponents, Table

TERMS_PER_PIECE = 10_000
_GROUP = 10**4  # the digits of many numbers are looked up four at a time
_MOST_CODES = 2**14  # in the table of texts for one group of variables


Columns = list[list[str]]  # the text of a term is its entries in all columns, one after another


def plain_number(c: int | Decimal) -> str:
    return str(c).lower() if isinstance(c, Decimal) else numeral(c)


def _texts_one_by_one(exponents: Exponents, power: Callable[[int, int], str]) -> Iterator[Columns]:
    half = exponents.shape[1] // 2

    @cache
    def powers(start: int, *own: int) -> str:
        return "".join([power(i, e) for i, e in enumerate(own, start)])

    for part in blocks(len(exponents), TERMS_PER_PIECE):
        yield [[powers(0, *row[:half]) + powers(half, *row[half:]) for row in exponents[part].tolist()]]


def _texts_from_tables(exponents: Exponents, power: Callable[[int, int], str]) -> Iterator[Columns]:
    """For many rows with small exponents. Several variables share one table of texts."""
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
        yield [table.take(group_codes(rows, group, lengths)).tolist() for table, group in zip(tables, groups)]


def with_monomials(terms: Table, power: Callable[[int, int], str]) -> Iterator[tuple[Columns, Array]]:
    """For each piece, the texts of its monomials, and its coefficients. ``power`` writes variable i to the power e."""
    is_long = terms.n_terms >= LONG and int(terms.exponents.max(axis=0).max()) < terms.n_terms
    texts = (_texts_from_tables if is_long else _texts_one_by_one)(terms.exponents, power)
    return zip(texts, (unpacked_integers(terms.coefficients[k]) for k in blocks(terms.n_terms, TERMS_PER_PIECE)))


def _joined(*columns: list[str]) -> str:
    entries = [""] * sum(map(len, columns))
    for k, column in enumerate(columns):
        entries[k :: len(columns)] = column
    return "".join(entries)


@cache
def _groups_of_digits() -> Array:
    """The texts of the first group of a number, where a zero is left out, and then those of a later group."""
    firsts = ["", *map(str, range(1, _GROUP))]
    return np.array([*firsts, *(own.zfill(len(firsts[-1])) for own in firsts)], dtype=object)


def _numerals(coefficients: Array, signs: tuple[str, str]) -> Columns:
    """``signs`` has the texts that go before the digits of a positive and of a negative number."""
    if coefficients.dtype == object or len(coefficients) < LONG or not coefficients.all():
        return [[signs[c < 0] + plain_number(c).lstrip("-") for c in coefficients.tolist()]]
    columns, rest = [], np.abs(coefficients)
    while rest.any():
        higher = rest // _GROUP
        columns.append(_groups_of_digits().take(rest - _GROUP * (higher - (higher > 0))).tolist())
        rest = higher
    return [np.array(signs, dtype=object).take(coefficients < 0).tolist(), *reversed(columns)]


def text(names: Sequence[str], terms: Table) -> Iterator[str]:
    """Blanks stand only around the signs, and after the minus of a first term."""
    pieces = with_monomials(terms, lambda i, e: f"*{names[i]}^{e}" if e > 1 else f"*{names[i]}" if e else "")
    for k, (monomials, coefficients) in enumerate(pieces):
        piece = _joined(*_numerals(coefficients, (" + ", " - ")), *monomials).replace(" 1*", " ")
        yield piece if k else piece.removeprefix(" + ").lstrip()


def json_rows(terms: Table, separator: str) -> Iterator[str]:
    """Each term as [[exponents], coefficient]."""
    pieces = with_monomials(terms, lambda i, e: f", {e}" if i else f"{separator}[[{e}")
    for k, (monomials, coefficients) in enumerate(pieces):
        rows = _joined(*monomials, *_numerals(coefficients, ("], ", "], -")), ["]"] * len(coefficients))
        yield rows if k else rows.removeprefix(separator)
