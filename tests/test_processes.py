"""Threads, signals, forks and memory."""

import math
import os
import signal
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import featinp as fi
from featinp import _core, _threads
from samples import checkerboard, colour_photo, grey_photo

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, signals and /proc")

JOBS = {
    "harmonic": lambda **options: fi.optimize(
        colour_photo(250)[:, 3:], 0.05, iterations=6, **options
    ),
    "eed": lambda **options: fi.optimize(
        grey_photo(200), 0.05, iterations=4, operator="eed", **options
    ),
    "biharmonic": lambda **options: fi.densify(
        grey_photo(150), 0.3, iterations=4, operator="biharmonic", **options
    ),
    "fractional": lambda **options: fi.densify(
        grey_photo(101), 0.1, iterations=2, operator=fi.Polyharmonic(1.2), **options
    ),
    "curvature": lambda **options: fi.densify(
        checkerboard(), 0.4, features=["value", "curvature"], **options
    ),
}
each_job = pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)


def assert_same(first, second):
    assert first.data == second.data
    np.testing.assert_array_equal(first.image, second.image)


@each_job
def test_results_do_not_depend_on_the_thread_count(job):
    alone = job(threads=1)
    for threads in (2, 5):
        assert_same(job(threads=threads), alone)


@each_job
def test_every_instruction_set_gives_the_same_bits(job):
    best, expected = _core.instruction_set(), job()
    if best == 0:
        pytest.skip("this machine has one path")
    try:
        for level in range(best):
            _core.limit_instruction_set(level)
            assert _core.instruction_set() == level
            assert_same(job(), expected)
    finally:
        _core.limit_instruction_set(best)


def test_calls_from_several_threads():
    jobs = [JOBS["harmonic"], JOBS["eed"], JOBS["curvature"]]
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda job: job(threads=1), 2 * jobs))
    for job, *pair in zip(jobs, results[:3], results[3:], strict=True):
        for result in pair:
            assert_same(result, job())


def test_the_gil_is_released():
    data = fi.densify(grey_photo(160), 0.02, iterations=3).data
    started, order = threading.Event(), []

    def solve():
        started.set()
        fi.reconstruct(data, solver="minres", threads=1)
        order.append("solved")

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # From here on, threads change only where the GIL is given up.
    try:
        worker = threading.Thread(target=solve)
        worker.start()
        started.wait()
        while worker.is_alive() and not order:
            frame = sys._current_frames()[worker.ident]
            if frame.f_code.co_name == "solve_quietly":
                order.append("ran meanwhile")
            worker.join(0.02)
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert order == ["ran meanwhile", "solved"]


def python(code, **variables):
    prelude = "import os, numpy as np, featinp as fi\nrng = np.random.default_rng(0)\n"
    environment = {k: v for k, v in os.environ.items() if k != "OMP_NUM_THREADS"}
    return subprocess.Popen(
        [sys.executable, "-c", prelude + textwrap.dedent(code)],
        stdout=subprocess.PIPE,
        text=True,
        env={**environment, "OPENBLAS_NUM_THREADS": "1", **variables},
    )


def output_of(process):
    with process:
        try:
            return process.communicate(timeout=60)[0].split()
        finally:
            process.kill()


@linux_only
@pytest.mark.parametrize(
    ("names", "density", "solver"), [("value", 0.001, "cgnr"), ("binomial5", 0.95, "auto")]
)
def test_ctrl_c_stops_a_call_that_would_take_many_minutes(names, density, solver):
    process = python(f"""
        def announce(step):
            if step.index == 10:
                print("inside", flush=True)
        data = fi.sample(rng.random((900, 900)), {{"{names}": rng.random((900, 900)) < {density}}})
        try:
            fi.reconstruct(data, solver="{solver}", progress=announce)
        except KeyboardInterrupt:
            print("interrupted", fi.inpaint([[4, 0]], [[0, 1]]).sum())
        """)
    assert process.stdout.readline() == "inside\n"
    process.send_signal(signal.SIGINT)
    assert output_of(process) == ["interrupted", "8.0"]


@linux_only
def test_a_forked_child_can_solve():
    process = python("""
        import signal
        image = rng.random((200, 200))
        mse = fi.densify(image, 0.05, threads=2).mse
        if os.fork() == 0:
            signal.alarm(30)
            os._exit(int(fi.densify(image, 0.05, threads=2).mse != mse))
        print(os.wait()[1], fi.densify(image, 0.05, threads=2).mse == mse)
        """)
    assert output_of(process) == ["0", "True"]


@linux_only
@pytest.mark.parametrize(
    ("setup", "argument", "variables", "expected"),
    [
        ("", 3, {"OMP_NUM_THREADS": "1"}, 3),
        ("", None, {"OMP_NUM_THREADS": "3"}, 3),
        ("", 1, {}, 1),
        ("os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])", None, {}, 1),
    ],
)
def test_threads_started(setup, argument, variables, expected):
    code = f"""
        {setup}
        fi.optimize(rng.random((200, 200)), 0.05, iterations=2, threads={argument})
        print(len(os.listdir("/proc/self/task")))
        """
    assert output_of(python(code, **variables)) == [str(expected if _core.has_openmp else 1)]


@pytest.mark.parametrize(
    ("files", "membership", "expected"),
    [
        ({}, "", math.inf),
        ({"cpu.max": "max 100000\n"}, "0::/\n", math.inf),
        ({"cpu.max": "250000 100000\n"}, "0::/elsewhere\n", 2.5),
        ({"a/cpu.max": "100000 100000", "a/b/cpu.max": "400000 100000"}, "0::/a/b\n", 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, "3:cpu:/\n", math.inf),
        ({"cpu/cpu.cfs_quota_us": "50\n", "cpu/cpu.cfs_period_us": "100\n"}, "", 0.5),
    ],
)
def test_container_quota(tmp_path, files, membership, expected):
    for name, content in {**files, "membership": membership}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text(content)
    assert _threads.container_quota(tmp_path, tmp_path / "membership") == expected


def test_the_quota_limits_the_threads(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setattr(_threads, "container_quota", lambda: 0.5)
    assert _threads.thread_count(None) == 1


@linux_only
def test_running_out_of_memory_raises_memory_error():
    process = python("""
        import resource
        image = rng.random((2000, 2000))
        data = fi.sample(image, {"binomial5": image < 0.1})
        fi.densify(image[:200, :200], 0.05)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        for spare in (40, 70, 100, 130):
            resource.setrlimit(resource.RLIMIT_AS, (used + spare * 2**20, resource.RLIM_INFINITY))
            try:
                fi.reconstruct(data)
            except MemoryError:
                print("refused")
        print(fi.inpaint([[4, 0]], [[0, 1]]).sum())
        """)
    assert output_of(process) == [*["refused"] * 4, "8.0"]
