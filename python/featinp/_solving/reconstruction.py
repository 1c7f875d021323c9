"""Rebuilding an image from its features."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .. import _core
from .._arrays.layout import Floats
from .._model.report import Report, report_from_core, warn_unless_converged
from .._model.sparse_fields import SparseFields
from .._model.sparse_image import SparseImage, fields_of
from .._model.user_operators import operator_to_core
from .._runtime.progress import Progress, Tracker
from .bounds import NO_BOUNDS, Bounds, CoreBounds, core_bounds
from .options import solve_options


class Solution(NamedTuple):
    """What `solve` returns."""

    image: Floats
    """As from `reconstruct`."""
    report: Report
    """How the solve ended."""

    def __repr__(self) -> str:
        return f"<Solution {'×'.join(map(str, self.image.shape))}, {self.report}>"


def solve(
    data: SparseImage,
    *,
    bounds: Bounds = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Solution:
    """Like `reconstruct`, but returns ``(image, report)``."""
    fields = fields_of(data)
    limits = core_bounds(bounds, fields.layout)
    with Tracker(progress) as tracker:
        options = solve_options(tolerance, max_iterations, solver, threads)
        solution = solve_quietly(fields, options, tracker.ticker(len(data)), limits)
    warn_unless_converged(solution.report)
    return solution


def reconstruct(
    data: SparseImage,
    *,
    bounds: Bounds = None,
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
    bounds : (lower, upper), optional
        Each is a number, an array or None. They are solved as constraints, and so are the data's
        margins; both need linear features and a built-in operator. If they contradict the data, a
        ValueError says where.
    tolerance : float, optional
        The largest error at any pixel, as a share of the data range, or of the values' spread if
        that is less: by default 0.01/255, and 1e-10 is as tight as a direct solver. For a nonlinear
        problem it bounds the last step.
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
    >>> from featinp import sample
    >>> ends = np.array([[True, False, False, True]])
    >>> reconstruct(sample([[0, 0, 0, 9]], {"value": ends})).round(3) + 0
    array([[0., 3., 6., 9.]])
    """
    return solve(
        data,
        bounds=bounds,
        tolerance=tolerance,
        max_iterations=max_iterations,
        solver=solver,
        threads=threads,
        progress=progress,
    ).image


def solve_quietly(
    fields: SparseFields,
    options: _core.SolveOptions,
    tick: Callable[[], None] | None = None,
    bounds: CoreBounds = NO_BOUNDS,
) -> Solution:
    """Leaves it to the caller to look at the report."""
    layout = fields.layout
    operator = operator_to_core(fields.operator, layout)
    out = layout.empty()
    outcome = _core.reconstruct(
        fields.core_groups(),
        fields.mean,
        [fields.margins.get(feature.name, np.empty(0)) for feature in fields.features],
        layout.slices,
        layout.core_spacing,
        bounds,
        operator,
        fields.data_range,
        options,
        tick,
        layout.channels_last(out),
    )
    return Solution(out, report_from_core(outcome))
