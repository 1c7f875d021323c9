"""NumPy's .npy format, for arrays of real numbers only."""

import functools
from typing import BinaryIO

import numpy as np

from ..metadata import Property
from .format import Format, Raster, RefusedError, check_claimed_size


def _read(file: BinaryIO, stack: bool = False) -> Raster:
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.kind not in "biuf":
        raise RefusedError(f"its dtype is {dtype}; save an array of real numbers")
    if len(shape) - stack not in (2, 3):
        wanted = "(D, H, W) or (D, H, W, C) volume" if stack else "(H, W) or (H, W, C) image"
        raise RefusedError(f"its shape is {shape}; save a single {wanted}")
    check_claimed_size((shape[0] * shape[1], *shape[2:]) if stack else shape)
    file.seek(0)
    return Raster(np.load(file, allow_pickle=False), stack=stack)


def _write(file: BinaryIO, raster: Raster) -> None:
    np.save(file, raster.pixels, allow_pickle=False)


NPY = Format(
    name="NPY",
    suffixes=(".npy",),
    signature=rb"\x93NUMPY",
    read=_read,
    write=_write,
    read_stack=functools.partial(_read, stack=True),
    keeps={Property.BANDS},  # It has no channel that would be taken for alpha.
)
