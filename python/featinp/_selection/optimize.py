"""The main job: densification, tonal optimisation and exchange in a row."""

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from .._features import DEFAULT_FEATURES, FeatureLike
from .._image import Image
from .._result import Result
from .._runtime.checks import exactly_one, one_of, real_number
from .._runtime.progress import Progress, Tracker
from .._scale import DataRange
from .._sparse_image import SparseImage
from .._user_operators import OperatorLike, is_auto
from .auto import best_eed
from .candidates import SelectionRule
from .densify import Densifier
from .efforts import EFFORTS, Effort
from .exchange import run_rounds
from .problem import Problem
from .psnr_search import fewest_points
from .scale import on_scale_of
from .start import image_for_start, problem_for_start, resized
from .tonal import improve_values
from .trial import Trial


def optimize(
    image: ArrayLike,
    density: float | None = None,
    *,
    count: int | None = None,
    psnr: float | None = None,
    effort: str = "fast",
    iterations: int = 30,
    features: FeatureLike | Iterable[FeatureLike] | None = None,
    operator: OperatorLike | None = None,
    start: str | SparseImage = "halftone",
    seed: int = 0,
    select: SelectionRule | None = None,
    data_range: DataRange = None,
    channel_axis: int | None = None,
    nodata: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Find the points and values from which an image is rebuilt best.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array
        Its unknown samples (see `sample`) get no points, and do not count in the error.
    density, count, psnr : float, int, float
        Give one. A density keeps exactly ``floor(density * H * W)`` points, all features together.
        A PSNR, in dB, is reached with as few points as a search finds, which takes several runs.
    effort : {"fast", "good", "best"}
        "fast" is `densify` and `optimize_values`. "good" adds a few rounds of `exchange`, and
        "best" goes on while they pay. More effort is never worse.
    features : names or objects, optional
        By default the paper's five. ``"rich"`` names a larger set that does better.
    operator : str or operator, optional
        By default ``"harmonic"``. ``"auto"`` also tries four settings of EED, and keeps the best,
        which is then ``result.data.operator``.
    start : {"halftone", "random"} or SparseImage
        Existing data are grown or pruned to the budget. They also give the defaults of the budget,
        `features`, `operator`, `data_range` and `channel_axis`.
    iterations, seed, select, data_range, channel_axis, nodata, threads, progress
        As in `densify`.

    Examples
    --------
    >>> from skimage.data import camera
    >>> optimize(camera()[100:200, 200:300], psnr=30).psnr >= 30
    True
    """
    one_of(effort, "effort", EFFORTS)
    if isinstance(start, SparseImage):
        source = image_for_start(image, start, channel_axis, nodata)
        given, first_mask = on_scale_of(source, start), "halftone"
        problem = problem_for_start(source, given, features, operator, data_range, threads)
        if density is None and count is None and psnr is None:
            count = len(given)
    else:
        given, first_mask = None, start
        problem = Problem.of(
            Image.of(image, channel_axis, nodata),
            DEFAULT_FEATURES if features is None else features,
            "harmonic" if operator is None else operator,
            data_range,
            threads,
        )
    exactly_one(density=density, count=count, psnr=psnr)

    with Tracker(progress) as tracker:
        densifier = Densifier(iterations, first_mask, seed, select, tracker)
        job = _Job(densifier, given, effort, seed, tracker)
        if psnr is None:
            best = job.for_count(problem, problem.budget(density, count), is_auto(operator))
        else:
            problem.scale.warn_if_sliver("psnr")
            best = job.for_psnr(problem, real_number(psnr, "psnr"), is_auto(operator))
        return best.as_result(tracker, given)


@dataclass(frozen=True)
class _Job:
    """With `auto`, the problem is the harmonic one, and EED has to beat its final result."""

    densifier: Densifier
    given: SparseImage | None
    effort: str
    seed: int
    tracker: Tracker

    def for_count(self, problem: Problem, budget: int, auto: bool) -> Trial:
        level = EFFORTS[self.effort]
        best = self._refined(problem, self._placed(problem, budget), level)
        if auto and (rival := self._rival(problem, best)):
            return best.or_better(self._refined(problem, rival, level))
        return best

    def for_psnr(self, problem: Problem, psnr: float, auto: bool) -> Trial:
        def run(budget: int, level: Effort) -> Trial:
            return self._refined(problem, self._placed(problem, budget), level)

        best = fewest_points(run, psnr, self.effort, problem.most_points, self.tracker)
        if auto and (rival := self._rival(problem, best)) and not self.tracker.stopped:
            other = self.for_psnr(problem.with_operator(rival.data.operator), psnr, auto=False)
            if other.psnr >= psnr and len(other.data) < len(best.data):
                return other
        return best

    def _placed(self, problem: Problem, budget: int) -> Trial:
        if self.given is None:
            return self.densifier.run(problem, budget)
        return resized(problem, self.given, budget, self.densifier, self.seed)

    def _refined(self, problem: Problem, trial: Trial, level: Effort) -> Trial:
        problem = problem.with_operator(trial.data.operator)
        trial = improve_values(problem, trial, self.tracker)
        return run_rounds(problem, trial, level.rounds, self.seed, self.tracker)

    def _rival(self, problem: Problem, best: Trial) -> Trial | None:
        if best.mse == 0 or self.tracker.stopped:
            return None
        return best_eed(problem, lambda eed: self._placed(eed, len(best.data)), self.tracker)
