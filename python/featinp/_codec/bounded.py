"""Files whose error is bounded at every sample, down to none."""

import math
from collections.abc import Iterator

import numpy as np

from .._arrays.scale import LARGEST_VALUE
from .._runtime.progress import Tracker
from .._runtime.threads import map_on_threads
from .efforts import Effort
from .outliers import outliers
from .predicted import cut_for_prediction, one_pass_tile
from .source import Source
from .tiles import Tile, for_tiles
from .trials import Trials, smallest_exact_tile

_SMALLEST_STEP = 1e-280
_MOST_LEVEL = 2**30
"""Beyond these two, steps would underflow and corrections overflow, so samples are kept exact."""
_DECODER_NOISE = 1e-9
"""Of the spread. Machines differ in how they round the layers, by about a millionth of this."""
_FULL_STEP = 0.95
"""A step that is smaller by this factor costs a fourteenth of a bit for each sample."""


def bounded_file(
    source: Source, max_error: float, effort: Effort, tracker: Tracker, threads: int
) -> bytes:
    source, step = _source_and_step(source, max_error)
    source = cut_for_prediction(source) if effort.one_pass else source.cut_for_threads()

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


def _source_and_step(source: Source, max_error: float) -> tuple[Source, float | None]:
    """Outliers are set aside if the room that they need for rounding would cramp the step."""
    step, dtype = _correction_step(source, max_error), source.samples.dtype
    bound = min(max_error, LARGEST_VALUE)
    bound, rounding = (bound, float(np.finfo(dtype).eps)) if dtype.kind == "f" else (bound // 1, 0)
    if (step or 0) >= _FULL_STEP * 2 * bound:
        return source, step
    harmless = (1 - _FULL_STEP) * bound / (rounding / 2 + 2 * _DECODER_NOISE)
    if (far := outliers(source, harmless)) is None:
        return source, step
    rest = source.setting_aside(far)
    wider = _correction_step(rest, max_error)
    return (rest, wider) if _FULL_STEP * (wider or 0) > (step or 0) else (source, step)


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
