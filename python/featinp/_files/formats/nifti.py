"""NIfTI-1 and NIfTI-2 in one file, plain or gzipped. It needs nibabel.

The voxels stay as they are stored: unscaled, not reoriented, and so in the order (k, j, i).
nibabel's images would rescale them and mend the header, so only its header classes are used.
"""

import gzip
import math
import re
from dataclasses import replace
from types import ModuleType
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from ..._arrays.layout import Array
from ..metadata import Metadata, Property, usual_bands
from .format import Format, Raster, RefusedError, UnknownFormatError, check_claimed_size
from .tiff.axes import stated_volumes

_Header: TypeAlias = Any

_SIGNATURE_1 = rb"\x5c\x01\0\0|\0\0\x01\x5c"
_SIGNATURE_2 = rb"(?:\x1c\x02\0\0|\0\0\x02\x1c)n[+i]2"
_SIGNATURE = _SIGNATURE_1 + b"|" + _SIGNATURE_2
_HEADER_BYTES_1, _HEADER_BYTES_2 = 348, 540
_EXTENSION_FLAG_BYTES = 4
_MOST_BYTES_BEFORE_VOXELS = 2**25
"""In Base64 they still fit into the metadata of .npz and .fip files."""
_MOST_TRAILING_BYTES = 2**20
_LONGEST_SIDE_1 = 2**15 - 1
_NEAREST_TYPES = {"bool": "uint8", "float16": "float32"}


def _library() -> ModuleType:
    try:
        import nibabel
    except ImportError as error:
        raise ImportError("NIfTI needs the extra nifti: pip install 'featinp[nifti]'") from error
    return nibabel


def _read(file: BinaryIO | gzip.GzipFile, stack: bool = False) -> Raster:
    """A stack also if that is not asked for, unless the file has a single slice."""
    start = file.read(_HEADER_BYTES_2)
    if not re.match(_SIGNATURE, start):
        raise UnknownFormatError("it is compressed with gzip, but is not NIfTI; unpack it first")
    header = _parsed(start)
    if header["magic"] != header.single_magic:
        raise RefusedError("it is Analyze, or the header of a NIfTI pair; convert it to .nii")
    dtype = header.get_data_dtype()
    times, depth, height, width, vector = _extents(header)
    if not (dtype.kind in "iuf" and dtype.itemsize <= 8) and not (dtype.names and vector == 1):
        raise RefusedError(
            f"its samples are {header.get_value_label('datatype')}; save real numbers, or plain RGB"
        )
    channels = len(dtype.names or ()) or vector
    check_claimed_size((times * depth * height, width, channels))
    offset = max(header.get_data_offset(), len(header.binaryblock) + _EXTENSION_FLAG_BYTES)
    if offset > _MOST_BYTES_BEFORE_VOXELS:
        raise RefusedError(f"it claims {offset:,} bytes of header extensions, which is too many")
    file.seek(0)
    before = file.read(offset)
    grid = (times * depth, height, width)
    size = math.prod(grid) * vector * dtype.itemsize
    if len(voxels := file.read(size)) < size:
        raise EOFError(f"{size - len(voxels):,} bytes of its voxels are missing")
    file.read(_MOST_TRAILING_BYTES)  # gzip tests its checksum at the end.

    if dtype.names:
        pixels = np.frombuffer(voxels, np.uint8).reshape(*grid, channels)
    else:
        pixels = np.moveaxis(np.frombuffer(voxels, dtype).reshape(vector, *grid), 0, -1)
    stack = stack or len(pixels) > 1
    pixels = pixels[slice(None) if stack else 0, ..., slice(None) if channels > 1 else 0]
    metadata = Metadata(
        bands=usual_bands(channels) if dtype.names else ("grey", *["data"] * (channels - 1)),
        page_axes="TZ" if times > 1 else "",
        page_shape=(times, depth) if times > 1 else (),
        nifti=before,
        spacing=_spacing(header, stack),
        affine=_affine(header),
        calibration=_calibration(header),
    )
    return Raster(pixels, None, metadata, stack=stack, spacing=metadata.spacing, volumes=times)


def _read_gzipped(file: BinaryIO, stack: bool = False) -> Raster:
    with gzip.GzipFile(mode="rb", fileobj=file) as unpacked:
        return _read(unpacked, stack)


def _parsed(start: bytes) -> _Header:
    nibabel = _library()
    kind, size = nibabel.Nifti1Header, _HEADER_BYTES_1
    if re.match(_SIGNATURE_2, start):
        kind, size = nibabel.Nifti2Header, _HEADER_BYTES_2
    if len(start) < size:
        raise ValueError("the NIfTI header is incomplete")
    return kind(start[:size], ">" if start[0] == 0 else "<", check=False)


def _extents(header: _Header) -> tuple[int, int, int, int, int]:
    """Time points, slices, rows, columns, and the samples of a voxel along all further axes."""
    shape = header.get_data_shape()
    if not 1 <= header["dim"][0] <= 7 or min(shape) < 1:
        raise ValueError(f"its dimensions are {header['dim'].tolist()}")
    width, height, depth, times, *further = (*map(int, shape), 1, 1, 1)
    return times, depth, height, width, math.prod(further)


