"""Progress bars on a terminal. A thread draws them, so the clock runs on while the work waits for an engine."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_DELAY_SECONDS = 0.5

_drawing = threading.RLock()  # held across a fork, so that no child inherits a half-drawn bar's locks
os.register_at_fork(before=_drawing.acquire, after_in_parent=_drawing.release, after_in_child=_drawing.release)


class _Bar:
    def __init__(self, label: str, unit: str | None, total: int | None) -> None:
        self._style = {"desc": label, "total": total, "unit": f" {unit}", "leave": False, "miniters": 0}
        if unit is None:
            self._style["bar_format"] = "{desc} [{elapsed}]"
        self._drawn: Any = None
        self._count = 0
        self._done = threading.Event()

    def advance(self, steps: int) -> None:
        self._count += steps

    def draw(self) -> None:
        with _drawing:
            if self._done.is_set():
                return
            if self._drawn is None:
                from tqdm import tqdm

                self._drawn = type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": _drawing})(**self._style)
            self._drawn.update(self._count - self._drawn.n)

    def keep_drawing(self) -> None:
        while not self._done.wait(_DELAY_SECONDS):
            self.draw()

    def close(self) -> None:
        with _drawing:
            self._done.set()
            if self._drawn is not None:
                self._drawn.close()


@contextmanager
def progress_bar(
    shown: bool, label: str, unit: str | None = None, total: int | None = None, *, now: bool = False
) -> Iterator[Callable[[int], object]]:
    """Yields a function that advances the bar. With no unit, only the time is shown.

    The bar appears after half a second. Ask for it ``now`` before a long call that lets no thread run.
    """
    bar = _Bar(label, unit, total)
    if shown and sys.stderr is not None and sys.stderr.isatty():
        if now:
            bar.draw()
        threading.Thread(target=bar.keep_drawing, daemon=True).start()
    try:
        yield bar.advance
    finally:
        bar.close()
