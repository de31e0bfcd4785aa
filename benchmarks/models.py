"""Count the differential models in a folder whose equations are found within a minute each.

Usage: python benchmarks/models.py [FOLDER]
"""

import sys
from pathlib import Path

import trim_bridge
from families import EXAMPLES, OURS
from measure import once
from trim_bridge._algebra.results.equation import table_of

LIMIT = 60


def main():
    paths = sorted(
        path for path in Path(sys.argv[1] if sys.argv[1:] else EXAMPLES / "models").iterdir() if path.is_file()
    )
    print("| Model | Terms of each equation | Seconds |\n|---|---|--:|")
    n_solved = 0
    for path in paths:
        try:
            seconds, _, output = once([OURS, "equation", "input", "--format", "json"], path.read_text(), LIMIT)
        except RuntimeError:
            print(f"| {path.stem} | refused | |")
            continue
        if output is None:
            print(f"| {path.stem} | | > {LIMIT} |")
            continue
        result = trim_bridge.loads(output)
        equations = result if isinstance(result, trim_bridge.Equations) else [result]
        print(
            f"| {path.stem} | {'; '.join(f'{table_of(f).n_terms:,}' for f in equations)} | {seconds:.2f} |", flush=True
        )
        n_solved += 1
    print(f"\n{n_solved} of {len(paths)} were solved within {LIMIT} s.")


if __name__ == "__main__":
    main()
