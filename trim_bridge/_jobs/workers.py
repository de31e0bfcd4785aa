"""The one seam for parallel work: a ``concurrent.futures.Executor``."""

from __future__ import annotations

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, TypeVar

from trim_adapters import flint_modular, gfan, normaliz
from trim_adapters.processes import follow_parent

from .._core.errors import EngineError, TrimBridgeError
from .report import detail

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future, ProcessPoolExecutor

Task = TypeVar("Task")
Result = TypeVar("Result")

POOL_SECONDS = 0.3  # less work than this does not pay for a pool, or for sending it anywhere


def allow_engine_threads(count: int) -> None:
    for engine in (flint_modular, gfan, normaliz):
        engine.allow_threads(count)


def _prepare_worker(parent: int) -> None:
    follow_parent(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    allow_engine_threads(1)


class Workers:
    """The caller's executor, or a pool of our own that starts when work is first worth it."""

    def __init__(self, jobs: int = 1, executor: Executor | None = None) -> None:
        self.jobs = jobs
        self._executor = executor
        self._pool: ProcessPoolExecutor | None = None

    def share(self, seconds: float) -> bool:
        """Whether work of about this length goes to the executor."""
        return (self.jobs > 1 or self._executor is not None) and seconds >= POOL_SECONDS

    def _started(self) -> Executor:
        if self._executor is None:
            import multiprocessing
            from concurrent.futures import ProcessPoolExecutor

            detail(f"starting a pool of {self.jobs} workers")
            context = multiprocessing.get_context("fork" if normaliz.safe_to_fork() else "spawn")
            self._executor = self._pool = ProcessPoolExecutor(
                self.jobs, context, initializer=_prepare_worker, initargs=(os.getpid(),)
            )
        return self._executor

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], seconds: float, at_once: int = 0
    ) -> Generator[Result, None, None]:
        """The results in order. The tasks may be endless: only ``at_once`` are handed out at a time."""
        if not self.share(seconds):
            yield from map(function, tasks)
            return
        pending: deque[Future[Result]] = deque()
        try:
            for task in tasks:
                pending.append(self._started().submit(function, task))
                if len(pending) >= (at_once or 2 * self.jobs):
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except (TrimBridgeError, MemoryError):
            raise
        except Exception as error:
            raise EngineError(f"a worker failed: {type(error).__name__}: {error}") from error
        finally:
            if self._pool is None:  # our own pool is killed instead, in close()
                for future in pending:
                    future.cancel()

    def close(self) -> None:
        """End our pool at once: a worker may be deep in a task that nobody needs any more."""
        if self._pool is not None:
            for process in list(self._pool._processes.values()):
                process.kill()
            self._pool.shutdown()
            self._pool = self._executor = None
