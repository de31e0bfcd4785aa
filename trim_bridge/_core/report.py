"""What the library has to say while it works. It goes to the logger ``trim_bridge``, silent by default."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

logger = logging.getLogger("trim_bridge")
note = logger.info  # what every user should read
detail = logger.debug  # what -v adds


@contextmanager
def progress_bar(shown: bool, label: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Yields a function that advances the bar. It appears on a terminal only, after half a second."""
    if not (shown and sys.stderr.isatty()):
        yield lambda _: None
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread, since the pool forks
    with tqdm(desc=label, unit=f" {unit}", total=total, delay=0.5, leave=False, miniters=0) as bar:
        yield bar.update
