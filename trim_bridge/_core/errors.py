"""The errors that a caller can meet."""

from trim_adapters.contracts import EngineError, TrimBridgeError

__all__ = ["EngineError", "InputError", "LimitError", "TrimBridgeError", "counted"]


class InputError(TrimBridgeError):
    """The input is malformed, or does not meet the hypotheses of the construction."""


class LimitError(InputError):
    """The input, or the work that it asks for, is past a stated limit."""


def counted(count: int, noun: str) -> str:
    """A count with its noun, for messages."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
