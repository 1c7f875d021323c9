"""A codec that lets Zarr 3, and Dask through it, store arrays as .fip chunks.

It needs the ``zarr`` extra. Zarr finds it by its entry point, so reading needs no import.
"""

import asyncio
import copy
import dataclasses
import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

try:
    from zarr.abc.codec import ArrayBytesCodec
except ImportError as error:
    raise ImportError("featinp.zarr needs Zarr 3: pip install 'featinp[zarr]'") from error

from ._arrays.layout import Array
from ._arrays.unknown import checked_nodata
from ._codec.chunks import ChunkCoder, check_sample_type
from ._codec.decoder import decode
from ._codec.efforts import EFFORTS
from ._codec.targets import Request
from ._runtime.checks import one_of, positive_number

__all__ = ["FipCodec"]

_NAME = "featinp.fip"
_CF_KEYS = "_FillValue", "missing_value", "dtype", "scale_factor", "add_offset", "_Unsigned"


@dataclass(frozen=True, kw_only=True, eq=False)
class FipCodec(ArrayBytesCodec):
    """Pass it to ``zarr.create_array`` as ``serializer``, with ``compressors=None``.

    Each chunk becomes a .fip file, of an image or of a volume, as it has two or three axes longer
    than 1. Of more, the first ones count as one. Writing to a part of a chunk encodes the whole
    chunk again, so with loss, write each chunk once.

    Samples equal to the array's ``fill_value``, and so the padding of edge chunks, come back
    exactly and count towards no target.

    Parameters
    ----------
    max_error, psnr, ratio : float, optional
        At most one, as in `featinp.encode`, for each chunk. Without any the codec is lossless.
    data_range : float, optional
        The scale of `psnr`, which needs it. It cannot be ``"spread"``, since chunks must agree.
    nodata : float, optional
        A further value that is kept exactly, and that no other sample decodes to.
    effort : {"fast", "good", "best"}
        Unlike in `featinp.encode`, the default is the one that keeps up with a large array.
    channels_last : bool
        Whether the last axis holds channels, such as colours, and those before it the grid.
    """

    max_error: float | None = None
    psnr: float | None = None
    ratio: float | None = None
    data_range: float | None = None
    nodata: float | None = None
    effort: str = "fast"
    channels_last: bool = False

    is_fixed_size = False
    _is_stored = False
    """Whether it comes from an array's metadata. What exists is opened, whatever its settings."""
    _objection = ""
    """To the shape that `evolve_from_array_spec` saw."""

    def __post_init__(self) -> None:
        if self.psnr is None and self.ratio is None and self.max_error is None:
            object.__setattr__(self, "max_error", 0.0)
        self._coder()
        one_of(self.effort, "effort", EFFORTS)
        if self.data_range is not None:
            positive_number(self.data_range, "data_range")
        elif self.psnr is not None:
            raise ValueError("psnr needs a data_range, so that all chunks have the same scale")
        # They go into JSON, which knows neither NumPy's numbers nor NaN.
        for name in ("max_error", "psnr", "ratio", "data_range", "nodata"):
            number = checked_nodata(getattr(self, name))
            object.__setattr__(self, name, number if math.isfinite(number or 0) else None)

    def encoding_for(self, variable: Any) -> dict[str, Any]:
        """The entry for an xarray variable in the ``encoding`` of ``to_zarr``, with this codec.

        It keeps the variable's type, packing and ``_FillValue``, and tells the codec of that value,
        so that gaps stay gaps.
        """
        encoding = {key: variable.encoding[key] for key in _CF_KEYS if key in variable.encoding}
        marks = (of.get(key) for key in _CF_KEYS[:2] for of in (encoding, variable.attrs))
        codec = self
        if (mark := next((mark for mark in marks if mark is not None), None)) is not None:
            fill = encoding["fill_value"] = np.ravel(mark)[0].item()
            # As the fill value alone, a 0 would be taken for Zarr's default.
            codec = dataclasses.replace(self, nodata=fill if self.nodata is None else self.nodata)
        return encoding | {"serializer": codec, "compressors": None}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """From an array's metadata."""
        codec = cls(**data.get("configuration", {}))
        # A description that someone has typed leaves out the defaults.
        object.__setattr__(codec, "_is_stored", codec.to_dict() == data)
        return codec

    def to_dict(self) -> dict[str, Any]:
        """For an array's metadata."""
        if self._objection:
            raise ValueError(self._objection)
        given = {
            name: value for name, value in dataclasses.asdict(self).items() if value is not None
        }
        return {"name": _NAME, "configuration": given}

    def __eq__(self, other: object) -> bool:
        """A shard takes the result of `evolve_from_array_spec` only if that differs."""
        return isinstance(other, FipCodec) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(dataclasses.astuple(self))

    def evolve_from_array_spec(self, array_spec: Any) -> Self:
        """Zarr calls this first. The shape is a chunk's inside shards, and else the array's.

        Only in the second case does `validate` follow, with the chunk's shape. So an objection to
        the shape waits until Zarr asks for the metadata, which is before it stores anything.
        """
        try:
            self._check(array_spec.shape, array_spec.dtype)
        except ValueError as error:
            doubted = copy.copy(self)
            object.__setattr__(doubted, "_objection", str(error))
            return doubted
        return self

    def validate(self, *, shape: tuple[int, ...], dtype: Any, chunk_grid: Any) -> None:
        """Zarr calls this when it makes or opens an array without shards."""
        object.__setattr__(self, "_objection", "")
        check_sample_type(dtype.to_native_dtype())
        self._check(getattr(chunk_grid, "chunk_shape", ()), dtype)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: Any) -> int:
        """There is no telling, so this raises NotImplementedError, as Zarr expects."""
        raise NotImplementedError

    def _identity(self) -> tuple[object, ...]:
        return *dataclasses.astuple(self), self._objection

    def _coder(self) -> ChunkCoder:
        request = Request(self.ratio, None, self.psnr, self.max_error)
        return ChunkCoder(request, self.effort, self.data_range, self.nodata, self.channels_last)

    def _check(self, shape: tuple[int, ...], dtype: Any) -> None:
        if not self._is_stored:
            check_sample_type(dtype.to_native_dtype())
            if shape and all(shape):
                self._coder().check(shape, _sample_type(dtype))

    async def _encode_single(self, chunk_data: Any, chunk_spec: Any) -> Any:
        # Zarr has no masks. It hands one on only if the masked array is exactly one chunk.
        given = np.asarray(chunk_data.as_numpy_array())
        given = given.astype(given.dtype.newbyteorder("="), copy=False)
        chunk = _as_declared(given, chunk_spec)
        with np.errstate(all="ignore"):  # A filter that changes the type casts the padding so too.
            fill = np.asarray(chunk_spec.fill_value).astype(chunk.dtype)
        are_packed_bits = isinstance(chunk_spec.fill_value, np.bool_) and chunk.dtype.kind != "b"
        is_filtered = are_packed_bits or (given.shape, given.dtype) != (chunk.shape, chunk.dtype)
        file = await asyncio.to_thread(self._coder().encode, chunk, fill, is_filtered=is_filtered)
        return chunk_spec.prototype.buffer.from_bytes(file)

    async def _decode_single(self, chunk_data: Any, chunk_spec: Any) -> Any:
        image = np.asarray(await asyncio.to_thread(decode, chunk_data.to_bytes(), threads=1))
        dtype, coder = _sample_type(chunk_spec.dtype), self._coder()
        shape = coder.coded_shape(chunk_spec.shape)
        if dtype.kind == "f" and image.dtype == f"i{dtype.itemsize}":
            image = image.view(dtype)  # Stored arrays may hold BitRound's integers as they came.
        if image.dtype != dtype or image.shape not in (
            shape,
            coder.stacked_shape(chunk_spec.shape),
        ):
            raise ValueError(
                f"a chunk holds {image.shape} of {image.dtype}, not {shape} of {dtype}"
            )
        chunk = np.asarray(image, chunk_spec.dtype.to_native_dtype()).reshape(chunk_spec.shape)
        return chunk_spec.prototype.nd_buffer.from_numpy_array(chunk)


def _sample_type(dtype: Any) -> np.dtype[Any]:
    native: np.dtype[Any] = dtype.to_native_dtype()
    return native.newbyteorder("=")


def _as_declared(given: Array, chunk_spec: Any) -> Array:
    """Filters may flatten a chunk or change its type unannounced. Its bytes are what counts."""
    dtype = _sample_type(chunk_spec.dtype)
    check_sample_type(dtype)
    if given.nbytes != math.prod(chunk_spec.shape) * dtype.itemsize:
        raise ValueError(
            f"a filter gives {given.shape} of {given.dtype} but declares {chunk_spec.shape} of "
            f"{dtype}, so the chunk could not be read again"
        )
    return given.ravel().view(dtype).reshape(chunk_spec.shape)
