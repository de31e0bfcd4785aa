"""Decimals are exact for us. Where rounded ones are the likely reason for "no solution", that is no answer to give."""

from fractions import Fraction

from .._core.errors import InputError
from .._jobs.report import note
from .script import Script
from .tree import Numeral, nodes_in

_MOST_TYPED_DIGITS = 6


def _may_be_rounded(numeral: Numeral) -> bool:
    """Whether it is a decimal, and no simple one such as 0.1, 2.5 or 0.375."""
    denominator = numeral.value.denominator
    return pow(10, denominator.bit_length(), denominator) == 0 and 10 % denominator != 0 and 8 % denominator != 0


def _is_a_float(decimal: Numeral) -> bool:
    """Whether it has more digits than people type, and so was printed by a program."""
    value = abs(Fraction(decimal.value))
    while value.denominator > 1:
        value *= 10
    return bool(value >= 10**_MOST_TYPED_DIGITS)


def check_rounding(script: Script, *, is_overdetermined: bool) -> None:
    """Call this for a system that has no solution."""
    nodes = nodes_in(*script.items, *script.definitions.values())
    decimals = [node for node in nodes if isinstance(node, Numeral) and _may_be_rounded(node)]
    if script.modulus or not decimals:
        return
    remedy = "give exact fractions, or only as many equations as unknowns"
    if is_overdetermined and any(map(_is_a_float, decimals)):
        raise InputError(
            "there are more equations than unknowns, and their decimals may be rounded. Taken as exact they have no "
            f"solution, which says nothing of the numbers that were meant; {remedy}"
        )
    note(f"there is no solution for these exact decimals; if they are rounded, {remedy}")
