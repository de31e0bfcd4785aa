"""Run trim-bridge beside each installed peer, check that the answers agree, and print a Markdown table.

Use the Python of an environment that holds trim-bridge, such as .venv-test/bin/python. It needs GNU time.
"""

import argparse
import json
import re
import shutil
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import elimination
import families
import peers
import solutions
import special
import trim_bridge
import valuations
import walks
from measure import medians

_OWN_LIMIT = 3600
_YARDSTICKS = ("release", "import numpy", "--generic")


def _size(result):
    if isinstance(result, SimpleNamespace) and hasattr(result, "orbits"):
        return f"{len(result.orbits):,} orbits of {sum(size for _, size in result.orbits):,}"
    if hasattr(result, "n_complex"):
        return f"{result.n_real:,} real of {result.n_complex:,}"
    for attribute, noun in (
        ("maximal_cells", "cells"),
        ("vertices", "vertices"),
        ("maximal_cones", "cones"),
        ("terms", "terms"),
        ("generators", "generators"),
    ):
        if hasattr(result, attribute):
            bits = f", {max(abs(c) for _, c in result.terms).bit_length()} bits" if noun == "terms" else ""
            return f"{len(getattr(result, attribute)):,} {noun}{bits}"
    return f"{result:,}"


def _outcome(ours, theirs, peer):
    """Beside the quickest peer: how it ended, and the seconds that we are behind."""
    if theirs.output is None:
        words = "the peer ran out of time" if ours.seconds < theirs.seconds else "both passed the limit"
    elif theirs.seconds <= ours.seconds:
        words = "the peer was quicker"
    else:
        words = f"we were quicker, and the answers were {'compared' if peer.agrees else 'not compared'}"
    return words, ours.seconds - theirs.seconds


def rows(problem, limit, outcomes):
    """Yields the table's rows, each with whether the answers agree. ``outcomes`` gets that of the problem."""
    problem = problem._replace(peers=problem.peers + peers.earlier_release(problem.arguments, problem.text))
    installed = [peer for peer in problem.peers if shutil.which(peer.program)]
    trials = [([families.OURS, *problem.arguments, "--format", "json"], problem.text, _OWN_LIMIT)]
    trials += [
        (peer.command, peer.stdin, _OWN_LIMIT if peer.name.startswith("release") else limit) for peer in installed
    ]
    ours, *others = medians(trials)
    if ours is None:
        yield f"| {problem.name} | **failed** | | | | | | | |", False
        return
    has_only_orbits = '"orbits"' in ours.output and '"vertices"' not in ours.output
    if has_only_orbits or '"lineality_space"' in ours.output:  # opening a large fan would take longer than finding it
        result = SimpleNamespace(**json.loads(ours.output))
    else:
        result = trim_bridge.loads(ours.output)
    start = f"| {problem.name} | {_size(result)} | {ours.seconds:.2f} | {ours.megabytes:.0f} |"
    rivals = [(theirs, peer) for peer, theirs in zip(installed, others) if theirs and peer.name not in _YARDSTICKS]
    if rivals:
        outcomes[problem.name] = _outcome(ours, *min(rivals, key=lambda rival: rival[0].seconds))
    if not problem.peers:
        yield f"{start} | | | | |", True
    for peer in problem.peers:
        if peer not in installed:
            yield f"{start} {peer.name} | not installed | | | |", True
            continue
        if (theirs := others[installed.index(peer)]) is None:
            yield f"{start} {peer.name} | crashed | | | |", True
            continue
        checked = theirs.output is not None and peer.agrees is not None
        agree = not checked or bool(peer.agrees(result, theirs.output))
        over, verdict = ("> " if theirs.output is None else ""), "" if not checked else "yes" if agree else "**NO**"
        cells = f"{over}{theirs.seconds:.2f} | {theirs.megabytes:.0f} | {over}{theirs.seconds / ours.seconds:.3g}"
        yield f"{start} {peer.name} | {cells} | {verdict} |", agree
        start = "| | | | |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", default="", help="only the problems whose name matches this regular expression")
    parser.add_argument("--quick", action="store_true", help="leave out the problems that take minutes")
    parser.add_argument("--limit", type=float, default=20, help="seconds for another program (default: 20)")
    parser.add_argument("--implicitize", nargs="+", type=Path, metavar="FILE", help="run these inputs instead")
    parser.add_argument("--equation", nargs="+", type=Path, metavar="FILE", help="or these, for `equation`")
    parser.add_argument("--solve", nargs="+", type=Path, metavar="FILE", help="or these, for `solve`")
    options = parser.parse_args()
    own = [families.implicitization(path.name, path.read_text()) for path in options.implicitize or ()]
    own += [elimination.own_problem(path.name, path.read_text()) for path in options.equation or ()]
    own += [solutions.problem(path.name, path.read_text()) for path in options.solve or ()]
    print("| Problem | Result | Our s | Our MB | Peer | Its s | Its MB | Times faster | Agree |")
    print("|---|---|--:|--:|---|--:|--:|--:|---|")
    all_agree, outcomes = True, {}
    for problem in own or [
        *special.problems(),
        *families.problems(),
        *walks.problems(),
        *valuations.problems(),
        *elimination.problems(),
        *solutions.problems(),
    ]:
        if re.search(options.k, problem.name) and not (options.quick and problem.slow):
            for row, agree in rows(problem, options.limit, outcomes):
                print(row, flush=True)
                all_agree &= agree
    print()
    for words, count in Counter(words for words, _ in outcomes.values()).most_common():
        print(f"{count} of {len(outcomes)} problems: {words}.")
    if behind := [(seconds, name) for name, (words, seconds) in outcomes.items() if words == "the peer was quicker"]:
        print("We are furthest behind in {1}: by {0:.2f} s.".format(*max(behind)))
    return int(not all_agree)


if __name__ == "__main__":
    sys.exit(main())
