"""How much memory a computation may count on."""

import os
import re
import resource

from .._core.errors import readable_number


def _number_in(path: str, pattern: str, factor: int) -> list[int]:
    try:
        with open(path) as file:
            return [int(digits) * factor for digits in re.findall(pattern, file.read())]
    except OSError:
        return []


def available_bytes() -> int:
    """The least of free memory, the container's limit and the process's own limit."""
    own_limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return min(
        os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"),
        own_limit if own_limit > 0 else 2**63,
        *_number_in("/proc/meminfo", r"MemAvailable:\s*(\d+)", 1024),
        *_number_in("/sys/fs/cgroup/memory.max", r"\d+", 1),
        *_number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", r"\d+", 1),
    )


def readable_bytes(size: int) -> str:
    return f"{size // 10**6 + 1} MB" if size < 10**10 else f"{readable_number(size // 10**9)} GB"
