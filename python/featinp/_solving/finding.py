"""Finding the holes that are worth filling."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.axes import Wrap
from .._arrays.connected import HoleChoice
from .._arrays.layout import Mask
from .holes import Holes


def find_holes(
    image: ArrayLike,
    *,
    inner: bool = False,
    max_extent: int | None = None,
    wrap: Wrap = None,
    nodata: float | None = None,
    volume: bool = False,
    channel_axis: int | None = None,
) -> Mask:
    """Choose among the holes of an image or a volume, for `inpaint` to fill just those.

    A hole is a set of unknown samples that are connected through their sides. Each channel has its
    own holes.

    Parameters
    ----------
    image : array
        As in `inpaint`. To choose among the parts of a mask, pass it with ``nodata=1``.
    inner : bool
        Leave out the holes that touch a border, such as the collar around a surface model.
    max_extent : int, optional
        Leave out the holes whose bounding box has a side of more samples than this.
    wrap : int or sequence of int, optional
        The periodic axes, as in `inpaint`. They have no border, and holes go on across their ends.
    nodata, volume, channel_axis
        As in `inpaint`.

    Returns
    -------
    ndarray of bool
        In the image's shape.

    Examples
    --------
    >>> dem = np.array([[np.nan, 2, 3, 4], [1, 2, np.nan, 4], [1, 2, 3, 4]])
    >>> find_holes(dem, inner=True).astype(int)
    array([[0, 0, 0, 0],
           [0, 0, 1, 0],
           [0, 0, 0, 0]])
    """
    choice = HoleChoice(inner, max_extent)
    holes = Holes.of(image, None, nodata=nodata, volume=volume, channel_axis=channel_axis)
    layout = holes.source.layout
    found = np.broadcast_to(holes.chosen(choice, wrap).missing, (*layout.grid, layout.channels))
    return np.array(layout.as_given(found), order="C")
