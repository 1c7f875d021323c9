"""The portable float map, in which stereo data sets give disparities."""

import math
import re
from typing import BinaryIO

import numpy as np

from ..metadata import Metadata, Property
from .format import Format, Raster, check_claimed_size
from .netpbm import raw_bytes

_SPACE = rb"(?:\s|#[^\r\n]*+)++"
_HEADER = re.compile(
    rb"P([Ff])%b(\d{1,20})%b(\d{1,20})%b(\S{1,40})[ \t]*+" % (_SPACE, _SPACE, _SPACE)
)


def _read(file: BinaryIO) -> Raster:
    data = file.read()
    header = _HEADER.match(data)
    if header is None:
        raise ValueError("the header has no valid size and scale")
    # Its sign gives the byte order. Data sets disagree on its size, so that is only kept.
    scale = float(header[4].replace(b",", b"."))
    if not 0 < abs(scale) < math.inf:
        raise ValueError(f"its scale is {scale}")
    shape = (int(header[3]), int(header[2]), *[3] * (header[1] == b"F"))
    check_claimed_size(shape)
    raster = data[header.end() :]
    # Blanks before the line's end belong to the header, but a blank may also be that end.
    if len(raster) <= 4 * math.prod(shape) and not raster.startswith(b"\n"):
        raster = data[header.end(4) :]
    samples = raw_bytes(raster, 4 * math.prod(shape)).view("<f4" if scale < 0 else ">f4")
    metadata = Metadata(pfm_scale=None if abs(scale) == 1 else abs(scale))
    return Raster(samples.reshape(shape)[::-1], metadata=metadata)


def _write(file: BinaryIO, raster: Raster) -> None:
    height, width = raster.pixels.shape[:2]
    magic, scale = "Pf" if raster.channels == 1 else "PF", raster.metadata.pfm_scale or 1.0
    file.write(f"{magic}\n{width} {height}\n{-scale}\n".encode())
    file.write(np.ascontiguousarray(raster.pixels[::-1], "<f4").data)


PFM = Format(
    name="PFM",
    suffixes=(".pfm",),
    signature=rb"P[Ff][\s#]",
    read=_read,
    write=_write,
    sample_types=("float32",),
    channels=(1, 3),
    keeps={Property.BANDS},
    unknown_float=math.inf,
)
