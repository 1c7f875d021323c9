"""Writing an image file, whatever its format."""

import math
import numbers
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._arrays.inputs import array_and_mask
from .._arrays.layout import Layout
from .._arrays.unknown import checked_nodata, equal_to, not_finite, union
from .._runtime.atomic import StrPath, check_writable
from .._runtime.checks import warn
from .formats.format import Format, Raster, count_channels
from .formats.npy import NPY
from .formats.registry import format_of_name
from .likeness import modelled_on, read_model
from .metadata import Property
from .replacing import replacing, stays_beside
from .samples import check_holds_16_bits
from .storing import as_stored


def write_image(
    path: StrPath,
    image: ArrayLike,
    *,
    dtype: DTypeLike | None = None,
    data_range: float | None = None,
    icc_profile: bytes | None = None,
    like: StrPath | None = None,
    nodata: float | None = None,
    volume: bool = False,
) -> None:
    """Write an image file, completely or not at all.

    The side files of a file that it replaces go too: world file, .aux.xml, .msk and overviews.

    Parameters
    ----------
    path : str or path-like
        The extension chooses the format: PNG, JPEG (quality 95), TIFF, WebP (lossless), BMP,
        PBM, PGM, PPM, PFM, .flo, .npy, or NIfTI as .nii or .nii.gz.
    image : array_like
        (H, W) or (H, W, C). Two channels are grey and alpha, and four are RGBA.
    dtype : dtype, optional
        The type of the file's samples. For an integer type the values are rounded and clipped,
        and scaled only if `data_range` is given. The default is the image's own type if the
        format holds it; else see the notes.
    data_range : float, optional
        The value in `image` that is white. It becomes 255 in uint8 samples and 65535 in uint16
        samples. Other sample types have no white, and their values are never scaled.
    icc_profile : bytes, optional
        A colour profile, embedded in PNG, JPEG, TIFF and WebP. The other formats omit it.
    like : str or path-like, optional
        An image or .fip file whose sample type, bit depth, georeferencing, nodata value, band
        meanings, axes, pixel size, NIfTI header, DPI, EXIF and profile the new one gets. A warning
        names what it cannot keep.
    nodata : float, optional
        What masked samples become. By default it is the value of `like`, or the format's own mark
        for floats, or for integers in a TIFF a value that the image does not use.
    volume : bool
        True writes ``(D, H, W)`` or ``(D, H, W, C)`` as the pages of a TIFF, as NIfTI or as .npy.

    Raises
    ------
    ValueError
        If the format cannot hold the image.
    OSError
        If the file cannot be written.

    Notes
    -----
    Floats that go to an integer format without `dtype` and `data_range` may overshoot their
    scale by up to 100 %. If the largest value is at most 2, the scale is 0..1 and the file has
    8 bits. Up to 510 it is 0..255, also with 8 bits, and up to 131070 it is 0..65535, with 16.
    So a very dark image needs `dtype` or `data_range`.

    With `data_range` alone, the file has 16 bits if that is over 255 and the format holds them.
    """
    file_format = format_of_name(path)
    pixels, masked = array_and_mask(image, "image")
    sample_type = None if dtype is None else _as_real_dtype(dtype)
    white = None if data_range is None else _as_data_range(data_range)
    if not isinstance(icc_profile, bytes | None):
        raise TypeError(f"icc_profile must be bytes or None, not {type(icc_profile).__name__}")
    nodata = checked_nodata(nodata)
    with _naming(path):
        _check_shape(pixels.shape, file_format, volume)
    raster = Raster(pixels, icc_profile, unknown=masked, stack=volume)
    if like is not None:
        model = read_model(like, volume)
        if sample_type is None and file_format.holds(model.pixels.dtype):
            sample_type = model.pixels.dtype
        with _naming(path):
            raster = modelled_on(model, raster, file_format, sample_type, white, nodata is None)
    elif Property.PROFILE not in file_format.keeps:
        raster = replace(raster, profile=None)
    if nodata is not None:
        value = raster.metadata.as_read(nodata, sample_type or pixels.dtype)
        marked = union(raster.unknown, not_finite(pixels), equal_to(raster.pixels, value))
        raster = replace(raster, unknown=marked)
    is_in_place = like is not None and os.path.realpath(like) == os.path.realpath(path)
    write_raster(path, raster, sample_type, white, nodata, is_in_place)


