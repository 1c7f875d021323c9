"""The sheets of the commands that have no original to compare with."""

import numpy as np
from matplotlib.figure import Figure

from .._arrays import Array
from .._sparse_image import SparseImage, fields_of
from .figures import figure_of, new_panels
from .pictures import draw_image
from .points import draw_masks, legend_rows
from .rasters import Levels


def reconstruction_sheet(data: SparseImage, rebuilt: Array) -> Figure:
    layout = fields_of(data).layout
    pixels = layout.channels_last(rebuilt)
    left, right = new_panels(layout.grid, 2, footer_rows=legend_rows(data))
    draw_masks(left, data)
    draw_image(right, pixels, Levels.of(pixels, data.data_range), "Reconstruction")
    return figure_of(left)


def inpainting_sheet(damaged: Array, missing: Array, repaired: Array, data_range: float) -> Figure:
    before, holes, after = (np.atleast_3d(array) for array in (damaged, missing, repaired))
    levels = Levels.of(after, data_range)
    panels = new_panels(missing.shape, 3)
    draw_image(panels[0], before, levels, "Input")
    draw_image(panels[1], holes, Levels(0, 1, None), f"Missing ({100 * missing.mean():.3g}%)")
    draw_image(panels[2], after, levels, "Inpainted")
    return figure_of(panels[0])
