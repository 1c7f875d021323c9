"""Noticing that data come from an image on another scale, such as 0..255 for 0..1."""

import numpy as np

from .._arrays import Image
from .._solving.sampling import sample_at
from .._sparse_image import SparseImage

# The usual scales are 255 times apart. Ranges or brightnesses within these factors are one scale.
_RANGE_FACTOR = 16
_BRIGHTNESS_FACTOR = 4


def on_scale_of(source: Image, data: SparseImage) -> SparseImage:
    """`data`, or its points sampled afresh if it plainly comes from an image on another scale."""
    own_range = source.data_range(None)
    spread = float(source.pixels.max()) - float(source.pixels.min())
    in_range = spread <= _RANGE_FACTOR * data.data_range <= _RANGE_FACTOR**2 * own_range
    if spread == 0 or in_range:
        return data
    # An odd range may have been asked for, so the brightness has to be far off as well.
    darker, brighter = sorted(
        abs(float(np.mean(x, dtype=np.float64))) for x in (source.pixels, data.mean)
    )
    if brighter <= _BRIGHTNESS_FACTOR * darker + 1e-6 * spread:
        return data
    positions = list(data.positions.values())
    sampled = sample_at(source, data.features, positions, data.operator, own_range)
    return sampled.replace(icc_profile=data.icc_profile)
