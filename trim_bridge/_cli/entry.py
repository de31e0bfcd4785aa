"""The entry points: ``trim-bridge``, and the three script names of the paper.

Each holds back signals before it imports anything, so that an early Ctrl-C prints no traceback.
"""

import signal
from types import ModuleType

from . import STOPS


def _commands() -> ModuleType:
    signal.pthread_sigmask(signal.SIG_BLOCK, STOPS)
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
