"""An input image, once it has been checked."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._runtime.checks import warn
from .inputs import array_and_mask
from .layout import Array, Floats, Layout, Mask
from .scale import DataRange, Scale
from .unknown import checked_nodata, equal_to, not_finite, union

_CORE_TYPES = tuple(np.dtype(t) for t in (np.uint8, np.uint16, np.float32, np.float64))
_MANY_CHANNELS = 24
_MOST_BANDS = 16
"""Few pictures are narrower than this, and few have more bands."""


@dataclass(frozen=True)
class Image:
    pixels: Array
    """(H, W, C), in a type that the core reads."""
    layout: Layout
    dtype: np.dtype[Any]
    unknown: Mask | None = None
    """(H, W, C): the samples whose values mean nothing, if there are any."""
    masked: Mask | None = None
    """(H, W, C): those of them that the caller's mask hides."""

    @classmethod
    def of(
        cls,
        image: ArrayLike,
        channel_axis: int | None,
        nodata: float | None = None,
        volume: bool = False,
        spacing: Sequence[float] | None = None,
    ) -> "Image":
        array, masked = array_and_mask(image, "image")
        return cls.unconverted(array, masked, channel_axis, nodata, volume, spacing).converted()

    @classmethod
    def unconverted(
        cls,
        array: Array,
        masked: Mask | None,
        channel_axis: int | None,
        nodata: float | None,
        volume: bool = False,
        spacing: Sequence[float] | None = None,
        *,
        is_finite: bool = False,
    ) -> "Image":
        """Its pixels are of the image's own type. `is_finite` spares it a look at them all."""
        layout = Layout.of(array.shape, channel_axis, "image", volume, spacing)
        if channel_axis is None and layout.channel_axis is not None:
            warn_if_axes_seem_mistaken(array.shape)
        marked = equal_to(array, checked_nodata(nodata))
        unknown = union(masked, marked, None if is_finite else not_finite(array))
        return cls(
            layout.channels_last(array),
            layout,
            array.dtype.newbyteorder("="),
            None if unknown is None else layout.channels_last(unknown),
            None if masked is None else layout.channels_last(masked),
        )

    def converted(self) -> "Image":
        return dataclasses.replace(self, pixels=for_the_core(self.pixels))

    @property
    def known_samples(self) -> int:
        return self.pixels.size - (0 if self.unknown is None else int(self.unknown.sum()))

    def scale(self, given: DataRange, missing: Mask | None = None) -> Scale:
        """By the documented rule, from the samples that are neither unknown nor `missing`."""
        return Scale.of(self.dtype, self.extremes(missing), given)

    def extremes(self, missing: Mask | None = None) -> tuple[float, float]:
        low, high = _core.extremes(self.pixels, union(self.unknown, missing))
        if low > high:
            raise ValueError("image has no known sample: all are NaN, infinite, masked or missing")
        return low, high

    def means(self) -> Floats:
        """Of each channel's known samples; 0 if it has none."""
        known = np.broadcast_to(True if self.unknown is None else ~self.unknown, self.pixels.shape)
        sums: Floats = self.pixels.sum(axis=(0, 1), dtype=np.float64, where=known)
        sums /= np.maximum(known.sum(axis=(0, 1)), 1)
        return sums

    def with_nan(self) -> Array:
        """The pixels, with NaN for what is unknown."""
        if self.unknown is None:
            return self.pixels
        return np.where(self.unknown, np.nan, self.pixels)


def warn_if_axes_seem_mistaken(shape: tuple[int, ...]) -> None:
    """For an image or a volume whose channels are taken to come last, since nobody has said."""
    first, *middle, channels = shape
    bands_first = channels > _MOST_BANDS and first < min(channels, *middle)
    if (bands_first or channels >= _MANY_CHANNELS) and middle[-1] >= _MOST_BANDS:
        warn(
            f"image of shape {shape} is taken to have {channels} channels; pass channel_axis=0 if "
            "they come first, or channel_axis=-1 if that is right; for a volume of shape "
            "(D, H, W), pass volume=True"
        )


def for_the_core(array: Array) -> Array:
    native = array.dtype.newbyteorder("=")
    if native.itemsize > 8:  # What is too large for a double must not become unknown.
        largest = np.finfo(np.float64).max
        array = np.where(np.isinf(array), array, array.clip(-largest, largest))
    return np.require(array, native if native in _CORE_TYPES else np.float64, "A")
