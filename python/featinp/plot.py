"""Pictures of results. This module needs matplotlib.

Each function returns a matplotlib figure: call its ``savefig``, or let a notebook show it. No
display is needed, and pyplot does not know the figure, so there is nothing to close. For a
window, make the axes with pyplot and pass them as ``ax``.

Of a volume, each panel shows the three orthogonal slices through its middle, to scale.
"""

import itertools
import math
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._arrays.layout import Array, mean_squared_error, psnr_of
from ._arrays.unknown import not_finite
from ._drawing import figures, pictures, points
from ._drawing.rasters import Levels
from ._model.result import Result
from ._model.sparse_image import SparseImage, fields_of, image_of
from ._runtime.checks import one_of
from ._solving.reconstruction import reconstruct

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["comparison", "error_map", "history", "masks", "voronoi_cells"]

_SINGLE_SCALE = 2.0
_STAGE_COLOURS = {"densify": "C0", "values": "C1", "exchange": "C2", "decode": "C3"}


def comparison(image: ArrayLike, result: Result | SparseImage, *, error: bool = True) -> "Figure":
    """Draw the original, the masks, the reconstruction and the error side by side.

    Parameters
    ----------
    image : array
        The original, as it was given to `optimize`.
    result : Result or SparseImage
        A SparseImage is reconstructed first.
    error : bool
        False leaves out the last panel.
    """
    data = _data_of(result)
    original, rebuilt = _original_and_rebuilt(image, result)
    footer_rows = max(points.legend_rows(data), figures.COLOUR_BAR_ROWS if error else 0)
    view = points.view_of(data)
    panels = figures.new_panels(view.size, 4 if error else 3, footer_rows=footer_rows)
    levels = Levels.of(original, data.data_range)
    mse = mean_squared_error(original, rebuilt, not_finite(original))
    fields_of(data).scale.warn_if_sliver("the PSNR")
    quality = "exact" if mse == 0 else f"{psnr_of(mse, data.data_range):.2f} dB"
    pictures.draw_image(panels[0], view, original, levels, "Original")
    points.draw_masks(panels[1], data)
    title = f"Reconstruction: {quality}" if math.isfinite(mse) else "Reconstruction"
    pictures.draw_image(panels[2], view, rebuilt, levels, title)
    if error:
        pictures.draw_error(panels[3], view, original, rebuilt, data.data_range)
    return figures.figure_of(panels[0])


def masks(
    data: Result | SparseImage, *, separate: bool = False, ax: "Axes | None" = None
) -> "Figure":
    """Draw the points, in one colour for each feature type.

    Parameters
    ----------
    data : Result or SparseImage
    separate : bool
        True gives each feature type a panel of its own.
    ax : matplotlib.axes.Axes, optional
        Where to draw the single panel; by default on a new figure.
    """
    data = _data_of(data)
    if not separate:
        ax = _panel(ax, data, points.legend_rows(data, _SINGLE_SCALE))
        points.draw_masks(ax, data)
        return figures.figure_of(ax)
    if ax is not None:
        raise ValueError("separate=True draws several panels; leave out ax")
    panels = figures.new_panels(_size(data), len(data.features), footer_rows=0, scale=0.8)
    for panel, (name, where) in zip(panels, data.positions.items(), strict=True):
        points.draw_points(panel, data, {name: points.BLACK})
        figures.set_title(panel, f"{figures.shortened(name)} ({len(where):,})")
    return figures.figure_of(panels[0])


def error_map(
    image: ArrayLike, result: Result | SparseImage, *, ax: "Axes | None" = None
) -> "Figure":
    """Draw each pixel's error, as the root mean square over the channels.

    Parameters
    ----------
    image, result
        As in `comparison`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.
    """
    data = _data_of(result)
    ax = _panel(ax, data)
    pictures.draw_error(
        ax, points.view_of(data), *_original_and_rebuilt(image, result), data.data_range
    )
    return figures.figure_of(ax)


def voronoi_cells(data: Result | SparseImage, *, ax: "Axes | None" = None) -> "Figure":
    """Draw the Voronoi cells of all points together, coloured by their area or volume.

    Outlines and points are drawn if the cells are large enough on the screen.

    Parameters
    ----------
    data : Result or SparseImage
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.
    """
    data = _data_of(data)
    ax = _panel(ax, data)
    points.draw_cells(ax, data)
    return figures.figure_of(ax)


def history(result: Result, *, against: str = "step", ax: "Axes | None" = None) -> "Figure":
    """Draw the MSE after each step, in one colour for each stage.

    Parameters
    ----------
    result : Result
    against : {"step", "seconds"}
        The horizontal axis.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.
    """
    if not isinstance(result, Result):
        raise TypeError(f"result must be the Result of optimize(), got {type(result).__name__}")
    one_of(against, "against", ("step", "seconds"))
    ax = figures.new_chart() if ax is None else figures.checked_axes(ax)
    known = [
        (step.stage, number if against == "step" else step.seconds, step.mse)
        for number, step in enumerate(result.steps, 1)
        if math.isfinite(step.mse)
    ]
    lines = {}
    for stage, run in itertools.groupby(known, key=lambda entry: entry[0]):
        _, times, errors = zip(*run, strict=True)
        marker, colour = "D" if stage == "decode" else ".", _STAGE_COLOURS.get(stage, "C4")
        (lines[stage],) = ax.plot(times, errors, marker=marker, color=colour)
    if known and min(mse for *_, mse in known) > 0:
        ax.set_yscale("log")
    if against == "step":
        ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.set(xlabel=against, ylabel="MSE")
    ax.grid(visible=True, which="both", alpha=0.25)
    figures.add_legend(ax, list(lines.values()), list(lines), loc="upper right")
    figures.set_title(ax, f"Final MSE {result.mse:.4g}")
    return figures.figure_of(ax)


def _data_of(result: object) -> SparseImage:
    if isinstance(result, Result):
        return result.data
    if isinstance(result, SparseImage):
        return result
    raise TypeError(f"expected a Result or a SparseImage, got {type(result).__name__}")


def _size(data: SparseImage) -> tuple[float, float]:
    return points.view_of(data).size


def _panel(
    ax: "Axes | None", data: SparseImage, footer_rows: int = figures.COLOUR_BAR_ROWS
) -> "Axes":
    if ax is not None:
        return figures.checked_axes(ax)
    return figures.new_panels(_size(data), 1, footer_rows=footer_rows, scale=_SINGLE_SCALE)[0]


def _original_and_rebuilt(image: ArrayLike, result: Result | SparseImage) -> tuple[Array, Array]:
    """Both as (H, W, C). The original is NaN where it is unknown."""
    data = _data_of(result)
    layout = fields_of(data).layout
    source = image_of(data, image, None, "the result")
    rebuilt = result.image if isinstance(result, Result) else reconstruct(data)
    return source.with_nan(), layout.channels_last(rebuilt)
