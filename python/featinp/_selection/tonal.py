"""Tonal optimisation: the best values for given points."""

from numpy.typing import ArrayLike

from .._arrays.layout import Floats
from .._model.result import Result
from .._model.sparse_image import SparseImage, image_of
from .._model.user_operators import is_linear
from .._runtime.progress import Progress, Tracker
from .problem import Problem
from .scale import on_scale_of
from .trial import Trial
from .workbench import DivergedError, Workbench

_MOST_STEPS = 12
_SHORTEST_STEP = 0.2
"""Backtracking halves a step that fails. It gives up below this share of the full step."""
_LEAST_GAIN, _LEAST_MODEL_GAIN = 1e-3, 1e-5
"""Shares of the MSE below which a step is the last: of the true error, and of the model's."""


def optimize_values(
    image: ArrayLike,
    data: SparseImage,
    *,
    nodata: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Keep the points of `data`, and find the values whose reconstruction is nearest to `image`.

    For linear features with the harmonic or a polyharmonic operator this solves the least-squares
    problem ``min ‖B b − image‖`` for the decoder ``B``. Otherwise it takes steps of a linear model
    for as long as the true reconstruction improves. The result is never worse than `data`.
    Unknown samples do not count: those of the image (see `sample`), and those that `data` recall.

    Examples
    --------
    >>> from featinp import sample
    >>> data = sample([[0, 0, 9]], {"value": [[True, False, False]]})
    >>> optimize_values([[0, 0, 9]], data).data.values["value"].round(3)
    array([3.])
    """
    source = image_of(data, image, nodata)
    data = on_scale_of(source, data)
    problem = Problem.of_data(source, data, threads)
    with Tracker(progress) as tracker:
        return improve_values(problem, problem.trial(data), tracker).as_result(tracker, data)


def improve_values(problem: Problem, best: Trial, tracker: Tracker) -> Trial:
    """Steps towards the workbench's linear fit, for as long as the true decode improves."""
    points = problem.points_of(best.data)
    if not problem.is_linear(points).any():
        return best
    linear = is_linear(problem.operator) and bool(problem.is_linear(points).all())
    exact_model = linear and problem.fits_workbench(points)
    step_length = 1.0
    for _ in range(_MOST_STEPS):
        if tracker.stopped or best.is_exact or step_length < _SHORTEST_STEP:
            break
        try:
            wanted = _fitted(problem, best, thorough=linear)
        except DivergedError:
            break
        if step_length < 1:
            wanted = best.reconstruction + step_length * (wanted - best.reconstruction)
        before = best.mse
        best = best.or_better(problem.trial(problem.with_pixels(wanted).sample(points)))
        tracker.record("values", len(points), best.mse)
        if exact_model or before * (1 - _LEAST_GAIN) < best.mse < before:
            break
        if best.mse == before:
            step_length /= 2
    return best


def _fitted(problem: Problem, current: Trial, *, thorough: bool) -> Floats:
    """The image that the linear model takes for the best that these points can give."""
    bench = Workbench.holding(problem, current.data, current.reconstruction)
    for _ in range(_MOST_STEPS if thorough else 1):
        before = bench.mse()
        bench.fit(6 if thorough else 4)
        if abs(bench.mse() - before) <= _LEAST_MODEL_GAIN * before:
            break
    return bench.reconstruction()