def write_raster(
    path: StrPath,
    raster: Raster,
    dtype: np.dtype[Any] | None,
    white: float | None,
    nodata: float | None = None,
    is_in_place: bool = False,
) -> None:
    """The arguments are those of `write_image`. Warns once of all that the file does not keep.

    `is_in_place` says that the metadata are those of the file that is replaced.
    """
    file_format = format_of_name(path)
    with _naming(path):
        if dtype is not None:
            _check_sample_type(dtype, file_format)
        elif white is None and raster.pixels.dtype.name == "uint16":
            check_holds_16_bits(file_format)
        if raster.pixels.shape[2 + raster.stack :] == (1,) and file_format is not NPY:
            unknown = None if raster.unknown is None else raster.unknown[..., 0]
            raster = replace(raster, pixels=raster.pixels[..., 0], unknown=unknown)
        stored = as_stored(raster, file_format, dtype, white, nodata)
        with replacing(path, stored.metadata, file_format, is_in_place) as file:
            file_format.write(file, stored)
    kept = {*stored.metadata.properties(), Property.PROFILE} & {*file_format.keeps, Property.DEPTH}
    wanted = raster.metadata.properties() + [Property.PROFILE] * bool(stored.profile)
    lost = [*(name for name in wanted if name not in kept), *stored.metadata.dropped]
    has_spacing = stored.spacing and all(map(math.isfinite, stored.spacing))
    if has_spacing and Property.SPACING in file_format.keeps:
        lost = ["description" if name == Property.DESCRIPTION else name for name in lost]
    if lost := [name for name in lost if not (is_in_place and stays_beside(name, file_format))]:
        warn(f"'{os.fspath(path)}' does not keep the original's {', '.join(lost)}")


def check_image_output(
    path: StrPath, shape: Sequence[int], dtype: DTypeLike, stack: bool = False
) -> None:
    """Raise now what ``write_image(path, image)`` would raise after long work.

    Refusals that depend on the values, such as NaN, cannot be foreseen.

    Parameters
    ----------
    path : str or path-like
        The file to be written. Nothing is created or changed.
    shape : sequence of int
        The image's shape.
    dtype : dtype
        The image's type. Floats pass for every format, since they are converted.
    """
    check_writable(path)
    file_format = format_of_name(path)
    with _naming(path):
        _check_shape(tuple(shape), file_format, stack)
        if _as_real_dtype(dtype) == np.uint16:
            check_holds_16_bits(file_format)


@contextmanager
def _naming(path: StrPath) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"cannot write '{os.fspath(path)}': {error}") from None


def _as_real_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    message = f"dtype must be a real type such as 'uint8' or 'float32', not {dtype!r}"
    try:
        parsed = np.dtype(dtype)
    except TypeError:
        raise TypeError(message) from None
    if parsed.kind not in "biuf":
        raise TypeError(message)
    return parsed.newbyteorder("=")


def _as_data_range(data_range: object) -> float:
    if not isinstance(data_range, numbers.Real):
        raise TypeError(f"data_range must be one number, the value of white, not {data_range!r}")
    if not 0 < float(data_range) < math.inf:
        raise ValueError(f"data_range must be positive and finite, not {data_range}")
    return float(data_range)


def _check_sample_type(dtype: np.dtype[Any], file_format: Format) -> None:
    # Every format can store bool as black and white.
    if dtype.kind != "b" and not file_format.holds(dtype):
        choices = " or ".join(file_format.sample_types or ())
        raise ValueError(
            f"{file_format.name} holds {choices}, not dtype={dtype}; "
            "choose another dtype, or use .tif or .npy"
        )


def _check_shape(shape: tuple[int, ...], file_format: Format, stack: bool) -> None:
    if stack:
        if file_format.read_stack is None:
            raise ValueError(f"{file_format.name} holds no volume; use .tif, .nii or .npy")
        Layout.of(shape, None, "image", volume=True)
        return
    if len(shape) not in (2, 3) or min(shape) < 1:
        raise ValueError(f"image must be (H, W) or (H, W, C) and not empty, but has shape {shape}")
    channels = count_channels(shape)
    if file_format.channels is not None and channels not in file_format.channels:
        content = {1: "one channel", 2: "alpha", 3: "colour", 4: "alpha"}.get(
            channels, f"{channels} channels"
        )
        remedy = ".png or .tif" if channels <= 4 else ".tif or .npy, with the channels last"
        raise ValueError(
            f"{file_format.name} cannot hold {content} (the image has shape {shape}); use {remedy}"
        )
    if max(shape[:2]) > file_format.longest_side:
        raise ValueError(
            f"{file_format.name} holds at most {file_format.longest_side} pixels a side, "
            f"but the image has shape {shape}; use .tif or .npy"
        )
