"""Measuring the features of an image."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _core, _features
from .._arrays import Image, Indices
from .._features import Feature
from .._sparse_fields import SparseFields
from .._sparse_image import Masks, SparseImage, mask_positions
from .._user_operators import Operator, OperatorLike, as_operator


def sample(
    image: ArrayLike,
    masks: Masks,
    *,
    operator: OperatorLike = "harmonic",
    data_range: float | None = None,
    channel_axis: int | None = None,
) -> SparseImage:
    """Measure an image at your own masks.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array
        It may have NaN where no feature looks.
    masks : mapping
        From each feature, as a name or an object, to an ``(H, W)`` mask that is true at its points.
        Masks may overlap.
    operator : str or operator
        What `reconstruct` will use.
    data_range : float, optional
        By default the dtype's for 8- and 16-bit integers; otherwise 1 for values inside [0, 1],
        255 inside [0, 255], else the largest minus the smallest.
    channel_axis : int, optional
        Where the channels of a 3-D image are; by default last.

    Examples
    --------
    >>> ramp = np.arange(12.0).reshape(3, 4)
    >>> sample(ramp, {"value": ramp == 5, "dx": ramp < 2}).values["dx"]
    array([1., 1.])
    """
    source = Image.of(image, channel_axis)
    features, positions = mask_positions(masks, source.layout)
    finite = np.isfinite(source.pixels) if source.dtype.kind == "f" else True
    white = source.data_range(data_range, known=finite)
    return sample_at(source, features, positions, as_operator(operator), white)


def sample_at(
    source: Image,
    features: tuple[Feature, ...],
    positions: Sequence[Indices],
    operator: Operator,
    data_range: float,
) -> SparseImage:
    groups = [
        (_features.to_core(feature), where, np.empty(0))
        for feature, where in zip(features, positions, strict=True)
    ]
    flat_values, mean = _core.sample(source.pixels, groups)
    per_point = () if source.layout.channel_axis is None else (source.layout.channels,)
    values = [flat.reshape(-1, *per_point) for flat in flat_values]
    return SparseImage._of(
        SparseFields(
            source.layout, source.dtype, data_range, operator, features, positions, values, mean
        )
    )
