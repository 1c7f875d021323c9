"""Conversion of Pillow's images to arrays."""

import sys
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._colour import cmyk_to_rgb
from ._format import Array, check_claimed_size

if TYPE_CHECKING:
    from PIL import Image

_PLAIN_MODES = {
    "1": "L",
    "La": "LA",
    "P": "RGB",
    "PA": "RGBA",
    "RGBa": "RGBA",
    "RGBX": "RGB",
    "YCbCr": "RGB",
    "HSV": "RGB",
    "LAB": "RGB",
}


def pil_to_array(image: "Image.Image") -> Array:
    """Convert a PIL image by the rules of `read_image`, but without applying EXIF orientation.

    Parameters
    ----------
    image : PIL.Image.Image
        An image of any mode. It is not changed.

    Returns
    -------
    ndarray
        A new (H, W) or (H, W, C) array in native byte order.
    """
    if image.mode == "CMYK":
        return cmyk_to_rgb(np.asarray(image), image.info.get("icc_profile"))
    mode = _PLAIN_MODES.get(image.mode, image.mode)
    if mode in ("L", "RGB") and image.has_transparency_data:
        mode += "A"
    pixels = np.array(image if mode == image.mode else image.convert(mode))
    pixels = pixels.astype(pixels.dtype.newbyteorder("="), copy=False)
    if mode.startswith("I;16") and "transparency" in image.info:
        # Pillow has no mode for 16 bits with alpha.
        alpha = np.where(pixels == image.info["transparency"], np.uint16(0), np.uint16(65535))
        return np.dstack([pixels, alpha])
    return pixels


def as_array(value: "ArrayLike | Image.Image", name: str) -> Array:
    """Return an array, nested lists or a PIL image as an array of real numbers."""
    pillow = sys.modules.get("PIL.Image")  # if it is not loaded, no PIL image exists
    if pillow is not None and isinstance(value, pillow.Image):
        return pil_to_array(value)
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} must have rows of equal length") from error
    if array.dtype.kind not in "biuf":
        raise TypeError(
            f"{name} must be an array of real numbers or a PIL image, "
            f"not {type(value).__name__} with dtype {array.dtype}"
        )
    return array


def load_within_limit(image: "Image.Image") -> Array:
    """Decode an image of which only the header has been read.

    Callers open it with the format's own class, because `Image.open` applies Pillow's size
    limit, which can only be changed for the whole process.
    """
    check_claimed_size((image.height, image.width))
    image.load()
    return pil_to_array(image)
