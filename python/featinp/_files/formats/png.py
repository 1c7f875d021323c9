"""PNG, through imagecodecs, because Pillow drops 16-bit colour to 8 bits.

imagecodecs handles only the pixels, so the other chunks are read and written here.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from ..._arrays import Array
from ..exif import read_orientation
from .format import Format, Raster, RefusedError, check_claimed_size, check_single_frame

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEADER_END = 33
_LONGEST_SIDE = 1_000_000  # libpng's limit
_LARGEST_METADATA = 2**24
_TEXT_EXIF_KEYS = (b"Raw profile type exif", b"Raw profile type APP1")


def _read(file: BinaryIO) -> Raster:
    import imagecodecs

    data = file.read()
    profile, exif = None, b""
    for kind, body in _chunks(data):
        if kind == b"IHDR":
            width, height = struct.unpack_from(">II", body)
            check_claimed_size((height, width))
            if max(height, width) > _LONGEST_SIDE:
                raise RefusedError(f"a side is over {_LONGEST_SIDE} pixels; save it as TIFF")
        elif kind == b"acTL":
            check_single_frame(int.from_bytes(body[:4]))
        elif kind == b"iCCP":
            profile = _inflate(bytes(body).partition(b"\0")[2][1:])
        elif kind == b"eXIf":
            exif = bytes(body)
        elif kind in (b"tEXt", b"zTXt"):
            exif = exif or _exif_in_text(kind, bytes(body))
    return Raster(imagecodecs.png_decode(data), profile, read_orientation(exif))


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    view = memoryview(data)
    start, kind = len(_SIGNATURE), b""
    while kind != b"IEND":
        end = start + 8 + int.from_bytes(data[start : start + 4])
        if end + 4 > len(data):
            raise ValueError("it ends too early")
        kind = data[start + 4 : start + 8]
        if zlib.crc32(view[start + 4 : end]) != int.from_bytes(data[end : end + 4]):
            raise ValueError(f"wrong checksum at byte {end}")
        yield kind, view[start + 8 : end]
        start = end + 4


def _inflate(packed: bytes) -> bytes:
    """Unpack metadata; what is damaged or absurdly large counts as absent."""
    stream = zlib.decompressobj()
    try:
        unpacked = stream.decompress(packed, _LARGEST_METADATA)
    except zlib.error:
        return b""
    return unpacked if stream.eof else b""


def _exif_in_text(kind: bytes, body: bytes) -> bytes:
    """Return EXIF as ImageMagick and GIMP store it: in hexadecimal, after three title lines."""
    key, _, text = body.partition(b"\0")
    if key in _TEXT_EXIF_KEYS:
        text = _inflate(text[1:]) if kind == b"zTXt" else text
        with suppress(ValueError):
            return bytes.fromhex(text.split(b"\n", 3)[-1].decode())
    return b""


def _write(file: BinaryIO, pixels: Array, profile: bytes | None) -> None:
    import imagecodecs

    data = memoryview(imagecodecs.png_encode(pixels))
    file.write(data[:_HEADER_END])
    if profile:
        body = b"ICC profile\0\0" + zlib.compress(profile)
        chunk = b"iCCP" + body
        file.write(len(body).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4))
    file.write(data[_HEADER_END:])


PNG = Format(
    name="PNG",
    suffixes=(".png",),
    signature=_SIGNATURE,
    read=_read,
    write=_write,
    sample_types=("uint8", "uint16"),
    channels=(1, 2, 3, 4),
    longest_side=_LONGEST_SIDE,
)
