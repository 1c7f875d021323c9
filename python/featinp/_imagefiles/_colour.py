"""Conversions from the ways that files store colour to grey or RGB with straight alpha."""

import io
from contextlib import suppress
from typing import Any

import numpy as np

from ._format import Array, count_channels


def white_of(dtype: np.dtype[Any]) -> float:
    return np.iinfo(dtype).max if dtype.kind in "iu" else 1.0


def stretch_to_full_depth(samples: Array, white: int) -> Array:
    """Map 0..white onto all of uint8, or of uint16 if white is over 255. No levels merge."""
    dtype = np.dtype(np.uint8 if white <= 255 else np.uint16)
    if white == white_of(dtype):
        return samples.astype(dtype, copy=False)
    levels: Array = np.rint(np.linspace(0, white_of(dtype), white + 1)).astype(dtype)
    stretched: Array = levels[samples.astype(dtype, copy=False)]
    return stretched


def cmyk_to_rgb(inks: Array, profile: bytes | None) -> Array:
    """Convert to sRGB through the ICC profile if possible, else as ideal inks."""
    if profile and inks.dtype == np.uint8:
        from PIL import Image, ImageCms

        image = Image.frombytes("CMYK", (inks.shape[1], inks.shape[0]), inks.tobytes())
        with suppress(ImageCms.PyCMSError):  # a damaged profile, or not one for CMYK
            srgb = ImageCms.createProfile("sRGB")
            return np.array(
                ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB")
            )
    white = white_of(inks.dtype)
    light = white - inks
    return _round_to(light[..., :3] * (light[..., 3:] / white), inks.dtype)


def unpremultiply(colour: Array, alpha: Array) -> Array:
    opacity = alpha / white_of(alpha.dtype)
    return _round_to(colour / np.where(opacity > 0, opacity, 1), colour.dtype)


def profile_for(pixels: Array, profile: bytes | None) -> bytes | None:
    """Return the ICC profile, unless its colour space cannot be that of the pixels."""
    if not profile:
        return None
    space = profile[16:20]
    is_colour = count_channels(pixels.shape) >= 3
    return None if space == b"CMYK" or (space == b"GRAY" and is_colour) else profile


def _round_to(values: Array, dtype: np.dtype[Any]) -> Array:
    if dtype.kind != "f":
        values = np.rint(values).clip(0, white_of(dtype))
    return values.astype(dtype)
