"""What the module of a file format provides."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ..._arrays import Array
from ..._runtime.limits import check_size


class Raster(NamedTuple):
    """A file's pixels as stored, and what it says about them."""

    pixels: Array
    profile: bytes | None = None
    orientation: int = 1


@dataclass(frozen=True)
class Format:
    """A file format: how to recognise, read and write it, and what it can hold."""

    name: str
    suffixes: tuple[str, ...]
    signature: bytes
    """A regular expression for the start of the file."""
    read: Callable[[BinaryIO], Raster]
    write: Callable[[BinaryIO, Array, bytes | None], None]
    """Takes the file, C-contiguous pixels that the format can hold, and the ICC profile."""
    sample_types: tuple[str, ...] | None = None
    """The names of the dtypes it holds, or None for all."""
    channels: tuple[int, ...] | None = None
    """The channel counts it holds, or None for all."""
    longest_side: int = 2**31 - 1

    def holds(self, dtype: np.dtype[Any]) -> bool:
        return self.sample_types is None or dtype.name in self.sample_types


class RefusedError(ValueError):
    """A file that is not read for a reason other than damage. The message gives the reason."""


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
        raise RefusedError(f"it holds {frames} frames; save the one you want as a file of its own")


def count_channels(shape: tuple[int, ...]) -> int:
    return shape[2] if len(shape) == 3 else 1
