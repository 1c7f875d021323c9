"""Running a batch: skip what is finished, hand out the rest, and keep what comes back."""

import errno
import hashlib
import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._runtime.atomic import StrPath, atomic_write, check_writable
from .inputs import has_checksum, image_files
from .jobs import Record, check_not_input, explain
from .journal import Journal, open_journal
from .names import output_names
from .settings import check_options, describe_settings
from .work import Outcome, failure, outcomes


def optimize_files(
    paths: StrPath | Iterable[StrPath],
    output_folder: StrPath,
    *,
    executor: Executor | None = None,
    progress: bool | Callable[[dict[str, Any]], object] | None = None,
    **optimize_options: Any,
) -> list[dict[str, Any]]:
    """Optimise many image files, and save each as a .npz file in one folder.

    An image is skipped if an earlier run finished the same content with the same settings, and
    its output is intact. A bad file does not stop the others. Each image's record is added to
    ``results.jsonl`` in the folder as soon as it is known.

    Parameters
    ----------
    paths : path or iterable of paths
        Files, and folders whose images are taken in the order of their names. Subfolders and
        hidden files are passed over, and a file that is named twice counts once.
    output_folder : path
        Created if need be. ``a.png`` becomes ``a.npz``, or where names clash ``a.png.npz``,
        ``a.png-2.npz`` and so on.
    executor : concurrent.futures.Executor, optional
        Runs the images side by side, each on one thread unless ``threads=`` is given, and is
        left open. Its workers must find the inputs under the same absolute paths. They need
        neither the output folder nor the working directory. By default the images are done here,
        one after the other.
    progress : bool or callable, optional
        True draws a bar on standard error. A callable gets each record as soon as it is known.
    **optimize_options
        For `optimize`, such as ``density=0.05``. With ``volume=True`` the files are read as
        volumes, which NIfTI files are anyway, and each has its own spacing unless one is given.

    Returns
    -------
    list of dict
        One record per image, in the order of the input. All have ``input``, ``output``,
        ``status``, ``skipped`` and ``settings``. If the status is ``"failed"``, ``error`` says why.
        Otherwise it is that of the `Report`, and there are ``points``, ``density``, ``features``,
        ``mse``, ``psnr`` (None if infinite), ``seconds``, ``input_sha256`` and ``output_sha256``.

    Raises
    ------
    ValueError, TypeError
        If an option is bad, or a folder holds no images. No work has been done then.
    OSError
        If the output folder cannot be written, or another run is writing to it.
    """
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress must be True, False or a callable, got {progress!r}")
    options = dict(optimize_options)
    if isinstance(options.get("features"), Iterator):  # Every image needs them.
        options["features"] = tuple(options["features"])
    check_options(options)
    if executor is not None:
        _check_executor(executor, options)
        options["threads"] = options.get("threads") or 1
    inputs = image_files(paths)
    folder = _made_folder(output_folder)
    with open_journal(folder) as journal, _reporter(progress, len(inputs)) as report:
        names = output_names(inputs, journal.records)
        outputs = {path: folder / names[path] for path in inputs}
        return _Batch(outputs, options, describe_settings(options), journal, report).run(executor)


@dataclass(frozen=True)
class _Batch:
    outputs: Mapping[Path, Path]
    options: Mapping[str, Any]
    settings: Record
    journal: Journal
    report: Callable[[Record], object]

    def run(self, executor: Executor | None) -> list[Record]:
        to_do = []
        for path, output in self.outputs.items():
            if self._is_finished(path):
                self._record(path, self.journal.records[output.name], skipped=True)
                continue
            try:
                check_not_input(output, path)
                check_writable(output)
            except (OSError, ValueError) as error:
                self._record(path, failure(explain(error)), skipped=False)
            else:
                to_do.append(path)
        with closing(outcomes(to_do, self.options, executor)) as arriving:
            for path, outcome in arriving:
                self._keep(path, outcome)
        return [self.journal.records[output.name] for output in self.outputs.values()]

    def _is_finished(self, path: Path) -> bool:
        earlier = self.journal.records.get(self.outputs[path].name, {})
        return (
            earlier.get("settings") == self.settings
            and has_checksum(self.outputs[path], earlier.get("output_sha256"))
            and has_checksum(path, earlier.get("input_sha256"))
        )

    def _keep(self, path: Path, outcome: Outcome) -> None:
        figures, archive = outcome
        if archive is not None:
            try:
                with atomic_write(self.outputs[path]) as file:
                    file.write(archive)
                figures = figures | {"output_sha256": hashlib.sha256(archive).hexdigest()}
            except OSError as error:
                figures = failure(explain(error))
        self._record(path, figures, skipped=False)

    def _record(self, path: Path, figures: Record, *, skipped: bool) -> None:
        files = {"input": str(path), "output": str(self.outputs[path])}
        # The files come first, and also replace those of an earlier record, which may have moved.
        record = files | figures | files | {"skipped": skipped, "settings": self.settings}
        self.journal.add(record)
        self.report(dict(record))


def _check_executor(executor: Executor, options: Mapping[str, Any]) -> None:
    from concurrent.futures import ProcessPoolExecutor  # Slow to import.

    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, got {executor!r}")
    if hasattr(executor, "get_executor"):  # A Dask client, whose futures are of another kind.
        raise TypeError("executor is a Dask client; pass client.get_executor(pure=False)")
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(options)
        except Exception as error:
            raise TypeError(
                f"the options cannot be sent to another process ({error}); "
                "define their classes and functions in a module, or use a ThreadPoolExecutor"
            ) from error


def _made_folder(path: StrPath) -> Path:
    if not os.fspath(path):
        raise ValueError("the output folder's name is empty; use '.' for the current one")
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        cause = "the output must be a folder, but is a file"
        raise NotADirectoryError(errno.ENOTDIR, cause, os.fspath(path)) from None
    return Path(path).resolve()


@contextmanager
def _reporter(
    progress: bool | Callable[[Record], object] | None, total: int
) -> Iterator[Callable[[Record], object]]:
    if progress is True:
        from tqdm import tqdm

        with tqdm(total=total, unit="image", leave=False) as bar:
            yield lambda record: bar.update()
    else:
        yield progress or (lambda record: None)
