"""The errors that a caller can meet."""

from math import log10

from trim_adapters.contracts import EngineError, TrimBridgeError

from .options import for_the_caller

__all__ = [
    "DoesNotFit",
    "EngineError",
    "HardlyFits",
    "InputError",
    "LimitError",
    "TrimBridgeError",
    "Unlucky",
    "counted",
    "readable_number",
    "readable_seconds",
    "rounded",
    "shown",
]


class InputError(TrimBridgeError):
    """The input is malformed, or does not meet the hypotheses of the construction."""

    def __str__(self) -> str:
        return for_the_caller(super().__str__())


class LimitError(InputError):
    """The input, or the work that it asks for, is past a stated limit."""


class DoesNotFit(LimitError):
    """The answer itself is too large for the memory, so no other route can help."""


class HardlyFits(LimitError):
    """With generic coefficients the answer would not fit in memory, and the degrees leave little hope of less."""


class Unlucky(Exception):
    """A random prime or point was special, and another should be drawn. This one never reaches a caller."""


def readable_number(n: int) -> str:
    """A number for a message: whole while that is readable, and then as a power of ten."""
    return f"{n:,}" if n < 10**12 else f"10^{round(log10(n))}"


def rounded(estimate: int) -> int:
    """To the two digits that are worth saying."""
    return round(estimate, 1 - int(log10(estimate + 1)))


def counted(count: int, noun: str) -> str:
    """A count with its noun, for messages."""
    return f"{readable_number(count)} {noun}{'' if count == 1 else 's'}"


def readable_seconds(seconds: float) -> str:
    """A length of time for a message, in the largest unit of which it makes two."""
    for name, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{readable_number(round(seconds / length))} {name}"
    return f"{max(1, round(seconds))} s"


def shown(value: object) -> str:
    """What a caller passed, short enough for a message."""
    small = isinstance(value, str | float | None) or (isinstance(value, int) and abs(value) < 10**30)
    return repr(value)[:40] if small else f"this {type(value).__name__}"
