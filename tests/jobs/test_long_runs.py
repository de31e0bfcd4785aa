"""Workers, clusters, interruptions and checkpoints: the same bytes come out."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count
from pathlib import Path
from random import Random

import pytest
from distributed import Client, LocalCluster

import trim_bridge as tb
from helpers import COMMAND, EXAMPLES, cyclic, grassmannian, processes_marked, run, supports, system, typed, wait_until
from trim_bridge._jobs import workers

FOURFOLD = system(3, map(typed, supports(Random(1), 4, 3, 5, -4, 4, least=5)))
SURFACE = "[x,y] [2x^5y^2 + 3xy + 5x*y^5 + 7, 3x^5y^5 + 2x^3y - 5x*y^3 + 1, x^4y + 4x*y^4 - 3x^2y^2 + 5x - y]"
DECAGON = "POINTS\n" + "".join(f"1 {i} {i * i}\n" for i in range(10))


class Counting(ThreadPoolExecutor):
    tasks = ()

    def submit(self, function, task):
        self.tasks = [*self.tasks, getattr(function.args[0], "__name__", "")]
        return super().submit(function, task)


@pytest.fixture(scope="module")
def equation():
    return tb.dumps(tb.implicit_equation(SURFACE))


@pytest.mark.parametrize(
    "work",
    [
        lambda **options: tb.tropical_intersection(EXAMPLES / "threefold-in-c6.txt", **options),
        lambda **options: tb.resultant_polytope(EXAMPLES / "resultant.txt", **options),
        lambda **options: tb.secondary_polytope(DECAGON, **options),
        lambda **options: tb.implicit_equation("[t] [t^9 + 10^30*t, t^11 + 7t^2]", **options),
        lambda **options: tb.discriminant([[k] for k in range(7)], **options),
        lambda **options: tb.implicit_equation(EXAMPLES / "hypersurface-in-c4.txt", modulus=1009, **options),
    ],
    ids=["multiplicities", "oracle batches", "triangulations", "primes", "points", "slices"],
)
def test_each_kind_of_work_goes_through_the_executor(work, monkeypatch):
    alone = work()
    monkeypatch.setattr(workers, "POOL_SECONDS", 0)
    with Counting(1) as executor:
        assert work(executor=executor) == alone and executor.tasks
    assert work(jobs=2) == alone


def test_threads_may_solve_large_systems_side_by_side(equation):
    with ThreadPoolExecutor(3) as executor:
        assert tb.dumps(tb.implicit_equation(SURFACE, executor=executor, jobs=3)) == equation


def test_a_dask_cluster_that_loses_a_worker():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        pids = client.run(os.getpid)
        command = [COMMAND, "equation", EXAMPLES / "degree-90.txt", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
            busy = []
            wait_until(lambda: busy.extend(w for w, tasks in client.processing().items() if tasks) or busy)
            os.kill(pids[busy[0]], signal.SIGKILL)
            surface = tb.loads(child.communicate()[0])
            assert (len(surface.terms), surface.degree, surface(17, 1, 8)) == (61346, 90, 0)  # the image of (1, 1)
        assert tb.secondary_polytope(DECAGON, executor=client) == tb.secondary_polytope(DECAGON)


@pytest.fixture(scope="module")
def dask_cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        yield client


@pytest.mark.parametrize(
    "work",
    [
        lambda **options: tb.mixed_volume(cyclic(11), **options),
        lambda **options: tb.discriminant_polytope(EXAMPLES / "4-cube.points", **options).orbits,
        lambda **options: tb.tropical_intersection(grassmannian(3, 6), **options),
    ],
    ids=["pivoting", "corners", "traversal"],
)
def test_each_walk_survives_a_worker_that_is_killed_halfway(work, dask_cluster, monkeypatch):
    expected, awaited, n_tasks = work(), workers.Workers._awaited, count(1)

    def kill_after_three_tasks(self, future):
        if next(n_tasks) == 4:
            os.kill(min(dask_cluster.run(os.getpid).values()), signal.SIGKILL)
        return awaited(self, future)

    dask_cluster.wait_for_workers(2)
    monkeypatch.setattr(workers, "POOL_SECONDS", 0)
    monkeypatch.setattr(workers.Workers, "_awaited", kill_after_three_tasks)
    assert work(executor=dask_cluster, jobs=2) == expected and next(n_tasks) > 5


def test_a_malformed_scheduler_address_gives_status_3():
    result = run("trci", EXAMPLES / "octahedron.txt", "--scheduler", "nonsense://127.0.0.1:1")
    assert result.returncode == 3 and "Traceback" not in result.stderr


def started(*arguments):
    environment = os.environ | {"MARK": os.getcwd()}
    return subprocess.Popen(
        [COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment
    )


@pytest.mark.parametrize(
    ("arguments", "text", "stop"),
    [
        (["equation"], SURFACE, signal.SIGINT),
        (["equation"], SURFACE, signal.SIGKILL),
        (["equation", "--modulus", str(2**61 - 1)], SURFACE, signal.SIGKILL),
        (["implicitize", "--show", "vertices"], FOURFOLD, signal.SIGKILL),
        (["secondary", "--show", "vertices,facets"], DECAGON + "1 10 100\n", signal.SIGINT),
    ],
    ids=["primes, Ctrl-C", "primes, kill -9", "layers", "hull", "triangulations"],
)
def test_a_stopped_run_leaves_no_process_and_resumes(arguments, text, stop, in_tmp, equation):
    Path("input").write_text(text)
    with started(*arguments, "input", "--checkpoint", "saved") as child:
        wait_until(Path("saved/checkpoint.json").exists)
        child.send_signal(stop)
        assert child.communicate()[0] == "" and child.returncode == (130 if stop == signal.SIGINT else -stop)
    wait_until(lambda: not processes_marked(in_tmp))
    resumed = run(*arguments, "input", "--checkpoint", "saved")
    assert "resuming" in resumed.stderr
    assert resumed.stdout == (equation if arguments == ["equation"] else run(*arguments, "input").stdout) != ""


@pytest.mark.parametrize("engine", ["normaliz", "phcpy", "phc", "gfan"])
def test_ctrl_c_inside_an_engine(engine, in_tmp):
    """Each of these would run for minutes or more."""
    n = 15 if engine == "gfan" else 12
    Path("input").write_text(system(n, map(typed, cyclic(n))))

    def busy():
        return any(int(Path(f"/proc/{pid}/stat").read_text().split()[13]) > 70 for pid in processes_marked(in_tmp))

    with started("mixed-volume", "input", "--mixed-volume", engine) as child:
        wait_until(busy)
        child.send_signal(signal.SIGINT)
        out, err = child.communicate(timeout=30)
        assert out == "" and err.endswith("trim-bridge: interrupted\n") and child.returncode == 130
    wait_until(lambda: not processes_marked(in_tmp), 10)


BUSY_PIPES = """

