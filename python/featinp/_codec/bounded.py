"""Files whose error is bounded at every sample, down to none."""

import math
from collections.abc import Iterator

import numpy as np

from .._arrays.scale import LARGEST_VALUE
from .._runtime.progress import Tracker
from .._runtime.threads import map_on_threads
from .efforts import Effort
from .predicted import cut_for_prediction, one_pass_tile
from .source import Source
from .tiles import Tile, for_tiles
from .trials import Trials, smallest_exact_tile

_SMALLEST_STEP = 1e-280
_MOST_LEVEL = 2**30
"""Beyond these two, steps would underflow and corrections overflow, so samples are kept exact."""
_DECODER_NOISE = 1e-9
"""Of the spread. Machines differ in how they round the layers, by about a millionth of this."""


def bounded_file(
    source: Source, max_error: float, effort: Effort, tracker: Tracker, threads: int
) -> bytes:
    source = cut_for_prediction(source) if effort.one_pass else source.cut_for_threads()
    step = _correction_step(source, max_error)

    def code(tile: Tile) -> bytes:
        if effort.one_pass or tracker.stopped:
            return one_pass_tile(tile, step)
        if step is None:
            return smallest_exact_tile(tile)
        return Trials(tile, step, effort).smallest_tile()

    if len(source.boxes) == 2 and step is not None and not effort.one_pass:
        coded = _pair(source, step, effort, threads)
    else:
        coded = for_tiles(code, source, threads)
    tiles = []
    for tile in coded:
        tiles.append(tile)
        tracker.record("encode", 0, math.nan, len(source.boxes))
    return source.container.file(tiles)


def _pair(source: Source, step: float, effort: Effort, threads: int) -> Iterator[bytes]:
    """With only two tiles, one that is slower to decode would leave the second thread idle."""
    pair = list(for_tiles(lambda tile: Trials(tile, step, effort), source, threads))
    pair[0].agree_with(pair[1])
    return map_on_threads(lambda index: pair[index].smallest_tile(), 2, threads)


def _correction_step(source: Source, max_error: float) -> float | None:
    """Twice the bound, less room for rounding to the dtype and for other machines' arithmetic.

    None if only exact samples will do.
    """
    dtype, largest = source.samples.dtype, max(abs(source.low), abs(source.high))
    if largest > LARGEST_VALUE:
        return None
    max_error = min(max_error, LARGEST_VALUE)
    if dtype.kind == "f":
        gap = float(np.finfo(dtype).eps) * max(largest, float(np.finfo(dtype).tiny))
        half = max_error - gap / 2
    else:
        gap, half = 1, math.floor(max_error) + 0.5
    has_inner_nodata = source.nodata is not None and source.low < source.nodata < source.high
    if has_inner_nodata and (dtype.kind == "f" or max_error >= 1):
        half -= gap  # The decoder moves a known sample off that value.
    spread = source.high - source.low
    half -= _DECODER_NOISE * spread + 16 * np.finfo(np.float64).eps * largest
    return float(2 * half) if 2 * half > max(spread / _MOST_LEVEL, _SMALLEST_STEP) else None
