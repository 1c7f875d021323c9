"""Data sets, from Python."""

import multiprocessing
import os
import shutil
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import featinp as fi
from commands import posix_only, strict_json
from featinp._batch import work
from samples import grey_photo

SPAWN = multiprocessing.get_context("spawn")


def photo(number):
    return np.roll(grey_photo(24), 5 * number, axis=1)


@pytest.fixture(autouse=True)
def photos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photos").mkdir()
    for number, name in enumerate("abc"):
        fi.write_image(f"photos/{name}.png", photo(number))


def run(paths="photos", folder="out", **options):
    return fi.optimize_files(paths, folder, **{"density": 0.1, "iterations": 3} | options)


def column(records, key):
    return [record[key] for record in records]


def names(records, key="output"):
    return [Path(path).name for path in column(records, key)]


def journal(folder="out"):
    return strict_json(Path(folder, "results.jsonl").read_text())


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(2, SPAWN)]
)
def test_executors_give_the_results_of_optimize_in_input_order(pool):
    with pool() as executor:
        records = run(["photos/c.png", "photos"], executor=executor)
        assert executor.submit(abs, -1).result() == 1
    assert names(records) == ["c.npz", "a.npz", "b.npz"]
    for number, record in zip([2, 0, 1], records, strict=True):
        expected = fi.optimize(photo(number), 0.1, iterations=3)
        assert fi.load(record["output"]) == expected.data
        assert (record["mse"], record["status"]) == (expected.mse, "converged")
        assert record in journal()


def test_each_image_on_an_executor_gets_one_thread(monkeypatch):
    threads = []
    monkeypatch.setattr(
        work, "optimize_with_figures", lambda _, options: threads.append(options["threads"])
    )
    with ThreadPoolExecutor(1) as executor:
        run("photos/a.png", executor=executor)
        run("photos/a.png", executor=executor, threads=3)
    assert threads == [1, 3]


def test_only_the_images_of_a_folder_are_taken():
    for name in (".hidden.png", "notes.txt", "D.PNG"):
        shutil.copy("photos/a.png", f"photos/{name}")
    Path("photos/folder.png").mkdir()
    assert sorted(names(run(folder="photos"), "input")) == ["D.PNG", "a.png", "b.png", "c.png"]
    assert column(run(folder="photos"), "skipped") == [True] * 4
    with pytest.raises(ValueError, match="holds no images"):
        run("photos/folder.png")


def test_bad_files_do_not_stop_the_rest_and_are_tried_again():
    Path("photos/a.png").write_text("no image")
    Path("out/b.npz").mkdir(parents=True)
    records = run(["absent.png", "photos"])
    assert column(records, "status") == ["failed"] * 3 + ["converged"]
    for record, cause in zip(records, ["No such file", "not an image", "a folder"], strict=False):
        assert cause in record["error"]
    fi.write_image("photos/a.png", photo(0))
    assert column(run(), "status") == ["converged", "failed", "converged"]
    assert len(journal()) == 4


def test_a_rerun_redoes_what_changed():
    first = run()
    assert run() == [record | {"skipped": True} for record in first]
    fi.write_image("photos/a.png", photo(7))
    os.utime("photos/b.png", (0, 0))
    Path("out/c.npz").write_bytes(Path("out/c.npz").read_bytes()[:-1])
    assert column(run(), "skipped") == [False, True, False]
    Path("out/b.npz").unlink()
    assert column(run(), "skipped") == [True, False, True]
    assert names(journal()) == ["a.npz", "b.npz", "c.npz"]


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ({}, {"seed": np.int64(0), "threads": 2}, True),
        ({"operator": "biharmonic"}, {"operator": fi.Polyharmonic(2)}, True),
        ({"features": iter(["value", "dx"])}, {"features": ("value", "dx")}, True),
        ({"features": fi.Stencil([[1, 2]])}, {"features": fi.Stencil([[1, 2]])}, True),
        ({"features": fi.Stencil([[1, 2]])}, {"features": fi.Stencil([[1, 3]])}, False),
        ({"operator": "eed"}, {"operator": fi.EED(contrast=2)}, False),
        ({}, {"density": 0.2}, False),
        ({"select": lambda candidates: []}, {"select": lambda candidates: []}, False),
    ],
)
def test_which_settings_are_the_same(first, second, same):
    assert column(run("photos/a.png", **first), "status") == ["converged"]
    assert column(run("photos/a.png", **second), "skipped") == [same]


