"""Filling the holes of an image."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core, _user_operators
from .._arrays import Floats, Image
from .._masks import fitting_mask
from .._report import report_from_core, warn_unless_converged
from .._runtime.progress import Progress, Tracker
from .._user_operators import Operator, OperatorLike, as_operator
from .options import solve_options
from .reconstruction import Solution


def inpaint(
    image: ArrayLike,
    missing: ArrayLike,
    *,
    operator: OperatorLike = "harmonic",
    data_range: float | None = None,
    channel_axis: int | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Fill the holes of an image.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array
        What it holds under the holes, NaN included, is ignored.
    missing : (H, W) mask
        True where a pixel is missing.
    operator, data_range, channel_axis
        As in `sample`.
    tolerance, max_iterations, solver, threads, progress
        As in `reconstruct`.

    Returns
    -------
    ndarray
        float64, in the image's shape and on its scale. Known pixels are exactly as they were.

    Examples
    --------
    >>> row = np.array([[2.0, np.nan, 4.0]])
    >>> inpaint(row, np.isnan(row)).round(3)
    array([[2., 3., 4.]])
    """
    source = Image.of(image, channel_axis)
    holes = fitting_mask(missing, source.layout, "missing")
    options = solve_options(tolerance, max_iterations, solver, threads)
    return fill_holes(source, holes, as_operator(operator), data_range, options, progress).image


def fill_holes(
    source: Image,
    holes: NDArray[np.bool_],
    operator: Operator,
    data_range: float | None,
    options: _core.SolveOptions,
    progress: Progress,
) -> Solution:
    layout = source.layout
    if holes.all():
        raise ValueError(
            "missing marks every pixel; True means missing, so leave at least one False"
        )
    white = source.data_range(data_range, known=~holes)
    core_operator = _user_operators.to_core(operator, layout)
    out = np.empty(layout.shape)
    with Tracker(progress) as tracker:
        fields = _core.inpaint(
            source.pixels,
            holes.view(np.uint8)[..., np.newaxis],
            core_operator,
            white,
            options,
            tracker.ticker(holes.size - int(np.count_nonzero(holes))),
            layout.channels_last(out),
        )
    report = report_from_core(fields)
    warn_unless_converged(report)
    return Solution(out, report)
