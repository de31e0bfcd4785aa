"""What the library has to say while it works. It goes to the logger ``trim_bridge``, silent by default."""

import sys
from collections.abc import Callable

_DEBUG, _INFO = 10, 20  # as in logging, whose import would slow each start

_printer: Callable[[str], object] | None = None
_verbose = False


def print_with(printer: Callable[[str], object], *, verbose: bool) -> None:
    """For the command line, which takes the place of the logger."""
    global _printer, _verbose
    _printer, _verbose = printer, verbose


def _say(level: int, message: str) -> None:
    if _printer is not None:
        if _verbose or level == _INFO:
            _printer(message)
    elif logging := sys.modules.get("logging"):  # nobody listens who has not imported it
        logging.getLogger("trim_bridge").log(level, message, stacklevel=3)


def note(message: str) -> None:
    """What every user should read."""
    _say(_INFO, message)


def detail(message: str) -> None:
    """What -v adds."""
    _say(_DEBUG, message)
