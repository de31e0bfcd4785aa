"""Time and memory against the size of the output.

Usage: python benchmarks/scaling.py [PICTURE]
"""

import sys

import numpy as np
from matplotlib.figure import Figure

from elimination import dense_map
from families import OURS, VERTICES, as_text, monomials, random_supports, typed
from measure import medians
from walks import cyclic, squarefree

FAMILIES = {
    "implicitize in R^4": [
        (["implicitize", *VERTICES], typed(random_supports(0, 4, 3, k, -r, r)))
        for k, r in ((4, 4), (6, 5), (10, 8), (18, 14))
    ],
    "implicitize in R^5": [
        (["implicitize", *VERTICES], typed([s[:k] for s, k in zip(random_supports(0, 5, 4, 3, -5, 5), sizes)]))
        for sizes in ((2, 2, 2, 2, 2), (3, 2, 2, 2, 2), (3, 3, 2, 2, 2), (3, 3, 3, 2, 2), (3, 3, 3, 3, 2))
    ],
    "implicitize in R^6": [
        (["implicitize", *VERTICES], typed([s[:k] for s, k in zip(squarefree(6, 5, 5), sizes)]))
        for sizes in ([3] * 6, [4, 4, 4, 3, 3, 3], [4] * 6)
    ],
    "trci in C^10": [(["trci"], typed(squarefree(4, 10, terms))) for terms in (5, 6, 7, 8)],
    "mixed volume of cyclic roots": [(["mixed-volume"], typed(cyclic(n))) for n in range(11, 15)],
    "secondary of a polygon": [
        (["secondary", *VERTICES], as_text((i, i**3) for i in range(1, n + 1))) for n in range(9, 14)
    ],
    "discriminant of a binary form": [
        (["discriminant", "--polynomial"], as_text(monomials(1, d))) for d in range(8, 12)
    ],
    "resultant of two binary forms": [
        (["resultant", "--polynomial"], typed([monomials(1, d)] * 2)) for d in range(5, 9)
    ],
    "equation of a dense surface": [(["equation"], dense_map(2, d)) for d in range(4, 9)],
}


def size_of(output):
    """The number of vertices, cones, solutions or terms."""
    if "MIXED_VOLUME" in output:
        return int(output.split()[-1])
    if "MULTIPLICITIES" in output:
        return len(output.split("MULTIPLICITIES")[1].split())
    return output.count("\n1 ") if "VERTICES" in output else 1 + output.count(" + ") + output.count(" - ")


def main(picture):
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="size of the output", ylabel="seconds, whole process")
    print("| Family | Size | Seconds | MB | Time exponent | Memory exponent |")
    print("|---|---|---|---|--:|--:|")
    for name, problems in FAMILIES.items():
        runs = medians([([OURS, *command, "input"], text, 3600) for command, text in problems])
        sizes = [size_of(run.output) for run in runs]
        first = max([0, *(k for k, size in enumerate(sizes) if 10 * size <= sizes[-1])])  # the last factor of ten
        spans = [
            (values[first], values[-1]) for values in (sizes, [r.seconds for r in runs], [r.megabytes for r in runs])
        ]
        growth, *costs = (np.log(end / start) for start, end in spans)
        cells = [f"{a:,.{digits}f} to {b:,.{digits}f}" for (a, b), digits in zip(spans, (0, 1, 0))]
        cells += [f"{cost / growth:.2f}" for cost in costs]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
        axes.plot(sizes, [run.seconds for run in runs], "o-", label=name)
    axes.axline((10**3, 0.1), (10**4, 1), color="grey", linestyle=":", label="slope 1")
    axes.legend()
    figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "scaling.png")
