"""The work runs in a child process, so that Ctrl-C and crashes are handled even inside an engine."""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from trim_adapters.processes import follow_parent

from .._jobs.progress import ERASE_LINE
from .entry import STOPS

_GRACE_SECONDS = 0.7  # for the child to remove its files; inside an engine it cannot answer


def tell(message: str) -> None:
    """Write one message to standard error, in place of any progress bar."""
    with suppress(OSError):
        os.write(2, f"{ERASE_LINE * os.isatty(2)}trim-bridge: {message}\n".encode(errors="backslashreplace"))


def _child(work: Callable[[], int], parent: int) -> NoReturn:
    def stop(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # a library may turn the interruption into an error of its own
        raise KeyboardInterrupt

    status = 3
    try:
        follow_parent(parent)
        signal.signal(signal.SIGTERM, stop)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])  # SIGINT is for the parent alone
        status = work()
    except KeyboardInterrupt:
        status = 130
    except BaseException:  # a fault of ours: show it, since _exit would not
        sys.excepthook(*sys.exc_info())
    finally:
        os._exit(status)  # all is written; unloading the engines would only take time


def supervise(work: Callable[[], int]) -> NoReturn:
    """Exit with the status that the work returns; 130 if it is interrupted, and 3 if it is killed."""
    signal.pthread_sigmask(signal.SIG_BLOCK, STOPS)
    parent = os.getpid()
    if (child := os.fork()) == 0:
        _child(work, parent)
    received: list[int] = []

    def relay(number: int, _: object) -> None:
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL if received else signal.SIGTERM)
        received.append(number)
        signal.setitimer(signal.ITIMER_REAL, _GRACE_SECONDS)

    for number in (*STOPS, signal.SIGALRM):
        signal.signal(number, relay)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPS)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    signal.pthread_sigmask(signal.SIG_BLOCK, (*STOPS, signal.SIGALRM))
    message = ""
    if received and status != 0:
        message, status = "interrupted", 128 + received[0]
    elif status < 0:
        cause = " (out of memory?)" if status == -signal.SIGKILL else ""
        message, status = f"error: an engine crashed: {signal.strsignal(-status)}{cause}", 3
    if message:
        tell(message)
    os._exit(status)
