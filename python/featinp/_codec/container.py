"""Writing the outer layer of a file, as docs/fip-format.md specifies it."""

import enum
import functools
import struct
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays.layout import Array, Layout

MAGIC = b"\x8fFIP"
SAMPLE_TYPES = tuple(
    map(np.dtype, ["u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "?", "f2", "f4", "f8"])
)
_FILTERED, _RUNS = 1 << 5, 1 << 6
"""Among the flags of a tile."""


class Kind(enum.IntEnum):
    FLAT = 0
    POINTS = 1
    LAYERS = 2
    EXACT = 3
    GIVEN = 4
    """The kinds after this one need version 4."""
    PREDICTED = 5


class Cuts(NamedTuple):
    """The tiles along one axis."""

    pitch: int
    overlap: int = 0

    def slices(self, extent: int) -> list[slice]:
        starts = range(0, max(extent - self.overlap, 1), self.pitch)
        return [slice(start, start + self.pitch + self.overlap) for start in starts]


class Corrections(NamedTuple):
    step: float
    stream: bytes
    filtered: bool
    """Or else plain integers."""


class Filler(NamedTuple):
    """What an unknown sample decodes to."""

    masked: bool
    code: int
    """Its bits."""
    is_outlier: bool = False
    """A known sample, which is kept in this way."""


@dataclass(frozen=True)
class Container:
    layout: Layout
    bounds: Array
    """Two samples, which stand for the grey levels 0 and 255."""
    profile: bytes | None = None
    metadata: bytes | None = None
    fillers: Sequence[Filler] = ()
    cuts: tuple[Cuts, ...] | None = None
    """For each of the layout's extents. The tiles of a volume do not overlap."""
    version: int = 2
    """The least. A file has the oldest that holds it, so that older releases read what they can."""

    def file(self, tiles: Iterable[bytes]) -> bytes:
        tiles = list(tiles)
        has_outliers = any(filler.is_outlier for filler in self.fillers)
        is_new = self.layout.volume or has_outliers or any(map(_needs_version_4, tiles))
        parts = [self._header(4 if is_new else self.version), *tiles]
        checksum = functools.reduce(lambda crc, part: zlib.crc32(part, crc), parts, 0)
        return b"".join([*parts, struct.pack("<I", checksum)])

    def _header(self, version: int) -> bytes:
        dtype, axis = self.bounds.dtype, self.layout.channel_axis
        flags = SAMPLE_TYPES.index(dtype) << 2 | bool(self._extras) << 6 | bool(self.cuts) << 7
        axes = (0 if axis is None else axis + 1) | self.layout.volume << 3
        parts = [MAGIC, bytes([version, flags | axes] if version < 4 else [version, flags, axes])]
        parts += [_varint(extent - 1) for extent in self.layout.extents]
        if axis is not None:
            parts.append(bytes([self.layout.channels - 1]))
        if dtype != np.uint8:
            parts.append(self.bounds.astype(dtype.newbyteorder("<")).tobytes())
        parts.append(self._extras)
        for pitch, overlap in self.cuts or ():
            parts += [_varint(pitch), b"" if self.layout.volume else bytes([overlap])]
        return b"".join(parts)

    @functools.cached_property
    def _extras(self) -> bytes:
        parts = [
            block(zlib.compress(raw, 9)) if raw else b"" for raw in (self.profile, self.metadata)
        ]
        size = self.bounds.itemsize
        fillers = [
            bytes([masked + 2 * is_outlier]) + code.to_bytes(size, "little")
            for masked, code, is_outlier in self.fillers
        ]
        parts.append(_varint(len(fillers)) + b"".join(fillers) if fillers else b"")
        flags = sum(1 << bit for bit, part in enumerate(parts) if part)
        return bytes([flags]) + b"".join(parts) if flags else b""


def tile_bytes(
    kind: Kind,
    body: bytes,
    marks: bytes = b"",
    corrections: Corrections | None = None,
    *,
    as_runs: bool = False,
) -> bytes:
    """`as_runs` is how the marks are coded."""
    flags = kind | bool(marks) * (1 << 3 | as_runs * _RUNS)
    parts = [marks and block(marks), body]
    if corrections:
        flags |= 1 << 4 | corrections.filtered * _FILTERED
        parts += [struct.pack("<d", corrections.step), block(corrections.stream)]
    return b"".join([bytes([flags]), *parts])


def _needs_version_4(tile: bytes) -> bool:
    return tile[0] % 8 > Kind.GIVEN or bool(tile[0] & (_FILTERED | _RUNS))


def block(data: bytes) -> bytes:
    return _varint(len(data)) + data


def _varint(number: int) -> bytes:
    """Seven bits to a byte, the lowest first. The top bit says that more follow."""
    higher, lowest = divmod(number, 128)
    return bytes([128 + lowest]) + _varint(higher) if higher else bytes([lowest])
