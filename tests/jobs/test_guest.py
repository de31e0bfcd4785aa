"""The library inside someone else's process, and on a cluster. Scripts run apart, since they change global state."""

import inspect
import logging
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
import sympy
from distributed import Client, LocalCluster

import trim_bridge as tb
from helpers import EXAMPLES, run, wait_until
from trim_adapters import isolation, normaliz
from trim_bridge._jobs import cluster, machine, workers

FIVE = EXAMPLES / "mixed-volume-five.txt"
DECAGON = [(i, i * i) for i in range(10)]
CATALAN_8 = 1430
PRELUDE = f"""
import os, random, signal, threading, time, trim_bridge as tb
from trim_bridge._jobs import workers
workers.POOL_SECONDS = 0
DECAGON = {DECAGON}
rng = random.Random(0)
def cloud(count, dim):
    return [[rng.randrange(99) for _ in range(dim)] for _ in range(count)]
"""
LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL, "threads_per_worker": 1}


def printed(script, tmp_path):
    """The time limit only ends a script that hangs."""
    (tmp_path / "script.py").write_text(PRELUDE + script)
    result = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=100)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


def test_engine_threads_are_as_the_caller_set_them_and_forks_still_work(tmp_path):
    script = """
import flint, PyNormaliz_cpp as engine
from concurrent.futures import ProcessPoolExecutor
flint.ctx.threads = 2
engine.NmzSetNumberOfNormalizThreads(2)
engine.NmzResult(engine.NmzCone(polytope=cloud(60, 5)), "SupportHyperplanes")
flint.nmod_mat(400, 400, range(160000), 32003) ** 2
support = [cloud(400, 5)]
alone = tb.tropical_intersection(support, jobs=2)
dense = lambda: "+".join(f"{rng.randrange(1, 99)}*s^{i}*t^{j}" for i in range(6) for j in range(6 - i))
with ProcessPoolExecutor(2) as pool:
    print(pool.submit(tb.tropical_intersection, support, jobs=2).result() == alone)
    print(tb.implicit_equation(f"[s,t] [{dense()}, {dense()}, {dense()}]", modulus=32003, executor=pool).degree)
print(len(tb.secondary_polytope(DECAGON, jobs=2).vertices))
print(flint.ctx.threads, engine.NmzSetNumberOfNormalizThreads(1))
"""
    assert printed(script, tmp_path) == ["True", "25", str(CATALAN_8), "2", "2"]


def test_jobs_inside_a_daemonic_pool_and_on_many_cores(tmp_path):
    script = """
import multiprocessing
os.sched_getaffinity = lambda pid: set(range(96))
def count(_):
    return len(tb.secondary_polytope(DECAGON, jobs=2).vertices)
with multiprocessing.Pool(1) as pool:
    print(*pool.map(count, [0]))
print(tb.implicit_equation("[t] [t^31 + t + 1, t^30 + 2t^2]", modulus=1000003, jobs=70).degree)
"""
    assert printed(script, tmp_path) == [str(CATALAN_8), "31"]


def test_ctrl_c_is_neither_lost_nor_forced_on_a_caller_who_ignores_it(tmp_path):
    script = """
def interrupt_soon():
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    interrupt_soon()
    tb.Polytope(cloud(200, 14))  # it would take hours
except KeyboardInterrupt:
    print("interrupted")
signal.signal(signal.SIGINT, signal.SIG_IGN)
for count in (40, 400):
    points = cloud(count, 5)
    interrupt_soon()
    print(len({tb.Polytope(points) for _ in range(1200 // count)}))
"""
    assert printed(script, tmp_path) == ["interrupted", "1", "1"]


def test_phcpack_with_many_open_files(tmp_path):
    script = f"""
import pathlib, resource
resource.setrlimit(resource.RLIMIT_NOFILE, (2000, 2000))
files = [open(os.devnull) for _ in range(1100)]
print(*(tb.mixed_volume(pathlib.Path("{FIVE}"), mixed_volume=name) for name in ("phcpy", "phc")))
"""
    assert printed(script, tmp_path) == ["5", "5"]


