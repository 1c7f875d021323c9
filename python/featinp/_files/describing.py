"""What a file says about its samples, in plain values."""

import html
import math
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays.unknown import not_finite, union
from .._codec.decoder import Blob, Header, read_header
from .._runtime.atomic import StrPath
from .coded import is_coded, raster_of_coded, read_coded
from .directories import Directory
from .formats.format import Raster
from .formats.tiff.axes import stated_volumes
from .geo.items import of_each_band, read_items
from .geo.place import read_epsg, read_transform
from .read import plane_spacing, read_raster


def read_metadata(source: StrPath | Blob) -> dict[str, Any]:
    """Read what a .fip file or an image file says about its samples.

    Parameters
    ----------
    source : path-like or bytes
        A .fip file, its bytes, or a file that `read_image` reads. A .fip file is not decoded.

    Returns
    -------
    dict
        What the file does not state is None.

        ``format``, ``shape``, ``dtype``, ``channel_axis``
            Of the array that `decode` or `read_image` returns. The format and type are names.
        ``volumes``
            0 for an image. For a stack, how many separate volumes, such as time points, it holds.
        ``spacing``
            The distance between neighbours along each axis of the grid, as `inpaint` takes it.
        ``nodata``
            The value that unknown samples have in that array.
        ``transform``, ``epsg``
            GDAL's six numbers from columns and rows to coordinates, and the system's EPSG code.
        ``affine``
            NIfTI's 4×4 matrix, by rows, from ``(column, row, slice, 1)`` to a place in the world.
        ``scales``, ``offsets``, ``units``, ``descriptions``
            Tuples with an entry for each channel. A stored sample stands for
            ``scale * sample + offset``.
        ``bands``
            For each channel "grey", "red", "green", "blue", "alpha" or "data".
        ``white``
            The largest stored sample, if reading stretches that to 255 or 65535.
        ``dpi``, ``exif``, ``icc_profile``
            Across and down; and two blocks of bytes.

    Raises
    ------
    ValueError, OSError
        As `read_image` and `decode` do.

    Examples
    --------
    >>> import featinp as fi
    >>> fi.read_metadata(fi.encode(np.zeros((2, 3), np.int16), max_error=0))["shape"]
    (2, 3)
    """
    if isinstance(source, Blob):
        return describe_coded(read_header(bytes(source)))
    if is_coded(source):
        return describe_coded(read_coded(source)[1])
    return describe_raster(read_image_or_stack(source))


def read_image_or_stack(path: StrPath) -> Raster:
    try:
        return read_raster(path, stack=None)
    except ValueError as error:
        if not Path(path).is_file():
            raise
        try:
            return read_raster(path, stack=True)
        except ValueError:
            raise error from error.__cause__


def describe_coded(header: Header) -> dict[str, Any]:
    layout = header.layout
    described = describe_raster(raster_of_coded(header))
    return described | {"shape": layout.shape, "channel_axis": layout.channel_axis}


def describe_raster(raster: Raster) -> dict[str, Any]:
    metadata, pixels = raster.metadata, raster.pixels
    directory = Directory.of_block(metadata.tags)
    items, transform = read_items(directory), read_transform(directory)
    scales, offsets, units, descriptions = (
        of_each_band(items, role, raster.channels)
        for role in ("scale", "offset", "unittype", "description")
    )
    if metadata.calibration is not None:
        scale, offset = map(str, metadata.calibration)
        scales, offsets = [scale for _ in scales], [offset for _ in offsets]
    plane = None if raster.stack else plane_spacing(metadata, raster.grid)
    spacing = raster.spacing or metadata.spacing or plane
    is_scaled = any(scales + offsets)
    nodata = metadata.nodata
    return {
        "format": raster.format_name,
        "shape": pixels.shape,
        "dtype": pixels.dtype.name,
        "channel_axis": pixels.ndim - 1 if pixels.ndim > len(raster.grid) else None,
        "volumes": max(raster.volumes, stated_volumes(metadata)) if raster.stack else 0,
        "spacing": spacing if spacing and all(map(math.isfinite, spacing)) else None,
        "nodata": None if nodata is None else metadata.as_read(nodata, pixels.dtype),
        "transform": transform and tuple(map(float, transform)),
        "affine": metadata.affine and _square(metadata.affine),
        "epsg": read_epsg(directory),
        "scales": tuple(float(text or 1) for text in scales) if is_scaled else None,
        "offsets": tuple(float(text or 0) for text in offsets) if is_scaled else None,
        "units": _texts(units),
        "descriptions": _texts(descriptions),
        "bands": metadata.bands or None,
        "white": metadata.white,
        "dpi": metadata.dpi,
        "exif": metadata.exif or None,
        "icc_profile": raster.profile,
    }


def count_unknown(raster: Raster) -> int:
    unknown = union(raster.unknown, not_finite(raster.pixels))
    return 0 if unknown is None else int(np.count_nonzero(unknown))


def _square(affine: tuple[float, ...]) -> tuple[tuple[float, ...], ...]:
    return affine[:4], affine[4:8], affine[8:], (0.0, 0.0, 0.0, 1.0)


def _texts(texts: list[str | None]) -> tuple[str | None, ...] | None:
    """GDAL escapes them twice."""
    return tuple(text and html.unescape(text) for text in texts) if any(texts) else None
