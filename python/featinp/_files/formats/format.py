"""What the module of a file format provides."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from ..._arrays.layout import Array, Mask
from ..._arrays.unknown import not_finite
from ..._runtime.limits import check_size
from ..metadata import Metadata, Property


@dataclass(frozen=True)
class Raster:
    """A file's pixels, and what it says about them."""

    pixels: Array
    """(H, W) or (H, W, C), after an axis of slices if it is a `stack`."""
    profile: bytes | None = None
    metadata: Metadata = field(default_factory=Metadata)
    orientation: int = 1
    """By which the pixels are yet to be turned."""
    unknown: Mask | None = None
    """Of the pixels' shape. It need not mark what is not finite."""
    stack: bool = False
    spacing: tuple[float, ...] | None = None
    """Along each axis but the channels', if the file states it. NaN is in a unit of its own."""
    volumes: int = 1
    """Of a stack: how many separate ones, such as time points, follow each other."""
    format_name: str = ""
    side_files: frozenset[str] = frozenset()
    """The names of those that were read with it."""

    @property
    def channels(self) -> int:
        return count_channels(self.pixels.shape[self.stack :])

    @property
    def grid(self) -> tuple[int, ...]:
        return self.pixels.shape[: 2 + self.stack]

    @property
    def masked(self) -> Array:
        """The pixels, as a masked array if some are marked as unknown."""
        return self.pixels if self.unknown is None else np.ma.array(self.pixels, mask=self.unknown)


@dataclass(frozen=True)
class Format:
    """A file format: how to recognise, read and write it, and what it can hold."""

    name: str
    suffixes: tuple[str, ...]
    signature: bytes
    """A regular expression for the start of the file."""
    read: Callable[[BinaryIO], Raster]
    """It returns a stack only if the format is one of volumes."""
    write: Callable[[BinaryIO, Raster], None]
    """Gets C-contiguous samples that the format can hold, as they are to be stored."""
    read_stack: Callable[[BinaryIO], Raster] | None = None
    """If it can hold volumes."""
    sample_types: tuple[str, ...] | None = None
    """The names of the dtypes it holds, or None for all."""
    channels: tuple[int, ...] | None = None
    """The channel counts it holds, or None for all."""
    longest_side: int = 2**31 - 1
    keeps: Collection[Property] = ()
    most_exif_bytes: int = 2**31
    holds_white: Callable[[int, int], bool] = lambda white, channels: False
    """Whether it can store samples from 0 to this as such."""
    unknown_float: float = math.nan
    """How it marks an unknown sample."""
    is_unknown: Callable[[Array], Mask | None] = not_finite
    import_library: Callable[[], object] = lambda: None
    """Raises ImportError if it needs an extra that is not installed."""

    def holds(self, dtype: np.dtype[Any]) -> bool:
        return self.sample_types is None or dtype.name in self.sample_types


class RefusedError(ValueError):
    """A file that is not read for a reason other than damage. The message gives the reason."""


class UnknownFormatError(RefusedError):
    """A file in none of our formats."""


def check_claimed_size(shape: tuple[int, ...]) -> None:
    """Refuse a header's size, before anything is allocated for it."""
    if min(shape) < 1:
        raise RefusedError(f"it has no pixels (its shape is {shape})")
    try:
        check_size(shape, "it")
    except ValueError as error:
        raise RefusedError(str(error)) from None


def check_single_frame(frames: int) -> None:
    if frames > 1:
        raise RefusedError(
            f"it holds {frames} frames; save the one you want as a file of its own, "
            "or read a TIFF stack as a volume, with volume=True"
        )


def count_channels(shape: tuple[int, ...]) -> int:
    return shape[2] if len(shape) == 3 else 1
