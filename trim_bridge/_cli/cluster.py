"""The connection behind ``--scheduler``."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from .._core.errors import EngineError

_CONNECT_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[dict[str, Any]]:
    """Yields the options that send work to the Dask cluster at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise EngineError("--scheduler needs Dask. To install it: pip install distributed") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)  # type: ignore[no-untyped-call,unused-ignore]
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise EngineError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    logging.disable()  # Dask's tracebacks say no more than our errors
    try:
        if not (threads := sum(client.nthreads().values())):
            raise EngineError(f"the Dask cluster at {address} has no workers")
        yield {"executor": client, "jobs": threads}
    finally:
        with suppress(Exception):  # the scheduler may be gone
            client.close(timeout=2)
