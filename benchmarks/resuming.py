"""What a checkpoint costs, and how much work a run loses when it is killed and then resumed."""

import tempfile

import systems
from elimination import tensors_of_rank_three
from families import EXAMPLES, OURS
from measure import once

SHARES = (0.4, 0.7)  # of the whole time, after which the run is killed
NO_LIMIT = 3600
JOBS = {
    "degree-90": (["equation"], (EXAMPLES / "degree-90.txt").read_text()),
    "jansen-linkage": (["equation"], (EXAMPLES / "jansen-linkage.txt").read_text()),
    "Katsura-9": (["equation"], systems.katsura(9)),
    "2x2x2x2 hyperdeterminant": (["discriminant", "--polynomial"], (EXAMPLES / "4-cube.points").read_text()),
    "3x4x4 tensors of rank three": (["ideal", "--max-degree", "4"], tensors_of_rank_three(3, 4, 4)),
}


def seconds_with_a_checkpoint(command, text, expected, kill_after=None):
    """Of all the runs that it takes to finish."""
    with tempfile.TemporaryDirectory() as folder:
        command, seconds = [*command, "--checkpoint", folder], 0
        if kill_after:
            seconds = once(command, text, kill_after).seconds
        last = once(command, text, NO_LIMIT)
        if last.output != expected:
            raise SystemExit("a run with a checkpoint gave another answer")
        return seconds + last.seconds


def main():
    print("| Problem | Seconds | With a checkpoint |", " | ".join(f"Lost at {share:.0%}" for share in SHARES), "|")
    print("|---|" + "--:|" * (2 + len(SHARES)))
    for name, (arguments, text) in JOBS.items():
        command = [OURS, *arguments, "input"]
        plain = once(command, text, NO_LIMIT)
        whole = seconds_with_a_checkpoint(command, text, plain.output)
        lost = [seconds_with_a_checkpoint(command, text, plain.output, share * whole) - whole for share in SHARES]
        print(f"| {name} |", " | ".join(f"{x:.1f}" for x in (plain.seconds, whole, *lost)), "|", flush=True)


if __name__ == "__main__":
    main()