def test_a_start_counts_by_its_content():
    for seed in (0, 1):
        fi.densify(photo(0), 0.1, seed=seed).data.save(f"{seed}.npz")
    records = [run("photos/a.png", density=None, start=fi.load(f"{n}.npz"))[0] for n in (0, 0, 1)]
    assert column(records, "skipped") == [False, True, False]


def test_moved_folders_are_still_finished():
    run()
    Path("photos").rename("moved")
    Path("out").rename("kept")
    records = run("moved", "kept")
    assert column(records, "skipped") == [True] * 3
    assert records[0]["output"] == str(Path("kept/a.npz").resolve())
    assert journal("kept") == records


def test_equal_names_keep_outputs_of_their_own():
    Path("more").mkdir()
    paths = ["photos/a.png", "photos/a.tif", "more/a.png", "more/A.bmp"]
    for number, path in enumerate(paths):
        fi.write_image(path, photo(number))
    outputs = names(run(paths))
    assert outputs == ["a.png.npz", "a.tif.npz", "a.png-2.npz", "A.bmp.npz"]
    again = run(paths[::-1])
    assert (names(again), column(again, "skipped")) == (outputs[::-1], [True] * 4)


def test_a_later_run_does_not_take_an_earlier_name():
    fi.write_image("a.png", photo(9))
    assert names(run("photos/a.png") + run("a.png")) == ["a.npz", "a.png.npz"]


def test_an_interrupted_run_is_taken_up():
    def interrupt(record):
        assert journal()[-1] == record
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(progress=interrupt)
    line = Path("out/results.jsonl").read_bytes()
    Path("out/results.jsonl").write_bytes(line + line + line[:50])
    seen = []
    assert column(run(progress=seen.append), "skipped") == [True, False, False]
    assert journal() == seen


def test_a_foreign_results_file_is_left_alone():
    Path("results.jsonl").write_text('{"loss": 3}\n')
    with pytest.raises(ValueError, match="something other than"):
        run(folder=".")
    assert journal(".") == [{"loss": 3}]


@posix_only
def test_two_runs_cannot_share_a_folder():
    with pytest.raises(OSError, match="another run"):
        run(progress=lambda record: run())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"density": 5}, "density"),
        ({"density": None}, "exactly one"),
        ({"count": 5}, "exactly one"),
        ({"density": None, "count": 0}, "count"),
        ({"effort": "heroic"}, "effort"),
        ({"features": ["dw"]}, "dw"),
        ({"operator": "heat"}, "heat"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"densty": 0.1}, "densty"),
        ({"executor": 4}, "executor"),
        ({"progress": "yes"}, "progress"),
    ],
)
def test_bad_options_fail_at_once(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        run(**options)
    assert not Path("out").exists()


def test_options_that_no_process_can_get_fail_at_once():
    with ProcessPoolExecutor(1, SPAWN) as executor, pytest.raises(TypeError, match="be sent"):
        run(executor=executor, select=lambda candidates: [])


def test_a_target_is_judged_for_each_image():
    fi.write_image("photos/b.png", photo(1)[:5, :5])
    assert column(run(density=None, count=100), "status") == ["converged", "failed", "converged"]


def crash_on_small_images(candidates):
    if candidates.gain.size < 24 * 24:
        os._exit(1)
    return []


def test_a_broken_pool_loses_no_finished_work():
    fi.write_image("photos/b.png", photo(1)[:20])
    with ProcessPoolExecutor(1, SPAWN) as executor:
        records = run(executor=executor, select=crash_on_small_images)
        assert column(records, "status") == ["converged", "failed", "failed"]
        again = run(executor=executor, select=crash_on_small_images)
    assert column(again, "skipped") == [True, False, False]


def test_a_shutdown_of_the_executor_fails_what_it_cancels():
    executor, submitted = ThreadPoolExecutor(1), threading.Semaphore(0)

    def submit(*arguments, usual=executor.submit):
        future = usual(*arguments)
        submitted.release()
        return future

    def shut_down(candidates):
        if executor.submit is submit:
            for _ in "abc":
                submitted.acquire()
            del executor.submit
            executor.shutdown(wait=False, cancel_futures=True)
        return []

    executor.submit = submit
    records = run(executor=executor, select=shut_down)
    assert column(records, "status") == ["converged", "failed", "failed"]
    assert "cancelled" in records[1]["error"]


def test_progress_bar(capsys):
    run(progress=True)
    assert "0/3" in capsys.readouterr().err
