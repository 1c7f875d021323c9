"""Reading .fip files."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._arrays import Array, Layout
from .._report import ConvergenceWarning
from .._runtime.checks import warn
from .._runtime.limits import check_size
from .._runtime.progress import Progress, Tracker
from .._runtime.threads import thread_count
from .parameters import Parameters

MAGIC = b"\x8fFIP"
Blob = bytes | bytearray | memoryview

_NO_LIMIT = 2**62  # The limit is applied here, where the message can say how to raise it.
_MOST_PROFILE_BYTES = 2**26


@dataclass(frozen=True)
class Header:
    version: int
    layout: Layout
    dtype: np.dtype[Any]
    icc_profile: bytes | None


def as_bytes(blob: object) -> bytes:
    if not isinstance(blob, bytes | bytearray | memoryview):
        raise TypeError(
            f"blob must be the bytes of a .fip file, got {type(blob).__name__}; "
            "for a path, use Path(path).read_bytes()"
        )
    return bytes(blob)


def read_header(file: bytes) -> Header:
    """Tests the checksum and the size limit, but decodes nothing."""
    version, (height, width, channels), bits, axis, stored = _core.read_header(file, _NO_LIMIT)
    check_size((height, width, channels), "the file")
    shape = [height, width]
    if axis >= 0:
        shape.insert(axis, channels)
    inflater = zlib.decompressobj()
    try:
        profile = inflater.decompress(stored, _MOST_PROFILE_BYTES)
    except zlib.error as error:
        raise ValueError(f"the file is damaged: its colour profile gives {error}") from error
    if stored and not inflater.eof:
        raise ValueError("the file is damaged: its colour profile is cut short or far too long")
    layout = Layout(tuple(shape), None if axis < 0 else axis)
    return Header(version, layout, np.dtype(f"uint{bits}"), profile or None)


def read_planes(file: bytes) -> list[tuple[Parameters, int, int]]:
    """Each plane's parameters, points and bytes. Call `read_header` first."""
    return [
        (Parameters(**f), points, size) for f, points, size in _core.read_planes(file, _NO_LIMIT)
    ]


def decode_pixels(file: bytes, threads: int) -> Array:
    """As (H, W, C), for the encoder's own files."""
    header = read_header(file)
    return header.layout.channels_last(_decode(file, header, threads, None)[0])


def decode(blob: Blob, *, threads: int | None = None, progress: Progress = None) -> Array:
    """Decode the bytes of a .fip file to an array of the original's shape and dtype.

    Raises
    ------
    ValueError
        If the file is truncated, damaged, of a newer version, or claims more than the size limit.
    """
    file = as_bytes(blob)
    with Tracker(progress) as tracker:
        image, converged = _decode(
            file, read_header(file), thread_count(threads), tracker.ticker(0)
        )
    if not converged:
        warn("the inpainting did not reach its tolerance", ConvergenceWarning)
    return image


def _decode(
    file: bytes, header: Header, threads: int, tick: Callable[[], None] | None
) -> tuple[Array, bool]:
    image = np.empty(header.layout.shape, header.dtype)
    return image, _core.decode(file, _NO_LIMIT, threads, tick, header.layout.channels_last(image))
