"""Panels that show where the points are."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, to_rgba_array
from matplotlib.lines import Line2D

from .. import _core
from .._arrays.layout import Array, Floats, Indices
from .._model.sparse_image import SparseImage, fields_of
from .._runtime.threads import thread_count
from .figures import add_colour_bar, add_legend, panel_inches, set_title, shortened
from .rasters import frame, screen_scale, screen_size, show
from .sections import Section, View

BLACK = np.zeros(3)

# Dark enough for single pixels on white. The darkest goes to binomial5, which has most points.
_PALETTE = ("#e03616", "#e69500", "#c2219e", "#009e8e", "#16307a", "#4f9a00", "#2f8fff", "#7a4b2a")
_LEGEND_LETTERS_PER_INCH = 16
_MOST_LEGEND_ENTRIES = 12
_SMALLEST_OUTLINED_CELL = 5  # The mean side, in pixels of the screen.


def view_of(data: SparseImage) -> View:
    return View.of(fields_of(data).layout)


def _feature_colours(data: SparseImage) -> dict[str, Floats]:
    names = list(data.positions)
    if len(names) <= len(_PALETTE):
        colours = to_rgba_array(_PALETTE[: len(names)])
    else:
        colours = 0.85 * colormaps["turbo"](np.linspace(0, 1, len(names)))
    return dict(zip(names, colours[:, :3], strict=True))


def legend_rows(data: SparseImage, scale: float = 1.0) -> int:
    """What `draw_masks` needs below a panel from `new_panels`."""
    labels = _legend_labels(data)
    _, width = panel_inches(view_of(data).size, scale)
    return math.ceil(len(labels) / _legend_columns(labels, width))


def _legend_labels(data: SparseImage) -> list[str]:
    labels = [f"{shortened(name)} ({len(where):,})" for name, where in data.positions.items()]
    if len(labels) > _MOST_LEGEND_ENTRIES:
        kept = _MOST_LEGEND_ENTRIES - 1
        labels[kept:] = [f"and {len(labels) - kept} more"]
    return labels


def _legend_columns(labels: list[str], inches: float) -> int:
    return max(1, round(inches * _LEGEND_LETTERS_PER_INCH) // (max(map(len, labels)) + 3))


def draw_masks(ax: Axes, data: SparseImage) -> None:
    """All feature types in one panel, with a legend."""
    colours = _feature_colours(data)
    draw_points(ax, data, colours)
    set_title(ax, f"{counted(len(data), 'point')} ({100 * data.density:.3g}%)")
    labels = _legend_labels(data)
    handles = [Line2D([], [], color=tuple(c), marker="s", ls="") for c in colours.values()]
    if len(handles) > len(labels):
        handles[len(labels) - 1 :] = [Line2D([], [], ls="")]
    add_legend(
        ax,
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=_legend_columns(labels, screen_size(ax)[1] / ax.figure.dpi),
        fontsize="small",
        borderaxespad=0.1,
        columnspacing=0.8,
        handletextpad=0.2,
        handlelength=1.2,
    )


def draw_points(ax: Axes, data: SparseImage, colours: Mapping[str, Floats]) -> None:
    """The points of the features in `colours`, none smaller than a pixel of the screen."""
    view = view_of(data)
    positions = np.concatenate([data.positions[name] for name in colours])
    kinds = np.repeat(np.arange(len(colours)), [len(data.positions[name]) for name in colours])
    inks = 1 - np.array(list(colours.values()))
    block = _point_size(screen_scale(ax, view), data.density)
    for section in view.sections:
        within, *places = section.locate(positions)
        show(ax, _inked(section.grid, places, inks, kinds[within], block), section, block)
    frame(ax, view)


def _inked(
    grid: tuple[int, int], places: list[Indices], inks: Floats, kinds: Indices, block: int
) -> Array:
    """RGB, for points at these rows and columns."""
    height, width = (math.ceil(side / block) for side in grid)
    rows, columns = places
    blocks = rows // block * width + columns // block

    # A block takes the colour of any one of its points, so that no feature hides the others.
    order = np.random.default_rng(0).permutation(len(blocks))
    ink = np.zeros((height * width, 3))
    ink[blocks[order]] = inks[kinds[order]]
    if block > 1 and len(blocks):
        # Fuller blocks are darker, or a large image's mask would be one solid area.
        counts = np.bincount(blocks, minlength=len(ink))
        fullness = np.minimum(counts / np.quantile(counts[counts > 0], 0.95), 1)
        ink *= (0.25 + 0.75 * fullness)[:, np.newaxis]
    return np.rint(255 * (1 - ink)).astype(np.uint8).reshape(height, width, 3)


def _point_size(scale: float, density: float) -> int:
    """In pixels of the image. Points that are few and far between get more of the screen."""
    on_screen = 3 if density / scale**2 < 0.002 else 1.2
    return math.ceil(on_screen / scale)


def draw_cells(ax: Axes, data: SparseImage) -> None:
    """The Voronoi cells of all points, coloured by their area or volume."""
    layout, view = fields_of(data).layout, view_of(data)
    sites = np.unique(np.concatenate(list(data.positions.values())))
    cells = _core.voronoi(layout.extents, layout.core_spacing, sites, thread_count(None))
    sizes = np.bincount(cells.ravel())

    # Sampled as finely as the screen, so that outlines are thin at every size of image.
    scale = screen_scale(ax, view)
    block = 1 / math.floor(scale) if scale >= 1 else 1 / scale
    cell_side = scale * (cells.size / len(sizes)) ** (1 / len(layout.extents))
    outlined = cell_side >= _SMALLEST_OUTLINED_CELL
    style = {
        "cmap": colormaps["viridis"].with_extremes(bad="white"),
        "norm": LogNorm(sizes.min(), max(sizes.max(), 2 * sizes.min())),
        "interpolation_stage": "rgba",
    }
    for section in view.sections:
        shown = section.cut(cells)[..., 0][np.ix_(*(_samples(n, block) for n in section.grid))]
        outline = np.zeros(shown.shape, dtype=bool)
        if outlined:
            outline[1:] = shown[1:] != shown[:-1]
            outline[:, 1:] |= shown[:, 1:] != shown[:, :-1]
            _draw_dots(ax, section, sites, min(cell_side / 10, 4))
        picture = show(ax, np.ma.masked_array(sizes[shown], outline), section, block, **style)
    frame(ax, view)
    add_colour_bar(ax, picture, "volume in voxels" if layout.volume else "area in pixels")
    set_title(ax, counted(len(sizes), "Voronoi cell"))


def _draw_dots(ax: Axes, section: Section, positions: Indices, size: float) -> None:
    _, rows, columns = section.locate(positions)
    places = section.place(1, columns), section.place(0, rows)
    ax.plot(*places, "o", color="black", markersize=size, markeredgewidth=0)


def _samples(side: int, step: float) -> Indices:
    centres = (np.arange(math.ceil(side / step)) + 0.5) * step
    return np.minimum(centres.astype(np.int64), side - 1)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
