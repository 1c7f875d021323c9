"""Voronoi densification: Algorithm 1 of the paper."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.image import Image
from .._arrays.layout import Indices
from .._arrays.scale import DataRange
from .._model.features import FeatureLike
from .._model.operators import EED, Harmonic
from .._model.result import Result
from .._model.user_operators import OperatorLike, is_auto
from .._runtime.checks import exactly_one, one_of, seed_value, whole_number
from .._runtime.progress import Progress, Tracker
from .auto import best_eed
from .candidates import SelectionRule, checked_rule
from .numbering import NO_POINTS
from .problem import Problem
from .trial import Trial
from .workbench import Workbench

STARTS = ("halftone", "random")
_MOST_EXTRA_STEPS = 60
"""A step falls short if it has too few cells or finds dependent rows. Later ones make up."""


def densify(
    image: ArrayLike,
    density: float | None = None,
    *,
    count: int | None = None,
    iterations: int = 30,
    features: FeatureLike | Iterable[FeatureLike] = "paper",
    operator: OperatorLike = "harmonic",
    start: str = "halftone",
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
    """Choose points by Algorithm 1 of Chizhov, Jost and Weickert, and keep the image's own values.

    Each iteration inpaints, finds the Voronoi cells with the largest squared error, and adds to
    each the point whose normalised row has the largest product with the error.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array, or a volume
        Its unknown samples (see `sample`) get no points, and do not count in the error.
    density, count : float, int
        Give one. A density keeps exactly ``floor(density * pixels)`` points, all features together.
    iterations : int
        Each adds an equal share of the points. More are slower and better.
    features : names or objects
    operator : str or operator
        ``"auto"`` tries the harmonic one and four settings of EED, and keeps the best.
    start : {"halftone", "random"}
        The first share is placed by halftoning ``|ψ(image)|``, or at random.
    seed : int
        The same seed gives the same result.
    select : callable, optional
        Another selection rule; see `Candidates`. It sees the paper's scores, while the default rule
        holds back wide stencils and nonlinear features, which those overrate.
    data_range, channel_axis, nodata, volume, spacing
        As in `sample`.
    threads : int, optional
    progress : bool or callable, optional
        True draws a bar. A callable gets each `Step`, and may raise StopIteration to end the call
        with the points so far.

    Examples
    --------
    >>> from skimage.data import camera
    >>> len(densify(camera()[:100, :100], density=0.05).data)
    500
    """
    exactly_one(density=density, count=count)
    problem = Problem.of(
        Image.of(image, channel_axis, nodata, volume, spacing),
        features,
        operator,
        data_range,
        threads,
    )
    budget = problem.budget(density, count)
    with Tracker(progress) as tracker:
        densifier = Densifier(iterations, start, seed, select, tracker)
        best = densifier.run(problem, budget)
        if is_auto(operator) and not (best.is_exact or tracker.stopped):
            best = best.or_better(best_eed(problem, lambda p: densifier.run(p, budget), tracker))
        return best.as_result(tracker)


class Densifier:
    def __init__(
        self, iterations: int, start: str, seed: int, select: SelectionRule | None, tracker: Tracker
    ) -> None:
        self._tracker = tracker
        self._iterations = whole_number(iterations, "iterations", least=1)
        self._start = one_of(start, "start", STARTS)
        self._seed = seed_value(seed)
        self._select = checked_rule(select)

    def run(self, problem: Problem, budget: int, given: Indices | None = None) -> Trial:
        """Finds `budget` points, which grow from the `given` ones if there are any."""
        return problem.trial(problem.sample(self._points(problem, budget, given)))

    def _points(self, problem: Problem, budget: int, given: Indices | None) -> Indices:
        bench, tracker = Workbench(problem), self._tracker
        planned = min(self._iterations, budget)
        if given is None:
            given = self._first_points(bench, math.ceil(budget / planned))
        bench.change(add=given)
        done = min(len(given) * planned // budget, planned - 1)
        before = 0
        for step in range(done + 1, planned + _MOST_EXTRA_STEPS):
            if not 0 < len(bench) < budget:
                break
            self._inpaint(bench, grown=len(bench) / max(before, 1) - 1, budget=budget)
            before = len(bench)
            tracker.record("densify", len(bench), bench.mse(), total=planned - 1)
            if tracker.stopped:
                return bench.points
            wanted = min(math.ceil(budget * step / planned), budget) - len(bench)
            if self._select is None:
                bench.change(add=bench.best_in_worst_cells(wanted))
            else:
                bench.change(add=bench.choose(self._select, wanted, bench.error_scores()))
        return self._filled(problem, bench.points, budget)

    def _inpaint(self, bench: Workbench, grown: float, budget: int) -> None:
        """Roughly, from the last reconstruction, whose points have `grown` by this share.

        More iterations choose no better points.
        """
        problem = bench.problem
        if not problem.fits_workbench(bench.points):
            bench.set_reconstruction(problem.trial(problem.sample(bench.points)).reconstruction)
        elif isinstance(problem.operator, EED):
            # Edges need more steps to form, but only once the points are dense enough to hold them.
            bench.inpaint(steps=3 if 2 * len(bench) > budget else 2, iterations=2)
        elif isinstance(problem.operator, Harmonic):
            bench.inpaint(steps=1, iterations=1 if 0 < grown < 0.3 else 3)
        else:
            bench.inpaint(steps=1, iterations=8)

    def _first_points(self, bench: Workbench, count: int) -> Indices:
        problem = bench.problem
        barred = problem.touches_unknown(problem.first_kind)
        random = np.random.default_rng(self._seed)
        positions = NO_POINTS
        if self._start == "halftone":
            weights = bench.operator_magnitude()
            weights[barred] = 0
            if (total := weights.sum(dtype=np.float64)) > 0:
                weights *= count / total
                positions = _core.halftone(weights, random.random())
                positions = positions[~barred.ravel()[positions]][:count]
        spare = random.choice(np.flatnonzero(~barred), count, replace=False)
        spare = spare[~np.isin(spare, positions)][: count - len(positions)]
        return problem.numbering.points(problem.first_kind, np.concatenate([positions, spare]))

    def _filled(self, problem: Problem, points: Indices, budget: int) -> Indices:
        """Meets the budget even when no useful point is left."""
        if len(points) == budget:
            return points
        kind = problem.first_kind
        allowed = problem.numbering.points(kind, np.flatnonzero(~problem.touches_unknown(kind)))
        free = np.setdiff1d(allowed, points)
        spare = np.random.default_rng(self._seed).choice(free, budget - len(points), replace=False)
        return np.sort(np.concatenate([points, spare]))
