"""Primes of 50 bits, which the compiled loops and NumPy can both take."""

from collections.abc import Iterator
from random import Random, SystemRandom

import numpy as np

from trim_adapters import flint_modular as modular

from .batches import PRIME_LIMIT, Array

fresh = SystemRandom()  # for checks; no result depends on what it draws


def random_prime(rng: Random = fresh) -> int:
    """Each of the more than 2^43 primes of 50 bits is equally likely."""
    while not modular.is_prime(p := rng.randrange(PRIME_LIMIT // 2, PRIME_LIMIT) | 1):
        pass
    return p


def random_words(count: int, rng: Random) -> Array:
    """From 0 to 2^63 - 1. NumPy's own generators take longer to import than a small job takes to run."""
    return np.frombuffer(rng.randbytes(8 * count), dtype="<i8") & 2**63 - 1


def generator_for(attempt: int) -> Random:
    """The first attempt is the same on every run. A later one is not, so that no input can defeat them all."""
    return Random(fresh.getrandbits(64) if attempt else 0)


def random_primes(rng: Random = fresh) -> Iterator[int]:
    while True:
        yield random_prime(rng)
