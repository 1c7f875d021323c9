"""EXIF orientation.

Pillow's EXIF parser warns about the damaged blocks that many real photographs carry, and
warnings cannot be silenced for one thread alone. So the little that is needed is parsed here.
"""

import struct
from contextlib import suppress

import numpy as np

from .._arrays import Array

ORIENTATION_TAG = 274
_LONG = 4


def find_tag(block: bytes, tag: int) -> tuple[str, int, int] | None:
    """Return byte order, count and value (or offset) of a tag in a TIFF-structured block."""
    order = "<" if block.startswith(b"II") else ">"
    with suppress(struct.error):
        (directory,) = struct.unpack_from(order + "I", block, 4)
        (entries,) = struct.unpack_from(order + "H", block, directory)
        for entry in range(directory + 2, directory + 2 + 12 * entries, 12):
            code, kind, count = struct.unpack_from(order + "HHI", block, entry)
            if code == tag:
                field = "I" if kind == _LONG or count > 1 else "H"
                return order, count, struct.unpack_from(order + field, block, entry + 8)[0]
    return None


def read_orientation(exif: bytes) -> int:
    """Return the orientation that an EXIF block states, or 1 (upright)."""
    found = find_tag(exif.removeprefix(b"Exif\0\0"), ORIENTATION_TAG)
    return found[2] if found else 1


def turn_upright(pixels: Array, orientation: int) -> Array:
    if orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        pixels = np.fliplr(pixels)
    if orientation in (3, 4, 7, 8):
        pixels = np.flipud(pixels)
    return pixels
