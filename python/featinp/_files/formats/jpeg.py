"""JPEG, through Pillow."""

import struct
from typing import BinaryIO

from ..._arrays import Array
from ..exif import find_tag, read_orientation
from .format import Format, Raster, check_single_frame
from .pillow import load_within_limit

_QUALITY = 95
_PICTURE_LIST_TAG = 0xB002
_MULTI_FRAME_CLASS = 2


def _read(file: BinaryIO) -> Raster:
    from PIL import Image, JpegImagePlugin

    class JpegWithoutExif(JpegImagePlugin.JpegImageFile):
        # Opening would parse EXIF for the resolution, and warn if it is damaged.
        def getexif(self) -> Image.Exif:
            return Image.Exif()

    image = JpegWithoutExif(file)
    check_single_frame(_count_views(image.info.get("mp", b"")))
    pixels = load_within_limit(image)
    profile = None if image.mode == "CMYK" else image.info.get("icc_profile")
    return Raster(pixels, profile, read_orientation(image.info.get("exif", b"")))


def _count_views(index: bytes) -> int:
    """Count the stereo or panorama views in an MPO index; previews and gain maps are none."""
    found = find_tag(index, _PICTURE_LIST_TAG)
    if found is None:
        return 0
    order, size, start = found
    entries = index[start : start + size]
    if len(entries) % 16:  # a damaged index does not spoil the first picture
        return 0
    attributes = struct.iter_unpack(order + "I12x", entries)
    return sum((attribute >> 16) & 0xFF == _MULTI_FRAME_CLASS for (attribute,) in attributes)


def _write(file: BinaryIO, pixels: Array, profile: bytes | None) -> None:
    from PIL import Image

    image = Image.fromarray(pixels)
    image.save(file, "JPEG", quality=_QUALITY, subsampling="4:4:4", icc_profile=profile)


JPEG = Format(
    name="JPEG",
    suffixes=(".jpg", ".jpeg", ".jpe", ".jfif"),
    signature=rb"\xff\xd8\xff",
    read=_read,
    write=_write,
    sample_types=("uint8",),
    channels=(1, 3),
    longest_side=65500,
)
