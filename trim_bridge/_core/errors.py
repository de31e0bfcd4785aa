"""The errors that a caller can meet."""

from math import log10

from trim_adapters.contracts import EngineError, TrimBridgeError

__all__ = ["EngineError", "InputError", "LimitError", "TrimBridgeError", "counted", "readable_number"]


class InputError(TrimBridgeError):
    """The input is malformed, or does not meet the hypotheses of the construction."""


class LimitError(InputError):
    """The input, or the work that it asks for, is past a stated limit."""


def readable_number(n: int) -> str:
    """A number for a message: whole while that is readable, and then as a power of ten."""
    return f"{n:,}" if n < 10**12 else f"10^{round(log10(n))}"


def counted(count: int, noun: str) -> str:
    """A count with its noun, for messages."""
    return f"{readable_number(count)} {noun}{'' if count == 1 else 's'}"
