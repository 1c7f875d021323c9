"""Sampling an image, and rebuilding it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _features, _user_operators
from ._arrays import Floats, Image, Indices
from ._checks import one_of, positive_number, whole_number
from ._features import Feature
from ._progress import Progress, Tracker
from ._report import Report, report_from_core, warn_unless_converged
from ._sparse_image import (
    Contents,
    Masks,
    SparseImage,
    checked_data,
    fitting_mask,
    mask_positions,
)
from ._threads import thread_count
from ._user_operators import Operator, OperatorLike, as_operator

SOLVERS = ("auto", "minres", "bicgstab", "cgnr")


class Solution(NamedTuple):
    """What `solve` returns."""

    image: Floats
    report: Report

    def __repr__(self) -> str:
        return f"<Solution {'×'.join(map(str, self.image.shape))}, {self.report}>"


def sample(
    image: ArrayLike,
    masks: Masks,
    *,
    operator: OperatorLike = "harmonic",
    data_range: float | None = None,
    channel_axis: int | None = None,
) -> SparseImage:
    """Measure an image at your own masks.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array
        It may have NaN where no feature looks.
    masks : mapping
        From each feature, as a name or an object, to an ``(H, W)`` mask that is true at its points.
        Masks may overlap.
    operator : str or operator
        What `reconstruct` will use.
    data_range : float, optional
        By default the dtype's for 8- and 16-bit integers; otherwise 1 for values inside [0, 1],
        255 inside [0, 255], else the largest minus the smallest.
    channel_axis : int, optional
        Where the channels of a 3-D image are; by default last.

    Examples
    --------
    >>> ramp = np.arange(12.0).reshape(3, 4)
    >>> sample(ramp, {"value": ramp == 5, "dx": ramp < 2}).values["dx"]
    array([1., 1.])
    """
    source = Image.of(image, channel_axis)
    features, positions = mask_positions(masks, source.layout)
    finite = np.isfinite(source.pixels) if source.dtype.kind == "f" else True
    white = source.data_range(data_range, known=finite)
    return sample_at(source, features, positions, as_operator(operator), white)


def sample_at(
    image: Image,
    features: tuple[Feature, ...],
    positions: Sequence[Indices],
    operator: Operator,
    data_range: float,
) -> SparseImage:
    groups = [
        (_features.to_core(feature), where, np.empty(0))
        for feature, where in zip(features, positions, strict=True)
    ]
    flat_values, mean = _core.sample(image.pixels, groups)
    per_point = () if image.layout.channel_axis is None else (image.layout.channels,)
    values = [flat.reshape(-1, *per_point) for flat in flat_values]
    return SparseImage._of(
        Contents(image.layout, image.dtype, data_range, operator, features, positions, values, mean)
    )


def solve(
    data: SparseImage,
    *,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Solution:
    """Like `reconstruct`, but returns ``(image, report)``."""
    contents = checked_data(data)
    with Tracker(progress) as tracker:
        options = solve_options(tolerance, max_iterations, solver, threads)
        solution = solve_quietly(contents, options, tracker.ticker(len(data)))
    warn_unless_converged(solution.report)
    return solution


def reconstruct(
    data: SparseImage,
    *,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Rebuild the image that `data` stand for.

    Finds ``u`` and ``λ`` with ``ψ(u) + Jᵀλ = 0`` and ``φ(u) = values``, where ``ψ`` is the
    operator, ``φ`` the features at their points and ``J`` its Jacobian (Chizhov, Jost and Weickert,
    sections 4 and 5). Linear features that contradict each other are met by least squares.

    Parameters
    ----------
    tolerance : float, optional
        The largest error at any pixel, as a share of the data range: by default 0.01/255, and
        1e-10 is as tight as a direct solver. For a nonlinear problem it bounds the last step.
    max_iterations : int, optional
        Bounds the iterations of a linear problem, or the steps of a nonlinear one.
    solver : {"auto", "minres", "bicgstab", "cgnr"}
        All but the first are the paper's unpreconditioned methods, for comparison.
    threads : int, optional
        By default ``OMP_NUM_THREADS``, or as many as the process may use. The result is the same.
    progress : bool or callable, optional
        True draws a bar on standard error. A callable gets a `Step` now and then.

    Returns
    -------
    ndarray
        float64, in the shape and on the scale of the original, and not clipped.

    Warns
    -----
    ConvergenceWarning
        If the tolerance was not reached.

    Examples
    --------
    >>> ends = np.array([[True, False, False, True]])
    >>> reconstruct(sample([[0, 0, 0, 9]], {"value": ends})).round(3) + 0
    array([[0., 3., 6., 9.]])
    """
    return solve(
        data,
        tolerance=tolerance,
        max_iterations=max_iterations,
        solver=solver,
        threads=threads,
        progress=progress,
    ).image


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


def solve_options(
    tolerance: float | None = None,
    max_iterations: int | None = None,
    solver: str = "auto",
    threads: int | None = None,
) -> _core.SolveOptions:
    return _core.SolveOptions(
        0.0 if tolerance is None else positive_number(tolerance, "tolerance"),
        0 if max_iterations is None else whole_number(max_iterations, "max_iterations", least=1),
        SOLVERS.index(one_of(solver, "solver", SOLVERS)),
        thread_count(threads),
    )


def solve_quietly(
    contents: Contents, options: _core.SolveOptions, tick: Callable[[], None] | None = None
) -> Solution:
    """Leaves it to the caller to look at the report."""
    layout = contents.layout
    groups = list(
        zip(
            map(_features.to_core, contents.features),
            contents.positions,
            contents.values,
            strict=True,
        )
    )
    operator = _user_operators.to_core(contents.operator, layout)
    out = np.empty(layout.shape)
    fields = _core.reconstruct(
        groups,
        contents.mean,
        operator,
        contents.data_range,
        options,
        tick,
        layout.channels_last(out),
    )
    return Solution(out, report_from_core(fields))
