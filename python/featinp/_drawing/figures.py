"""Figures, their panels, and the text around them."""

import io
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

_DPI = 128
_MOST_LABEL_LETTERS = 24

# In inches. The layout is fixed, since matplotlib's own cuts off what hangs below an image.
_PANEL_SIDE = 4.0
_WIDEST_ROW = 17.0
_GAP = 0.125
_TITLE_HEIGHT = 0.375
_FOOTER_ROW_HEIGHT = 0.1875

COLOUR_BAR_ROWS = 3

VERBATIM: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Text properties under which a user's ``$`` and ``_`` are no markup."""


class Sheet(Figure):
    """A figure that pyplot does not hold on to, and that a notebook shows all the same."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def panel_inches(size: tuple[float, float], scale: float = 1.0) -> tuple[float, float]:
    """Height and width of the panel for an image of this height and width."""
    aspect = min(max(size[0] / size[1], 0.2), 2.0)
    width = scale * _PANEL_SIDE / math.sqrt(aspect)
    return width * aspect, width


def new_panels(
    size: tuple[float, float], count: int, *, footer_rows: int = 1, scale: float = 1.0
) -> list[Axes]:
    """`count` panels on a new figure, each with room for some rows of small text below it."""
    height, width = panel_inches(size, scale)
    rows = math.ceil(count / max(int(_WIDEST_ROW / width), math.isqrt(count)))
    columns = math.ceil(count / rows)
    footer = footer_rows * _FOOTER_ROW_HEIGHT + _GAP / 2
    across, down = _GAP + columns * (width + _GAP), rows * (_TITLE_HEIGHT + height + footer)
    figure = Sheet((across, down), _DPI)
    figure.set_layout_engine("none")  # Whatever the user's style says.
    places = figure.add_gridspec(
        rows,
        columns,
        left=_GAP / across,
        right=1 - _GAP / across,
        bottom=footer / down,
        top=1 - _TITLE_HEIGHT / down,
        wspace=_GAP / width,
        hspace=(footer + _TITLE_HEIGHT) / height,
    )
    return [figure.add_subplot(places[index]) for index in range(count)]


def new_chart() -> Axes:
    return Sheet((6.4, 4.0), _DPI, layout="constrained").add_subplot()


def checked_axes(ax: object) -> Axes:
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, got {type(ax).__name__}")
    return ax


def figure_of(ax: Axes) -> Figure:
    """The whole figure, also for a panel in a subfigure."""
    return ax.figure.figure


def set_title(ax: Axes, text: str) -> None:
    ax.set_title(text, fontsize="large", pad=11, **VERBATIM)  # Clear of the labels of slices.


def shortened(name: str) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return name if len(name) <= _MOST_LABEL_LETTERS else name[: _MOST_LABEL_LETTERS - 1] + "…"


def add_legend(ax: Axes, handles: Sequence[Artist], labels: Sequence[str], **style: Any) -> None:
    # The labels go in afterwards, since a legend may drop those that start with an underscore.
    legend = ax.legend(handles, ["label"] * len(handles), frameon=False, **style)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **VERBATIM)


def add_colour_bar(ax: Axes, picture: AxesImage, label: str, **style: Any) -> None:
    """Below the panel, where it takes none of the image's width."""
    figure = figure_of(ax)
    corner = ScaledTranslation(0, 0, ax.transAxes)  # type: ignore[arg-type]
    across_and_inches = blended_transform_factory(ax.transAxes, figure.dpi_scale_trans + corner)
    place = ax.inset_axes((0.1, -0.18, 0.8, 0.09), transform=across_and_inches)
    bar = figure.colorbar(picture, cax=place, orientation="horizontal", **style)
    bar.set_label(label, fontsize="small", labelpad=1)
    bar.outline.set_visible(False)
    place.tick_params(which="both", labelsize="small", length=2, pad=1)
