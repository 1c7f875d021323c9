"""Data sets, from the command line: local workers and Dask."""

import os
import signal
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

import featinp as fi
from commands import ended, featinp, posix_only, python, refusal, strict_json
from featinp._cli import data_set
from samples import colour_photo, grey_photo

BATCH = ("-m", "featinp", "optimize", "photos", "-o", "out", "--json")


@pytest.fixture(autouse=True)
def photos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photos").mkdir()
    for name in "abc":
        fi.write_image(f"photos/{name}.png", grey_photo(24))


def test_jobs_go_on_past_a_bad_file_and_a_rerun_skips():
    Path("photos/b.png").write_text("no image")
    run = featinp("optimize photos -o out --jobs 2 --json")
    assert (run.status, run.err.count("\n")) == (1, 1)
    assert "b.png" in run.err
    assert run.out == Path("out/results.jsonl").read_text()
    assert sorted(r["status"] for r in strict_json(run.out)) == ["converged"] * 2 + ["failed"]
    assert fi.load("out/c.npz") == fi.optimize(grey_photo(24), 0.05).data
    fi.write_image("photos/b.png", grey_photo(24))
    run = featinp("optimize photos -o out")
    assert (run.status, run.err) == (0, "")
    assert run.out.endswith("1 optimised, 2 skipped, 0 failed\n")


def test_not_converging_is_a_warning_also_when_skipped():
    featinp("optimize photos/a.png -o out/")
    results = Path("out/results.jsonl")
    results.write_text(results.read_text().replace("converged", "stalled"))
    run = featinp("optimize photos/a.png -o out/")
    assert run.status == 0
    assert run.err.endswith("a.png: the reconstruction did not converge (stalled)\n")


@pytest.mark.parametrize(
    ("flags", "threads"), [("", 12), ("--jobs 2", 6), ("--jobs 50", 4), ("--threads 5", 5)]
)
def test_jobs_share_the_processors(flags, threads, monkeypatch):
    seen = {}
    monkeypatch.setenv("OMP_NUM_THREADS", "12")
    monkeypatch.setattr(data_set, "optimize_files", lambda *_, **given: seen.update(given) or [])
    featinp(f"optimize photos -o out {flags}")
    assert seen["threads"] == threads


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o out --seed -1", "seed"),
        ("-o photos/a.png", "must be a folder"),
        ("-o . --start start.npz", "move it out"),
    ],
)
def test_mistakes_are_told_once(flags, cause):
    fi.densify(grey_photo(24), 0.1).data.save("start.npz")
    assert cause in refusal(f"optimize photos {flags}")


@pytest.fixture
def busy_run():
    """A run that has finished a.png, and its worker, which has minutes to go on b.png."""
    fi.write_image("photos/b.png", colour_photo(340).repeat(3, 0).repeat(3, 1))
    with python(*BATCH, "--iterations", "50000", start_new_session=True) as process:
        assert "a.npz" in process.stdout.readline()
        children = psutil.Process(process.pid).children()
        (worker,) = (child for child in children if "spawn_main" in " ".join(child.cmdline()))
        begun = worker.cpu_times().user
        while worker.cpu_times().user < begun + 0.05:
            assert process.poll() is None
        yield process, worker


def statuses():
    return [record["status"] for record in strict_json(Path("out/results.jsonl").read_text())]


@posix_only
def test_a_killed_worker_fails_only_its_own_image(busy_run):
    process, worker = busy_run
    worker.kill()
    run = ended(process)
    assert (run.status, run.err.count("\n")) == (1, 1)
    assert "b.png: the worker process died (signal 9)" in run.err
    assert statuses() == ["converged", "failed", "converged"]


@posix_only
@pytest.mark.parametrize(
    ("send", "number", "status"), [("killpg", signal.SIGINT, 130), ("kill", signal.SIGTERM, -15)]
)
def test_ending_a_run_ends_its_workers_and_keeps_its_results(busy_run, send, number, status):
    process, _ = busy_run
    getattr(os, send)(process.pid, number)
    # The pipes close only when the worker, which shares them, has gone too.
    assert ended(process) == (status, "", "")
    assert statuses() == ["converged"]
    assert sorted(path.name for path in Path("out").iterdir()) == ["a.npz", "results.jsonl"]


