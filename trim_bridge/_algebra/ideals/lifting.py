"""A list of generators, from fresh primes to Q."""

from collections.abc import Iterator

from ..._core.errors import LimitError, Unlucky
from ..interpolation.lifting import COEFFICIENT_BITS, Image, Lift
from ..systems.polynomials import Polynomial, graded

_SMALL = 2**16


def _reduces_to(f: Polynomial, monic: Polynomial, p: int) -> bool:
    lead = f[max(f, key=graded)]
    is_within = lead % p != 0 and f.keys() >= monic.keys()
    return is_within and all((c - lead * monic.get(key, 0)) % p == 0 for key, c in f.items())


def _if_small(monic: Polynomial, p: int) -> Polynomial | None:
    """Most generators of large ideals have small whole coefficients, which need no lattice."""
    f = {key: (c + p // 2) % p - p // 2 for key, c in monic.items()}
    return f if max(map(abs, f.values())) < _SMALL else None


def _candidate(lift: Lift, images: list[tuple[int, Polynomial]]) -> Polynomial | None:
    if len(images) == 1 and (f := _if_small(images[0][1], images[0][0])):
        return f
    for p, image in images:
        if lift.is_new(p):
            lift.add(Image.of(image, p))
    if lift.modulus.bit_length() > COEFFICIENT_BITS:
        raise LimitError(f"a generator's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
    found = lift.candidate()
    return found.as_dict() if found else None


def lifted(images: Iterator[tuple[int, list[Polynomial]]], fewest_primes: int) -> list[Polynomial]:
    """From the monic generators modulo one prime after another. The last prime only confirms what the others gave."""
    seen = [next(images)]
    count = len(seen[0][1])
    lifts, candidates = [Lift() for _ in range(count)], dict[int, Polynomial]()
    while len(candidates) < count or len(seen) < fewest_primes:
        for k in (k for k in range(count) if k not in candidates):
            if not (f := _candidate(lifts[k], [(p, found[k]) for p, found in seen])):
                break
            candidates[k] = f
        p, found = next(images)
        if len(found) != count:
            raise Unlucky
        seen.append((p, found))
        candidates = {k: f for k, f in candidates.items() if _reduces_to(f, found[k], p)}
    return [candidates[k] for k in range(count)]
