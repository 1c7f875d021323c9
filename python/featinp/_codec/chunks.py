"""Coding one chunk of a larger array, whose fill value pads it and stands for its gaps."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays.layout import Array, Layout
from .._arrays.scale import LARGEST_VALUE
from .._arrays.unknown import fits
from .._runtime.checks import warn
from .container import SAMPLE_TYPES
from .encoder import encode_source
from .layered import flat_file
from .source import Source, check_channels
from .targets import Request

_LOSSLESS = Request(None, None, None, 0.0)
_LEAST_SHARE, _LEAST_BYTES = 1 / 4, 20
"""What the known samples get of a chunk's bytes, however many its header and its gaps take. With
less, they would decode to little but their mean."""
_HUGE = 1e15


@dataclass(frozen=True)
class ChunkCoder:
    request: Request
    effort: str
    data_range: float | None
    nodata: float | None
    channels_last: bool

    def stacked_shape(self, chunk: tuple[int, ...]) -> tuple[int, ...]:
        """With the slices below each other, as files before version 4 hold a chunk."""
        padded, kept = (1, 1, *chunk), 2 if self.channels_last else 1
        return (math.prod(padded[:-kept]), *padded[-kept:])

    def coded_shape(self, chunk: tuple[int, ...]) -> tuple[int, ...]:
        """That of an image or a volume. Axes of 1 are dropped, and those beyond three joined."""
        channels = (1, *chunk)[-1:] if self.channels_last else ()
        axes = [extent for extent in chunk[: len(chunk) - len(channels)] if extent > 1]
        grid = [math.prod(axes[:-2]), *axes[-2:]] if len(axes) > 2 else [1, 1, *axes][-2:]
        return (*grid, *channels)

    def check(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
        """Raises ValueError if no chunk of this shape can be stored, whatever it holds."""
        layout = Layout.of(self.stacked_shape(shape), self._channel_axis, "a chunk")
        check_channels(layout)
        if self.request.ratio is not None:
            pixel = np.zeros((1, 1, *layout.shape[2:]), dtype)
            least = len(flat_file(Source.of(pixel, self._channel_axis, None, None, None), 1))
            raw = math.prod(shape) * dtype.itemsize
            if raw / self.request.ratio < least:
                raise ValueError(
                    f"no chunk of {raw} bytes can reach ratio={self.request.ratio:g}, since the "
                    f"smallest file has {least}; choose larger chunks or a lower ratio"
                )

    def encode(self, chunk: Array, fill: Array, *, is_filtered: bool) -> bytes:
        """`fill` is of the chunk's type. A target says nothing of a chunk that `is_filtered`."""
        if self.request.max_error == 0:
            return self._file(self._source(chunk, fill, lossless=True), _LOSSLESS)
        if is_filtered:
            warn("a filter has recoded the samples, so FipCodec stores them without loss")
            return self._file(self._source(chunk, fill, lossless=True), _LOSSLESS)
        source = self._source(chunk, fill, lossless=False)
        if max(-source.low, source.high) > LARGEST_VALUE:
            file = self._file(source, _LOSSLESS)
        elif self.request.ratio is None:
            file = self._file(source, self.request)
        else:
            budget = math.floor(min(_unpadded_bytes(chunk, fill) / self.request.ratio, 2**62))
            least = len(flat_file(source, 1)) + max(int(_LEAST_SHARE * budget), _LEAST_BYTES)
            file = self._file(source, Request(None, max(budget, least), None, None))
        if self.request.ratio is not None and len(file) > chunk.nbytes / self.request.ratio:
            warn(
                f"a chunk falls short of ratio={self.request.ratio:g}, since too many of its "
                "bytes go to its header and to what is kept exactly, such as NaN and the fill value"
            )
        return file

    @property
    def _channel_axis(self) -> int | None:
        return -1 if self.channels_last else None

    def _source(self, chunk: Array, fill: Array, lossless: bool) -> Source:
        """The fill value is the file's nodata value if it can be, and is masked otherwise.

        Both come back exactly, but only the nodata value is avoided by all other samples. That
        would be dear for a signed integer's 0, which is rarely more than Zarr's default.

        xarray tells no codec of its `_FillValue`. So if nothing names a value for gaps, a lowest or
        highest sample that looks like one is the nodata value. A wrong guess only costs bytes.
        """
        image, nodata = chunk.reshape(self.coded_shape(chunk.shape)), self.nodata
        kind = chunk.dtype.kind
        is_ordinary = kind == "b" or (fill == 0 and (lossless or kind == "i"))
        if (nodata is None or not fits(nodata, chunk.dtype)) and not is_ordinary:
            nodata = fill.item() if np.isfinite(fill) else None
        source = self._source_with(image, fill, nodata, lossless)
        is_default_fill = np.isnan(fill) or (fill == 0 and kind != "f")
        if lossless or self.nodata is not None or not is_default_fill:
            return source
        code = next(filter(_is_gap_code, source.container.bounds), None)
        return source if code is None else self._source_with(image, fill, code.item(), lossless)

    def _source_with(
        self, image: Array, fill: Array, nodata: float | None, lossless: bool
    ) -> Source:
        if not lossless and fill.item() != nodata and (filled := image == fill).any():
            image = np.ma.array(np.where(filled, fill, image), mask=filled)
        is_volume = image.ndim == 3 + self.channels_last
        return Source.of(image, self._channel_axis, nodata, None, None, is_volume)

    def _file(self, source: Source, request: Request) -> bytes:
        # Only a PSNR depends on the range. Zarr and Dask already work on several chunks at once.
        return encode_source(source, request, self.effort, self.data_range, 1, None)


def check_sample_type(dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biuf" or dtype.newbyteorder("=") not in SAMPLE_TYPES:
        raise TypeError(f"FipCodec stores real numbers of up to 64 bits, not {dtype}")


def _is_gap_code(value: Any) -> bool:
    """By custom such a code is all nines, at a limit of 16 or 32 bits, or huge."""
    size = abs(float(value))
    is_at_limit = any(0 <= 2**bits - size <= 2 for bits in (15, 16, 31, 32))
    return is_at_limit or size > _HUGE or bool(re.fullmatch(r"-?99+(\.(0|9+))?", str(value)))


def _unpadded_bytes(chunk: Array, fill: Array) -> int:
    """Zarr does not say where the array ends, so all slices of fill at a far end may be padding."""
    written = np.atleast_1d(~np.isnan(chunk) if np.isnan(fill) else chunk != fill)
    extents = [
        np.flatnonzero(slices.reshape(len(slices), -1).any(axis=1)).max(initial=-1) + 1
        for slices in (np.moveaxis(written, axis, 0) for axis in range(written.ndim))
    ]
    return int(math.prod(extents)) * chunk.itemsize
