"""Choosing who decodes a file: one of our readers, GDAL, or both."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .._arrays.unknown import union
from .formats.format import Format, Raster, RefusedError, UnknownFormatError
from .formats.registry import format_of_content
from .formats.tiff import TIFF
from .formats.tiff.reading import read_tiff
from .geo.gdal import EXTRA, UnopenedError, obstacle
from .geo.local import DRIVERS, GDAL_SUFFIXES
from .geo.view import View, view_of
from .metadata import Metadata
from .palette import without_palette
from .quiet import quiet_decoders

SIGNATURE_BYTES = 32
SHARED_FORMATS = {"PNG": "PNG", "JPEG": "JPEG", "WebP": "WEBP", "BMP": "BMP"}
"""GDAL's driver for each of ours, but for TIFF, that it reads with side files."""
SHARED_FORMATS |= dict.fromkeys(["PGM", "PPM", "PNM"], "PNM")


def decode_file(
    path: Path, file: BinaryIO, stack: bool, nodata: float | None, has_side_files: bool
) -> Raster:
    """Raises RefusedError for all that is wrong with the file."""
    try:
        file_format = format_of_content(file.read(SIGNATURE_BYTES))
    except UnknownFormatError as error:
        return _in_gdals_format(path, stack, error)
    file.seek(0)
    try:
        with quiet_decoders(), _naming_damage(f"{file_format.name} file"):
            if file_format is TIFF:
                raster = _tiff(path, file, stack, nodata, has_side_files)
            else:
                raster = _in_our_format(file_format, path, file, stack, has_side_files)
    except RefusedError as error:
        # Raw samples may begin like any signature, and gzip may hold anything.
        if path.suffix.lower() in GDAL_SUFFIXES or isinstance(error, UnknownFormatError):
            return _in_gdals_format(path, stack, error)
        raise
    return replace(raster, format_name=file_format.name)


def _tiff(
    path: Path, file: BinaryIO, stack: bool, nodata: float | None, has_side_files: bool
) -> Raster:
    lacking = []

    def ask_gdal(metadata: Metadata) -> View | None:
        if not (has_side_files or metadata.concerns_gdal):
            return None
        if needed := obstacle(path):
            lacking.append(needed)
            return None
        with suppress(UnopenedError):  # It may have been built without this compression.
            return view_of(path, ("GTiff",))
        return None

    try:
        with _naming_damage("TIFF file"):
            return read_tiff(file, stack, nodata, ask_gdal)
    except RefusedError as error:
        if not lacking:
            raise
        raise RefusedError(f"{error}; GDAL may read it, but needs {lacking[0]}") from error


def _in_our_format(
    file_format: Format, path: Path, file: BinaryIO, stack: bool, has_side_files: bool
) -> Raster:
    read = file_format.read_stack if stack else file_format.read
    if read is None:
        raise RefusedError(f"a {file_format.name} file holds no volume; use TIFF, NIfTI or .npy")
    raster = read(file)
    if has_side_files and file_format.name in SHARED_FORMATS and not obstacle(path):
        with suppress(UnopenedError):
            return _amended(raster, view_of(path, (SHARED_FORMATS[file_format.name],)))
    return raster


def _amended(raster: Raster, view: View) -> Raster:
    """GDAL expands no palette, and stretches no samples."""
    seen, metadata = view.as_raster(), view.amend(raster.metadata)
    if np.array_equal(raster.pixels[..., :-1], view.samples):  # A transparent colour is nodata.
        raster, metadata = (
            replace(raster, pixels=seen.pixels),
            replace(metadata, bands=seen.metadata.bands),
        )
    if seen.pixels.shape == raster.pixels.shape and "CMYK inks" not in metadata.dropped:
        metadata = replace(
            metadata, mask_page=seen.metadata.mask_page, alpha_mask=seen.metadata.alpha_mask
        )
        pixels, unknown = raster.pixels if metadata.white else seen.pixels, seen.unknown
    else:
        pixels, unknown = raster.pixels, union(view.invalid)
        if unknown is not None:
            unknown = np.broadcast_to(unknown.any(axis=-1, keepdims=True), pixels.shape)
        metadata = replace(without_palette(metadata), nodata=None, mask_page=unknown is not None)
    return replace(
        raster, pixels=pixels, metadata=metadata, unknown=unknown, side_files=view.side_files
    )


def _in_gdals_format(path: Path, stack: bool, refusal: RefusedError) -> Raster:
    """`refusal` is that of our own readers."""
    if (needed := obstacle(path)) == EXTRA:
        raise RefusedError(f"{refusal}; GDAL's formats, such as .asc and .vrt, need {EXTRA}")
    if needed:
        raise RefusedError(f"{refusal}; for its own formats GDAL needs {needed}")
    try:
        with _naming_damage("file"):
            raster = view_of(path, tuple(DRIVERS)).as_raster()
    except UnopenedError as error:
        raise RefusedError(f"{refusal}; GDAL says: {error}") from error
    if stack:
        raise RefusedError(
            f"{raster.format_name} is read only as an image; for a volume use TIFF, NIfTI or .npy"
        )
    return raster


@contextmanager
def _naming_damage(subject: str) -> Iterator[None]:
    try:
        yield
    except (RefusedError, MemoryError, ImportError, UserWarning):
        raise
    except Exception as error:  # on bad data, the decoders raise nearly every type there is
        # rasterio's own message only points to GDAL's.
        cause = error.__cause__ if type(error).__module__.startswith("rasterio") else None
        raise RefusedError(
            f"the {subject} is truncated, damaged or of an unsupported kind "
            f"({cause or error}); copy or export it again"
        ) from error
