"""Time and memory against the size of the output, and the share of the time that is inside engines.

Usage: python benchmarks/scaling.py [PICTURE]
"""

import signal
import sys
import time

import numpy as np
from matplotlib.figure import Figure

import trim_bridge
from families import OURS, VERTICES, random_supports, typed
from measure import medians

FAMILIES = {
    "implicitize in R^4": [
        ("implicitize", typed(random_supports(0, 4, 3, k, -r, r))) for k, r in ((4, 4), (6, 5), (10, 8), (18, 14))
    ],
    "implicitize in R^5": [
        ("implicitize", typed([s[:k] for s, k in zip(random_supports(0, 5, 4, 3, -5, 5), sizes)]))
        for sizes in ((2, 2, 2, 2, 2), (3, 2, 2, 2, 2), (3, 3, 2, 2, 2), (3, 3, 3, 2, 2), (3, 3, 3, 3, 2))
    ],
    "secondary of a polygon": [("secondary", "".join(f"1 {i} {i * i}\n" for i in range(n))) for n in range(9, 14)],
}


def engine_share(command, text):
    """On one core: the time between samples counts for an engine if the sample falls inside an adapter."""
    spent, last = {True: 0.0, False: 0.0}, time.perf_counter()

    def sample(_, frame):
        nonlocal last
        while frame and "trim_adapters" not in frame.f_code.co_filename:
            frame = frame.f_back
        spent[frame is not None] += time.perf_counter() - last
        last = time.perf_counter()

    signal.signal(signal.SIGALRM, sample)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    (trim_bridge.implicitize if command == "implicitize" else trim_bridge.secondary_polytope)(text)
    signal.setitimer(signal.ITIMER_REAL, 0)
    return spent[True] / sum(spent.values())


def main(picture):
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="vertices", ylabel="seconds, whole process")
    print("| Family | Vertices | Seconds | MB | Time exponent | Memory exponent | In engines |")
    print("|---|---|---|---|--:|--:|--:|")
    for name, problems in FAMILIES.items():
        runs = medians([([OURS, command, "input", *VERTICES], text, 3600) for command, text in problems])
        sizes = [run.output.count("\n1 ") for run in runs]
        first = max([0, *(k for k, size in enumerate(sizes) if 10 * size <= sizes[-1])])  # the last factor of ten
        spans = [
            (values[first], values[-1]) for values in (sizes, [r.seconds for r in runs], [r.megabytes for r in runs])
        ]
        growth, *costs = (np.log(end / start) for start, end in spans)
        cells = [f"{a:,.{digits}f} to {b:,.{digits}f}" for (a, b), digits in zip(spans, (0, 1, 0))]
        cells += [f"{cost / growth:.2f}" for cost in costs] + [f"{engine_share(*problems[-1]):.0%}"]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
        axes.plot(sizes, [run.seconds for run in runs], "o-", label=name)
    axes.axline((10**3, 0.1), (10**4, 1), color="grey", linestyle=":", label="slope 1")
    axes.legend()
    figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "scaling.png")
