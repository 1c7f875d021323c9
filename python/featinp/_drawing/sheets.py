"""The sheets of the commands that have no original to compare with."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from .._arrays.layout import Array, Layout
from .._model.sparse_image import SparseImage, fields_of
from .._solving.holes import Holes
from .figures import figure_of, new_panels
from .pictures import draw_image
from .points import draw_masks, legend_rows, view_of
from .rasters import Levels
from .sections import View


def reconstruction_sheet(data: SparseImage, rebuilt: Array) -> Figure:
    view, pixels = view_of(data), fields_of(data).layout.channels_last(rebuilt)
    left, right = new_panels(view.size, 2, footer_rows=legend_rows(data))
    draw_masks(left, data)
    draw_image(right, view, pixels, Levels.of(pixels, data.data_range), "Reconstruction")
    return figure_of(left)


def inpainting_sheet(
    job: Holes, repaired: Array, data_range: float, spacing: Sequence[float] | None
) -> Figure:
    """Of a volume, the slice with the most holes across each axis."""
    given = job.source.layout
    spacing = spacing if spacing and all(map(math.isfinite, spacing)) else None
    layout = Layout.of(given.shape, given.channel_axis, "image", given.volume, spacing)
    after = layout.channels_last(np.ma.filled(repaired, np.nan))
    holes = np.reshape(job.missing.any(axis=2), (*layout.grid, 1))
    marked = holes.reshape(layout.slices, *layout.extents[-2:])
    centre = tuple(int(marked.sum(others).argmax()) for others in ((1, 2), (0, 2), (0, 1)))
    view, levels = View.of(layout, centre), Levels.of(after, data_range)
    panels = new_panels(view.size, 3)
    draw_image(panels[0], view, job.source.with_nan(), levels, "Input")
    draw_image(panels[1], view, holes, Levels(0, 1, None), f"Missing ({100 * holes.mean():.3g}%)")
    draw_image(panels[2], view, after, levels, "Inpainted")
    return figure_of(panels[0])
