"""Time the equations of each differential model in a folder, and count the models that are solved."""

import argparse
import re
from pathlib import Path

from families import EXAMPLES, OURS
from measure import medians


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=EXAMPLES / "models")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each model (default: 60)")
    options = parser.parse_args()
    paths, n_solved = sorted(filter(Path.is_file, options.folder.iterdir())), 0
    print("| Model | Terms of each equation | Seconds | MB |\n|---|---|--:|--:|")
    for path in paths:
        (found,) = medians([([OURS, "equation", "input"], path.read_text(), options.limit)])
        if found is None:
            print(f"| {path.stem} | refused | | |")
        elif found.output is None:
            print(f"| {path.stem} | | > {options.limit:g} | |")
        else:
            counts = [1 + sum(1 for _ in re.finditer(" [-+] ", line)) for line in found.output.splitlines()]
            terms = "; ".join(f"{count:,}" for count in counts)
            print(f"| {path.stem} | {terms} | {found.seconds:.2f} | {found.megabytes:.0f} |", flush=True)
            n_solved += 1
    print(f"\n{n_solved} of {len(paths)} were solved within {options.limit:g} s.")


if __name__ == "__main__":
    main()
