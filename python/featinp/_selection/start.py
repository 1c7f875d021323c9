"""Going on from data that the caller has given as `start`."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from numpy.typing import ArrayLike

from .._arrays.image import Image
from .._arrays.layout import Layout
from .._arrays.scale import DataRange
from .._model.features import FeatureLike
from .._model.sparse_image import SparseImage, image_of
from .._model.user_operators import OperatorLike
from .densify import Densifier
from .exchange import can_exchange
from .exchanger import exchanger_for
from .problem import Problem
from .trial import Trial
from .workbench import DivergedError


def image_for_start(
    image: ArrayLike,
    start: SparseImage,
    channel_axis: int | None,
    nodata: float | None,
    volume: bool,
    spacing: Sequence[float] | None,
) -> Image:
    """What the caller says of the grid must be what `start` says."""
    source = image_of(start, image, nodata)
    if volume and not start.volume:
        raise ValueError("volume is True, but start is of an image")
    said = Layout.of(
        start.shape,
        start.channel_axis if channel_axis is None else channel_axis,
        "image",
        start.volume,
        start.spacing if spacing is None else spacing,
    )
    if said.channel_axis != start.channel_axis:
        raise ValueError(f"channel_axis is {channel_axis}, but start has {start.channel_axis}")
    if said.spacing != start.spacing:
        raise ValueError(f"spacing is {spacing}, but start has {start.spacing}")
    return source


def problem_for_start(
    source: Image,
    start: SparseImage,
    features: FeatureLike | Iterable[FeatureLike] | None,
    operator: OperatorLike | None,
    data_range: DataRange,
    threads: int | None,
) -> Problem:
    """What is None is taken from `start`."""
    # A range that the default rule gives too stays a default, so that its warnings remain.
    if data_range is None and start.data_range != source.scale(None).data_range:
        data_range = start.data_range
    problem = Problem.of(
        source,
        start.features if features is None else features,
        start.operator if operator is None else operator,
        data_range,
        threads,
    )
    for feature in start.features:
        if len(start.positions[feature.name]) and feature not in problem.features:
            raise ValueError(f"start has points of {feature.name!r}; add it to features")
    return problem


def resized(
    problem: Problem,
    start: SparseImage,
    budget: int,
    densifier: Densifier,
    seed: int,
) -> Trial:
    """Grows or prunes `start` to the budget. If it cannot be pruned, new points replace it."""
    points = problem.points_of(start)
    if budget > len(points):
        return densifier.run(problem, budget, points)
    kept = {name: values for name, values in start.values.items() if len(values)}
    trial = problem.trial(problem.sample(points).replace(values=kept)._with(mean=start.mean))
    if budget == len(points):
        return trial
    if can_exchange(problem, start):
        with suppress(DivergedError):
            exchanger = exchanger_for(problem.linear_part(), trial, seed, None)
            exchanger.resize(budget)
            if len(exchanger) == budget:
                return exchanger.trial().with_features(problem.features)
    return densifier.run(problem, budget)
