"""Feature types, and their names."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.inputs import as_array, returned_array
from .._arrays.layout import Floats, Layout, Mask, frozen
from .._runtime.checks import whole_number

_LARGEST_WINDOW = 255


class Stencil:
    """A linear feature: a weighted sum of the pixels around a point.

    At pixel ``(y, x)`` it measures ``sum(kernel[i, j] * u[y + i - oy, x + j - ox])``, a
    correlation, on the mirrored image. In a volume, a kernel of three axes reaches across slices,
    and one of two stays within its slice.

    Parameters
    ----------
    kernel : 2-D or 3-D array
        The weights. Their scale has no effect on selection or reconstruction.
    name : str
        The key of the feature in masks, values and saved files.
    origin : tuple of int, optional
        ``(oy, ox)`` or ``(oz, oy, ox)``, the entry that lies on the point. By default the centre,
        or for an even size the entry before it, so that ``Stencil([[-1, 1]])`` is ``"dx"``.

    Examples
    --------
    >>> Stencil([[0, 1, 0], [1, -4, 1], [0, 1, 0]], name="laplacian")
    Stencil('laplacian', 3×3)
    """

    __slots__ = ("_kernel", "_name", "_origin")

    def __init__(
        self, kernel: ArrayLike, name: str = "stencil", *, origin: Sequence[int] | None = None
    ) -> None:
        weights = as_array(kernel, "kernel")
        self._origin = _checked_origin(weights.shape, origin, "kernel", most_axes=3)
        if not np.isfinite(weights).all() or not weights.any():
            raise ValueError("kernel must be finite and not all zero")
        self._kernel: Floats = frozen(weights, np.float64)
        self._name = checked_name(name, "a feature")

    @property
    def kernel(self) -> Floats:
        """The weights, read-only."""
        return self._kernel

    @property
    def name(self) -> str:
        """The key in masks, values and saved files."""
        return self._name

    @property
    def origin(self) -> tuple[int, ...]:
        """The index of the weight that lies on the point."""
        return self._origin

    def _key(self) -> tuple[object, ...]:
        return self._name, self._origin, self._kernel.shape, (self._kernel + 0.0).tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stencil) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[object, ...]:
        return functools.partial(Stencil, origin=self._origin), (self._kernel, self._name)

    def __repr__(self) -> str:
        return f"Stencil({self._name!r}, {'×'.join(map(str, self._kernel.shape))})"


@runtime_checkable
class NonlinearFeature(Protocol):
    """A smooth function of the pixels in a window, applied to each channel.

    Both methods take a stack of windows of the mirrored image, ``(n, *window)``. An object may also
    have ``hessian_product(patches, directions)``, without which `gradient` is differenced, and an
    ``origin`` as `Stencil` has.
    """

    @property
    def name(self) -> str:
        """The key in masks, values and saved files."""

    @property
    def window(self) -> tuple[int, int]:
        """Height and width."""

    def value(self, patches: Floats) -> ArrayLike:
        """One number per window: ``(n,)``."""

    def gradient(self, patches: Floats) -> ArrayLike:
        """The partial derivatives of `value`: ``(n, *window)``."""


class Curvature:
    """The affine-invariant curvature ``uy² uxx − 2 ux uy uxy + ux² uyy``, by central differences.

    This is the feature named ``"curvature"``, and a `NonlinearFeature`.
    """

    name = "curvature"
    window = (3, 3)

    def value(self, patches: ArrayLike) -> Floats:
        return _core.curvature_values(self._stack(patches))

    def gradient(self, patches: ArrayLike) -> Floats:
        return _core.curvature_gradients(self._stack(patches))

    def hessian_product(self, patches: ArrayLike, directions: ArrayLike) -> Floats:
        return _core.curvature_hessian_products(self._stack(patches), self._stack(directions))

    def _stack(self, patches: ArrayLike) -> Floats:
        stack = np.asarray(patches, dtype=np.float64)
        if stack.shape[1:] != self.window:
            raise ValueError(f"patches must have shape (n, 3, 3), got {stack.shape}")
        return stack

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return "Curvature()"


Feature: TypeAlias = Stencil | NonlinearFeature
FeatureLike: TypeAlias = str | Feature


def checked_name(name: object, owner: str) -> str:
    if not isinstance(name, str) or not name:
        raise TypeError(f"the name of {owner} must be a non-empty string, got {name!r}")
    return name


def _checked_origin(
    shape: Sequence[int], origin: Sequence[int] | None, name: str, most_axes: int = 2
) -> tuple[int, ...]:
    if not (2 <= len(shape) <= most_axes and all(1 <= n <= _LARGEST_WINDOW for n in shape)):
        raise ValueError(
            f"{name} must be 2-D{' or 3-D' if most_axes == 3 else ''}, with sides from 1 to "
            f"{_LARGEST_WINDOW}; got shape {tuple(shape)}"
        )
    if origin is None:
        origin = [(extent - 1) // 2 for extent in shape]
    if len(origin) != len(shape):
        axes = ", ".join(["slice", "row", "column"][-len(shape) :])
        raise ValueError(f"origin must be ({axes}), got {origin!r}")
    return tuple(whole_number(i, "origin", most=n - 1) for i, n in zip(origin, shape, strict=True))


def _binomial(size: int, axes: int = 2) -> Stencil:
    taps = np.array([math.comb(size - 1, k) for k in range(size)]) / 2 ** (size - 1)
    return Stencil(functools.reduce(np.multiply.outer, [taps] * axes), f"binomial{size}")


def _ridge(direction: int) -> Stencil:
    """A long, thin Gaussian at `direction` eighths of a half turn from the x axis towards y."""
    y, x = np.mgrid[-5:6, -5:6]
    cosine, sine = math.cos(math.pi * direction / 8), math.sin(math.pi * direction / 8)
    along, across = cosine * x + sine * y, cosine * y - sine * x
    # Whole numbers, so that every platform has the same weights and the far ones vanish.
    weights = np.rint(64 * np.exp(-((along / 2.4) ** 2 + (across / 0.6) ** 2) / 2))
    rows, columns = weights.any(axis=1), weights.any(axis=0)
    return Stencil(weights[rows][:, columns] / weights.sum(), f"ridge{direction}")


_BUILT_IN: list[Feature] = [
    Stencil([[1]], "value"),
    Stencil([[-1, 1]], "dx"),
    Stencil([[-1], [1]], "dy"),
    Stencil([[[-1]], [[1]]], "dz"),
    *map(_binomial, (3, 5, 9)),
    *map(_ridge, range(8)),
    Curvature(),
]
BUILT_IN = {feature.name: feature for feature in _BUILT_IN}
_IN_VOLUMES = BUILT_IN | {f"binomial{size}": _binomial(size, 3) for size in (3, 5, 9)}
_PAPER = ("value", "dx", "dy", "dz", "binomial3", "binomial5")
FEATURE_SETS = {
    "paper": _PAPER,
    "rich": (*_PAPER, "binomial9", *(f"ridge{direction}" for direction in range(8))),
}
"""On an image they go without "dz"."""


def as_feature(feature: FeatureLike, volume: bool = False) -> Feature:
    if isinstance(feature, str):
        if feature not in BUILT_IN:
            raise ValueError(
                f"unknown feature {feature!r}; choose from {', '.join(map(repr, BUILT_IN))}, "
                f"the sets {', '.join(map(repr, FEATURE_SETS))}, or pass a Stencil"
            )
        return (_IN_VOLUMES if volume else BUILT_IN)[feature]
    if isinstance(feature, type) or not isinstance(feature, Stencil | NonlinearFeature):
        raise TypeError(
            "a feature must be a name, a Stencil, or an object with name, window, value() and "
            f"gradient(); got {feature!r}"
        )
    checked_name(feature.name, "a feature")
    return feature


def as_features(
    features: FeatureLike | Iterable[FeatureLike], volume: bool = False
) -> tuple[Feature, ...]:
    """Resolves names, and those of whole sets."""
    if isinstance(features, set | frozenset):  # Their order changes from run to run.
        features = sorted(features, key=lambda feature: getattr(feature, "name", feature))
    listed = (
        [features] if isinstance(features, str) or not isinstance(features, Iterable) else features
    )
    resolved = tuple(
        as_feature(member, volume) for entry in listed for member in _members(entry, volume)
    )
    if not resolved:
        raise ValueError("features is empty; name at least one, such as 'value'")
    names = [feature.name for feature in resolved]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two features are named {name!r}; give each a name of its own")
    return resolved


def _members(entry: FeatureLike, volume: bool) -> list[FeatureLike]:
    if isinstance(entry, str) and entry in FEATURE_SETS:
        return [name for name in FEATURE_SETS[entry] if volume or name != "dz"]
    return [entry]


def check_features(features: Iterable[Feature], layout: Layout) -> None:
    """Refuses those that mean nothing on this grid."""
    for feature in features:
        if isinstance(feature, Stencil):
            if feature.kernel.ndim > len(layout.extents):
                raise ValueError(f"feature {feature.name!r} has three axes, and needs volume=True")
        elif layout.volume or layout.spacing:
            raise ValueError(
                f"feature {feature.name!r} is nonlinear; volumes and unequal spacing take only "
                "linear features"
            )


def touching(feature: Feature, marked: Mask) -> Mask:
    """The samples of an image or volume at which the feature's window holds a marked one."""
    window = feature.kernel.shape if isinstance(feature, Stencil) else feature.window
    origin = _checked_origin(window, getattr(feature, "origin", None), "a feature's window", 3)
    for axis in range(-len(window), 0):
        widths = [(0, 0)] * marked.ndim
        widths[axis] = origin[axis], window[axis] - 1 - origin[axis]
        padded = np.pad(marked, widths, mode="symmetric")
        views = np.lib.stride_tricks.sliding_window_view(padded, window[axis], axis=axis)
        marked = np.asarray(views.any(axis=-1))
    return marked


def feature_to_core(feature: Feature) -> _core.Feature:
    if isinstance(feature, Stencil):
        return _core.Feature.stencil(feature.kernel.shape, feature.origin, feature.kernel)
    if type(feature) is Curvature:
        return _core.Feature.curvature()
    label = f"feature {feature.name!r}"
    origin = _checked_origin(feature.window, getattr(feature, "origin", None), f"window of {label}")
    hessian = getattr(feature, "hessian_product", None)
    return _core.Feature.nonlinear(
        feature.window,
        origin,
        lambda p: returned_array(feature.value(p), p.shape[:1], f"value() of {label}"),
        lambda p: returned_array(feature.gradient(p), p.shape, f"gradient() of {label}"),
        hessian
        and (lambda p, v: returned_array(hessian(p, v), p.shape, f"hessian_product() of {label}")),
    )
