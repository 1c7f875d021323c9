"""An image or a volume that is to be encoded. Nothing here needs more memory than a few masks."""

import functools
import itertools
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.image import Image
from .._arrays.inputs import array_and_mask
from .._arrays.layout import Array, Layout, Mask, mean_squared_error
from .._arrays.unknown import checked_nodata, equal_to, fits, not_finite, union
from .container import SAMPLE_TYPES, Container, Cuts, Filler

_MOST_CHANNELS = 256
_TILE_SAMPLES = 1152**2
"""For each of up to four channels. It bounds the memory of encoder and decoder."""
_THREAD_SAMPLES = 900_000
"""From here on a second tile is worth the bytes that its models take to learn anew."""

Box = tuple[range, ...]
"""Slices, rows and columns. An image has one slice."""


@dataclass(frozen=True)
class Source:
    samples: Array
    """(H, W, C), as given but in the machine's byte order. Slices lie below each other."""
    unknown: Mask | None
    masked: Mask | None
    nodata: float | None
    container: Container
    _coded_marks: dict[tuple[int, bool], bytes] = field(default_factory=dict, init=False)

    @classmethod
    def of(
        cls,
        image: ArrayLike,
        channel_axis: int | None,
        nodata: float | None,
        profile: bytes | None,
        metadata: bytes | None,
        volume: bool = False,
    ) -> "Source":
        array, masked = array_and_mask(image, "image")
        # This part has no threads, so it looks at the samples as few times as it can.
        ends = _extremes(array, None) if array.dtype.kind == "f" and array.size else None
        is_finite = ends is not None and bool(np.isfinite(ends).all())
        checked = Image.unconverted(
            array, masked, channel_axis, nodata, volume, is_finite=is_finite
        )
        layout, unknown = checked.layout, checked.unknown
        if checked.dtype not in SAMPLE_TYPES:
            raise TypeError(f"a file holds samples of up to 64 bits, got {checked.dtype}")
        check_channels(layout)
        samples = np.require(checked.pixels, checked.dtype, "A")
        if ends is None or unknown is not None:
            ends = (0, 255) if samples.dtype == np.uint8 else _extremes(samples, unknown)
        bounds = np.array(ends, samples.dtype)
        container = Container(layout, bounds, profile, metadata)
        source = cls(samples, unknown, checked.masked, checked_nodata(nodata), container)
        return replace(source, container=replace(container, fillers=source._fillers()))

    @property
    def low(self) -> float:
        return float(self.container.bounds[0])

    @property
    def high(self) -> float:
        return float(self.container.bounds[1])

    @property
    def per_level(self) -> float:
        """What a grey level is in the samples' units; 0 if all known samples are the same."""
        return self.high / 255 - self.low / 255

    @functools.cached_property
    def known_samples(self) -> int:
        return self.samples.size - (0 if self.unknown is None else int(self.unknown.sum()))

    def extremes(self) -> tuple[float, float]:
        """Of the known samples."""
        low, high = _extremes(self.samples, self.unknown)
        return float(low), float(high)

    def setting_aside(self, where: Mask) -> "Source":
        """These known samples become fillers, so they stay exact and leave the bounds."""
        unknown = where if self.unknown is None else where | self.unknown
        codes = np.unique(codes_of(self.samples[where]))
        container = replace(
            self.container,
            bounds=np.array(_extremes(self.samples, unknown), self.samples.dtype),
            fillers=[
                *(Filler(False, code, is_outlier=True) for code in codes.tolist()),
                *self.container.fillers,
            ],
        )
        return replace(self, unknown=unknown, container=container)

    @property
    def most_pixels(self) -> int:
        """Of a tile."""
        return _TILE_SAMPLES // math.ceil(self.container.layout.channels / 4)

    def halved(self, most_pixels: int, row_preference: float = 1) -> "Source":
        """Until the tiles are that small. So an even number of threads gets equal shares.

        Rows may be `row_preference` times as long as the other sides. Tiles do not overlap.
        """
        pitches = list(self.container.layout.extents)
        while math.prod(pitches) > min(most_pixels, self.most_pixels):
            sides = [*pitches[:-1], pitches[-1] / row_preference if pitches[-1] > 1 else 0]
            axis = sides.index(max(sides))
            pitches[axis] = math.ceil(pitches[axis] / 2)
        cuts = (
            None if tuple(pitches) == self.container.layout.extents else tuple(map(Cuts, pitches))
        )
        return replace(self, container=replace(self.container, cuts=cuts))

    def cut_for_threads(self) -> "Source":
        pixels = math.prod(self.container.layout.extents)
        return self.halved(pixels if self.samples.size < _THREAD_SAMPLES else pixels - 1)

    def cut(self, overlap: int) -> "Source":
        """Into tiles of about the same size and with equal sides, if it is too large for one."""
        grid = self.container.layout.extents
        room = self.most_pixels
        if math.prod(grid) <= room:
            return self
        cuts = []
        for axis, extent in enumerate(grid):
            pitch = math.ceil(extent / math.ceil(extent / _longest_side(room, grid[axis + 1 :])))
            cuts.append(Cuts(pitch, overlap if pitch < extent and len(grid) == 2 else 0))
            room //= pitch
        return replace(self, container=replace(self.container, cuts=tuple(cuts)))

    @functools.cached_property
    def boxes(self) -> list[Box]:
        """Of the tiles."""
        grid = self.container.layout.extents
        axes = [
            [range(extent)[part] for part in cuts.slices(extent)]
            for extent, cuts in zip(grid, self.container.cuts or map(Cuts, grid), strict=True)
        ]
        return list(itertools.product(*[[range(1)], *axes][-3:]))

    def boxed(self, array: Array, box: Box) -> Array:
        """A (C, D, H, W) view of a part of `samples`, or of an array like it."""
        volume = array.reshape(-1, *self.container.layout.extents[-2:], array.shape[2])
        return volume[*(slice(side.start, side.stop) for side in box)].transpose(3, 0, 1, 2)

    def coded_marks(self, tile: int, as_runs: bool) -> bytes:
        """They are kept, since a search codes each tile many times."""
        if (tile, as_runs) not in self._coded_marks:
            marks = self._marks(self.boxes[tile])
            self._coded_marks[tile, as_runs] = (
                _core.write_runs(marks)
                if as_runs
                else _core.write_marks(marks.reshape(len(marks), -1, marks.shape[3]))
            )
        return self._coded_marks[tile, as_runs]

    def _marks(self, box: Box) -> Array:
        """For each sample the number of its filler, from 1, or 0 if it is known."""
        assert self.unknown is not None
        unknown = self.boxed(self.unknown, box)
        if len(self.container.fillers) == 1:
            return unknown
        marks = np.zeros_like(unknown, np.uint32)
        for masked, (where, codes) in enumerate(self._unknown_codes(box)):
            table = np.array(
                [f.code for f in self.container.fillers if f.masked == masked], codes.dtype
            )
            first = sum(filler.masked < masked for filler in self.container.fillers)
            order = table.argsort()
            marks[where] = 1 + first + order[np.searchsorted(table[order], codes)]
        return marks

    def _unknown_codes(self, box: Box) -> list[tuple[Mask, Array]]:
        """Where unknown samples are and what they decode to: the unmasked, then the masked.

        What lies under a mask means nothing, so it is kept only if it marks the sample too.
        """
        assert self.unknown is not None
        samples, unknown = self.boxed(self.samples, box), self.boxed(self.unknown, box)
        masked = np.zeros_like(unknown) if self.masked is None else self.boxed(self.masked, box)
        hidden = samples[masked]
        marked = union(not_finite(hidden), equal_to(hidden, self.nodata))
        hidden[slice(None) if marked is None else ~marked] = self._first_masked
        plain = unknown & ~masked
        return [(plain, codes_of(samples[plain])), (masked, codes_of(hidden))]

    @functools.cached_property
    def _first_masked(self) -> Any:
        first = 0 if self.masked is None else self.masked.argmax()
        return self.samples[np.unravel_index(first, self.samples.shape)]

    def _fillers(self) -> list[Filler]:
        """The nodata value is one even if no sample has it, since the decoder must avoid it."""
        fillers = set()
        if self.nodata is not None and fits(self.nodata, self.samples.dtype):
            fillers.add(Filler(False, int(codes_of(np.array(self.nodata, self.samples.dtype)))))
        for box in self.cut(0).boxes if self.unknown is not None else []:
            for masked, (_, codes) in enumerate(self._unknown_codes(box)):
                distinct = codes[:1] if (codes == codes[:1]).all() else np.unique(codes)
                fillers |= {Filler(bool(masked), code) for code in distinct.tolist()}
        return sorted(fillers)

    def error_of(self, decoded: Array) -> float:
        """Squared and summed over the known samples, in grey levels."""
        mse = mean_squared_error(decoded, self.samples, self.unknown, self.per_level or 1)
        return mse * self.known_samples


def check_channels(layout: Layout) -> None:
    if layout.channels > _MOST_CHANNELS:
        raise ValueError(
            f"image has {layout.channels} channels, and a file holds up to {_MOST_CHANNELS}"
        )


def codes_of(samples: Array) -> Array:
    """Their bits."""
    return samples.view(f"u{samples.itemsize}")


def _longest_side(room: int, others: tuple[int, ...]) -> int:
    """Of a box within `room` whose other sides are as long, or span their extents."""
    for count, extent in zip(range(len(others) + 1, 1, -1), sorted(others), strict=True):
        if extent**count > room:
            return math.floor(math.pow(room + 0.5, 1 / count))
        room //= extent
    return room


def _extremes(samples: Array, unknown: Mask | None) -> tuple[Any, Any]:
    if unknown is None:
        return samples.min(), samples.max()
    if unknown.all():
        return 0, 0
    known = ~unknown
    first = samples[np.unravel_index(known.argmax(), known.shape)]
    return samples.min(where=known, initial=first), samples.max(where=known, initial=first)
