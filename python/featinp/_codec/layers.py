"""Coding one tile in layers, with any step and any cracks."""

import functools
import math
from typing import NamedTuple

from .. import _core
from .._arrays.layout import Floats
from .tiles import Tile

PRICE = 0.11
"""Of a bit, in squared steps. A fine uniform quantiser has ln 2 / 6, which is 0.116."""

_THRESHOLDS_PER_OCTAVE = 1.5
_LEAST_UNIT, _MOST_UNIT = 1024, 8191


class Links(NamedTuple):
    """What the layers of a tile interpolate across."""

    cracks: int | None = None
    """Their threshold's place in a geometric series, or None for no cracks."""
    joined: bool = True
    """Whether there are layers through the slices too."""

    def threshold(self, step: float) -> float:
        """Jumps from about this size become cracks."""
        if self.cracks is None:
            return math.inf
        return 0.6 * step * 2 ** (self.cracks / _THRESHOLDS_PER_OCTAVE)


class TileLayers:
    def __init__(self, tile: Tile) -> None:
        self.tile = tile
        self._source = _core.LayerSource(tile.planes, tile.slices, tile.unknown)
        self._cut = functools.lru_cache(2)(self._source.cut)

    def write(
        self, step: float, links: Links, crack_step: float, kept: float = 1
    ) -> tuple[bytes, Floats]:
        """The stream and its planes. Both steps are in grey levels.

        Of the details that pay for their bits, only the largest share `kept` is stored.
        """
        writer = self._cut(links.threshold(crack_step), links.joined)
        return write_layers(writer, step, kept)

    def is_finest(self, step: float, links: Links, crack_step: float) -> bool:
        """Whether a finer step would give the same stream."""
        writer = self._cut(links.threshold(crack_step), links.joined)
        return _unit_of(step) <= max(_LEAST_UNIT, writer.finest_unit())


def write_layers(writer: _core.LayerWriter, step: float, kept: float = 1) -> tuple[bytes, Floats]:
    """With this step, or with the finest one at which no detail overflows."""
    return writer.write(max(_unit_of(step), writer.finest_unit()), PRICE, kept)


def _unit_of(step: float) -> int:
    """The stored form of a step, which is (128 + unit mod 128) · 2^(⌊unit / 128⌋ − 39)."""
    fraction, exponent = math.frexp(step)
    return min(max(128 * (exponent + 31) + round(256 * fraction) - 128, _LEAST_UNIT), _MOST_UNIT)
