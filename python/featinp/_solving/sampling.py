"""Measuring the features of an image."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.image import Image
from .._arrays.layout import Array, Floats, Indices
from .._arrays.scale import DataRange, Scale
from .._model.features import Feature, check_features, feature_to_core
from .._model.operators import warn_of_contrast
from .._model.sparse_fields import SparseFields
from .._model.sparse_image import Masks, SparseImage, mask_positions
from .._model.user_operators import Operator, OperatorLike, as_operator


def sample(
    image: ArrayLike,
    masks: Masks,
    *,
    operator: OperatorLike = "harmonic",
    data_range: DataRange = None,
    channel_axis: int | None = None,
    nodata: float | None = None,
    volume: bool = False,
    spacing: Sequence[float] | None = None,
) -> SparseImage:
    """Measure an image at your own masks.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array
        Its samples are *unknown* where they are NaN, infinite, masked or equal to `nodata`. Points
        whose feature would look at one of those are left out.
    masks : mapping
        From each feature, as a name or an object, to an ``(H, W)`` mask that is true at its points.
        Masks may overlap.
    operator : str or operator
        What `reconstruct` will use.
    data_range : float or "spread", optional
        By default the dtype's for 8- and 16-bit integers; otherwise 1 for values inside [0, 1],
        255 inside [0, 255], else the largest minus the smallest. ``"spread"`` is always that.
    channel_axis : int, optional
        Where the channels of a 3-D image are; by default last.
    nodata : float, optional
        The value that stands for an unknown sample.
    volume : bool
        True takes the image as ``(D, H, W)`` or ``(D, H, W, C)``, and masks as ``(D, H, W)``. The
        names of the binomials then mean those of three axes, and ``"paper"`` includes ``"dz"``.
    spacing : sequence of float, optional
        The distance between neighbours along each of the two or three axes. It is the operator's
        concern: stencils count in samples.

    Examples
    --------
    >>> ramp = np.arange(12.0).reshape(3, 4)
    >>> sample(ramp, {"value": ramp == 5, "dx": ramp < 2}).values["dx"]
    array([1., 1.])
    """
    source = Image.of(image, channel_axis, nodata, volume, spacing)
    features, positions = mask_positions(masks, source.layout)
    check_features(features, source.layout)
    chosen, scale = as_operator(operator), source.scale(data_range)
    warn_of_contrast(chosen, scale)
    if source.unknown is not None:
        values, _ = _measure(source.with_nan(), source.layout.slices, features, positions)
        positions = [
            at[~np.isnan(some).any(axis=1)] for at, some in zip(positions, values, strict=True)
        ]
        if not any(map(len, positions)):
            raise ValueError("every point of the masks looks at a NaN or another unknown sample")
        source = dataclasses.replace(source, pixels=source.with_nan())
    return sample_at(source, features, positions, chosen, scale)


def sample_at(
    source: Image,
    features: tuple[Feature, ...],
    positions: Sequence[Indices],
    operator: Operator,
    scale: Scale,
    threads: int = 1,
) -> SparseImage:
    values, mean = _measure(source.pixels, source.layout.slices, features, positions, threads)
    fields = SparseFields(
        source.layout,
        source.dtype,
        scale.data_range,
        operator,
        features,
        positions,
        [some[:, 0] for some in values] if source.layout.channel_axis is None else values,
        mean if source.unknown is None else source.means(),
        unknown=source.unknown,
        sliver=scale.sliver,
    )
    return SparseImage._of(fields)


def _measure(
    pixels: Array,
    slices: int,
    features: Sequence[Feature],
    positions: Sequence[Indices],
    threads: int = 1,
) -> tuple[list[Floats], Floats]:
    """The values of each feature as (n, C), and the mean."""
    groups = [
        (feature_to_core(feature), where, np.empty(0))
        for feature, where in zip(features, positions, strict=True)
    ]
    values, mean = _core.sample(pixels, slices, groups, threads)
    return [flat.reshape(-1, pixels.shape[2]) for flat in values], mean
