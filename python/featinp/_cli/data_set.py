"""``featinp optimize`` with an output folder."""

from argparse import Namespace
from concurrent.futures import Executor
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from .._batch.inputs import image_files
from .._batch.jobs import Record, is_same_file
from .._batch.run import optimize_files
from .._runtime.threads import thread_count
from . import console
from .cluster import dask_executor
from .flags import UsageError
from .processes import WorkerProcesses


def optimize_data_set(arguments: Namespace, options: dict[str, Any], start_files: list[str]) -> int:
    from tqdm import tqdm

    if arguments.plot is not None:
        raise UsageError("--plot draws one image, and needs a .npz file as the output")
    for start in start_files:
        if is_same_file(Path(start).resolve().parent, arguments.output):
            raise ValueError(f"'{start}' could be overwritten; move it out of the output folder")
    files = image_files(arguments.inputs)
    workers: AbstractContextManager[Executor]
    if arguments.scheduler is not None:
        workers = dask_executor(arguments.scheduler)
    else:
        jobs = min(arguments.jobs or 1, len(files))
        options = {"threads": max(1, thread_count(None) // jobs)} | options
        # Also for one job, so that an image that exhausts the memory does not end the run.
        workers = WorkerProcesses(jobs)

    hidden = not console.shows_progress()
    with (
        workers as executor,
        tqdm(total=len(files), unit="image", leave=False, disable=hidden) as bar,
    ):

        def announce(record: Record) -> None:
            bar.update()
            _print_record(record, arguments)

        records = optimize_files(
            files, arguments.output, executor=executor, progress=announce, **options
        )
    failed = sum(record["status"] == "failed" for record in records)
    skipped = sum(record["skipped"] for record in records)
    if not arguments.json:
        done = len(records) - failed - skipped
        console.say(f"{done} optimised, {skipped} skipped, {failed} failed")
    return 1 if failed else 0


def _print_record(record: Record, arguments: Namespace) -> None:
    source = record["input"]
    if record["status"] == "failed":
        error = record["error"]
        console.complain(error if source in error else f"{source}: {error}")
        console.report(record, arguments.json)
        return
    if record["status"] != "converged":
        console.warn(f"{source}: the reconstruction did not converge ({record['status']})")
    output = Path(arguments.output, Path(record["output"]).name)
    note = " (skipped)" if record["skipped"] else ""
    console.report(record, arguments.json, f"{output}: {console.optimized_line(record)}{note}")
