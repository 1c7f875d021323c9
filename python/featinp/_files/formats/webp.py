"""WebP.

imagecodecs reads it, because Pillow's reader applies Pillow's own size limit. Pillow writes
it, because it can embed a profile.
"""

import struct
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ..colour import profile_for
from ..exif import EXIF_PREFIX, read_orientation
from ..metadata import Metadata, Property, usual_bands
from .format import Format, Raster, check_claimed_size, check_single_frame, count_channels


def _read(file: BinaryIO) -> Raster:
    import imagecodecs

    data = file.read()
    chunks = list(_chunks(data))
    check_claimed_size(_claimed_shape(*chunks[0]))
    check_single_frame(sum(kind == b"ANMF" for kind, _ in chunks))
    bodies = dict(chunks)
    profile, exif = bytes(bodies.get(b"ICCP", b"")), bytes(bodies.get(b"EXIF", b""))
    exif, pixels = exif.removeprefix(EXIF_PREFIX), imagecodecs.webp_decode(data)
    metadata = Metadata(bands=usual_bands(pixels.shape[2]), exif=exif)
    return Raster(pixels, profile, metadata, read_orientation(exif))


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    start, end = 12, 8 + int.from_bytes(data[4:8], "little")
    if end > len(data):
        raise ValueError("it ends too early")
    while start + 8 <= end:
        kind, size = struct.unpack_from("<4sI", data, start)
        yield kind, memoryview(data)[start + 8 : start + 8 + size]
        start += 8 + size + size % 2


def _claimed_shape(kind: bytes, body: memoryview) -> tuple[int, int]:
    if kind == b"VP8X":  # extended
        return int.from_bytes(body[7:10], "little") + 1, int.from_bytes(body[4:7], "little") + 1
    if kind == b"VP8L":  # lossless
        bits = int.from_bytes(body[1:5], "little")
        return (bits >> 14 & 0x3FFF) + 1, (bits & 0x3FFF) + 1
    width, height = struct.unpack_from("<HH", body, 6)
    return height & 0x3FFF, width & 0x3FFF


def _write(file: BinaryIO, raster: Raster) -> None:
    from PIL import Image

    pixels, profile = raster.pixels, raster.profile
    if count_channels(pixels.shape) < 3:  # WebP has no grey
        grey = np.atleast_3d(pixels)[..., 0]
        pixels = np.dstack([grey, grey, pixels])
        profile = profile_for(3, profile)
    # exact keeps the colour under transparent pixels.
    Image.fromarray(pixels).save(
        file, "WEBP", lossless=True, exact=True, icc_profile=profile, exif=raster.metadata.exif
    )


WEBP = Format(
    name="WebP",
    suffixes=(".webp",),
    signature=rb"RIFF....WEBP",
    read=_read,
    write=_write,
    sample_types=("uint8",),
    channels=(1, 2, 3, 4),
    longest_side=16383,
    keeps={Property.EXIF, Property.PROFILE},
)
