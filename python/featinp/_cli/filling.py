"""Filling a file's holes as its axes and its pixels' shape ask."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._arrays.connected import HoleChoice
from .._arrays.dimensions import direction_of
from .._files.formats.format import Raster
from .._files.inputs import own_spacing, separate_volumes
from .._files.palette import with_class_colours
from .._model.operators import BuiltInOperator, Guided
from .._solving.holes import Holes
from .._solving.options import solve_options
from .._solving.reconstruction import Solution
from . import console, flags


def chosen_holes(raster: Raster, holes: Holes, arguments: Namespace) -> Holes:
    choice = HoleChoice(arguments.inner, arguments.max_extent)
    volumes = separate_volumes(raster, arguments.spacing)
    return holes.chosen(choice, _wrap(holes, arguments.wrap), volumes)


def fill(raster: Raster, holes: Holes, operator: BuiltInOperator, arguments: Namespace) -> Solution:
    """Each of several volumes by itself, unless the user gives time a spacing."""
    options = solve_options(**flags.given(arguments, "tolerance", "solver", "threads"))
    spacing = arguments.spacing or own_spacing(raster, arguments.input, operator, arguments.solver)

    def solved(part: Holes, its_operator: BuiltInOperator) -> Solution:
        return part.fill(
            its_operator,
            options,
            arguments.bounds,
            spacing,
            raster.metadata.has_alpha,
            arguments.data_range,
            console.shows_progress(),
            _wrap(part, arguments.wrap),
        )

    if separate_volumes(raster, arguments.spacing) == 1:
        solution = solved(holes, operator)
    else:
        solution = _joined([solved(*part) for part in _volumes(raster, holes, operator)])
    if raster.metadata.classes:  # A blend of two classes is none.
        pixels, filled = np.asarray(solution.image), holes.missing.any(axis=2)
        filled = filled.reshape(raster.grid)
        pixels[filled] = with_class_colours(pixels[filled], raster.metadata)
    return solution


def _wrap(holes: Holes, names: list[str] | None) -> list[int]:
    """The array's axes of these names."""
    layout = holes.source.layout
    spatial = [axis for axis in range(len(layout.shape)) if axis != layout.channel_axis]
    axes = dict(zip("XYZ", reversed(spatial), strict=False))
    directions = [direction_of(name, {}) or name.upper() for name in names or ()]
    if not axes.keys() >= set(directions):
        raise flags.UsageError("--wrap takes x or y for an image, and also z for a volume")
    return [axes[direction] for direction in directions]


def _volumes(
    raster: Raster, holes: Holes, operator: BuiltInOperator
) -> Iterator[tuple[Holes, BuiltInOperator]]:
    missing = holes.missing.reshape(*raster.grid, -1)
    missing = missing[..., 0] if missing.shape[-1] == 1 else missing
    axis = -1 if raster.pixels.ndim == 4 else None
    depth = len(raster.pixels) // raster.volumes
    for number in range(raster.volumes):
        part = slice(number * depth, (number + 1) * depth)
        if missing[part].all():
            raise ValueError(
                f"volume {number + 1} of {raster.volumes} has no known sample, and each time point "
                "is filled by itself"
            )
        own = operator
        if isinstance(operator, Guided) and len(operator.guide) == len(raster.pixels):
            own = Guided(operator.guide[part], operator.contrast, data_range=operator.data_range)
        yield Holes.of(raster.masked[part], missing[part], volume=True, channel_axis=axis), own


def _joined(solutions: list[Solution]) -> Solution:
    """With the report of the first that failed to converge."""
    images, reports = zip(*solutions, strict=True)
    worst = next((report for report in reports if report.status != "converged"), reports[0])
    # Some may have come as integers that doubles cannot hold.
    dtype = next((image.dtype for image in images if image.dtype != np.float64), np.float64)
    parts = [np.asarray(each if each.dtype == dtype else np.rint(each), dtype) for each in images]
    image = np.ma.array(
        np.concatenate(parts), mask=np.concatenate([*map(np.ma.getmaskarray, images)])
    )
    return Solution(image, replace(worst, seconds=sum(report.seconds for report in reports)))
