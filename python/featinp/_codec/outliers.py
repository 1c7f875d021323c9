"""Finding the few values that lie far from all others, such as an undeclared fill value."""

import numpy as np

from .._arrays.layout import Mask
from .source import Source

_PROBES = 2048
_BULK, _FAR = 0.9, 16
"""An outlier is so many times farther from the middle than this share of the distinct values."""
_SAMPLES_PER_OUTLIER, _ALWAYS_FEW = 200, 8
"""Each distinct one takes about ten bytes, so more of them may cost more than they save."""


def outliers(source: Source, least_distance: float) -> Mask | None:
    """Among the known samples, if there are some but few. Equal ones count once.

    It reads all samples only if the bounds show that there are some.
    """
    samples, unknown = source.samples, source.unknown
    places = np.random.default_rng(0).integers(samples.size, size=_PROBES)
    probes = samples.flat[places if unknown is None else places[~unknown.flat[places]]]
    values = np.unique(probes).astype(np.float64)
    if not len(values):
        return None
    middle = float(values[abs(values).argsort(kind="stable")[(len(values) - 1) // 2]])
    halves = np.sort(abs(values / 2 - middle / 2))  # Whole distances may overflow.
    reach = max(2 * _FAR * float(halves[int(_BULK * (len(values) - 1))]), least_distance)
    low, high = np.float64(middle - reach), np.float64(middle + reach)
    if low <= source.low and source.high <= high:
        return None
    far: Mask = (samples < low) | (samples > high)
    if unknown is not None:
        far &= ~unknown
    most = max(source.known_samples // _SAMPLES_PER_OUTLIER, _ALWAYS_FEW)
    return far if 0 < len(np.unique(samples[far])) <= most else None
