"""Where an array's grid and channels are, and what all rooms do with arrays."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._runtime.checks import whole_number
from .._runtime.limits import check_size
from .axes import core_spacing

Array = NDArray[Any]
Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Layout:
    """The shape that the user sees, and where its channels are.

    Inside, everything is (H, W, C). A volume is one tall image, with its slices below each other.
    """

    shape: tuple[int, ...]
    channel_axis: int | None
    spacing: tuple[float, ...] | None = None
    """For each of the `extents`; None if they are equal."""

    @classmethod
    def of(
        cls,
        shape: tuple[int, ...],
        channel_axis: int | None,
        name: str,
        volume: bool = False,
        spacing: Sequence[float] | None = None,
    ) -> "Layout":
        axes = 3 if volume else 2
        if len(shape) not in (axes, axes + 1):
            if volume:
                raise ValueError(f"a volume must have shape (D, H, W) or (D, H, W, C), got {shape}")
            hint = "; for a volume, pass volume=True" if len(shape) == 4 else ""
            raise ValueError(f"{name} must have shape (H, W) or (H, W, C), got {shape}{hint}")
        if min(shape) < 1:
            raise ValueError(f"{name} must not be empty, got {shape}")
        if len(shape) > axes:
            axis = -1 if channel_axis is None else channel_axis
            channel_axis = whole_number(axis, "channel_axis", least=~axes, most=axes) % len(shape)
        elif channel_axis is not None:
            raise ValueError(
                f"channel_axis is {channel_axis}, but a volume of shape {shape} has none"
                if volume
                else f"channel_axis is {channel_axis}, but {name} of shape {shape} has no channel "
                "axis; leave it out"
            )
        steps = tuple(core_spacing(spacing, axes)[-axes:])
        layout = cls(shape, channel_axis, steps if len(set(steps)) > 1 else None)
        check_size((*layout.grid, layout.channels), name)
        return layout

    @property
    def extents(self) -> tuple[int, ...]:
        """(H, W) or (D, H, W)."""
        return tuple(n for axis, n in enumerate(self.shape) if axis != self.channel_axis)

    @property
    def volume(self) -> bool:
        return len(self.extents) == 3

    @property
    def slices(self) -> int:
        return math.prod(self.extents[:-2])

    @property
    def grid(self) -> tuple[int, int]:
        """Of the tall image."""
        *rows, width = self.extents
        return math.prod(rows), width

    @property
    def core_spacing(self) -> list[float]:
        return core_spacing(self.spacing, len(self.extents))

    @property
    def pixels(self) -> int:
        return math.prod(self.grid)

    @property
    def channels(self) -> int:
        return 1 if self.channel_axis is None else self.shape[self.channel_axis]

    def channels_last(self, array: Array) -> Array:
        """An array of this shape as (H, W, C). That of an image, or of `empty`, is a view."""
        if self.channel_axis is None:
            moved = array[..., np.newaxis]
        else:
            moved = np.moveaxis(array, self.channel_axis, -1)
        return moved.reshape(-1, *moved.shape[2:]) if self.volume else moved

    def as_given(self, array: Array) -> Array:
        """The inverse of `channels_last`."""
        if self.volume:
            array = array.reshape(*self.extents, -1)
        if self.channel_axis is None:
            return array[..., 0]
        return np.moveaxis(array, -1, self.channel_axis)

    def empty(self, dtype: DTypeLike = np.float64) -> Array:
        """An array of this shape, to be written through `channels_last`."""
        if self.volume and self.channel_axis == 1:  # The channels would keep the slices apart.
            return self.as_given(np.empty((*self.grid, self.channels), dtype))
        return np.empty(self.shape, dtype)


def mean_squared_error(
    first: Array, second: Array, unknown: Mask | None = None, unit: float = 1
) -> float:
    """Over the known samples of two (H, W, C) arrays."""
    total = 0.0
    for difference in _differences(first, second, unknown):
        if unit != 1:
            difference /= unit
        total += float(np.square(difference, out=difference).sum())
    return total / max(first.size - (0 if unknown is None else int(unknown.sum())), 1)


def largest_error(first: Array, second: Array, unknown: Mask | None = None) -> float:
    """Over the known samples of two (H, W, C) arrays."""
    return max(float(np.abs(part).max()) for part in _differences(first, second, unknown))


def _differences(first: Array, second: Array, unknown: Mask | None) -> Iterator[Floats]:
    """In slices that need little memory, with 0 at unknown samples."""
    rows = max(1, 2**16 // first[0].size)
    for top in range(0, len(first), rows):
        part = slice(top, top + rows)
        difference = _difference(first[part], second[part])
        if unknown is not None:
            difference[unknown[part]] = 0
        yield difference


def _difference(first: Array, second: Array) -> Floats:
    """Up to its sign."""
    if first.dtype == second.dtype and first.dtype.kind in "iu" and first.itemsize == 8:
        # As doubles, large integers would lose the digits in which they differ.
        distance: Array = np.maximum(first, second) - np.minimum(first, second)
        return distance.view(np.uint64).astype(np.float64, order="C")
    with np.errstate(invalid="ignore"):  # Unknown samples may be infinite.
        difference: Floats = np.subtract(first, second, dtype=np.float64, order="C")
    return difference


def psnr_of(mse: float, data_range: float) -> float:
    return 20 * math.log10(data_range) - 10 * math.log10(mse) if mse > 0 else math.inf


def frozen(array: ArrayLike, dtype: type[np.generic]) -> Array:
    """A read-only copy."""
    copy: Array = np.array(array, dtype=dtype, order="C")
    copy.flags.writeable = False
    return copy
