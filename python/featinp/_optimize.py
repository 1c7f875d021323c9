"""The main job: densification, tonal optimisation and exchange in a row."""

import dataclasses
import math
from collections.abc import Callable, Iterable

from numpy.typing import ArrayLike

from ._arrays import psnr_of
from ._candidates import SelectionRule
from ._checks import exactly_one, one_of, real_number
from ._densify import Densifier
from ._exchange import FEW_ROUNDS, can_exchange, run_rounds, with_all_features
from ._features import DEFAULT_FEATURES, FeatureLike
from ._problem import Decoded, Problem, finish, on_scale_of
from ._progress import Progress, Tracker
from ._refinement import refinement
from ._result import Result
from ._sparse_image import SparseImage, checked_data
from ._tonal import improve_values
from ._user_operators import OperatorLike

ROUNDS = {"fast": 0, "good": FEW_ROUNDS, "best": None}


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
    data_range: float | None = None,
    channel_axis: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Find the points and values from which an image is rebuilt best.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array
    density, count, psnr : float, int, float
        Give one. A density keeps exactly ``floor(density * H * W)`` points, all features together.
        A PSNR, in dB, is reached with as few points as a search finds, which takes several runs.
    effort : {"fast", "good", "best"}
        "fast" is `densify` and `optimize_values`. "good" adds a few rounds of `exchange`, and
        "best" goes on while they pay. More effort is never worse.
    features : names or objects, optional
        By default the paper's five. ``"rich"`` names a larger set that does better.
    operator : str or operator, optional
        By default ``"harmonic"``.
    start : {"halftone", "random"} or SparseImage
        Existing data are grown or pruned to the budget. They also give the defaults of the budget,
        `features`, `operator`, `data_range` and `channel_axis`.
    iterations, seed, select, data_range, channel_axis, threads, progress
        As in `densify`.

    Examples
    --------
    >>> from skimage.data import camera
    >>> optimize(camera()[100:200, 200:300], psnr=30).psnr >= 30
    True
    """
    one_of(effort, "effort", ROUNDS)
    origin = on_scale_of(image, start) if isinstance(start, SparseImage) else None
    if origin is None:
        problem = Problem.of(
            image,
            DEFAULT_FEATURES if features is None else features,
            "harmonic" if operator is None else operator,
            data_range,
            channel_axis,
            threads,
        )
    else:
        problem = _problem_from(
            origin, image, features, operator, data_range, channel_axis, threads
        )
        if density is None and count is None and psnr is None:
            count = len(origin)
    exactly_one(density=density, count=count, psnr=psnr)
    first_mask = "halftone" if isinstance(start, SparseImage) else start
    densifier = Densifier(problem, iterations, first_mask, seed, select)

    with Tracker(progress) as tracker:

        def run(budget: int, level: str) -> Decoded:
            first = _first_data(problem, densifier, origin, budget, seed, tracker)
            tuned = improve_values(problem, first, tracker)
            return run_rounds(problem, tuned, ROUNDS[level], seed, tracker)

        if psnr is None:
            return finish(run(problem.budget(density, count), effort), tracker, origin)
        found = _fewest_points(run, real_number(psnr, "psnr"), effort, problem.pixels, tracker)
        return finish(found, tracker, origin)


def _problem_from(
    origin: SparseImage,
    image: ArrayLike,
    features: FeatureLike | Iterable[FeatureLike] | None,
    operator: OperatorLike | None,
    data_range: float | None,
    channel_axis: int | None,
    threads: int | None,
) -> Problem:
    problem = Problem.of(
        image,
        origin.features if features is None else features,
        origin.operator if operator is None else operator,
        origin.data_range if data_range is None else data_range,
        origin.channel_axis if channel_axis is None else channel_axis,
        threads,
    )
    if problem.image.layout != checked_data(origin).layout:
        raise ValueError(f"channel_axis is {channel_axis}, but start has {origin.channel_axis}")
    for feature in origin.features:
        if len(origin.positions[feature.name]) and feature not in problem.features:
            raise ValueError(f"start has points of {feature.name!r}; add it to features")
    return problem


def _first_data(
    problem: Problem,
    densifier: Densifier,
    origin: SparseImage | None,
    budget: int,
    seed: int,
    tracker: Tracker,
) -> Decoded:
    if origin is None:
        return problem.decode(problem.sample(densifier.run(budget, tracker)))
    points = problem.points_of(origin)
    if budget > len(points):
        return problem.decode(problem.sample(densifier.run(budget, tracker, points)))
    sampled = problem.sample(points)
    kept = {name: values for name, values in origin.values.items() if len(values)}
    contents = dataclasses.replace(sampled.replace(values=kept)._contents, mean=origin.mean)
    given = problem.decode(SparseImage._of(contents))
    if budget == len(points):
        return given
    if can_exchange(problem, origin):
        state = refinement(problem.linear_part(), given, seed, None)
        state.resize(budget)
        if len(state) == budget:
            return with_all_features(problem, state.working.problem.decode(state.data()))
    return _first_data(problem, densifier, None, budget, seed, tracker)


def _fewest_points(
    run: Callable[[int, str], Decoded], target: float, effort: str, pixels: int, tracker: Tracker
) -> Decoded:
    """Searches with each effort in turn, below the count that the one before has needed."""
    enough: Decoded | None = None
    # The share of the previous effort's points that each tends to need, and its runs.
    plans = {"fast": (0.05, 24), "good": (0.65, 4), "best": (0.95, 3)}
    for level, (share, runs) in plans.items():
        too_few, upper = 0, pixels + 1 if enough is None else len(enough.data)
        guess, slope, previous = share * upper, 4.0, None  # The slope is dB per factor of e.
        for _ in range(runs):
            if upper - too_few <= max(1, upper // 200):
                break
            budget = min(max(round(guess), too_few + 1), upper - 1)
            decoded = run(budget, level)
            reached = min(psnr_of(decoded.mse, decoded.data.data_range), max(target, 0) + 100)
            if reached >= target:
                enough, upper = decoded, len(decoded.data)
            else:
                too_few = budget
            if tracker.stopped:
                return enough or decoded
            if 0 <= reached - target <= 0.05:
                break
            if previous is not None:
                slope = max((reached - previous[1]) / math.log(budget / previous[0]), 1.0)
            previous = budget, reached
            guess = budget * math.exp(min(max((target + 0.02 - reached) / slope, -2.0), 2.0))
            if too_few and upper <= pixels and not too_few < guess < upper:
                guess = math.sqrt(too_few * upper)
        if enough is None:
            enough = run(pixels, level)
            if (most := psnr_of(enough.mse, enough.data.data_range)) < target:
                raise ValueError(
                    f"psnr {target:g} is out of reach: a density of 1 gives {most:.1f} dB"
                )
        if level == effort:
            break
    assert enough is not None
    return enough
