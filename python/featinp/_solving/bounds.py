"""The argument `bounds`."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.inputs import array_and_mask
from .._arrays.layout import Floats, Layout

Bounds: TypeAlias = tuple[ArrayLike | None, ArrayLike | None] | None
CoreBounds: TypeAlias = tuple[float | Floats, float | Floats]

NO_BOUNDS: CoreBounds = (-math.inf, math.inf)


def core_bounds(bounds: Bounds, layout: Layout) -> CoreBounds:
    if bounds is None:
        return NO_BOUNDS
    if not isinstance(bounds, tuple | list | np.ndarray) or len(bounds) != 2:
        raise TypeError(
            f"bounds must be a pair (lower, upper), with None for no bound; got {bounds!r}"
        )

    def convert(bound: ArrayLike | None, absent: float) -> float | Floats:
        array, masked = array_and_mask(absent if bound is None else bound, "a bound")
        array = array.astype(np.float64, copy=False)
        if masked is not None:
            array = np.where(masked, absent, array)
        if np.isnan(array).any():
            raise ValueError("a bound is NaN; use None or infinity where there is none")
        if array.ndim == 0:
            return float(array)
        return _per_sample(np.require(array, None, "A"), layout)

    return convert(bounds[0], -math.inf), convert(bounds[1], math.inf)


def _per_sample(array: Floats, layout: Layout) -> Floats:
    if array.shape == layout.extents:
        return array.reshape(*layout.grid, 1)
    try:
        return layout.channels_last(np.broadcast_to(array, layout.shape))
    except ValueError:
        raise ValueError(
            f"a bound has shape {array.shape}, but the image has {layout.shape}"
        ) from None
