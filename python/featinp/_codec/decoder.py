"""Reading .fip files."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._arrays.layout import Array, Layout
from .._model.report import ConvergenceWarning
from .._runtime.checks import warn
from .._runtime.limits import check_size
from .._runtime.progress import Progress, Tracker
from .._runtime.threads import thread_count
from .container import SAMPLE_TYPES, Kind
from .parameters import Parameters

Blob = bytes | bytearray | memoryview

_MOST_INFLATED_BYTES = 2**26


@dataclass(frozen=True)
class Header:
    version: int
    layout: Layout
    dtype: np.dtype[Any]
    has_mask: bool
    nodata: float | None
    icc_profile: bytes | None
    metadata: bytes | None


def read_header(file: bytes) -> Header:
    """Tests the checksum and the size limit, but decodes nothing."""
    version, (height, width, channels), slices, sample_type, axis, has_mask, code, *extras = (
        _core.read_header(file)
    )
    check_size((height, width, channels), "the file")
    shape = [slices, height // slices, width] if slices else [height, width]
    if axis >= 0:
        shape.insert(axis, channels)
    layout = Layout(tuple(shape), None if axis < 0 else axis)
    dtype = SAMPLE_TYPES[sample_type]
    nodata = None if code is None else np.array(code, f"u{dtype.itemsize}").view(dtype).item()
    profile, metadata = map(_inflated, extras, ("colour profile", "metadata block"))
    return Header(version, layout, dtype, has_mask, nodata, profile, metadata)


def _inflated(stored: bytes, name: str) -> bytes | None:
    inflater = zlib.decompressobj()
    try:
        inflated = inflater.decompress(stored, _MOST_INFLATED_BYTES)
    except zlib.error as error:
        raise ValueError(f"the file is damaged: its {name} gives {error}") from error
    if stored and not inflater.eof:
        raise ValueError(f"the file is damaged: its {name} is cut short or far too long")
    return inflated or None


def read_contents(file: bytes) -> tuple[list[Kind], list[tuple[Parameters, int, int]]]:
    """Each tile's kind; and each plane of points' parameters, points and bytes.

    Call `read_header` first.
    """
    kinds, planes = _core.read_contents(file)
    return list(map(Kind, kinds)), [(Parameters(*f), points, size) for f, points, size in planes]


def decode_pixels(file: bytes, threads: int) -> Array:
    """As (H, W, C) or (D·H, W, C), for the encoder's own files."""
    header = read_header(file)
    return header.layout.channels_last(np.asarray(_decode(file, header, threads, None)[0]))


def decode(blob: Blob, *, threads: int | None = None, progress: Progress = None) -> Array:
    """Decode the bytes of a .fip file to an array of the original's shape and dtype.

    Unknown samples come back as they were, and a masked array as one. The file of a `SparseImage`
    gives float64, as `reconstruct` does.

    Raises
    ------
    ValueError
        If the file is truncated, damaged, of a newer version, or claims more than the size limit.
    """
    if not isinstance(blob, bytes | bytearray | memoryview):
        raise TypeError(
            f"blob must be the bytes of a .fip file, got {type(blob).__name__}; "
            "for a path, use Path(path).read_bytes()"
        )
    file = bytes(blob)
    header = read_header(file)
    with Tracker(progress) as tracker:
        image, converged = _decode(file, header, thread_count(threads), tracker.ticker(0))
    if not converged:
        warn("the inpainting did not reach its tolerance", ConvergenceWarning)
    return image if image.flags.c_contiguous else image.copy()


def _decode(
    file: bytes, header: Header, threads: int, tick: Callable[[], None] | None
) -> tuple[Array, bool]:
    last = header.layout.channels_last
    image = header.layout.empty(header.dtype)
    if not header.has_mask:
        return image, _core.decode(file, threads, tick, last(image), None)
    mask = header.layout.empty(np.bool_)
    converged = _core.decode(file, threads, tick, last(image), last(mask))
    return np.ma.array(image, mask=mask), converged
