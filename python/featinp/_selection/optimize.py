"""The main job: densification, tonal optimisation and exchange in a row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numpy.typing import ArrayLike

from .._arrays.image import Image
from .._arrays.scale import DataRange
from .._model.features import FeatureLike
from .._model.operators import Harmonic
from .._model.result import Result
from .._model.sparse_image import SparseImage
from .._model.user_operators import OperatorLike, is_auto
from .._runtime.checks import exactly_one, one_of, real_number
from .._runtime.progress import Progress, Tracker
from .auto import best_eed
from .candidates import SelectionRule
from .densify import Densifier
from .efforts import EFFORTS, Effort
from .exchange import refine
from .problem import Problem
from .psnr_search import fewest_points
from .scale import on_scale_of
from .start import image_for_start, problem_for_start, resized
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
    volume: bool = False,
    spacing: Sequence[float] | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Find the points and values from which an image is rebuilt best.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array, or a volume
        Its unknown samples (see `sample`) get no points, and do not count in the error.
    density, count, psnr : float, int, float
        Give one. A density keeps exactly ``floor(density * pixels)`` points, all features together.
        A PSNR, in dB, is reached with as few points as a search finds, which takes several runs.
    effort : {"fast", "good", "best"}
        "fast" is `densify` and `optimize_values`. "good" adds a few rounds of `exchange`, and
        "best" goes on while they pay. More effort is never worse.
    features : names or objects, optional
        By default the paper's. ``"rich"`` names a larger set that does better.
    operator : str or operator, optional
        By default ``"harmonic"``. ``"auto"`` also tries four settings of EED and the operator of
        `start`, and keeps the best, which is then ``result.data.operator``.
    start : {"halftone", "random"} or SparseImage
        Existing data are grown or pruned to the budget. They also give the defaults of the budget,
        `features`, `operator`, `data_range`, `channel_axis`, `volume` and `spacing`.
    iterations, seed, select, data_range, channel_axis, nodata, volume, spacing, threads, progress
        As in `densify`.

    Examples
    --------
    >>> from skimage.data import camera
    >>> optimize(camera()[100:200, 200:300], psnr=30).psnr >= 30
    True
    """
    one_of(effort, "effort", EFFORTS)
    if isinstance(start, SparseImage):
        source = image_for_start(image, start, channel_axis, nodata, volume, spacing)
        given, first_mask = on_scale_of(source, start), "halftone"
        problem = problem_for_start(source, given, features, operator, data_range, threads)
        if density is None and count is None and psnr is None:
            count = len(given)
    else:
        given, first_mask = None, start
        problem = Problem.of(
            Image.of(image, channel_axis, nodata, volume, spacing),
            "paper" if features is None else features,
            "harmonic" if operator is None else operator,
            data_range,
            threads,
        )
    exactly_one(density=density, count=count, psnr=psnr)
    if psnr is not None:
        problem.scale.warn_if_sliver("psnr")
    target = problem.budget(density, count) if psnr is None else _Psnr(real_number(psnr, "psnr"))

    with Tracker(progress) as tracker:
        densifier = Densifier(iterations, first_mask, seed, select, tracker)
        job = _Job(target, densifier, given, effort, seed, tracker)
        best = job.run(problem)
        if is_auto(operator):
            best = job.with_best_operator(problem, best)
        if psnr is not None and best.psnr < psnr and not tracker.stopped:
            raise ValueError(
                f"psnr {psnr:g} is out of reach: a density of 1 gives {best.psnr:.1f} dB"
            )
        return best.as_result(tracker, given)


class _Psnr(NamedTuple):
    decibels: float


@dataclass(frozen=True)
class _Job:
    target: int | _Psnr
    densifier: Densifier
    given: SparseImage | None
    effort: str
    seed: int
    tracker: Tracker

    def run(self, problem: Problem, placed: Trial | None = None) -> Trial:
        """`placed` are points that have been chosen for this problem already."""

        def attempt(budget: int, level: Effort) -> Trial:
            known = placed if placed is not None and len(placed.data) == budget else None
            start = known or self._place(problem, budget)
            return refine(problem, start, level.rounds, self.seed, self.tracker)

        if isinstance(self.target, int):
            return attempt(self.target, EFFORTS[self.effort])
        decibels = self.target.decibels
        return fewest_points(attempt, decibels, self.effort, problem.most_points, self.tracker)

    def with_best_operator(self, problem: Problem, best: Trial) -> Trial:
        """Lets the start's own operator, and then EED, try to beat the harmonic result."""
        own = None if self.given is None else self.given.operator
        if not (own is None or isinstance(own, Harmonic) or self._is_done(best)):
            best = self._better(best, self.run(problem.with_operator(own)))
        if self._is_done(best):
            return best
        budget = len(best.data)
        rival = best_eed(problem, lambda eed: self._place(eed, budget), self.tracker)
        if not self.tracker.stopped:
            rival = self.run(problem.with_operator(rival.data.operator), rival)
        return self._better(best, rival)

    def _place(self, problem: Problem, budget: int) -> Trial:
        if self.given is None:
            return self.densifier.run(problem, budget)
        return resized(problem, self.given, budget, self.densifier, self.seed)

    def _is_done(self, best: Trial) -> bool:
        return best.is_exact or self.tracker.stopped

    def _better(self, first: Trial, second: Trial) -> Trial:
        """The one with fewer points if both reach a target PSNR, else with the lower error."""
        if isinstance(self.target, int) or min(first.psnr, second.psnr) < self.target.decibels:
            return first.or_better(second)
        return second if len(second.data) < len(first.data) else first
