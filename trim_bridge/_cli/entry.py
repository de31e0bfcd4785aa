"""The entry points: ``trim-bridge``, and the three script names of the paper.

Each holds back signals before it imports anything, so that an early Ctrl-C prints no traceback.
"""

import gc
import signal
from types import ModuleType

from . import STOPS

_OBJECTS_PER_COLLECTION = 10**6  # the work makes millions of tuples, and next to no reference cycles


def _commands() -> ModuleType:
    signal.pthread_sigmask(signal.SIG_BLOCK, STOPS)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    from . import main

    return main


def main() -> None:
    _commands().main()


def trim_script() -> None:
    _commands().trim_script()


def trci_script() -> None:
    _commands().trci_script()


def project_script() -> None:
    _commands().project_script()
