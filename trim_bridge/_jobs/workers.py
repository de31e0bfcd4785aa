"""The one seam for parallel work: a ``concurrent.futures.Executor``."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from trim_adapters import flint_matrices

from .._core.errors import EngineError, TrimBridgeError, Unlucky
from .report import detail

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future, ThreadPoolExecutor

    from .pool import Pool

Task = TypeVar("Task")
Result = TypeVar("Result")

POOL_SECONDS = 0.3  # less work than this does not pay for a pool, or for sending it anywhere
THREAD_SECONDS = 0.002
_WATCH_SECONDS = 1.0


def _on_a_worker(function: Callable[[Task], Result], task: Task) -> Result:
    """A forked worker inherits the caller's FLINT thread count but not the threads. A new thread uses none."""
    if not flint_matrices.has_threads():
        return function(task)
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, task).result()


def _is_daemon() -> bool:
    """Python lets no daemonic process, such as a worker of ``multiprocessing.Pool``, start a pool."""
    return "multiprocessing" in sys.modules and bool(sys.modules["multiprocessing"].current_process().daemon)


class Workers:
    """The caller's executor or Dask client, or a pool of our own that starts when work is first worth it."""

    def __init__(self, jobs: int = 1, executor: Any = None) -> None:
        self.jobs = 1 if executor is None and _is_daemon() else jobs
        self._pool: Pool | None = None
        self._threads: ThreadPoolExecutor | None = None  # they are kept, since new ones share a core at first
        self._check_alive: Callable[[], None] | None = None
        if hasattr(executor, "get_executor"):
            from .cluster import Cluster

            self._check_alive = Cluster(executor).check_alive
            executor = executor.get_executor(pure=False)
        self._executor: Executor | None = executor

    @property
    def are_the_callers(self) -> bool:
        """Whether the caller gave an executor, to which each task may have to travel."""
        return self._executor is not self._pool

    def share(self, seconds: float) -> bool:
        """Whether work of about this length goes to the executor."""
        return (self.jobs > 1 or self._executor is not None) and seconds >= POOL_SECONDS

    def _running_executor(self) -> Executor:
        if self._executor is None:
            from .pool import Pool

            detail(f"starting a pool of {self.jobs} workers")
            self._executor = self._pool = Pool(self.jobs)
        return self._executor

    def _check_cluster(self) -> None:
        if self._check_alive is not None:
            self._check_alive()

    def _awaited(self, future: Future[Result]) -> Result:
        while not future.done():
            try:
                future.exception(_WATCH_SECONDS)
            except TimeoutError:
                self._check_cluster()
        return future.result()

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
                pending.append(self._running_executor().submit(partial(_on_a_worker, function), task))
                if len(pending) >= (at_once or 2 * self.jobs):
                    yield self._awaited(pending.popleft())
            while pending:
                yield self._awaited(pending.popleft())
        except (TrimBridgeError, MemoryError, Unlucky):
            raise
        except Exception as error:
            self._check_cluster()
            raise EngineError(f"a worker failed: {type(error).__name__}: {error}") from error
        finally:
            if self._pool is None:  # our own pool is killed instead, in close()
                for future in pending:
                    future.cancel()

    def map_compiled(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], seconds: float, at_once: int = 0
    ) -> Generator[Result, None, None]:
        """As ``map``, for short tasks in compiled loops. Those run without Python's lock, so threads will do."""
        share = self.map if self.are_the_callers else self.in_threads
        return share(function, tasks, seconds, at_once)

    def in_threads(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], seconds: float, at_once: int = 0
    ) -> Generator[Result, None, None]:
        """Always in this process, so the tasks may change its arrays.

        They should mostly run without Python's lock, and must not use these workers themselves.
        """
        if seconds < THREAD_SECONDS or self.jobs == 1 or self.are_the_callers:
            yield from map(function, tasks)
            return
        from concurrent.futures import ThreadPoolExecutor, wait

        self._threads = threads = self._threads or ThreadPoolExecutor(self.jobs)
        pending = deque["Future[Result]"]()
        try:
            for task in tasks:
                pending.append(threads.submit(function, task))
                if len(pending) >= (at_once or 2 * self.jobs):
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            wait([future for future in pending if not future.cancel()])

    def close(self) -> None:
        """End our pool at once: a worker may be deep in a task that nobody needs any more."""
        if self._threads is not None:
            self._threads.shutdown(cancel_futures=True)
            self._threads = None
        if self._pool is not None:
            self._pool.kill()
            self._pool = self._executor = None