def test_phcpy_from_threads_that_come_and_go():
    found = []
    for _ in range(3):
        threads = [
            threading.Thread(target=lambda: found.append(tb.mixed_volume(FIVE, mixed_volume="phcpy"))) for _ in range(2)
        ]
        for step in (threading.Thread.start, threading.Thread.join):
            list(map(step, threads))
    assert found == [5] * 6


def test_the_interface_of_phcpy_1(tmp_path):
    """Debian has only the older phcpy. This stand-in has the newer names, and passes the text to the real phc."""
    package = tmp_path / "phcpy"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "version.py").write_text("def version_string(): return 'PHCv2.4.90'")
    (package / "volumes.py").write_text(
        "import trim_bridge\ndef clear_cells(): pass\ndef mixed_volume(pols, demics=True):\n"
        "    return trim_bridge.mixed_volume(f'{len(pols)}\\n' + ''.join(pols), mixed_volume='phc')"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert run("mixed-volume", FIVE, "--mixed-volume", "phcpy", env=environment).stdout == "MIXED_VOLUME\n5\n"
    (package / "volumes.py").unlink()
    assert run("mixed-volume", FIVE, "--mixed-volume", "phcpack", env=environment).stdout == "MIXED_VOLUME\n5\n"


def test_where_forking_is_unsafe(monkeypatch):
    monkeypatch.setattr(isolation, "CAN_FORK", False)
    monkeypatch.setattr(workers, "POOL_SECONDS", 0)
    monkeypatch.delattr(os, "fork")
    assert tb.implicitize(EXAMPLES / "three-triangles.txt", jobs=2).f_vector == (13, 21, 10)
    assert len(normaliz.facet_normals([(1, i, i * i) for i in range(1000)])) == 1000


def test_a_crash_in_a_helper_is_an_error():
    with pytest.raises(tb.EngineError, match="Normaliz crashed"):
        isolation.call_apart(True, "Normaliz", os._exit, 1)
    with pytest.raises(tb.EngineError, match="time limit"):
        isolation.call_apart(True, "Normaliz", signal.pause, seconds=0.01)


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/slurm/job/step\n", {"slurm/job/memory.max": "5000000\n", "slurm/job/step/memory.max": "max\n",
                                  "slurm/cpu.max": "250000 100000\n", "slurm/job/cpu.max": "max 100000\n"}),
        ("4:memory:/job\n3:cpu,cpuacct:/job\n", {"memory/job/memory.limit_in_bytes": "5000000\n",
         "cpu/job/cpu.cfs_quota_us": "300000\n", "cpu/job/cpu.cfs_period_us": "100000\n",
         "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}),
    ],
)  # fmt: skip
def test_limits_of_control_groups(groups, files, tmp_path, monkeypatch):
    for name, text in (files | {"own": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "OWN_GROUPS", str(tmp_path / "own"))
    monkeypatch.setattr(machine, "GROUP_ROOT", str(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(96)))
    assert (machine.available_bytes(), machine.all_cores()) == (5_000_000, 3)


def test_a_cluster_with_another_release_or_none_or_no_workers(monkeypatch):
    monkeypatch.setattr(cluster, "ABSENCE_SECONDS", 0)
    monkeypatch.setattr(workers, "POOL_SECONDS", 0)
    with LocalCluster(n_workers=1, **LOCAL) as local, Client(local) as client:
        assert len(tb.secondary_polytope(DECAGON, executor=client).vertices) == CATALAN_8
        client.run(lambda: setattr(sys.modules["trim_bridge"], "__version__", "0.0.9"))
        with pytest.raises(tb.EngineError, match="worker .* has trim-bridge 0.0.9"):
            tb.secondary_polytope(DECAGON, executor=client)
        client.run(lambda: sys.modules.update(trim_bridge=None))
        result = run("trci", FIVE, "--scheduler", local.scheduler_address)
        assert result.returncode == 3 and "has no trim-bridge" in result.stderr
        local.scale(0)
        wait_until(lambda: not client.nthreads())
        with pytest.raises(tb.EngineError, match="no worker left"):
            tb.secondary_polytope([(i, i * i) for i in range(11)], executor=client)


def test_a_scheduler_that_dies_gives_no_traceback(tmp_path):
    (tmp_path / "input").write_text("".join(f"{i} {i**3}\n" for i in range(16)))
    with ThreadPoolExecutor(1) as waiting:
        with LocalCluster(n_workers=1, **LOCAL) as local, Client(local) as client:
            outcome = waiting.submit(run, "secondary", tmp_path / "input", "--scheduler", local.scheduler_address)
            wait_until(lambda: any(client.processing().values()))
        result = outcome.result()
    assert result.returncode == 3 and "Dask" in result.stderr and "Traceback" not in result.stderr


t = sympy.Symbol("t")
SQUARE, CURVE, LINE = [(0, 0), (1, 0), (0, 1), (1, 1)], [t**2 + 1, t**3 + 1], "[x,y] [x + y + 1]"
CALLS = {
    "implicitize": [CURVE],
    "implicit_equation": [CURVE],
    "tropical_intersection": [LINE],
    "mixed_volume": [CURVE[:1]],
    "project": [EXAMPLES / "tropical-curve.fan", [[1, 0, 0], [0, 1, 0]]],
    "eliminate": [LINE, [[1, 0], [0, 1]]],
    "hadamard_product": ["[x,y] [x + 1, y + 1]", LINE],
    "fiber_polytope": [SQUARE, [[1, 0]]],
    "mixed_fiber_polytope": [[SQUARE, SQUARE], [[1, 0]]],
    "secondary_polytope": [SQUARE],
    "resultant_polytope": [CURVE],
    "discriminant_polytope": [SQUARE],
    "compare_with_gfan": [LINE],
    "solve": [[t**2 - 2]],
    "intersect": [tb.Polytope(SQUARE)] * 2,
    "image_degree": [tb.Polytope(SQUARE)],
    "plot": [tb.Polytope(SQUARE), "picture.html"],
    "dumps": [tb.Polytope(SQUARE)],
    "loads": ["POINTS\n1 0"],
    "load": [EXAMPLES / "cube.points"],
    "Polytope": [SQUARE],
    "implicit_ideal": [CURVE],
    "bezier": [SQUARE],
    "resultant": [CURVE],
    "discriminant": [SQUARE],
    "eliminant": [LINE, [[1, 0], [0, 1]]],
    "hadamard_equation": ["[x,y] [x + 1, y + 1]", LINE],
}
JUNK = [None, 1.5, -3, "", "?", b"x", t, {t: t}, {}, [], [[]], [None], [[None]], [t, None], [sympy.Eq(t, 1)], object()]
JUNK += [sympy.Matrix([[t, 1]]), np.zeros(2), np.array(1), np.full((2, 2), np.nan), {1, 2}, [sympy.oo, t], -(10**5000)]


@pytest.mark.parametrize("name", CALLS)
def test_only_our_errors_leave_the_library(name, in_tmp):
    function, good = getattr(tb, name), CALLS[name]
    assert function(*good) is not None or name == "plot"
    keywords = list(inspect.signature(function).parameters)[len(good) :]
    keywords += ["hull", "jobs", "executor", "checkpoint", "time_limit", "progress"] * (name == "implicitize")
    for junk in JUNK:
        calls = [([*good[:k], junk, *good[k + 1 :]], {}) for k in range(len(good))]
        for arguments, options in calls + [(good, {keyword: junk}) for keyword in keywords]:
            with suppress(tb.TrimBridgeError):
                function(*arguments, **options)


def test_natural_python_input_is_taken():
    cusp = tb.implicitize(CURVE)
    assert tb.implicitize(CURVE, variables=t) == tb.implicitize({"x": CURVE[0], "y": CURVE[1]}, variables="t") == cusp


@pytest.mark.parametrize(
    "call, remedy",
    [
        (f"mixed_volume({FIVE.read_text()!r}, mixed_volume='phc')", "TMPDIR"),
        ("plot('x^2 + y^2 = 1', 'circle.png')", "MPLCONFIGDIR"),
    ],
    ids=["phc", "matplotlib"],
)
def test_with_no_folder_to_write_the_error_names_the_remedy(call, remedy):
    script = f"import tempfile, trim_bridge\ntempfile.tempdir = '/dev/null/none'\ntrim_bridge.{call}"
    environment = os.environ | {"MPLCONFIGDIR": "/dev/null/none"}
    result = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert "EngineError" in result.stderr.splitlines()[-1] and result.stderr.endswith(f"{remedy}\n")
