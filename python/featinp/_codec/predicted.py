"""Coding under an error bound in one pass, which predicts each sample from coarser ones."""

import numpy as np

from .. import _core
from .container import SAMPLE_TYPES, Kind
from .source import Source, codes_of
from .tiles import Tile, is_mostly_flat

_MOST_SAMPLES = 400_000
"""Of a tile. Larger ones leave the cache and threads idle; smaller ones have too much border."""
_ROW_PREFERENCE = 4
"""Rows are the unit of work, so they may be so many times as long as the other sides."""
_LEAST_PIXELS = 2**14
"""However many channels there are, since each has weights of its own."""


def one_pass_tile(tile: Tile, step: float | None) -> bytes:
    """Without loss, labels and drawings become exact tiles, which are many times smaller."""
    if (step is None or loses_nothing(tile, step)) and is_mostly_flat(tile.samples, tile.unknown):
        codes, sample_type = codes_of(tile.samples), SAMPLE_TYPES.index(tile.samples.dtype)
        stream = _core.write_exact(codes, sample_type, tile.unknown, True, False)
        return tile.coded(Kind.EXACT, [stream])
    return tile.coded(Kind.PREDICTED, predicted_streams(tile, step), as_runs=True)


def predicted_streams(tile: Tile, step: float | None, thorough: bool = False) -> list[bytes]:
    """Those of `Kind.PREDICTED`. No sample is off by more than half of `step`; None is for exact.

    `thorough` saves about 4% in four times the time, so without it this is its own estimate.
    """
    samples, source = tile.view, tile.source
    if step is None or loses_nothing(tile, step):
        sample_type = SAMPLE_TYPES.index(samples.dtype)
        return [
            *_core.write_predicted_exactly(codes_of(samples), tile.unknown, sample_type, thorough)
        ]
    values = samples.astype(np.result_type(samples.dtype, np.float32), copy=False)
    return [*_core.write_predicted(values, tile.unknown, source.low, source.high, step, thorough)]


def cut_for_prediction(source: Source) -> Source:
    room = max(_MOST_SAMPLES // source.samples.shape[2], _LEAST_PIXELS)
    return source.halved(room, _ROW_PREFERENCE)


def loses_nothing(tile: Tile, step: float) -> bool:
    return tile.view.dtype.kind != "f" and step <= 1
