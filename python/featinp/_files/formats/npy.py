"""NumPy's .npy format, for arrays of real numbers only."""

from typing import BinaryIO

import numpy as np

from ..._arrays import Array
from .format import Format, Raster, RefusedError, check_claimed_size


def _read(file: BinaryIO) -> Raster:
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.kind not in "biuf":
        raise RefusedError(f"its dtype is {dtype}; save an array of real numbers")
    if len(shape) not in (2, 3):
        raise RefusedError(f"its shape is {shape}; save a single (H, W) or (H, W, C) image")
    check_claimed_size(shape)
    file.seek(0)
    return Raster(np.load(file, allow_pickle=False))


def _write(file: BinaryIO, pixels: Array, profile: bytes | None) -> None:
    np.save(file, pixels, allow_pickle=False)


NPY = Format(name="NPY", suffixes=(".npy",), signature=rb"\x93NUMPY", read=_read, write=_write)
