"""BMP, through Pillow."""

import io
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from ..metadata import Metadata, Property, usual_bands
from .format import Format, Raster, check_claimed_size, count_channels
from .pillow import load_strictly, plausible_dpi

_FILE_HEADER_BYTES = 14


def _read(file: BinaryIO) -> Raster:
    from PIL.BmpImagePlugin import BmpImageFile

    image = BmpImageFile(file)
    metadata = Metadata(dpi=plausible_dpi(image.info.get("dpi")))
    if image.mode not in ("1", "L"):
        pixels = load_strictly(image)
        bands, dropped = (
            usual_bands(count_channels(pixels.shape)),
            ("palette",) * (image.mode == "P"),
        )
        return Raster(pixels, metadata=replace(metadata, bands=bands, dropped=dropped))

    # Pillow drops a grey palette, and then guesses the bit depth: it takes an 8-bit file with
    # two colours for a 1-bit one. With the first entry tinted, it decodes the indices properly.
    check_claimed_size((image.height, image.width))
    file.seek(0)
    data = bytearray(file.read())
    info_bytes = int.from_bytes(data[_FILE_HEADER_BYTES : _FILE_HEADER_BYTES + 4], "little")
    data[_FILE_HEADER_BYTES + info_bytes] = 1
    indexed = BmpImageFile(io.BytesIO(data))
    load_strictly(indexed)
    if image.mode == "1":
        return Raster(np.array(indexed) * np.uint8(255), metadata=replace(metadata, white=1))
    return Raster(np.array(indexed), metadata=metadata)


def _write(file: BinaryIO, raster: Raster) -> None:
    from PIL import Image

    pixels = raster.pixels > 0 if raster.metadata.white else raster.pixels
    Image.fromarray(pixels).save(file, "BMP", dpi=raster.metadata.dpi or (0, 0))


BMP = Format(
    name="BMP",
    suffixes=(".bmp",),
    signature=rb"BM.{13}\x00\x00\x00",  # the zeros belong to the size of the second header
    read=_read,
    write=_write,
    sample_types=("uint8",),
    channels=(1, 3),  # few programs read alpha from a BMP
    keeps={Property.DPI},
    holds_white=lambda white, channels: white == channels == 1,
)