def _spacing(header: _Header, stack: bool) -> tuple[float, ...] | None:
    """The step along an axis of one sample is often left at 0, and means nothing."""
    extents = _extents(header)[1:4]
    steps = [abs(float(str(step))) for step in header["pixdim"][3:0:-1]]  # The shortest decimals.
    stated = [step for step, extent in zip(steps, extents, strict=True) if extent > 1]
    if not stated or not all(0 < step < math.inf for step in stated):
        return None
    return tuple(step if 0 < step < math.inf else min(stated) for step in steps[not stack :])


def _affine(header: _Header) -> tuple[float, ...] | None:
    if not (header["sform_code"] or header["qform_code"]):
        return None
    mended = header.copy()  # nibabel refuses what the standard tells readers to take for this.
    mended["pixdim"] = [-1 if header["pixdim"][0] < 0 else 1, *abs(header["pixdim"][1:])]
    affine = mended.get_best_affine()[:3]
    return tuple(affine.ravel().tolist()) if np.isfinite(affine).all() else None


def _calibration(header: _Header) -> tuple[float, float] | None:
    scale, offset = header.get_slope_inter()
    is_unscaled = scale is None or (scale, offset) == (1, 0) or header.get_data_dtype().names
    return None if is_unscaled else (scale, offset)


def _write(file: BinaryIO | gzip.GzipFile, raster: Raster) -> None:
    """Of the original's header, only what the samples contradict is changed."""
    metadata = raster.metadata
    pixels = raster.pixels.reshape(-1, *raster.grid[-2:], raster.channels)
    pixels = pixels.astype(_NEAREST_TYPES.get(pixels.dtype.name, pixels.dtype), copy=False)
    if pixels.itemsize > 8:
        raise ValueError(f"NIfTI holds no {pixels.dtype}; use float64")
    header = _parsed(metadata.nifti) if metadata.nifti else _new_header(raster)
    bands = metadata.bands or usual_bands(raster.channels)
    is_rgb = pixels.dtype == np.uint8 and bands[0] == "red" and raster.channels in (3, 4)
    _fit_extents(header, pixels.shape[:3], 1 if is_rgb else raster.channels)
    header.set_data_dtype("RGBA"[: raster.channels] if is_rgb else pixels.dtype)
    if _calibration(header) != metadata.calibration:
        header.set_slope_inter(*metadata.calibration or (1, 0))
    extensions = metadata.nifti[len(header.binaryblock) :] or bytes(_EXTENSION_FLAG_BYTES)
    header.set_data_offset(len(header.binaryblock) + len(extensions))
    file.write(header.binaryblock + extensions)
    planes: Array = pixels[np.newaxis] if is_rgb else np.moveaxis(pixels, -1, 0)
    for plane in planes:
        for image in plane:
            file.write(image.astype(image.dtype.newbyteorder(header.endianness)).tobytes())


def _write_gzipped(file: BinaryIO, raster: Raster) -> None:
    # Without a name or a time, so that the same image gives the same bytes.
    with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
        _write(packed, raster)


def _new_header(raster: Raster) -> _Header:
    """It has a spacing, but no place in the world."""
    nibabel = _library()
    slices, height, width = (1, *raster.grid)[-3:]
    times = stated_volumes(raster.metadata)
    shape = (width, height, slices // times, times)
    is_long = max(*shape, raster.channels) > _LONGEST_SIDE_1
    header = nibabel.Nifti2Header() if is_long else nibabel.Nifti1Header()
    header.set_data_shape(shape[: 4 if times > 1 else len(raster.grid)])
    if raster.spacing and all(map(math.isfinite, raster.spacing)):
        header["pixdim"][1 : 1 + len(raster.spacing)] = raster.spacing[::-1]
    return header


def _fit_extents(header: _Header, grid: tuple[int, ...], vector: int) -> None:
    """The image may be one time point of the original, and have other channels."""
    times, depth, height, width, own_vector = _extents(header)
    if grid not in ((times * depth, height, width), (depth, height, width)):
        raise ValueError(
            f"the image has {grid} voxels, but the original's NIfTI header is for "
            f"{(times * depth, height, width)}"
        )
    if (grid[0], vector) == (times * depth, own_vector):
        return
    shape = (width, height, depth, grid[0] // depth, vector)
    steps = header["pixdim"].copy()
    header.set_data_shape(shape[: 5 if vector > 1 else 4 if shape[3] > 1 else 3])
    header["pixdim"] = steps
    if vector != own_vector:
        header.set_intent("vector" if vector > 1 else "none")


NIFTI = Format(
    name="NIfTI",
    suffixes=(".nii",),
    signature=_SIGNATURE,
    read=_read,
    write=_write,
    read_stack=lambda file: _read(file, stack=True),
    keeps={Property.NIFTI, Property.CALIBRATION, Property.BANDS, Property.SPACING},
    import_library=_library,
)
GZIPPED_NIFTI = replace(
    NIFTI,
    suffixes=(".nii.gz",),
    signature=rb"\x1f\x8b\x08",
    read=_read_gzipped,
    write=_write_gzipped,
    read_stack=lambda file: _read_gzipped(file, stack=True),
)
