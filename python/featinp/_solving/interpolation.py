"""A grid from scattered points, means over regions, or any linear measurements."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from .. import _core
from .._arrays.axes import Wrap, core_spacing, core_wrap
from .._arrays.layout import Floats, Layout
from .._arrays.scale import DataRange, Scale
from .._model.measurements import Measurements
from .._model.operators import BuiltInOperator, warn_of_contrast
from .._model.report import Report, report_from_core, warn_unless_converged
from .._model.user_operators import OperatorLike, as_operator
from .._runtime.checks import one_of, real_number, whole_number
from .._runtime.progress import Progress, Tracker
from .bounds import Bounds, core_bounds
from .options import solve_options


class GridFit(NamedTuple):
    """What `fit_grid` returns."""

    grid: Floats
    """As from `interpolate`."""
    smoothing: float
    """As given, or as ``"auto"`` chose it."""
    held_out_error: float | None
    """With ``"auto"``, the weighted root mean square of the misses at rows that were held out."""
    report: Report
    """How the last solve ended."""

    def __repr__(self) -> str:
        error = "" if self.held_out_error is None else f"held-out error {self.held_out_error:.4g}, "
        shape = "×".join(map(str, self.grid.shape))
        return f"<GridFit {shape}, smoothing {self.smoothing:.3g}, {error}{self.report}>"


def interpolate(
    measurements: Measurements | Sequence[Measurements],
    shape: Sequence[int],
    *,
    operator: OperatorLike = "harmonic",
    smoothing: float | Literal["auto"] = 0.0,
    bounds: Bounds = None,
    spacing: Sequence[float] | None = None,
    wrap: Wrap = None,
    data_range: DataRange = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Make the smoothest grid that fits some measurements ``A u = b``.

    Without smoothing it minimises ``uᵀQu`` among the grids that meet every row. With smoothing
    ``s`` it minimises ``Σ weight · (A u - b)² + s uᵀQu``. ``Q`` is the operator's matrix.

    Parameters
    ----------
    measurements : Measurements, or a list of them
        Points, means and matrices can be mixed.
    shape : (H, W) or (D, H, W)
        Of the grid, without channels.
    operator : {"harmonic", "biharmonic", "eed"}, Tension, Guided or EED
        ``Tension(0.25)`` suits most surveys.
    smoothing : float or "auto"
        Real surveys contradict themselves, and need some. ``"auto"`` takes the one that best
        predicts blocks of rows that are held out, and `fit_grid` tells which that was.
    bounds : (lower, upper), optional
        Each is a number, an array or None. They are solved as constraints.
    spacing : sequence of float, optional
        The distance between neighbours along each axis. Only the ratios matter: ``Q`` is that of a
        grid whose finest spacing is 1. Positions stay indices.
    wrap : int or sequence of int, optional
        The axes that are periodic: the last sample is next to the first.
    data_range : float or "spread", optional
        The scale of EED's contrast. By default it is found from the values, as in `sample`.
    tolerance, max_iterations, threads, progress
        As in `reconstruct`.

    Returns
    -------
    ndarray
        float64 of this shape, with a last axis for the channels if the values have one.

    Raises
    ------
    ValueError
        If, without smoothing, rows contradict each other or the bounds. It names some of them.

    Examples
    --------
    >>> points = Measurements.at([[0, 0], [0, 1.5]], [1.0, 4.0])
    >>> interpolate(points, (1, 3)).round(3)
    array([[1. , 3.4, 4.6]])
    """
    return fit_grid(
        measurements,
        shape,
        operator=operator,
        smoothing=smoothing,
        bounds=bounds,
        spacing=spacing,
        wrap=wrap,
        data_range=data_range,
        tolerance=tolerance,
        max_iterations=max_iterations,
        threads=threads,
        progress=progress,
    ).grid


def fit_grid(
    measurements: Measurements | Sequence[Measurements],
    shape: Sequence[int],
    *,
    operator: OperatorLike = "harmonic",
    smoothing: float | Literal["auto"] = 0.0,
    bounds: Bounds = None,
    spacing: Sequence[float] | None = None,
    wrap: Wrap = None,
    data_range: DataRange = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> GridFit:
    """Like `interpolate`, but returns ``(grid, smoothing, held_out_error, report)``."""
    groups, grid, given = _listed(measurements), _checked_grid(shape), _checked_smoothing(smoothing)
    chosen = as_operator(operator)
    if not isinstance(chosen, BuiltInOperator):
        raise ValueError("interpolation needs a built-in operator")
    scale = _scale_of(groups, data_range)
    warn_of_contrast(chosen, scale)

    channels = groups[0].values.shape[1:]
    layout = Layout.of(grid + channels, None, "the grid", volume=len(grid) == 3)
    out = np.empty(layout.shape)
    with Tracker(progress) as tracker:
        used, error, outcome = _core.interpolate(
            [group._on_grid(grid) for group in groups],
            grid,
            given,
            core_spacing(spacing, len(grid)),
            core_wrap(wrap, len(grid)),
            core_bounds(bounds, layout),
            chosen._on_grid(grid),
            scale.data_range,
            solve_options(tolerance, max_iterations, threads=threads),
            tracker.ticker(sum(map(len, groups))),
            layout.channels_last(out),
        )
    report = report_from_core(outcome)
    warn_unless_converged(report)
    return GridFit(out, used, error if given is None else None, report)


def _listed(measurements: Measurements | Sequence[Measurements]) -> list[Measurements]:
    groups = list(measurements) if isinstance(measurements, Sequence) else [measurements]
    for group in groups:
        if not isinstance(group, Measurements):
            raise TypeError(
                "measurements must be Measurements, such as Measurements.at(positions, values), "
                f"or a list of them; got {type(group).__name__}"
            )
    if not any(map(len, groups)):
        raise ValueError("there are no measurements")
    if len({group.values.shape[1:] for group in groups}) > 1:
        shapes = ", ".join(str(group.values.shape) for group in groups)
        raise ValueError(f"all values must have the same channels, got the shapes {shapes}")
    return groups


def _checked_grid(shape: Sequence[int]) -> tuple[int, ...]:
    if np.shape(shape) not in ((2,), (3,)):
        raise ValueError(f"shape must be (H, W) or (D, H, W), got {shape!r}")
    return tuple(whole_number(extent, "shape", least=1) for extent in shape)


def _checked_smoothing(smoothing: float | str) -> float | None:
    if isinstance(smoothing, str):
        one_of(smoothing, "smoothing", ["auto"])
        return None
    return real_number(smoothing, "smoothing")


def _scale_of(groups: list[Measurements], given: DataRange) -> Scale:
    values = [group.values for group in groups if len(group)]
    extremes = min(float(v.min()) for v in values), max(float(v.max()) for v in values)
    return Scale.of(np.result_type(*(group._dtype for group in groups)), extremes, given)
