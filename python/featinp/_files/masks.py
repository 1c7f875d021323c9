"""Masks from image files."""

import os

from .._masks import Mask, as_mask
from .._runtime.atomic import StrPath
from .read import read_image


def read_mask(path: StrPath) -> Mask:
    """Read a mask from an image file.

    The mask is white (or coloured) on black, or painted in any colour on a transparent layer.
    Soft edges and JPEG noise are cut at half the highest level.

    Parameters
    ----------
    path : str or path-like
        A file that `read_image` reads.

    Returns
    -------
    ndarray of bool, shape (H, W)
        True where the file is white or painted.

    Raises
    ------
    ValueError
        If the file cannot be read, or is ambiguous as a mask, as a photograph is.
    """
    return as_mask(read_image(path), f"the mask '{os.fspath(path)}'")
