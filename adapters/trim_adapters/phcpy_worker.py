"""The process that holds phcpy. It may run under another Python, so it imports nothing of ours.

It answers each line of JSON on standard input (a list of supports) with one line.
"""

import json
import os
import sys


def serve() -> None:
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # phcpy prints a banner, and the Ada code prints too
    from phcpy import phcpy2c3
    from phcpy.polytopes import mixed_volume

    print(phcpy2c3.py2c_PHCpack_version_string(), file=answers)
    for line in sys.stdin:
        supports = [[tuple(point) for point in support] for support in json.loads(line)]
        phcpy2c3.py2c_celcon_clear_container()
        print(mixed_volume([1] * len(supports), supports), file=answers)


if __name__ == "__main__":
    serve()
