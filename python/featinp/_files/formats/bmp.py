"""BMP, through Pillow."""

import io
from typing import BinaryIO

import numpy as np

from ..._arrays import Array
from .format import Format, Raster, check_claimed_size
from .pillow import load_within_limit

_FILE_HEADER_BYTES = 14


def _read(file: BinaryIO) -> Raster:
    from PIL.BmpImagePlugin import BmpImageFile

    image = BmpImageFile(file)
    if image.mode not in ("1", "L"):
        return Raster(load_within_limit(image))

    # Pillow drops a grey palette, and then guesses the bit depth: it takes an 8-bit file with
    # two colours for a 1-bit one. With the first entry tinted, it decodes the indices properly.
    check_claimed_size((image.height, image.width))
    file.seek(0)
    data = bytearray(file.read())
    info_bytes = int.from_bytes(data[_FILE_HEADER_BYTES : _FILE_HEADER_BYTES + 4], "little")
    data[_FILE_HEADER_BYTES + info_bytes] = 1
    indices = np.array(BmpImageFile(io.BytesIO(data)))
    return Raster(indices * np.uint8(255) if image.mode == "1" else indices)


def _write(file: BinaryIO, pixels: Array, profile: bytes | None) -> None:
    from PIL import Image

    Image.fromarray(pixels).save(file, "BMP")


BMP = Format(
    name="BMP",
    suffixes=(".bmp",),
    signature=rb"BM.{13}\x00\x00\x00",  # the zeros belong to the size of the second header
    read=_read,
    write=_write,
    sample_types=("uint8",),
    channels=(1, 3),  # few programs read alpha from a BMP
)
