"""Boolean masks from the many ways in which people make them."""

import os

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.checks import warn
from .inputs import Input, array_and_mask
from .layout import Array, Layout, Mask

# Levels, as fractions of the highest one. Compression noise stays outside _DARK.._LIGHT.
_PURE = 0.03
_DARK = 0.15
_LIGHT = 0.7

_LEAST_PURE_SHARE = 1 / 3
_MOST_GREY_SHARE = 0.3
_MOST_SHADED_SHARE = 0.05  # of the grey pixels
_HIGHEST_LABEL = 31
_MOST_PAINTS = 16
_MOST_MARKED_SHARE = 0.85
_LEAST_JOINED_SHARE = 0.7  # of the unmarked pixels; at random it is below 0.3


class _AmbiguousError(Exception):
    """The message completes the sentence "the mask is ambiguous: ..."."""


def mask_array(mask: Input, name: str) -> Array:
    """Its values. As in NumPy's indexing, a mask that is itself masked counts by its data."""
    if isinstance(mask, str | os.PathLike):
        raise TypeError(f"{name} must be an array, not the path {mask!r}; use read_mask(path)")
    return array_and_mask(mask, name)[0]


def as_mask(mask: Input, name: str) -> Mask:
    """Convert an array, nested lists or a PIL image by the rules of `read_mask`.

    Parameters
    ----------
    mask : array_like or PIL.Image.Image
        (H, W), or (H, W, C) with up to four channels.
    name : str
        What error messages call the mask.

    Returns
    -------
    ndarray of bool, shape (H, W)
        `mask` itself, if it is such an array already.
    """
    array = mask_array(mask, name)
    if array.ndim not in (2, 3) or array.size == 0 or np.atleast_3d(array).shape[2] > 4:
        raise ValueError(
            f"{name} must be (H, W), or (H, W, C) with up to 4 channels, and not empty, "
            f"but has shape {array.shape}"
        )
    if array.dtype.kind == "b" and array.shape[2:] in ((), (1,)):
        return array if array.ndim == 2 else array[..., 0]
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        raise ValueError(
            f"{name} holds NaN or infinity; pass a boolean array, such as np.isnan(image)"
        )
    try:
        return _interpret(np.atleast_3d(array))
    except _AmbiguousError as error:
        raise ValueError(
            f"{name} is ambiguous: {error}; paint it white on black or on a transparent layer, "
            "or pass a boolean array such as image > threshold"
        ) from None


def fitting_mask(mask: ArrayLike, layout: Layout, name: str) -> NDArray[np.bool_]:
    """One mask for all channels, on the layout's grid."""
    array = mask_array(mask, name)
    own = channel_masks(array, layout)
    if own is None and layout.volume:
        if array.shape not in (layout.extents, layout.shape):
            raise ValueError(f"{name} has shape {array.shape}, but the volume has {layout.shape}")
        plain = array.shape == layout.extents
        array = array.reshape(layout.grid) if plain else layout.channels_last(array)
    boolean = as_mask(array, name) if own is None else np.asarray(own.any(axis=2))
    if boolean.shape != layout.grid:
        raise ValueError(f"{name} has shape {boolean.shape}, but the image has {layout.grid}")
    return boolean


def channel_masks(mask: Array, layout: Layout) -> Mask | None:
    """A boolean mask of the image's own shape with channels, as (H, W, C); else None."""
    own = layout.channel_axis is not None and mask.dtype.kind == "b" and mask.shape == layout.shape
    return layout.channels_last(mask) if own else None


def warn_if_inverted(mask: Mask, name: str) -> None:
    """For a picture. Sparse data leave scattered pixels unmarked, an inverted mask areas."""
    if not _MOST_MARKED_SHARE < mask.mean() < 1:
        return
    left = np.pad(~mask, 1).view(np.uint8)
    company = left[:-2, 1:-1] + left[2:, 1:-1] + left[1:-1, :-2] + left[1:-1, 2:]
    if (company[~mask] >= 2).mean() > _LEAST_JOINED_SHARE:
        warn(
            f"{name} marks {mask.mean():.0%} of the pixels and looks inverted: white or painted "
            "means missing; invert it, or pass a boolean array if it is right"
        )


