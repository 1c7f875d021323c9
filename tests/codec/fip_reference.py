"""A second .fip decoder, slow and plain, that follows docs/fip-format.md and nothing else."""

import io
import struct
import zlib
from dataclasses import dataclass, field

import numpy as np

from fip_filtered import read_filtered
from fip_given import read_given
from fip_layers import read_layers
from fip_points import read_plane
from fip_predicted import read_predicted
from fip_samples import key_of, read_corrections, read_exact, read_marks, read_runs, sample_of

TYPES = ["u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "?", "f2", "f4", "f8"]
FLAT, POINTS, LAYERS, EXACT, GIVEN, PREDICTED = range(6)


class Reader(io.BytesIO):
    def byte(self):
        return self.read(1)[0]

    def number(self):
        byte = self.byte()
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def block(self):
        return self.read(self.number())

    def samples(self, dtype, count):
        dtype = np.dtype(dtype)
        stored = np.frombuffer(self.read(count * dtype.itemsize), dtype.newbyteorder("<"))
        return stored.astype(dtype)

    def shape(self, has_channels):
        return self.number() + 1, self.number() + 1, self.byte() + 1 if has_channels else 1

    def matrix(self, channels):
        matrix = np.eye(channels)
        if channels in (3, 4):
            matrix[:3, :3] = (np.array(list(self.read(9))).reshape(3, 3) - 128) / 64
        return matrix


@dataclass
class Header:
    shape: tuple
    """(D, H, W, C)."""
    is_volume: bool
    dtype: np.dtype
    low: np.generic
    high: np.generic
    cuts: list
    """Pitch and overlap, for each of the three axes."""
    fillers: list = field(default_factory=list)
    """Whether each is masked, and its sample."""


@dataclass
class Tile:
    values: np.ndarray
    marks: np.ndarray
    exact: np.ndarray | None
    corrected: bool


def read_version_1(file):
    flags = file.byte()
    *grid, channels = file.shape(flags % 4)
    if flags & 8:
        zlib.decompress(file.block())
    size = 2 if flags & 4 else 1
    white = 256**size - 1
    means = file.samples(f"u{size}", channels)
    matrix = file.matrix(channels)
    planes = np.dstack([read_plane(file.block(), tuple(grid), white) for _ in range(channels)])
    values = (means + planes @ matrix.T).clip(0, white)
    return values, np.rint(values).astype(f"u{size}")


def read_header(file, version):
    flags = file.byte()
    axes = file.byte() if version == 4 else flags % 4
    is_volume = bool(axes & 8)
    shape = file.number() + 1 if is_volume else 1, *file.shape(axes % 8)
    dtype = np.dtype(TYPES[flags // 4 % 16])
    low, high = np.array([0, 255], dtype) if dtype == np.uint8 else file.samples(dtype, 2)
    header = Header(shape, is_volume, dtype, low, high, [(extent, 0) for extent in shape[:3]])
    extras = file.byte() if flags & 64 else 0
    for bit in (1, 2):
        if extras & bit:
            zlib.decompress(file.block())
    if extras & 4:
        header.fillers = [(file.byte(), file.samples(dtype, 1)[0]) for _ in range(file.number())]
    if flags & 128 and is_volume:
        header.cuts = [(file.number(), 0) for _ in range(3)]
    elif flags & 128:
        header.cuts[1:] = [(file.number(), file.byte()) for _ in range(2)]
    return header


def read_grey_levels(file, kind, dtype, unknown, depth):
    *grid, channels = unknown.shape
    means = file.samples("u1", channels) if dtype == "u1" else file.samples("u2", channels) / 257
    if kind == FLAT:
        return means + np.zeros(unknown.shape)
    matrix = file.matrix(channels)
    if kind == LAYERS:
        return means + read_layers(file.block(), unknown, depth) @ matrix.T
    planes = np.dstack([read_plane(file.block(), tuple(grid), 255) for _ in range(channels)])
    return (means + planes @ matrix.T).clip(0, 255)


def read_tile(file, header, box):
    """Its arrays have the slices below each other."""
    depth, height, width = box
    shape = depth * height, width, header.shape[3]
    flags = file.byte()
    stream = file.block() if flags & 8 else b""
    marks = np.zeros(shape, int)
    if stream:
        marks = read_runs(stream, box, shape[2]) if flags & 64 else read_marks(stream, shape)
    kind, exact = flags % 8, None
    if kind == EXACT:
        exact = read_exact(file.block(), header.dtype, marks > 0)
        values = exact.astype(float)
    elif kind == PREDICTED:
        unknown = marks.reshape(*box, -1) > 0
        values, exact = read_predicted(
            file.block(), file.block(), header.dtype, float(header.low), unknown
        )
        exact = exact if exact is None else exact.reshape(shape)
        values = values.reshape(shape) if exact is None else exact.astype(float)
    elif kind == GIVEN:
        values = read_given(file.block(), shape)
    else:
        low, high = float(header.low), float(header.high)
        grey = read_grey_levels(file, kind, header.dtype, marks > 0, depth)
        values = low + (high / 255 - low / 255) * grey
    step, stream = (*struct.unpack("<d", file.read(8)), file.block()) if flags & 16 else (0, b"")
    if stream and kind < EXACT and flags & 32:
        values += step * read_filtered(stream, marks > 0, depth)
    elif stream and kind < EXACT:
        values += step * read_corrections(stream, marks > 0)
    return Tile(values, marks, exact, bool(stream) or kind == PREDICTED)


def joined(parts, overlap, axis):
    whole, *rest = (np.moveaxis(part, axis, -1) for part in parts)
    earlier = 1 - (np.arange(overlap) + 1) / (overlap + 1)
    for part in rest:
        kept, a = np.split(whole, [whole.shape[-1] - overlap], axis=-1)
        b, new = np.split(part, [overlap], axis=-1)
        whole = np.concatenate([kept, b + earlier * (a - b), new], axis=-1)
    return np.moveaxis(whole, -1, axis)


def rounded(header, v):
    """The sample, and whether nothing but rounding has made it."""
    dtype, low, high = header.dtype, float(header.low), float(header.high)
    inside = low < v < high
    if inside:
        sample = dtype.type(v if dtype.kind == "f" else round(v))
    else:
        sample = header.high if v >= high else header.low
    plain = [float(s) for kind, s in header.fillers if kind == 0 and np.isfinite(s)]
    if not plain or float(sample) != plain[-1] or low == high:
        return sample, inside
    nodata = plain[-1]
    way = 1 if nodata == low or nodata < min(high, v) else -1
    sample = sample_of(key_of(sample) + way, dtype)
    return sample_of(key_of(sample) + way, dtype) if sample == 0 == nodata else sample, False


def read_tiles(file, version):
    header = read_header(file, version)
    channels = header.shape[3]
    deep, down, across = (
        [
            (at, min(pitch + overlap, extent - at))
            for at in range(0, max(extent - overlap, 1), pitch)
        ]
        for extent, (pitch, overlap) in zip(header.shape[:3], header.cuts, strict=True)
    )
    owners, slabs = {}, []
    for front, depth in deep:
        rows = []
        for top, height in down:
            row = []
            for left, width in across:
                tile = read_tile(file, header, (depth, height, width))
                row.append(tile.values.reshape(depth, height, width, channels))
                for z, y, x, c in np.ndindex(row[-1].shape):
                    owners[front + z, top + y, left + x, c] = tile, (z * height + y, x, c)
            rows.append(joined(row, header.cuts[2][1], 2))
        slabs.append(joined(rows, header.cuts[1][1], 1))
    values = np.concatenate(slabs)

    samples, mask = np.zeros(header.shape, header.dtype), np.zeros(header.shape, bool)
    for at, (tile, own) in owners.items():
        unrounded = False
        if tile.marks[own]:
            kind, samples[at] = header.fillers[tile.marks[own] - 1]
            mask[at] = kind == 1
        elif tile.exact is not None:
            samples[at] = tile.exact[own]
        else:
            samples[at], unrounded = rounded(header, float(values[at]))
        if not unrounded or tile.corrected or header.dtype.kind == "f":
            values[at] = samples[at]
    has_mask = any(kind == 1 for kind, _ in header.fillers)
    samples = np.ma.array(samples, mask=mask) if has_mask else samples
    return (values, samples) if header.is_volume else (values[0], samples[0])


def read(blob):
    """What `decode` gives, and the samples in the file's own type, with the channels last."""
    assert blob[:4] == b"\x8fFIP"
    assert zlib.crc32(blob[:-4]).to_bytes(4, "little") == blob[-4:]
    file = Reader(blob[5:-4])
    assert 1 <= blob[4] <= 4
    result = read_version_1(file) if blob[4] == 1 else read_tiles(file, blob[4])
    assert not file.read()
    return result


def decode(blob):
    """As (H, W, C) doubles. Integers without corrections are not yet rounded."""
    return read(blob)[0]