SCHEDULER = """
import asyncio, sys, distributed
async def serve():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options["allowed_failures"] = int(sys.argv[1])
    async with distributed.Scheduler(port=0, **options) as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(serve())
"""

WORKER = """
import asyncio, sys, threading, distributed
from featinp._batch import work
def hang(*_):
    print("working", flush=True)
    threading.Event().wait()
if sys.argv[2] == "hangs":
    work.optimize_with_figures = hang
async def serve():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], nthreads=1, **options) as worker:
        print("ready", flush=True)
        await worker.finished()
asyncio.run(serve())
"""


@pytest.fixture
def start(tmp_path_factory):
    """Starts a script of the cluster, in a folder of its own and until the test ends."""
    elsewhere = tmp_path_factory.mktemp("cluster")
    env = {"DASK_TEMPORARY_DIRECTORY": str(elsewhere)}
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(
            python("-c", *arguments, cwd=elsewhere, env=env, stderr=subprocess.DEVNULL)
        )


@pytest.fixture
def cluster(start):
    """A scheduler, and a run on it whose only worker hangs in the middle of an image."""
    scheduler = start(SCHEDULER, "3")
    address = scheduler.stdout.readline().strip()
    assert address.startswith("tcp://127.0.0.1:")
    worker = start(WORKER, address, "hangs")
    assert worker.stdout.readline() == "ready\n"
    env = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "3s"}
    with python(*BATCH, "--scheduler", address, env=env) as client:
        assert worker.stdout.readline() == "working\n"
        yield scheduler, worker, client, lambda: start(WORKER, address, "works")


def test_dask_survives_a_killed_worker(cluster):
    _, worker, client, add_worker = cluster
    assert add_worker().stdout.readline() == "ready\n"
    worker.kill()
    run = ended(client)
    assert (run.status, run.err) == (0, "")
    assert statuses() == ["converged"] * 3
    for record in strict_json(run.out):
        assert fi.load(record["output"]) == fi.optimize(grey_photo(24), 0.05).data


SHARED_WORKERS = """
import asyncio, os, sys, time, distributed, featinp
from featinp._batch import work
usual, running = work.optimize_with_figures, []
def optimize(path, *rest):
    image = featinp.read_image(path)
    running.append(image)
    time.sleep(0.5)  # The other thread has begun by then, and its image lasts longer.
    if len(image) < 24:
        os._exit(1)
    if any(len(other) < 24 for other in running):
        time.sleep(100)
    return usual(path, *rest)
work.optimize_with_figures = optimize
async def serve():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], nthreads=2, **options) as worker:
        await worker.finished()
asyncio.run(serve())
"""


def test_an_image_that_kills_a_dask_worker_fails_alone(start):
    Path("photos/c.png").unlink()
    fi.write_image("photos/b.png", grey_photo(20))
    address = start(SCHEDULER, "0").stdout.readline().strip()
    with python(*BATCH, "--scheduler", address) as client:
        for _ in ("both images", "each alone"):
            start(SHARED_WORKERS, address).wait(120)
        start(SHARED_WORKERS, address)  # In case the healthy one comes last.
        run = ended(client)
    found = {Path(record["input"]).name: record["status"] for record in strict_json(run.out)}
    assert found == {"a.png": "converged", "b.png": "failed"}


def test_a_lost_scheduler_fails_the_open_images(cluster):
    scheduler, _, client, _ = cluster
    scheduler.kill()
    run = ended(client)
    assert (run.status, run.err.count("\n")) == (1, 3)
    assert statuses() == ["failed"] * 3


@posix_only
def test_ctrl_c_on_dask(cluster):
    _, _, client, _ = cluster
    client.send_signal(signal.SIGINT)
    assert ended(client) == (130, "", "")


@pytest.mark.parametrize("scheme", ["tcp", "mistyped"])
def test_a_scheduler_that_is_not_there(scheme):
    env = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.2s"}
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{reserved.getsockname()[1]}"
        with python(*BATCH, "--scheduler", address, env=env) as process:
            run = ended(process)
    assert (run.status, run.err.count("\n")) == (1, 1)
    assert "cannot reach" in run.err


@posix_only
def test_ctrl_c_while_connecting():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(120)
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with python(*BATCH, "--scheduler", address) as process, silent.accept()[0]:
            process.send_signal(signal.SIGINT)
            assert ended(process) == (130, "", "")
