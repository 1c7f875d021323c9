"""Reading an image file, whatever its format."""

import io
import os
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .._arrays import Array
from .._runtime.atomic import StrPath
from .colour import profile_for
from .exif import turn_upright
from .formats.format import Raster, RefusedError
from .formats.registry import format_of_content
from .quiet import quiet_decoders

_SIGNATURE_BYTES = 32


def read_image(path: StrPath) -> Array:
    """Read an image file in its own depth.

    The format is recognised by content: PNG, JPEG, TIFF, WebP, BMP, PBM, PGM, PPM or .npy.
    Palettes are expanded, transparency becomes an alpha channel, CMYK becomes RGB, and EXIF
    orientation is applied. Depths below 8 bits are stretched to uint8, and those between 8 and
    16 to uint16, so that white is the dtype's maximum.

    Parameters
    ----------
    path : str or path-like
        The file to read.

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
    """
    return read_image_and_profile(path)[0]


def read_image_and_profile(path: StrPath) -> tuple[Array, bytes | None]:
    """Return what `read_image` does, and the file's ICC profile.

    The profile is None if the file has none, or one that does not describe the returned pixels,
    as after conversion from CMYK.
    """
    with Path(path).open("rb") as file:
        try:
            decoded = _decode(file if file.seekable() else io.BytesIO(file.read()))
        except RefusedError as error:
            raise ValueError(f"cannot read '{os.fspath(path)}': {error}") from error.__cause__
    pixels = turn_upright(decoded.pixels, decoded.orientation)
    pixels = np.require(pixels, pixels.dtype.newbyteorder("="), ["C", "W", "A"])
    return pixels, profile_for(pixels, decoded.profile)


def _decode(file: BinaryIO) -> Raster:
    file_format = format_of_content(file.read(_SIGNATURE_BYTES))
    file.seek(0)
    try:
        with quiet_decoders():
            return file_format.read(file)
    except (RefusedError, MemoryError, ImportError):
        raise
    except Exception as error:  # on bad data, the decoders raise nearly every type there is
        raise RefusedError(
            f"the {file_format.name} file is truncated, damaged or of an unsupported kind "
            f"({error}); copy or export it again"
        ) from error
