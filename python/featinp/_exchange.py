"""Exchange of points, guided by inpainting echoes."""

import dataclasses

import numpy as np
from numpy.typing import ArrayLike

from ._candidates import SelectionRule, checked_rule
from ._checks import seed_value, whole_number
from ._operators import BuiltInOperator
from ._problem import Decoded, Problem, better, finish, on_scale_of
from ._progress import Progress, Tracker
from ._refinement import best_apart, refinement, share_of_round
from ._result import Result
from ._sparse_image import SparseImage
from ._tonal import improve_values

FEW_ROUNDS = 4
_MOST_ROUNDS = 40


def exchange(
    image: ArrayLike,
    data: SparseImage,
    *,
    rounds: int | None = None,
    select: SelectionRule | None = None,
    probes: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Trade the points of `data` for as many better ones, with optimal values.

    A round adds the points that would lower the error most, removes as many of those that are
    needed least, and then moves points to nearby pixels and other features. The result is the best
    state met, so it is never worse than `data`, and more rounds are never worse than fewer.

    Points of nonlinear features are given up for linear ones, if that turns out better. With a
    user's operator only the values are improved.

    Parameters
    ----------
    rounds : int, optional
        By default it goes on while that pays.
    select : callable, optional
        Another rule for the points to add; see `Candidates`.
    probes : int, optional
        As in `estimate_echoes`.
    seed : int
        Of the probes.
    threads, progress
        As in `densify`.
    """
    data = on_scale_of(image, data)
    problem = Problem.of_data(image, data, threads)
    rounds = None if rounds is None else whole_number(rounds, "rounds")
    probes = None if probes is None else whole_number(probes, "probes", least=1)
    rule, seed = checked_rule(select, best_apart), seed_value(seed)
    with Tracker(progress) as tracker:
        best = improve_values(problem, problem.decode(data), tracker)
        return finish(run_rounds(problem, best, rounds, seed, tracker, rule, probes), tracker, data)


def can_exchange(problem: Problem, data: SparseImage) -> bool:
    linear = problem.linear_part()
    return isinstance(problem.operator, BuiltInOperator) and len(linear.points_of(data)) > 0


def run_rounds(
    problem: Problem,
    best: Decoded,
    rounds: int | None,
    seed: int,
    tracker: Tracker,
    select: SelectionRule = best_apart,
    probes: int | None = None,
) -> Decoded:
    if rounds == 0 or tracker.stopped or best.mse == 0 or not can_exchange(problem, best.data):
        return best
    budget = len(best.data)
    state = refinement(problem.linear_part(), best, seed, probes)
    errors: list[float] = []
    for index in range(rounds or _MOST_ROUNDS):
        state.exchange(budget, share_of_round(index), select)
        decoded = state.working.problem.decode(state.data())
        if len(state) == budget:
            best = better(best, with_all_features(problem, decoded))
        errors.append(min([decoded.mse, *errors[-1:]]))
        tracker.record("exchange", budget, best.mse, total=rounds)
        pays = len(errors) <= FEW_ROUNDS or errors[-1] < (1 - 3e-3) * errors[-1 - FEW_ROUNDS]
        if tracker.stopped or (rounds is None and not pays):
            break
    return best


def with_all_features(problem: Problem, decoded: Decoded) -> Decoded:
    """Gives data of the linear features empty masks for the others."""
    old = decoded.data._contents
    if old.features == problem.features:
        return decoded
    names = [feature.name for feature in problem.features]
    contents = dataclasses.replace(
        old,
        features=problem.features,
        positions=[decoded.data.positions.get(name, np.empty(0, np.int64)) for name in names],
        values=[decoded.data.values.get(name, old.values[0][:0]) for name in names],
    )
    return decoded._replace(data=SparseImage._of(contents))
