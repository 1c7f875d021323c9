"""The ways to code a tile under an error bound."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._arrays.layout import Floats
from .container import SAMPLE_TYPES, Corrections, Kind
from .layers import Links, TileLayers
from .predicted import predicted_streams
from .source import codes_of
from .tiles import Tile

_LAYER_STEP = 1.8
"""In steps of the corrections. Coarse layers leave more to correct, but cost far less."""
_STEPS_PER_OCTAVE = 3
_LEAST_FILTERED = 0.005
"""If a smaller share of the samples needs a correction, plain ones are as small, and quicker."""


class Method(NamedTuple):
    kind: Kind
    filtered: bool = False
    """Whether the corrections are."""
    links: Links = Links()
    coarseness: int = 0
    """Of the layers: their step's place in a geometric series."""


class Coding(NamedTuple):
    """The arguments of `Tile.coded`."""

    kind: Kind
    streams: list[bytes]
    corrections: Corrections | None = None

    @property
    def size(self) -> int:
        corrections = self.corrections.stream if self.corrections else b""
        return sum(map(len, self.streams)) + len(corrections)


class BoundedTile:
    """Codes a tile so that no value is off by more than half of `step`."""

    def __init__(self, tile: Tile, step: float) -> None:
        self.tile = tile
        self.step = step
        self._layers: TileLayers | None = None
        self._codings: dict[Method, Coding] = {}

    def code(self, method: Method) -> Coding:
        if method not in self._codings:
            self._codings[method] = self._code(method)
        return self._codings[method]

    def _code(self, method: Method) -> Coding:
        tile = self.tile
        if method.kind == Kind.EXACT:
            return Coding(Kind.EXACT, [exact_stream(tile)])
        if method.kind == Kind.PREDICTED:
            return Coding(Kind.PREDICTED, predicted_streams(tile, self.step, thorough=True))
        streams, planes = self._layered(method) if method.kind == Kind.LAYERS else ([], None)
        missed = tile.values_of(planes)
        np.subtract(tile.values, missed, out=missed)
        missed /= self.step
        if tile.unknown is not None:
            missed[tile.unknown] = 0
        filtered = method.filtered and np.mean(abs(missed) > 0.5) > _LEAST_FILTERED
        if filtered:
            stream = _core.write_filtered(missed, tile.slices, tile.unknown)
        else:
            stream = _core.write_integers(np.rint(missed), tile.unknown)
        return Coding(method.kind, streams, Corrections(self.step, stream, bool(filtered)))

    def _layered(self, method: Method) -> tuple[list[bytes], Floats]:
        self._layers = self._layers or TileLayers(self.tile)
        unit = self.step / self.tile.source.per_level
        step = _LAYER_STEP * unit * 2 ** (method.coarseness / _STEPS_PER_OCTAVE)
        stream, planes = self._layers.write(step, method.links, unit)
        return [stream], planes


def exact_stream(tile: Tile) -> bytes:
    codes, sample_type = codes_of(tile.samples), SAMPLE_TYPES.index(tile.samples.dtype)

    def stream(ranked: bool, chained: bool) -> bytes:
        return _core.write_exact(codes, sample_type, tile.unknown, ranked, chained)

    plain, ranked = stream(False, False), stream(True, False)
    streams = [plain, ranked]
    if len(codes) > 1:
        streams.append(stream(len(ranked) < len(plain), True))
    return min(streams, key=len)
