"""Reading an image with a user's word on its channels, its grid and its nodata value."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._arrays.layout import Array
from .._model.user_operators import Operator
from .._runtime.atomic import StrPath
from .._runtime.checks import warn
from .._solving.spacing import usable_spacing
from .decoding import SIGNATURE_BYTES
from .formats.format import Format, Raster, RefusedError
from .formats.npy import NPY
from .formats.registry import format_of_content
from .formats.tiff import TIFF
from .read import has_palette, read_raster


def read_input(
    path: StrPath,
    *,
    channel_axis: int | None = None,
    nodata: float | None = None,
    stack: bool = False,
) -> tuple[Raster, int | None]:
    """Returns the raster and the axis of its channels.

    A .npy array has them wherever the user says. An image file knows its own, but axis 0 takes the
    pages of a TIFF for channels. A NIfTI file of several slices is a stack without being asked.
    """
    if channel_axis is None or _format_of(path) is NPY:
        raster = read_raster(path, stack=stack or None, nodata=nodata)
        if raster.pixels.ndim == 3 + raster.stack and _format_of(path) is not NPY:
            channel_axis = -1
        return _with_nodata(raster, nodata), channel_axis
    if channel_axis in (-1, 2 + stack):
        return read_input(path, nodata=nodata, stack=stack)
    if channel_axis != 0 or stack or _format_of(path) is not TIFF:
        raise ValueError(
            f"'{os.fspath(path)}' knows where its channels are; leave out the channel axis"
        )
    raster = _with_nodata(read_raster(path, stack=True, nodata=nodata), nodata)
    if len(raster.pixels) > 1 and raster.channels > 1:
        raise ValueError(
            f"the pages of '{os.fspath(path)}' have channels already; read it as a volume, "
            "with volume=True"
        )

    def arranged(array: Array) -> Array:
        return array[0] if len(array) == 1 else np.moveaxis(array, 0, -1)

    metadata = raster.metadata
    if len(raster.pixels) > 1:
        metadata = replace(
            metadata, channel_pages=True, bands=("grey", *["data"] * (len(raster.pixels) - 1))
        )
    unknown = None if raster.unknown is None else arranged(raster.unknown)
    axis = -1 if len(raster.pixels) > 1 or raster.channels > 1 else None
    return replace(
        raster,
        pixels=arranged(raster.pixels),
        metadata=metadata,
        unknown=unknown,
        stack=False,
        spacing=raster.spacing and raster.spacing[1:],
        volumes=1,
    ), axis


def own_spacing(
    raster: Raster, path: StrPath, operator: Operator, solver: str | None = None
) -> tuple[float, ...] | None:
    """The file's, if it can be used. A user's spacing goes before it."""
    spacing = raster.spacing
    if spacing is not None and raster.stack and raster.volumes == len(raster.pixels):
        spacing = (spacing[-1], *spacing[1:])  # No two slices are neighbours.
    return usable_spacing(spacing, operator, solver, f"'{os.fspath(path)}'")


def separate_volumes(raster: Raster, spacing: Sequence[float] | None) -> int:
    """Time is not depth, unless a film has no other depth and the user gives it a `spacing`."""
    is_time_for_depth = spacing is not None and raster.volumes == len(raster.pixels)
    return 1 if is_time_for_depth else raster.volumes


def warn_if_misplaced(companion: Raster, name: str, raster: Raster) -> None:
    """A mask or a guide is matched voxel by voxel, whatever its affine says."""
    own, wanted = companion.metadata.affine, raster.metadata.affine
    if own and wanted and not np.allclose(own, wanted, rtol=1e-4, atol=1e-3):
        warn(f"{name} has another affine than the image, but is matched with it voxel by voxel")


def _format_of(path: StrPath) -> Format | None:
    with Path(path).open("rb") as file, suppress(RefusedError):
        return format_of_content(file.read(SIGNATURE_BYTES))
    return None


def _with_nodata(raster: Raster, nodata: float | None) -> Raster:
    if raster.metadata.nodata is not None or has_palette(raster):
        return raster
    return replace(raster, metadata=replace(raster.metadata, nodata=nodata))
