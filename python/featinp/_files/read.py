"""Reading an image file, whatever its format."""

import io
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._arrays.layout import Array
from .._arrays.unknown import equal_to, fits, not_finite, union
from .._runtime.atomic import StrPath
from .._runtime.checks import warn
from .colour import profile_for
from .decoding import SHARED_FORMATS, decode_file
from .directories import Directory
from .exif import ORIENTATION_TAG, turn_upright, upright_without_thumbnail
from .formats.format import Raster, RefusedError
from .formats.tiff import TIFF
from .geo.gdal import obstacle
from .geo.place import ground_spacing, has_coordinate_system, read_transform
from .geo.side_files import Role, SideFile, telling_side_files
from .metadata import Metadata

_TRANSPOSING = (5, 6, 7, 8)


def read_image(path: StrPath, *, masked: bool = False, volume: bool = False) -> Array:
    """Read an image file in its own depth.

    The format is recognised by content: PNG, JPEG, TIFF, WebP, BMP, PBM, PGM, PPM, PFM, .flo,
    .npy or NIfTI. Palettes are expanded, transparency becomes an alpha channel, CMYK becomes RGB,
    and EXIF orientation is applied. Depths below 8 bits are stretched to uint8, and those between
    8 and 16 to uint16, so that white is the dtype's maximum.

    NIfTI needs the extra ``nifti``. Its voxels come as they are stored, unscaled and in the order
    (k, j, i), which is the reverse of nibabel's.

    With the extra ``geo``, GDAL reads georeferenced files and their side files, and also its own
    formats, such as .asc, .hgt, .vrt and .img. Only local files are opened.

    Parameters
    ----------
    path : str or path-like
        The file to read.
    masked : bool
        True returns a masked array, which hides the unknown samples: those that GDAL takes for
        invalid, NaN and infinity, and the unknown flow of a .flo file.
    volume : bool
        True reads all pages of a TIFF, a NIfTI or a .npy file, as ``(D, H, W)`` or
        ``(D, H, W, C)``.

    Returns
    -------
    ndarray
        (H, W) for grey, else (H, W, C); writable, C-contiguous and in native byte order.

    Raises
    ------
    ValueError
        If the file is damaged, is no image, holds several frames, or claims more pixels than
        `get_pixel_limit` allows.
    OSError
        If the file cannot be opened: FileNotFoundError, for example.

    Warns
    -----
    UserWarning
        If the file marks samples as unknown and `masked` is False, if a side file is not read, or
        if a stack holds several volumes, such as time points.
    """
    raster = read_raster(path, stack=bool(volume))
    if raster.volumes > 1:
        warn(
            f"'{os.fspath(path)}' holds {raster.volumes} time points or other separate volumes, "
            f"which follow each other along the first axis; np.split(image, {raster.volumes}) "
            "gives each by itself"
        )
    if not masked:
        if raster.unknown is not None and not raster.metadata.alpha_mask:
            warn(
                f"'{os.fspath(path)}' marks {np.count_nonzero(raster.unknown)} samples as unknown, "
                "and a plain array does not; read it with masked=True"
            )
        return raster.pixels
    unknown = union(raster.unknown, not_finite(raster.pixels))
    pixels = np.ma.array(raster.pixels, mask=False if unknown is None else unknown, copy=False)
    if raster.metadata.nodata is not None:
        nodata = raster.metadata.as_read(raster.metadata.nodata, pixels.dtype)
        pixels.fill_value = nodata if fits(nodata, pixels.dtype) else None
    return pixels


