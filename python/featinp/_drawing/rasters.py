"""From images of any size, depth and number of channels to what a screen shows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle

from .._arrays.layout import Array, Floats
from .sections import Section, View

_MOST_ELONGATION = 20
_FINEST_SIDE = 1200
_OUTLINE: dict[str, Any] = {"color": "0.75", "linewidth": 0.6}
_LABEL_PLACES: list[dict[str, Any]] = [
    {"xy": (0, 1), "xytext": (0, 1), "ha": "left", "va": "bottom"},
    {"xy": (1, 1), "xytext": (0, 1), "ha": "right", "va": "bottom"},
    {"xy": (0, 0), "xytext": (-0.5, 0), "ha": "right", "va": "bottom", "rotation": 90},
]
"""Of a volume's three slices: around the panel, where they cover nothing."""

UNKNOWN_COLOUR = (0.0, 0.8, 0.8)
"""A cyan, which is far from all greys and from the error map's colours."""


def screen_size(ax: Axes) -> tuple[float, float]:
    """Height and width in pixels of the room that a panel has."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return box.height, box.width


def screen_scale(ax: Axes, view: View) -> float:
    """How many pixels of the screen one pixel of the image covers, from left to right."""
    return min(room / side for room, side in zip(screen_size(ax), view.size, strict=True))


def block_size(grid: tuple[int, int]) -> int:
    """The side of the blocks to average, which keeps a large image's figure small and quick."""
    return math.ceil(max(grid) / _FINEST_SIDE)


def block_means(array: Array, block: int) -> Floats:
    """Averages squares over the first two axes. Those at the far edges may be smaller."""
    means = array
    for axis in (0, 1):
        along = np.moveaxis(means, axis, 0)
        # Strided sums need no copy of the whole image as floats.
        sums = np.zeros(along[::block].shape)
        counts = np.zeros((len(sums),) + (1,) * (along.ndim - 1))
        for offset in range(block):
            part = along[offset::block]
            sums[: len(part)] += part
            counts[: len(part)] += 1
        means = np.moveaxis(sums / counts, 0, axis)
    return means


def show(ax: Axes, raster: Array, section: Section, block: float, **style: Any) -> AxesImage:
    """Draws a raster whose entries span `block` samples each. `frame` comes after the last."""
    (top, bottom), (left, right) = (
        [float(section.place(axis, edge - 0.5)) for edge in (0, raster.shape[axis] * block)]
        for axis in (0, 1)
    )
    return ax.imshow(
        raster,
        extent=(left, right, bottom, top),
        origin="upper",
        interpolation="antialiased",
        **style,
    )


def frame(ax: Axes, view: View) -> None:
    """Puts the panel into the image's own coordinates, and names a volume's slices."""
    bottom, right = view.ends
    # A single row or column would vanish if it were to scale.
    is_thin = max(view.size) > _MOST_ELONGATION * min(view.size)
    ax.set(xlim=(-0.5, right), ylim=(bottom, -0.5), xticks=[], yticks=[])
    ax.set_aspect("auto" if is_thin else view.aspect)
    ax.spines[:].set(**_OUTLINE)
    if len(view.sections) == 1:
        return
    ax.spines[:].set_visible(False)
    for section, place in zip(view.sections, _LABEL_PLACES, strict=True):
        top, left = section.corner
        height, width = (n * step for n, step in zip(section.grid, section.steps, strict=True))
        ax.add_artist(Rectangle((left, top), width, height, fill=False, clip_on=False, **_OUTLINE))
        ax.annotate(
            section.label,
            xycoords="axes fraction",
            textcoords="offset points",
            fontsize="x-small",
            annotation_clip=False,
            **place,
        )


@dataclass(frozen=True)
class Levels:
    """How values become colours. Images that are compared share one of these."""

    black: float
    white: float
    opaque: float | None
    """The alpha of an opaque pixel, or None if the last channel is not alpha."""

    @classmethod
    def of(cls, pixels: Array, data_range: float) -> "Levels":
        """For an (H, W, C) image."""
        step = block_size((len(pixels), pixels.shape[1]))
        # Not the extremes, since a reconstruction overshoots here and there.
        low, high = _limits(pixels[::step, ::step], outliers=0.05)
        in_range = low >= -0.1 * data_range and high <= 1.1 * data_range
        has_alpha = in_range and pixels.shape[2] in (2, 4)
        low, high = _limits(pixels[..., :-1] if has_alpha else pixels)
        # Twelve bits in a 16-bit file, for example, would look black.
        if (in_range and high >= data_range / 8) or low == high:
            low, high = 0.0, data_range
        return cls(low, high, data_range if has_alpha else None)

    def colours(self, pixels: Floats) -> Floats:
        """RGB in 0..1. Alpha shows a chequerboard, and other channel counts their mean."""
        shades = pixels if self.opaque is None else pixels[..., :-1]
        if shades.shape[2] != 3:
            shades = shades.mean(axis=2, keepdims=True).repeat(3, axis=2)
        rgb: Floats = np.clip((shades - self.black) / (self.white - self.black), 0, 1)
        if self.opaque is not None:
            alpha = np.clip(pixels[..., -1:] / self.opaque, 0, 1)
            rows, columns = np.indices(alpha.shape[:2]) // math.ceil(max(alpha.shape) / 32)
            board = 0.75 + 0.15 * ((rows + columns) % 2)
            rgb = alpha * rgb + (1 - alpha) * board[..., np.newaxis]
        return np.where(np.isfinite(pixels).all(axis=2, keepdims=True), rgb, UNKNOWN_COLOUR)


def _limits(pixels: Array, outliers: float = 0.0) -> tuple[float, float]:
    if pixels.dtype.kind == "f" and not (finite := np.isfinite(pixels)).all():
        pixels = pixels[finite]
    if not pixels.size:
        return 0.0, 0.0
    if not outliers:
        return float(pixels.min()), float(pixels.max())
    low, high = np.quantile(pixels, [outliers, 1 - outliers], method="nearest")
    return float(low), float(high)
