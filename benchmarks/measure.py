"""The time and memory of a whole process tree."""

import os
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Measurement(NamedTuple):
    """``output`` is None where the time limit passed, and ``seconds`` is then a lower bound."""

    seconds: float
    megabytes: float
    output: str | None


def _session_megabytes(leader):
    pages = 0
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = stat.read_text().rpartition(")")[2].split()
            pages += int(fields[21]) * (int(fields[3]) == leader)
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def once(command, stdin, limit):
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as out:
        Path(folder, "input").write_text(stdin)
        done, sums = threading.Event(), [0]
        with open(Path(folder, "input")) as given:
            start = time.perf_counter()
            child = subprocess.Popen(
                ["time", "-f", "%M", "-o", "peak", *command],
                stdin=given, stdout=out, stderr=subprocess.DEVNULL, cwd=folder, start_new_session=True,
            )  # fmt: skip

        def watch():
            while not done.wait(0.5):
                sums.append(_session_megabytes(child.pid))
                if time.perf_counter() - start > limit:
                    os.killpg(child.pid, signal.SIGKILL)

        threading.Thread(target=watch, daemon=True).start()
        try:
            status = child.wait()
        finally:
            seconds = time.perf_counter() - start
            done.set()
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
        if status and seconds > limit:
            return Measurement(limit, max(sums), None)
        if status:
            raise RuntimeError(f"{command[0]} failed with status {status}")
        out.seek(0)
        return Measurement(seconds, max(*sums, int(Path(folder, "peak").read_text()) * 1024 / 1e6), out.read())


def median(command, stdin, limit):
    """Of nine runs under a second, three under ten seconds, and otherwise one."""
    runs = [once(command, stdin, limit)]
    repeats = 0 if runs[0].output is None else 8 if runs[0].seconds < 1 else 2 if runs[0].seconds < 10 else 0
    runs += [once(command, stdin, limit) for _ in range(repeats)]
    return Measurement(statistics.median(r.seconds for r in runs), max(r.megabytes for r in runs), runs[0].output)
