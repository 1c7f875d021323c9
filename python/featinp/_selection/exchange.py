"""Exchange of points, guided by inpainting echoes."""

import functools
from contextlib import suppress

from numpy.typing import ArrayLike

from .._model.result import Result
from .._model.sparse_image import SparseImage, image_of
from .._runtime.checks import seed_value, whole_number
from .._runtime.progress import Progress, Tracker
from .candidates import SelectionRule, checked_rule
from .exchanger import Exchanger, exchanger_for, largest_gains_apart, trusts_echoes
from .problem import Problem
from .scale import on_scale_of
from .tonal import improve_values
from .trial import BestTrial, Forecast, Trial
from .workbench import DivergedError

FEW_ROUNDS = 4
"""Those of effort "good". Single rounds scatter, so progress is also judged over so many."""
_MOST_ROUNDS = 40
_MOST_SURPRISE = 0.01


def exchange(
    image: ArrayLike,
    data: SparseImage,
    *,
    rounds: int | None = None,
    select: SelectionRule | None = None,
    probes: int | None = None,
    seed: int = 0,
    nodata: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Trade the points of `data` for as many better ones, with optimal values.

    A round adds the points that would lower the error most, and removes as many of those that are
    needed least. After each, it moves points to nearby pixels and other features.

    The result is the best state met, so it is never worse than `data`, and more rounds are never
    worse than fewer.

    Points of nonlinear features are given up for linear ones, if that turns out better.

    Parameters
    ----------
    rounds : int, optional
        By default it goes on while that pays.
    select : callable, optional
        Another rule for the points to add; see `Candidates`.
    probes : int, optional
        Estimate the echoes of each step from so many noise images. By default they come from
        a local model, which probes only calibrate; `Guided` gets 12.
    seed : int
        Of the probes.
    nodata, threads, progress
        As in `densify`.
    """
    source = image_of(data, image, nodata)
    data = on_scale_of(source, data)
    problem = Problem.of_data(source, data, threads)
    rounds = None if rounds is None else whole_number(rounds, "rounds")
    probes = None if probes is None else whole_number(probes, "probes", least=1)
    rule, seed = checked_rule(select) or largest_gains_apart, seed_value(seed)
    with Tracker(progress) as tracker:
        best = refine(problem, problem.trial(data), rounds, seed, tracker, rule, probes)
        return best.as_result(tracker, data)


def can_exchange(problem: Problem, data: SparseImage) -> bool:
    return len(problem.linear_part().points_of(data)) > 0


def refine(
    problem: Problem,
    start: Trial,
    rounds: int | None,
    seed: int,
    tracker: Tracker,
    select: SelectionRule = largest_gains_apart,
    probes: int | None = None,
) -> Trial:
    """The best of the start's points with optimal values, and of the ends of all rounds."""
    if rounds == 0 or tracker.stopped or start.is_exact or not can_exchange(problem, start.data):
        return improve_values(problem, start, tracker)
    budget = len(start.data)
    foreseeable = trusts_echoes(problem, probes) and problem.fits_workbench(
        problem.points_of(start.data)
    )
    if not foreseeable:
        start = improve_values(problem, start, tracker)
        if tracker.stopped or start.is_exact:
            return start
    best = BestTrial(start)
    errors: list[float] = []  # The lowest so far, after each round.
    with suppress(DivergedError):
        exchanger = exchanger_for(problem.linear_part(), start, seed, probes)
        if foreseeable:
            # Exchange nearly always beats this, so the values are seldom needed in full.
            with_values = functools.partial(improve_values, problem, start, Tracker(None))
            best.offer(Forecast(exchanger.bench.mse(), with_values))
            tracker.record("values", budget, best.mse)
            if not tracker.stopped:
                exchanger.move()  # So many points gain from it that it does most for its time.
        enough = 1 - exchanger.settings.least_gain
        for index in range(rounds or _MOST_ROUNDS):
            pays = index <= FEW_ROUNDS or errors[-1] < enough * errors[-1 - FEW_ROUNDS]
            if tracker.stopped or (rounds is None and not pays):
                break
            if index == FEW_ROUNDS:
                exchanger.settings = exchanger.settings.sharpened()
            exchanger.exchange(
                budget, index, select, lambda share: tracker.advance("exchange", share, rounds)
            )
            state = _forecast(exchanger) if foreseeable else exchanger.trial()
            if len(exchanger) == budget:
                best.offer(state)
            errors.append(min([state.mse, *errors[-1:]]))
            tracker.record("exchange", budget, best.mse, total=rounds)
    return best.confirmed().with_features(problem.features)


def _forecast(exchanger: Exchanger) -> Forecast:
    """The present state, whose error the fit tells without a decode.

    A decode that belies it shows that the fit had not converged, so the values get a full one.
    """
    problem, data, mse = exchanger.bench.problem, exchanger.data(steps=0), exchanger.bench.mse()

    def confirm() -> Trial:
        trial = problem.trial(data)
        belied = abs(trial.mse - mse) > _MOST_SURPRISE * mse
        return improve_values(problem, trial, Tracker(None)) if belied else trial

    return Forecast(mse, confirm)
