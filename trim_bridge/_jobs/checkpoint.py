"""Saved progress: one versioned file, with a checksum, tied to the problem that it belongs to."""

import os
import time
from collections.abc import Callable
from typing import Any

from .._core.errors import InputError
from .._core.numerals import from_json, to_json
from .files import write_atomically
from .report import note

FORMAT_VERSION = 1
FILE_NAME = "checkpoint.json"
_RUN_PER_SAVE = 20  # the run goes on this many times as long as a save took, before the next


def _digest(value: object) -> str:
    from hashlib import sha256

    return sha256(to_json({"value": value}).encode()).hexdigest()


class Checkpoint:
    """With no folder, it loads nothing and saves nothing."""

    def __init__(self, folder: str | None = None, problem: object = None) -> None:
        self._path = None if folder is None else os.path.join(folder, FILE_NAME)
        self._next_save = 0.0
        self.state: dict[str, Any] = {}
        if folder is not None:
            self._problem = _digest(problem)
            try:
                os.makedirs(folder, exist_ok=True)
                self.state = self._load(os.path.join(folder, FILE_NAME))
            except OSError as error:
                raise InputError(f"cannot keep a checkpoint in {folder}: {error.strerror}") from None

    @property
    def is_kept(self) -> bool:
        return self._path is not None

    def _load(self, path: str) -> dict[str, Any]:
        if not os.path.exists(path):
            return {}
        try:
            with open(path, encoding="utf-8") as file:
                saved = from_json(file.read())
            if saved["type"] == "checkpoint" and saved["format_version"] > FORMAT_VERSION:
                raise InputError(f"the checkpoint {path} was written by a later release of trim-bridge")
            whole = saved["sha256"] == _digest([saved["problem"], saved["state"]])
        except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
            whole = False
        if not whole:
            raise InputError(f"the checkpoint {path} is damaged; delete it to start again")
        if saved["problem"] != self._problem:
            raise InputError(f"the checkpoint {path} belongs to another input; delete it or name another folder")
        note(f"resuming from the checkpoint {path}")
        return dict(saved["state"])

    def save(self, state: Callable[[], dict[str, Any]], *, now: bool = False) -> None:
        """Save the state, unless that would spend more than a twentieth of the run on saving."""
        start = time.monotonic()
        if self._path is None or (start < self._next_save and not now):
            return
        saved = state()
        document = {
            "type": "checkpoint",
            "format_version": FORMAT_VERSION,
            "problem": self._problem,
            "sha256": _digest([self._problem, saved]),
            "state": saved,
        }
        write_atomically(self._path, [to_json(document).encode()])
        self._next_save = start + _RUN_PER_SAVE * (time.monotonic() - start)
