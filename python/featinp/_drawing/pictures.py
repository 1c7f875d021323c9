"""Panels that show an image, or its error."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from .._arrays.layout import Array, mean_squared_error
from .._arrays.unknown import not_finite
from .figures import add_colour_bar, set_title
from .rasters import UNKNOWN_COLOUR, Levels, block_means, block_size, frame, show
from .sections import View


def draw_image(ax: Axes, view: View, pixels: Array, levels: Levels, title: str) -> None:
    """`pixels` is (H, W, C)."""
    channels = pixels.shape[2]
    for section in view.sections:
        block = block_size(section.grid)
        with np.errstate(invalid="ignore"):  # Holes may hold infinity.
            colours = levels.colours(block_means(section.cut(pixels), block))
        show(ax, np.rint(255 * colours).astype(np.uint8), section, block)
    frame(ax, view)
    set_title(ax, title)
    if levels.opaque is None and channels not in (1, 3):
        ax.set_xlabel(f"mean of {channels} channels", fontsize="small")


def draw_error(ax: Axes, view: View, original: Array, rebuilt: Array, data_range: float) -> None:
    """Both images are (H, W, C)."""
    blocks = [block_size(section.grid) for section in view.sections]
    errors = [
        _block_errors(section.cut(original), section.cut(rebuilt), block)
        for section, block in zip(view.sections, blocks, strict=True)
    ]
    known = np.concatenate([np.ma.compressed(error) for error in errors])
    known = known if known.size else np.zeros(1)
    # A few outliers must not leave the rest black.
    top = float(np.quantile(known, 0.995)) or float(known.max()) or data_range / 255
    colours = colormaps["magma"].with_extremes(bad=UNKNOWN_COLOUR)
    for section, error, block in zip(view.sections, errors, blocks, strict=True):
        picture = show(ax, error, section, block, cmap=colours, vmin=0, vmax=top)
    frame(ax, view)
    label = "absolute error" if original.shape[2] == max(blocks) == 1 else "root mean square error"
    add_colour_bar(ax, picture, label, extend="max" if known.max() > top else "neither")
    set_title(ax, f"Error: MSE {mean_squared_error(original, rebuilt, not_finite(original)):.4g}")


def _block_errors(original: Array, rebuilt: Array, block: int) -> Array:
    """Masked where they are unknown."""
    height, width, channels = original.shape
    squares = np.zeros((height, width))
    for channel in range(channels):
        difference = np.subtract(rebuilt[..., channel], original[..., channel], dtype=np.float64)
        squares += np.square(difference, out=difference)
    errors: Array = np.ma.masked_invalid(np.sqrt(block_means(squares, block) / channels))
    return errors
