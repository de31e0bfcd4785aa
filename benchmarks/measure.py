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
            while not done.wait(min(0.5, start + limit - time.perf_counter())):
                sums.append(_session_megabytes(child.pid))
                if time.perf_counter() - start > limit:
                    os.killpg(child.pid, signal.SIGKILL)
                    return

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


def _runs_for(first):
    return 1 if first.output is None or first.seconds >= 10 else 3 if first.seconds >= 1 else 11


def medians(trials):
    """For each (command, input, limit), its median; or None if it fails.

    A command runs 11 times under a second, three times under ten, and otherwise once. The commands take
    turns, so that a machine whose speed drifts treats them alike.
    """
    runs = [[] for _ in trials]
    while due := [k for k, done in enumerate(runs) if done == [] or (done and len(done) < _runs_for(done[0]))]:
        for k in due:
            try:
                runs[k].append(once(*trials[k]))
            except RuntimeError:
                runs[k] = None
    return [
        done and Measurement(statistics.median(r.seconds for r in done), max(r.megabytes for r in done), done[0].output)
        for done in runs
    ]
