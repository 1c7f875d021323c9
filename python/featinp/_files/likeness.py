"""Giving an image the type and metadata of another file."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays.layout import Array, Mask
from .._arrays.pil import white_of
from .._arrays.unknown import equal_to, not_finite, union
from .._runtime.atomic import StrPath
from .coded import is_coded, raster_of_coded, read_coded
from .directories import Directory
from .formats.format import Format, Raster
from .geo.items import CALIBRATION
from .geo.validity import in_all_bands, joint_nodata, taken_for
from .metadata import Property
from .read import read_raster


def read_model(path: StrPath, stack: bool) -> Raster:
    if is_coded(path):
        return raster_of_coded(read_coded(path)[1])
    return read_raster(path, stack=stack)


def modelled_on(
    model: Raster,
    raster: Raster,
    file_format: Format,
    dtype: np.dtype[Any] | None,
    white: float | None,
    with_nodata: bool,
) -> Raster:
    """`dtype` and `white` are as for `write_raster`. `with_nodata` lets the model's value count."""
    metadata = model.metadata
    if raster.grid != model.grid and metadata.is_georeferenced:
        raise ValueError(
            f"the image has {raster.grid} pixels, "
            f"but the georeferencing of like= is for {model.grid}"
        )
    if (raster.grid, raster.channels) != (model.grid, model.channels):
        metadata = metadata.for_another_layout(model.channels, raster.channels)
    profile = model.profile if raster.profile is None else raster.profile
    raster = replace(raster, metadata=metadata, profile=profile)
    if raster.grid == model.grid:
        raster = replace(raster, spacing=model.spacing)
    if with_nodata:
        raster = replace(raster, unknown=union(raster.unknown, _with_nodata_value(raster, model)))
    has_mark = metadata.nodata is not None or metadata.mask_page or not with_nodata
    if raster.unknown is not None and not has_mark and dtype is not None and dtype.kind == "f":
        # NaN needs no declaration, and the model has none.
        raster = replace(raster, unknown=union(raster.unknown & np.isfinite(raster.pixels)))
    if dtype == model.pixels.dtype:
        return raster
    if white is not None and dtype in ("u1", "u2"):
        metadata = metadata.without_items(lambda item: item.get("role") in CALIBRATION)
        if metadata is not raster.metadata:
            metadata = metadata.having_lost("scale, offset and unit")
        if metadata.calibration is not None:
            metadata = replace(metadata, calibration=None).having_lost(Property.CALIBRATION.value)
    elif metadata.concerns_gdal and Property.GEOREFERENCING in file_format.keeps:
        raster = replace(raster, pixels=_as_they_were_stored(raster, model))
    return replace(raster, metadata=replace(metadata, white=None, inverted=False))


def _with_nodata_value(raster: Raster, model: Raster) -> Mask | None:
    """The samples that still hold what marked them as unknown in the model."""
    pixels, metadata, dtype = raster.pixels, raster.metadata, model.pixels.dtype
    if values := joint_nodata(Directory.of_block(metadata.tags), raster.channels):
        bands = pixels.reshape(*raster.grid, -1)
        marked = in_all_bands(bands, [metadata.as_read(value, dtype) for value in values])
        return marked.reshape(pixels.shape)
    if metadata.nodata is None:
        return None
    value = metadata.as_read(metadata.nodata, dtype)
    found = union(equal_to(pixels, value), taken_for(value, pixels) if dtype.kind == "f" else None)
    if found is not None and metadata.mask_page and pixels.shape == model.pixels.shape:
        found = found & (False if model.unknown is None else model.unknown)
    return union(found, not_finite(pixels))


def _as_they_were_stored(raster: Raster, model: Raster) -> Array:
    """Undoes the stretching and the inversion of reading, so that scale and offset still hold."""
    metadata, full = raster.metadata, white_of(model.pixels.dtype)
    if not (metadata.white or metadata.inverted):
        return raster.pixels
    values = raster.pixels.astype(np.float64)
    if metadata.inverted:
        grey = values if values.ndim == len(raster.grid) else values[..., 0]
        grey[...] = full - grey
    per_level = full / (metadata.white or full)
    levels = np.rint(values / per_level)
    return np.where(np.rint(levels * per_level) == values, levels, values / per_level)
