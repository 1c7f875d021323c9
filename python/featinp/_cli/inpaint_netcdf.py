"""``featinp inpaint`` from NetCDF to NetCDF."""

import itertools
import math
import time
from argparse import Namespace
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from .._arrays.dimensions import direction_of
from .._arrays.layout import Array, Mask
from .._arrays.packing import Packing
from .._files.netcdf import variables
from .._files.netcdf.opening import Variable, changing_a_copy, reading
from .._runtime.limits import check_size
from . import console, flags
from .outputs import check_outputs

_FOR_IMAGES = "mask", "guide", "plot", "channel_axis", "volume"
_SLAB_SAMPLES = 2**23
"""Slices are read this many samples at a time, since a compressed chunk may span many."""


def run(arguments: Namespace) -> int:
    for name in _FOR_IMAGES:
        if (value := getattr(arguments, name)) is not None and value is not False:
            flag = "a mask" if name == "mask" else f"--{name.replace('_', '-')}"
            raise flags.UsageError(f"{flag} is for images; NetCDF takes --variable and --dims")
    check_outputs(arguments.output, None, arguments.input)
    import_module("..xarray", __package__)
    began, holes, filled = time.perf_counter(), 0, 0
    with reading(arguments.input) as dataset:
        field = variables.chosen_field(dataset, arguments.variable)
        name, packing = variables.path_of(field), variables.packing_of(field, arguments.nodata)
        labels, options = _labels(field), _options(field, arguments)
        options["dims"] = _filled_dims(labels, options)
        with changing_a_copy(arguments.input, arguments.output) as copy:
            for where in _slabs(field, options["dims"]):
                stored = variables.read_stored(field, where, packing)
                holes += int(np.count_nonzero(packing.is_hole(stored)))
                try:
                    changed = _fill(stored, packing, labels[where], options)
                except ValueError as refusal:
                    if "bounds contradict" in str(refusal):
                        _check_bounds(stored, packing, labels, where, arguments.bounds)
                    raise
                if changed.any():
                    variables.write_stored(copy[name], where, stored, changed)
                filled += int(np.count_nonzero(changed))
    if not holes:
        console.warn(f"{name} in '{arguments.input}' has no unknown samples; give --nodata")
    record = {
        "input": arguments.input,
        "output": arguments.output,
        "variable": name,
        "missing": filled,
        "seconds": time.perf_counter() - began,
    }
    line = f"{arguments.output}: filled {filled} of the {holes} unknown samples of {name}"
    console.report(record, arguments.json, f"{line}, {record['seconds']:.2f} s")
    return 0


def _labels(field: Variable) -> Any:
    """A DataArray with the field's coordinates, and no data of its own."""
    import xarray as xr

    if len(set(field.dimensions)) < field.ndim:
        raise ValueError(f"{field.name} has a dimension twice: {field.dimensions}")
    coords = {dim: (dim, *own) for dim, own in variables.coordinates_of(field).items()}
    return xr.DataArray(np.broadcast_to(np.nan, field.shape), coords, field.dimensions)


def _options(field: Variable, arguments: Namespace) -> dict[str, Any]:
    names = "spacing", "max_extent", "bounds", "data_range", "tolerance", "solver", "threads"
    options = flags.given(arguments, *names, "inner")
    options["operator"] = flags.chosen_operator(arguments)
    coordinates = variables.coordinates_of(field)
    directions = {
        direction_of(dim, coordinates[dim][1] if dim in coordinates else {}): dim
        for dim in field.dimensions
    }
    directions.pop(None, None)
    for flag in ("dims", "wrap"):  # So that lon will do for longitude.
        given = getattr(arguments, flag)
        options[flag] = given and [
            dim if dim in field.dimensions else directions.get(direction_of(dim, {}), dim)
            for dim in given
        ]
    return options


def _filled_dims(labels: Any, options: dict[str, Any]) -> tuple[Any, ...]:
    from .._labelled.axes import named_dims

    try:
        return named_dims(labels, options["dims"])
    except ValueError as error:
        raise ValueError(str(error).replace("dims", "--dims", 1)) from None


def _slabs(field: Variable, filled: tuple[str, ...]) -> Iterator[tuple[slice, ...]]:
    """Each is whole along the dimensions `filled`."""
    sizes = dict(zip(field.dimensions, field.shape, strict=True))
    grid = [sizes[dim] for dim in filled]
    check_size((math.prod(grid[:-1]), grid[-1]), field.name)
    room, steps = _SLAB_SAMPLES // max(math.prod(grid), 1), {}
    for dim, size in reversed(sizes.items()):
        steps[dim] = max(1, size if dim in filled else min(size, room))
        room //= 1 if dim in filled else steps[dim]
    return itertools.product(
        *(
            [slice(start, min(start + steps[dim], size)) for start in range(0, size, steps[dim])]
            for dim, size in sizes.items()
        )
    )


def _fill(stored: Array, packing: Packing, labels: Any, options: dict[str, Any]) -> Mask:
    """Changes `stored`, and says where."""
    holes = packing.is_hole(stored)
    if not holes.any():
        return holes
    field = labels.copy(data=packing.unpacked(stored))
    values = field.featinp.inpaint(missing=holes, **options).to_numpy()
    changed: Mask = holes & ~np.isnan(values)
    stored[changed] = packing.packed(values[changed])
    return changed


def _check_bounds(
    stored: Array,
    packing: Packing,
    labels: Any,
    where: tuple[slice, ...],
    bounds: tuple[float | None, float | None],
) -> None:
    """Names a sample by the file's dimensions, where the solver knows only a slice's rows."""
    values = packing.unpacked(stored).astype(np.float64)
    outside = ~packing.is_hole(stored) & (values != np.clip(values, bounds[0], bounds[1]))
    index = np.unravel_index(outside.argmax(), outside.shape)
    if not outside[index]:
        return
    places = [
        f"{dim} {labels[dim].values[at]}" if dim in labels.coords else f"index {at} of {dim}"
        for dim, at in zip(labels.dims, np.add(index, [part.start for part in where]), strict=True)
    ]
    raise ValueError(
        f"--bounds contradict the known value {values[index]:g} at {', '.join(places)}"
    ) from None