from itertools import repeat
from trim_bridge._jobs.workers import Workers
for task, function in [(2**24, bytes), (bytes(2**24), len)] * 10:
    pool = Workers(2)
    next(pool.map(function, repeat(task), seconds=9, at_once=8))
    pool.close()
"""


def test_a_pool_closes_while_large_tasks_and_results_are_under_way():
    subprocess.run([sys.executable, "-c", BUSY_PIPES], check=True, timeout=60)


@pytest.mark.parametrize("delay", [0.05, 0.1, 0.2, 0.4, 0.8])
def test_a_signal_at_any_time_prints_no_traceback(delay, in_tmp):
    def has_started(pid):
        """Before that, Python itself is still starting."""
        masks = dict(
            line.split(":\t") for line in Path(f"/proc/{pid}/status").read_text().splitlines() if "Sig" in line
        )
        return (int(masks["SigBlk"], 16) | int(masks["SigCgt"], 16)) >> signal.SIGTERM - 1 & 1

    with started("discriminant", EXAMPLES / "4-cube.points", "--polynomial") as child:
        wait_until(lambda: has_started(child.pid))
        time.sleep(delay - 0.05)
        child.send_signal(signal.SIGINT)
        assert child.communicate() == ("", "trim-bridge: interrupted\n") and child.returncode == 130


def test_the_threads_serve_a_whole_run_and_end_with_it():
    before, finished = threading.active_count(), []

    def task(k):
        time.sleep(0.02)
        finished.append(k)
        return threading.current_thread()

    with closing(workers.Workers(2)) as own:
        assert len({thread for _ in range(3) for thread in own.in_threads(task, range(4), 1.0)}) <= 2
        with closing(own.in_threads(task, range(100), 1.0)) as results:
            next(results)
        count = len(finished)
        time.sleep(0.1)
        assert len(finished) == count < 20
    assert threading.active_count() <= before
