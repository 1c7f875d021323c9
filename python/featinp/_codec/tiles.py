"""A tile of the image, and its planes."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from .._arrays.layout import Array, Floats, Mask
from .._runtime.threads import Result, map_on_threads
from .._solving.holes import inpaint
from .container import Corrections, Kind, block, tile_bytes
from .source import Box, Source

_MATRIX_UNIT = 64
"""The colour matrix is stored in multiples of one over this."""


class Tile:
    """Its arrays are (C, H, W). In a volume, its `slices` lie below each other.

    Its *planes* are its channels in grey levels, less their means. Those of colour are the
    principal components, the strongest first. That transform is orthonormal up to rounding, so
    errors in the planes add up to those in the channels.
    """

    def __init__(self, source: Source, index: int, piece: Box | None = None) -> None:
        """With `piece` it is only that part of the tile, for trials."""
        self.source = source
        self.index = index
        self.box = piece or source.boxes[index]
        self.slices = len(self.box[0])
        self.view = source.boxed(source.samples, self.box)
        """(C, D, H, W): its samples where they lie."""
        self.unknown: Mask | None = None
        if source.unknown is not None and (unknown := source.boxed(source.unknown, self.box)).any():
            self.unknown = _stacked(unknown)
        self.mixed = 3 if len(self.view) in (3, 4) else 0
        """How many of the planes the colour matrix mixes."""
        self._mean_type = np.dtype("u1" if self.view.dtype == np.uint8 else "<u2")
        self._mean_unit = int(np.iinfo(self._mean_type).max) // 255

    @functools.cached_property
    def samples(self) -> Array:
        return _stacked(self.view)

    @functools.cached_property
    def values(self) -> Floats:
        """The samples, with the lowest value for the unknown ones."""
        known = (
            self.samples
            if self.unknown is None
            else np.where(self.unknown, self.source.container.bounds[0], self.samples)
        )
        return known.astype(np.float64)

    @functools.cached_property
    def means(self) -> Floats:
        """(C, 1, 1), in grey levels, as they are stored."""
        unknown = 0 if self.unknown is None else self.unknown.sum(axis=(1, 2))
        means = self._grey_levels().sum(axis=(1, 2)) / np.maximum(self.samples[0].size - unknown, 1)
        stored: Floats = np.rint(means * self._mean_unit) / self._mean_unit
        return stored[:, None, None]

    @property
    def planes(self) -> Floats:
        return self._transform[0]

    def values_of(self, planes: Floats | None) -> Floats:
        """What a decoder makes of planes, which this overwrites, or of none. Nothing is rounded."""
        if planes is None:
            planes = np.zeros(self.samples.shape)
        elif self.mixed:
            planes[:3] = _mix(self._transform[1] / _MATRIX_UNIT, planes[:3])
        planes += self.means
        planes *= self.source.per_level
        planes += self.source.low
        return planes

    def error_of(self, planes: Floats) -> float:
        """Squared and summed, in grey levels, once they are decoded. This overwrites them."""
        values = self.values_of(planes).clip(self.source.low, self.source.high, out=planes)
        if self.samples.dtype.kind != "f":
            np.rint(values, out=values)
        values -= self.values
        values /= self.source.per_level
        if self.unknown is not None:
            values[self.unknown] = 0
        return float(np.square(values, out=values).sum())

    def coded(
        self,
        kind: Kind,
        streams: Sequence[bytes] = (),
        corrections: Corrections | None = None,
        *,
        as_runs: bool = False,
    ) -> bytes:
        parts = []
        if kind <= Kind.LAYERS:
            parts.append(np.rint(self.means * self._mean_unit).astype(self._mean_type).tobytes())
        if self.mixed and kind in (Kind.POINTS, Kind.LAYERS):
            parts.append((self._transform[1] + 128).astype(np.uint8).tobytes())
        # Runs are far quicker, and can repeat a slice. Other marks are smaller in ragged images.
        as_runs = as_runs or self.slices > 1
        marks = b"" if self.unknown is None else self.source.coded_marks(self.index, as_runs)
        body = b"".join([*parts, *map(block, streams)])
        return tile_bytes(kind, body, marks, corrections, as_runs=as_runs)

    def _grey_levels(self) -> Floats:
        return (self.values - self.source.low) / (self.source.per_level or 1)

    @functools.cached_property
    def _transform(self) -> tuple[Floats, Floats]:
        """The planes and the colour matrix."""
        planes = self._grey_levels() - self.means
        if self.unknown is not None:
            _fill_lone_channels(planes, self.unknown)
        if not self.mixed:
            return planes, np.empty(0)
        matrix = _principal_axes(planes[:3])
        planes[:3] = _mix(np.linalg.inv(matrix / _MATRIX_UNIT), planes[:3])
        return planes, matrix


def for_tiles(work: Callable[[Tile], Result], source: Source, threads: int) -> Iterator[Result]:
    """In order. Only a tile for each thread is in memory at a time."""
    return map_on_threads(lambda index: work(Tile(source, index)), len(source.boxes), threads)


def is_mostly_flat(planes: Array, unknown: Mask | None = None) -> bool:
    """Whether two thirds of the known samples equal their left neighbour, in up to 256 rows.

    Such drawings and masks can be smaller without loss than with it.
    """
    some = np.s_[:, :: math.ceil(planes.shape[1] / 256)]
    equal = planes[some][..., 1:] == planes[some][..., :-1]
    if unknown is not None:
        equal = equal[~unknown[some][..., 1:]]
    return bool(3 * np.count_nonzero(equal) >= 2 * equal.size)


def _stacked(boxed: Array) -> Array:
    return np.ascontiguousarray(boxed).reshape(len(boxed), -1, boxed.shape[3])


def _fill_lone_channels(planes: Floats, unknown: Mask) -> None:
    """A pixel is coded if any channel is known. Its others cost least if they are smooth."""
    planes[unknown] = 0
    for plane, missing in zip(planes, unknown, strict=True):
        if (missing != unknown.all(axis=0)).any() and not missing.all():
            plane[:] = inpaint(plane, missing, data_range=255, threads=1)


def _mix(matrix: Array, planes: Floats) -> Floats:
    """Not by BLAS, whose rounding varies with its threads."""
    mixed: Floats = np.einsum("cp,pyx->cyx", matrix, planes)
    return mixed


def _principal_axes(planes: Floats) -> Floats:
    axes = np.linalg.eigh(np.einsum("ayx,byx->ab", planes, planes))[1][:, ::-1]
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), range(3)])
    return np.asarray(np.rint(_MATRIX_UNIT * axes), dtype=np.float64)
