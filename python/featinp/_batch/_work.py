"""What a worker does with one image, and handing that out."""

import functools
import tempfile
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, as_completed
from pathlib import Path
from typing import Any, NamedTuple

from .._file_jobs import Record, explain, optimize_with_figures
from .._imagefiles import read_image_and_profile
from ._inputs import checksum


class Outcome(NamedTuple):
    figures: Record
    archive: bytes | None = None
    """The .npz file. Workers do not write it, so that a lost one leaves nothing behind."""

    @classmethod
    def of_failure(cls, message: str) -> "Outcome":
        return cls({"status": "failed", "error": message})


def optimize_file(options: Mapping[str, Any], path: Path) -> Outcome:
    figures = {}
    try:
        # Before reading, so that a file that changes meanwhile is redone by the next run.
        figures["input_sha256"] = checksum(path)
        data, _, measured = optimize_with_figures(*read_image_and_profile(path), options)
        with tempfile.TemporaryDirectory(prefix="featinp-") as folder:
            archive = Path(folder, "data.npz")
            data.save(archive)
            return Outcome(measured | figures, archive.read_bytes())
    except Exception as error:  # As text, since not every exception survives pickling.
        return Outcome(Outcome.of_failure(explain(error)).figures | figures)


def outcomes(
    paths: Sequence[Path], options: Mapping[str, Any], executor: Executor | None
) -> Generator[tuple[Path, Outcome], None, None]:
    """Yields each outcome when it is ready. Closing the generator cancels what has not begun."""
    # Bound here, because Dask would search an argument's dicts and tuples for tasks.
    work = functools.partial(optimize_file, options)
    if executor is None:
        yield from ((path, work(path)) for path in paths)
        return
    pending: dict[Future[Outcome], Path] = {}
    try:
        for path in paths:
            try:
                future = executor.submit(work, path)
            except BrokenExecutor as error:
                future = Future()
                future.set_exception(error)
            pending[future] = path
        for future in as_completed(pending):
            yield pending.pop(future), _outcome_of(future)
    finally:
        for future in pending:
            future.cancel()


def _outcome_of(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        return Outcome.of_failure("the executor cancelled the work, or lost its connection")
    except Exception as error:  # The worker died, or the work never reached it.
        return Outcome.of_failure(explain(error))
