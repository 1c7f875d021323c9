"""TIFF, through tifffile, which returns the samples as stored and leaves their meaning to us."""

import functools

from ...metadata import Property
from ..format import Format
from .reading import read_tiff
from .writing import write_tiff

TIFF = Format(
    name="TIFF",
    suffixes=(".tif", ".tiff"),
    signature=rb"II[*+]\x00|MM\x00[*+]",
    read=read_tiff,
    write=write_tiff,
    read_stack=functools.partial(read_tiff, stack=True),
    sample_types=(
        *(f"{kind}{bits}" for kind in ("uint", "int") for bits in (8, 16, 32, 64)),
        *(f"float{bits}" for bits in (16, 32, 64)),
    ),
    keeps=set(Property) - {Property.NIFTI, Property.CALIBRATION},
    holds_white=lambda white, channels: white & (white + 1) == 0,
)
