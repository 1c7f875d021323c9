"""Masks from image files."""

import os

import numpy as np

from .._arrays.layout import Mask
from .._arrays.masks import as_mask, warn_if_inverted
from .._runtime.atomic import StrPath
from .._runtime.checks import warn
from .formats.format import Raster
from .read import read_raster


def read_mask(path: StrPath, *, volume: bool = False) -> Mask:
    """Read a mask from an image file.

    The mask is white (or coloured) on black, or painted in any colour on a transparent layer.
    Soft edges and JPEG noise are cut at half the highest level.

    Parameters
    ----------
    path : str or path-like
        A file that `read_image` reads.
    volume : bool
        As in `read_image`.

    Returns
    -------
    ndarray of bool, shape (H, W) or (D, H, W)
        True where the file is white or painted.

    Raises
    ------
    ValueError
        If the file cannot be read, or is ambiguous as a mask, as a photograph is.

    Warns
    -----
    UserWarning
        If it marks nearly everything, and looks inverted.
    """
    return mask_of_picture(read_raster(path, stack=bool(volume)), f"the mask '{os.fspath(path)}'")


def mask_of_picture(raster: Raster, name: str) -> Mask:
    """A stack gives (D, H, W)."""
    pixels, bands = raster.pixels, raster.metadata.bands
    if raster.metadata.calibration is not None:  # Zero may be stored as any number, and rounded.
        scale, offset = raster.metadata.calibration
        is_zero = abs(values := scale * pixels + offset) < abs(scale) / 2
        pixels = values if pixels.dtype.kind == "f" else np.where(is_zero, 0, values)
    if "data" in bands and not raster.metadata.channel_pages:  # Padding, as in RGBX, is no alpha.
        pixels = pixels[..., [band != "data" for band in bands]]
    mask = as_mask(pixels.reshape(-1, *pixels.shape[1 + raster.stack :]), name)
    if raster.metadata.inverted and mask.mean() > 0.5:
        warn(
            f"{name} is tagged white-is-zero, so it marks the {mask.mean():.0%} of its pixels that "
            'are stored as 0; if it means the others, save it with photometric="minisblack"'
        )
    elif pixels.dtype.kind != "b":
        warn_if_inverted(mask, name)
    return mask.reshape(raster.grid)
