"""Count wrong mixed volumes from PHCpack as the determinants grow.

This is the evidence for trim_adapters.safe_range. Usage: python benchmarks/safe_range.py [SYSTEMS]
"""

import random
import sys

from trim_adapters import normaliz, phc, phcpy_client
from trim_adapters.contracts import EngineError
from trim_adapters.safe_range import determinant_bound


def random_system(rng, low, high):
    """Two to six variables, unevenly scaled, sometimes with a repeated support."""
    while True:
        n = rng.randint(2, 6)
        tops = [max(1, round(high ** (rng.uniform(0, 1.6) / n))) for _ in range(n)]
        sizes = [rng.randint(2, 7 if n < 5 else 4) for _ in range(n)]
        supports = [sorted({tuple(rng.randint(0, top) for top in tops) for _ in range(k)}) for k in sizes]
        if rng.random() < 0.2:
            supports[0] = supports[1]
        if low < determinant_bound(supports) <= high and (exact := normaliz.mixed_volume(supports, 0)) < 2**31:
            return supports, exact


def outcome(engine, cases):
    wrong = failed = 0
    for supports, exact in cases:
        try:
            wrong += engine.mixed_volume(supports, 2) != exact
        except EngineError:
            failed += 1
    return f"{wrong} wrong, {failed} failed of {len(cases)}"


def main(systems):
    print("| Determinant bound | phcpy | phc |\n|---|---|---|")
    for low, high in ((0, 3), (3, 5), (5, 7), (7, 9)):
        rng = random.Random(high)
        cases = [random_system(rng, 10**low, 10**high) for _ in range(systems)]
        few = cases[: systems // 10]
        row = [outcome(phcpy_client, cases), outcome(phc, few)]
        print(f"| 10^{low} to 10^{high} | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 3000)
