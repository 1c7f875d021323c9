"""From an image with unknown samples to exactly what its file is to hold."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays.layout import Array, Mask
from .._arrays.pil import round_to, white_of
from .._arrays.unknown import fits, not_finite, union
from .colour import profile_for
from .directories import Directory
from .formats.format import Format, Raster
from .geo.items import is_joint_nodata
from .geo.validity import clearance, declared_invalid, joint_nodata, taken_for
from .metadata import DESCRIPTION_TAG, Metadata, Property
from .palette import as_indices, table_of, without_palette
from .samples import to_samples


def as_stored(
    raster: Raster,
    file_format: Format,
    dtype: np.dtype[Any] | None,
    white: float | None,
    nodata: float | None,
) -> Raster:
    """`nodata` is the caller's choice, which holds even where the file cannot declare it.

    The result's `unknown` is set only if it is to become a mask page.
    """
    if nodata is None:
        raster = _with_mask_in_alpha(raster)
    pixels, unknown, original = raster.pixels, raster.unknown, raster.metadata
    declares = Property.NODATA in file_format.keeps
    to_floats = (dtype or pixels.dtype).kind == "f" and file_format.holds(np.dtype(np.float32))
    has_value = nodata is not None or original.nodata is not None
    if not to_floats and has_value:
        unknown = union(unknown, not_finite(pixels))
    if unknown is not None and original.mask_page and not (declares or to_floats or has_value):
        unknown, raster = None, replace(raster, metadata=original.having_lost("mask"))
    by_page = declares and original.mask_page and _fits_a_page(unknown, raster.stack)
    known = pixels
    if unknown is not None and (has_value or not by_page):
        known = np.where(unknown, pixels.dtype.type(0), pixels)
    samples, metadata = _in_depth(to_samples(known, file_format, dtype, white), raster, file_format)
    if declares and nodata is None and (classes := _as_classes(samples, unknown, raster)):
        return as_stored(classes, file_format, None, None, None)
    if not _suits_palette(samples, raster):
        metadata = without_palette(metadata)

    is_float = samples.dtype.kind == "f"
    if nodata is None and (declares or not is_float):
        nodata = original.nodata
    if nodata is not None:
        is_as_read = (metadata.white, metadata.inverted) != (original.white, original.inverted)
        value = original.as_read(nodata, samples.dtype) if is_as_read else nodata
        nodata = _fitting(value, samples.dtype, unknown is not None, declares)
    if nodata is None and unknown is not None and not by_page:
        nodata = (
            file_format.unknown_float
            if is_float
            else _unused(samples, unknown, metadata, file_format, raster.stack)
        )
        if is_float:  # What the format takes for unknown anyway stays as it is.
            samples = np.where(unknown, pixels.astype(samples.dtype), samples)
            already = file_format.is_unknown(samples)
            unknown = unknown if already is None else unknown & ~already
        by_page = nodata is None

    exif = metadata.exif if len(metadata.exif) <= file_format.most_exif_bytes else b""
    metadata, page = replace(metadata, nodata=nodata, exif=exif), None
    if by_page:
        samples, page = _with_page(samples, unknown, metadata)
    elif nodata is not None:
        samples = _marked(samples, known, unknown, nodata, metadata.white, declares)
        if unknown is not None:  # For GDAL it would come before the nodata value.
            metadata = metadata.without_items(is_joint_nodata)
    return Raster(
        np.ascontiguousarray(samples),
        profile_for(raster.channels, raster.profile),
        metadata,
        unknown=page,
        stack=raster.stack,
        spacing=raster.spacing,
    )


def _fitting(nodata: float, dtype: np.dtype[Any], is_needed: bool, declares: bool) -> float | None:
    """None if samples of this type cannot have the value, and the file can do without it."""
    if fits(nodata, dtype):
        # GDAL would compare half floats with more digits than they have.
        return float(np.float16(nodata)) if dtype == np.float16 and is_needed else nodata
    if is_needed and not declares:
        raise ValueError(f"{dtype} has no value {nodata:g} for nodata; use .tif, or another nodata")
    return None


def _with_mask_in_alpha(raster: Raster) -> Raster:
    """Where transparency marked the unknown colours, it does so again."""
    unknown = raster.unknown
    if unknown is None or not raster.metadata.alpha_mask or raster.channels == 1:
        return raster
    hidden = unknown[..., 0]
    if (unknown[..., :-1] != hidden[..., np.newaxis]).any() or (unknown[..., -1] > hidden).any():
        return raster
    pixels = raster.pixels.copy()
    pixels[hidden, -1] = 0
    return replace(raster, pixels=pixels, unknown=None)


def _as_classes(samples: Array, unknown: Mask | None, raster: Raster) -> Raster | None:
    metadata = raster.metadata
    indices = as_indices(samples, unknown, metadata) if raster.channels == 3 else None
    if indices is None:
        return None
    nodata = metadata.class_nodata
    by_value = nodata is not None and nodata not in metadata.classes
    metadata = replace(metadata, nodata=nodata, mask_page=not by_value, bands=("grey",))
    hidden = None if unknown is None else np.asarray(unknown.any(axis=-1))
    return replace(raster, pixels=indices, metadata=metadata, unknown=hidden)


def _suits_palette(samples: Array, raster: Raster) -> bool:
    """Whether the samples are indices into the table that the metadata have."""
    entries, metadata = table_of(raster.metadata).shape[1], raster.metadata
    if raster.channels > 1 and not metadata.channel_pages:
        return False
    if metadata.classes:
        return metadata.bands == ("grey",)
    if Directory.of_block(metadata.tags).text(DESCRIPTION_TAG).startswith(b"ImageJ"):
        return True  # It shows samples of any type through a table of 256 colours.
    return samples.dtype in ("u1", "u2") and entries == 256**samples.itemsize and not metadata.white


def _in_depth(samples: Array, raster: Raster, file_format: Format) -> tuple[Array, Metadata]:
    """Undoes the stretching and the inversion of reading, where the format has them."""
    metadata, full = raster.metadata, white_of(samples.dtype)
    white = metadata.white
    stretched_to = np.uint16 if white and white > 255 else np.uint8
    if white and (
        samples.dtype != stretched_to or not file_format.holds_white(white, raster.channels)
    ):
        white = None
    is_tiff = Property.GEOREFERENCING in file_format.keeps
    inverted = (
        metadata.inverted and is_tiff and white == metadata.white and samples.dtype.kind in "uf"
    )
    if inverted:
        samples = samples.copy()
        grey = samples if raster.channels == 1 or metadata.channel_pages else samples[..., 0]
        grey[...] = full - grey
    if white:
        samples = round_to(samples * (white / full), samples.dtype)
    return samples, replace(metadata, white=white, inverted=inverted)


def _unused(
    samples: Array, unknown: Mask, metadata: Metadata, file_format: Format, stack: bool
) -> int | None:
    """An end of the type's range that no known sample has. None asks for a mask page.

    Where a page cannot say it, any other free value will do.
    """
    if Property.NODATA not in file_format.keeps or samples.dtype.kind == "b":
        raise ValueError(
            f"{file_format.name} cannot mark masked integers as unknown; fill them, pass nodata=, "
            "or use .tif"
        )
    limits, used = np.iinfo(samples.dtype), samples[~unknown]
    ends = (limits.min, limits.max) if limits.min < 0 else (metadata.white or limits.max, 0)
    free = next((end for end in ends if not (used == end).any()), None)
    if free is not None or _fits_a_page(unknown, stack):
        return free
    values = np.unique(used)
    before_gaps = values[:-1][values[:-1] + 1 != values[1:]]
    if not before_gaps.size:
        raise ValueError("no value is free to stand for its masked samples; pass nodata=")
    return int(before_gaps[-1]) + 1


def _marked(
    samples: Array,
    exact: Array,
    unknown: Mask | None,
    nodata: float,
    white: int | None,
    is_declared: bool,
) -> Array:
    """Known samples that filling, rounding or clipping has put on the nodata value step aside."""
    samples = samples.copy()
    if samples.dtype.kind in "iu" and (clash := samples == nodata).any():
        limits = np.iinfo(samples.dtype)
        below = (exact[clash] < nodata) & (nodata > limits.min) | (nodata >= (white or limits.max))
        one = samples.dtype.type(1)
        samples[clash] = np.where(below, samples[clash] - one, samples[clash] + one)
    elif samples.dtype.kind == "f" and is_declared and math.isfinite(nodata):
        clash, step = taken_for(nodata, samples), clearance(nodata, samples.dtype)
        near = samples[clash].astype(np.float64)
        with np.errstate(over="ignore"):
            aside = nodata + np.where(near < nodata, -step, step)
            samples[clash] = np.where(abs(near - nodata) < step, aside, near)
    if unknown is not None:
        samples[unknown] = nodata
    return samples


def _with_page(
    samples: Array, unknown: Mask | None, metadata: Metadata
) -> tuple[Array, Mask | None]:
    """Unknown pixels get the values that the tags declare. Where that says all, no page is due."""
    directory = Directory.of_block(metadata.tags)
    bands, hidden = np.atleast_3d(samples), np.zeros(samples.shape, bool)
    if unknown is not None:
        hidden = unknown
        single = [] if metadata.nodata is None else [metadata.nodata]
        values = joint_nodata(directory, bands.shape[-1]) or single
        if values and all(fits(value, samples.dtype) for value in values):
            bands = np.where(np.atleast_3d(hidden), np.array(values, samples.dtype), bands)
    declared = declared_invalid(bands, metadata.nodata, directory)
    says_all = not (np.atleast_3d(hidden) ^ (False if declared is None else declared)).any()
    return bands.reshape(samples.shape), None if says_all else hidden


def _fits_a_page(unknown: Mask | None, stack: bool) -> bool:
    """It holds one mask for all channels of one image."""
    if stack or unknown is None:
        return not stack
    return unknown.ndim == 2 or not (unknown != unknown[..., :1]).any()
