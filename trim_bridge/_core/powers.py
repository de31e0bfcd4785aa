"""Powers of arrays, under any multiplication."""

from collections.abc import Callable
from typing import Any

import numpy as np


def by_squaring(times: Callable[[Any, Any], Any], base: Any, exponent: int) -> Any:
    """Each entry of ``base`` to a power of at least 0."""
    result = base if exponent else np.ones_like(base)
    for bit in bin(exponent)[3:]:
        result = times(result, result)
        if bit == "1":
            result = times(result, base)
    return result
