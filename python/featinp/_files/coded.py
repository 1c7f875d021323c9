"""A .fip file as a source of metadata."""

import os
from pathlib import Path

import numpy as np

from .._codec.container import MAGIC
from .._codec.decoder import Header, read_header
from .._runtime.atomic import StrPath
from .formats.format import Raster
from .metadata import Metadata


def is_coded(path: StrPath) -> bool:
    """Whether it is a .fip file. A pipe is not looked into, since it can be read only once."""
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def read_coded(path: StrPath) -> tuple[bytes, Header]:
    file = Path(path).read_bytes()
    try:
        return file, read_header(file)
    except ValueError as error:
        raise ValueError(f"cannot read '{os.fspath(path)}': {error}") from error


def raster_of_coded(header: Header) -> Raster:
    """Its pixels are blank."""
    layout, metadata = header.layout, Metadata.from_bytes(header.metadata)
    if header.metadata is None:  # `encode` in Python stores no more than a nodata value.
        metadata = Metadata(nodata=header.nodata)
    grid = layout.extents
    shape = (*grid, layout.channels) if layout.channels > 1 else grid
    pixels = np.broadcast_to(np.zeros((), header.dtype), shape)
    return Raster(pixels, header.icc_profile, metadata, stack=layout.volume, format_name="fip")