def read_raster(
    path: StrPath, *, stack: bool | None = False, nodata: float | None = None
) -> Raster:
    """Upright, and with a profile only if that describes its pixels.

    With `stack=None` it is a stack only if its format is one of volumes, as NIfTI is.
    `nodata` is a further stored value that stands for an unknown sample.
    """
    with Path(path).open("rb") as file:
        beside = telling_side_files(path)
        try:
            seekable = file if file.seekable() else io.BytesIO(file.read())
            raster = decode_file(Path(path), seekable, bool(stack), nodata, bool(beside))
            if raster.stack and stack is False:
                raise RefusedError(
                    f"it holds {len(raster.pixels)} slices; read it as a volume, with volume=True"
                )
        except RefusedError as error:
            raise ValueError(f"cannot read '{os.fspath(path)}': {error}") from error.__cause__
    raster = _upright(raster)
    pixels = np.require(raster.pixels, raster.pixels.dtype.newbyteorder("="), ["C", "W", "A"])
    metadata, unknown = raster.metadata, union(raster.unknown)
    if nodata is not None and not has_palette(raster):
        unknown = union(unknown, equal_to(pixels, metadata.as_read(nodata, pixels.dtype)))
    return replace(
        raster,
        pixels=pixels,
        profile=profile_for(raster.channels, raster.profile),
        metadata=metadata.having_lost(*_lost_side_files(Path(path), raster, beside)),
        unknown=None if unknown is None else np.require(unknown, None, ["C", "W"]),
        spacing=_spacing(raster),
    )


def has_palette(raster: Raster) -> bool:
    """Whether it comes from a TIFF in which a nodata value is an index, and no colour."""
    metadata = raster.metadata
    is_expanded = bool(metadata.classes) or "palette" in metadata.dropped
    return raster.format_name == TIFF.name and is_expanded


def _upright(raster: Raster) -> Raster:
    metadata, orientation = raster.metadata, raster.orientation
    if metadata.is_georeferenced:  # Its coordinates go by the rows as stored, and so does GDAL.
        directory = Directory.of_block(metadata.tags)
        if orientation in range(2, 9):
            directory.set_short(ORIENTATION_TAG, orientation)
        return replace(raster, metadata=replace(metadata, tags=directory.as_block()), orientation=1)
    step = -1 if orientation in _TRANSPOSING else 1
    return replace(
        raster,
        pixels=turn_upright(raster.pixels, orientation),
        unknown=None if raster.unknown is None else turn_upright(raster.unknown, orientation),
        metadata=replace(
            metadata,
            dpi=metadata.dpi and (metadata.dpi[::-1] if step < 0 else metadata.dpi),
            exif=upright_without_thumbnail(metadata.exif),
        ),
        spacing=raster.spacing and raster.spacing[::step],
        orientation=1,
    )


def _spacing(raster: Raster) -> tuple[float, ...] | None:
    plane = plane_spacing(raster.metadata, raster.grid[-2:])
    if plane is None or (raster.spacing and not raster.metadata.is_georeferenced):
        return raster.spacing
    return (min(plane), *plane) if raster.stack else plane


def plane_spacing(metadata: Metadata, grid: tuple[int, ...]) -> tuple[float, float] | None:
    """By the georeferencing, or by a DPI that differs between the axes."""
    if metadata.is_georeferenced:
        return ground_spacing(Directory.of_block(metadata.tags), *grid)
    across, down = metadata.dpi or (1, 1)
    return None if across == down else (1 / down, 1 / across)


def _lost_side_files(path: Path, raster: Raster, beside: list[SideFile]) -> list[str]:
    """Also warns of those that GDAL would have read."""
    directory, lost, unread = Directory.of_block(raster.metadata.tags), [], []
    is_gdals = raster.format_name in (TIFF.name, *SHARED_FORMATS)
    for side, role in beside:
        if role is Role.PROJECTION:
            lost += [f"side file {side.name}"] * (not has_coordinate_system(directory))
        elif side.name in raster.side_files:
            # Some programs know only world files.
            lost += [f"side file {side.name} as a file of its own"] * (role is Role.PLACE)
        elif role is not Role.PLACE or read_transform(directory) is None:
            lost.append(f"side file {side.name}")
            unread += [side.name] * is_gdals
    if unread:
        needed = obstacle(path)
        cause = f"GDAL needs {needed}" if needed else "GDAL finds it damaged, or of no use here"
        warn(
            f"'{path}' is read without the georeferencing, nodata value or mask that "
            f"{' and '.join(unread)} may hold; {cause}"
        )
    return lost
