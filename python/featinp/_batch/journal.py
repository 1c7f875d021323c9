"""The file results.jsonl, by which a rerun knows what is finished."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._runtime.atomic import atomic_write
from .jobs import Record


class Journal:
    """The latest record of each output, under the output's file name."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "results.jsonl"
        self.records = {_key(record): record for record in self._read()}

    def add(self, record: Record) -> None:
        """Appends at once, so that the record outlives a killed process."""
        self.records[_key(record)] = record
        if not record["skipped"]:  # Its line is there already.
            with self._path.open("ab") as file:
                file.write(_line(record))

    def tidy(self) -> None:
        """Rewrites the file without half lines, and without those that later ones replace."""
        with atomic_write(self._path) as file:
            file.writelines(map(_line, self.records.values()))

    def _read(self) -> Iterator[Record]:
        for line in self._path.read_bytes().splitlines() if self._path.exists() else []:
            try:
                record = json.loads(line)
            except ValueError:  # An interruption cut it short.
                continue
            if not _is_record(record):
                raise ValueError(
                    f"'{self._path}' holds something other than featinp's results; "
                    "move it, or choose another output folder"
                )
            yield record


@contextmanager
def open_journal(folder: Path) -> Iterator[Journal]:
    with _alone_in(folder):
        journal = Journal(folder)
        journal.tidy()
        try:
            yield journal
        finally:
            journal.tidy()


def _is_record(entry: object) -> bool:
    return isinstance(entry, dict) and all(
        isinstance(entry.get(key), str) for key in ("input", "output", "status")
    )


def _key(record: Record) -> str:
    return Path(record["output"]).name


def _line(record: Record) -> bytes:
    return json.dumps(record).encode() + b"\n"


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Refuses a second run where locks exist, since each would drop the other's lines."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            cause = "another run is writing to this folder; wait for it, or choose another"
            raise OSError(error.errno, cause, str(folder)) from None
        except OSError:
            pass  # Some network file systems have no locks.
        yield
    finally:
        with suppress(OSError):  # Closing is not enough: forked workers share the descriptor.
            fcntl.flock(descriptor, fcntl.LOCK_UN)
        os.close(descriptor)