def _interpret(pixels: Array) -> Mask:
    if pixels.shape[2] in (1, 3):
        return _from_colour(pixels)
    colour, alpha = pixels[..., :-1], pixels[..., -1]
    if not alpha.any():
        if (colour != colour[0, 0]).any():
            raise _AmbiguousError("it is wholly transparent, but has a picture underneath")
        return np.zeros(alpha.shape, bool)
    if alpha.min() > alpha.max() / 2:  # nothing is transparent
        return _from_colour(colour)
    return _from_layer(colour, alpha)


def _from_colour(colour: Array) -> Mask:
    """Interpret white or colour on black."""
    level = _across_channels(np.maximum, colour)
    low, high = float(colour.min()), float(level.max())
    if low == high and high in (0, 1, 255, 65535):
        return np.full(level.shape, high > 0)
    if low < -_DARK * high:
        raise _AmbiguousError(f"it has negative values, down to {low:g}")
    if level.min() > _DARK * high:
        raise _AmbiguousError(f"it has no black (its values go from {low:g} to {high:g})")
    mask: Mask = level > high / 2
    if not _is_two_level(level):
        if high <= _HIGHEST_LABEL and not (level % 1).any():
            raise _AmbiguousError(f"it has several labels, from 0 to {high:g}")
        if _has_shaded_areas(_coverage(level)):
            raise _AmbiguousError("it has grey areas between black and white")
    if colour.shape[2] == 3 and mask.mean() > 0.5:
        weakest = _across_channels(np.minimum, colour)[mask]
        if (weakest > _LIGHT * high).mean() > 0.5 and (weakest < high / 4).any():
            raise _AmbiguousError("it has both black and coloured marks on white")
    return mask


def _from_layer(colour: Array, alpha: Array) -> Mask:
    """Interpret paint on a transparent layer."""
    mask: Mask = alpha > alpha.max() / 2
    if not _is_two_level(alpha) and _has_shaded_areas(_coverage(alpha)):
        mask = alpha > _PURE * alpha.max()  # strokes of different opacity are all paint
    if _is_photograph(colour, mask):
        raise _AmbiguousError("it looks like a photograph with transparent parts, not like paint")
    if mask.mean() > 0.5:
        level = _across_channels(np.maximum, colour)[mask]
        if level.min() == 0 and level.max() == alpha.max():
            raise _AmbiguousError("it is mostly opaque, with black, bright and transparent parts")
    return mask


def _across_channels(operation: np.ufunc, colour: Array) -> Array:
    # Many times quicker than reducing along the short last axis.
    result = colour[..., 0]
    for channel in range(1, colour.shape[2]):
        result = operation(result, colour[..., channel])
    return result


def _is_two_level(level: Array) -> bool:
    return bool(((level == 0) | (level == level.max())).all())


def _coverage(level: Array) -> Array:
    """Scale the levels to 0..1, provided that most are at the two ends."""
    coverage: Array = (level / level.max()).astype(np.float32)
    pure = (coverage < _PURE) | (coverage > 1 - _PURE)
    grey = (coverage > _DARK) & (coverage < _LIGHT)
    if pure.mean() < _LEAST_PURE_SHARE or grey.mean() > _MOST_GREY_SHARE:
        raise _AmbiguousError(
            f"it has many grey levels, like a photograph ({1 - pure.mean():.0%} of its pixels)"
        )
    return coverage


def _has_shaded_areas(coverage: Array) -> bool:
    """Tell flat or textured grey from the grey of soft edges.

    A pixel of an edge touches black or white, or lies on a slope between them.
    """
    padded = np.pad(coverage, 1, mode="edge")
    grey = (coverage > _DARK) & (coverage < _LIGHT)
    sides = (padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:])
    neighbours = np.stack([side[grey] for side in sides])
    darkest, lightest, own = neighbours.min(axis=0), neighbours.max(axis=0), coverage[grey]
    on_edge = (darkest <= _DARK) | (lightest >= _LIGHT) | ((darkest < own) & (own < lightest))
    return bool(np.count_nonzero(~on_edge) > _MOST_SHADED_SHARE * own.size)


def _is_photograph(colour: Array, visible: Mask) -> bool:
    """Paint has few colours, or at least changes colour rarely from one pixel to the next."""
    pairs = visible[:, 1:] & visible[:, :-1]
    left, right = colour[:, :-1][pairs], colour[:, 1:][pairs]
    changes = (left != right).any(axis=1)
    if np.count_nonzero(changes) <= changes.size / 2:
        return False
    return np.unique(left.max(axis=1)).size > _MOST_PAINTS
