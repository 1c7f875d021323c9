"""Writing a file completely or not at all."""

import errno
import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

StrPath = str | os.PathLike[str]


def check_writable(path: StrPath) -> None:
    """Raise the OSError that `atomic_write` would, without changing anything."""
    if _is_stream(_check_target(path)):
        return
    # Only trying tells the truth on network and read-only file systems.
    with _temporary_beside(path):
        pass


@contextmanager
def atomic_write(path: StrPath) -> Iterator[BinaryIO]:
    """Yield a seekable binary file that becomes `path` if the block ends normally.

    An existing file keeps its mode, and a symbolic link is followed. A device or pipe is not
    replaced: it receives the bytes when the block ends.
    """
    mode = _check_target(path)
    if _is_stream(mode):
        buffer = io.BytesIO()
        yield buffer
        Path(path).write_bytes(buffer.getbuffer())
        return
    with _temporary_beside(path) as (temporary, file):
        if mode is not None:
            with suppress(OSError):  # some file systems have no modes
                temporary.chmod(stat.S_IMODE(mode))
        try:
            yield file
            if not file.closed:  # a wrapper such as TextIOWrapper closes it
                file.flush()
                os.fsync(file.raw.fileno())
                file.close()
        except OSError as error:
            if error.errno is not None and error.filename is None:
                error.filename = os.fspath(path)
            raise
        temporary.replace(os.path.realpath(path))


class _CheckedFile(io.BufferedRandom):
    """Hides its descriptor, so that every byte goes through Python's checked writes.

    Pillow would write to the descriptor itself, and takes a short write for success.
    """

    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")


def _is_stream(mode: int | None) -> bool:
    return mode is not None and not stat.S_ISREG(mode)


def _check_target(path: StrPath) -> int | None:
    """Refuse what must not be overwritten; return the mode of what is there, if anything."""
    name = os.fspath(path)
    if not name:
        raise ValueError("the output path is empty; give a file name")
    if name.endswith(("/", os.sep)) or Path(name).is_dir():
        raise IsADirectoryError(errno.EISDIR, "the output is a folder; give a file name", name)
    try:
        mode = Path(name).stat().st_mode
    except FileNotFoundError:
        return None
    if not os.access(name, os.W_OK):
        raise PermissionError(errno.EACCES, "the output is read-only; choose another name", name)
    return mode


@contextmanager
def _temporary_beside(path: StrPath) -> Iterator[tuple[Path, _CheckedFile]]:
    """Yield a new file in the folder that `path` leads to, and remove it afterwards."""
    folder = Path(os.path.realpath(path)).parent
    # The name is not derived from the target's, which may be as long as names can be.
    temporary = folder / f".featinp-{os.urandom(8).hex()}.tmp"
    try:
        try:
            file = _CheckedFile(io.FileIO(temporary, "x+"))  # tempfile would ignore the umask
        except OSError as error:
            if isinstance(error, FileNotFoundError):
                cause = f"the folder {folder} does not exist; create it first"
            else:
                cause = f"cannot write in {folder} ({error.strerror}); choose another folder"
            raise OSError(error.errno, cause, os.fspath(path)) from None
        try:
            yield temporary, file
        finally:
            with suppress(OSError):  # a write has failed already, and said so
                file.close()
    finally:
        with suppress(OSError):
            temporary.unlink()
