"""Mixed volumes between PHCpack's and the large ones: by default, by Gfan, and by the walk.

This is the evidence for the sizes in trim_bridge/_geometry/supports/mixed_volumes.py up to which Gfan goes first.
"""

from families import OURS, typed
from measure import medians
from walks import cyclic, eco, noon, squarefree

ROUTES = ("auto", "gfan", "pivoting")


def main():
    systems = {f"{family.__name__}-{n}": family(n) for family in (cyclic, noon, eco) for n in (8, 10, 11)}
    for n, n_terms in ((6, 30), (8, 5), (8, 14), (10, 4), (10, 7), (12, 4)):
        systems[f"{n_terms} random terms in {n} variables"] = squarefree(n, n, n_terms)
    print(f"| System | {' | '.join(ROUTES)} |\n|---|--:|--:|--:|")
    for name, supports in systems.items():
        trials = [([OURS, "mixed-volume", "input", "--mixed-volume", route], typed(supports), 60) for route in ROUTES]
        found = medians(trials)
        assert len({own.output for own in found}) == 1
        print(f"| {name} | {' | '.join(f'{own.seconds:.2f}' for own in found)} |", flush=True)


if __name__ == "__main__":
    main()
