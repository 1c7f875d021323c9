"""What a SparseImage holds, as a checked record."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.inputs import as_array
from .._arrays.layout import Floats, Indices, Layout, Mask, frozen
from .._arrays.scale import Scale
from .._runtime.checks import positive_number
from .features import Feature, Stencil, check_features, feature_to_core
from .operators import Guided
from .user_operators import Operator


@dataclass(frozen=True, eq=False)
class SparseFields:
    """Making one checks it, and copies its arrays. Pickles list the fields, so new ones go last."""

    layout: Layout
    dtype: np.dtype[Any]
    data_range: float
    operator: Operator
    features: tuple[Feature, ...]
    positions: Sequence[Indices]
    values: Sequence[Floats]
    mean: Floats
    icc_profile: bytes | None = None
    margins: Mapping[str, Floats] = dataclasses.field(default_factory=dict)
    """By feature name, one for each point. Features whose values are exact have no entry."""
    unknown: Mask | None = None
    """(H, W, C): the image's unknown samples, if it had any."""
    metadata: bytes | None = None
    """Of the image's file, in the form that `_files` gives it."""
    sliver: float | None = None
    """The spread, if it is far below the range. It serves warnings, and is not saved."""

    def __post_init__(self) -> None:
        if self.dtype.kind not in "biuf":
            raise TypeError(f"dtype must be a real type, got {self.dtype}")
        if not isinstance(self.icc_profile, bytes | None):
            raise TypeError(f"icc_profile must be bytes, got {type(self.icc_profile).__name__}")
        if isinstance(self.operator, Guided):
            self.operator._on_grid(self.layout.extents)
        check_features(self.features, self.layout)
        channels = () if self.layout.channel_axis is None else (self.layout.channels,)
        positions, values = [], []
        for feature, where, what in zip(self.features, self.positions, self.values, strict=True):
            positions.append(self._checked_positions(where, feature.name))
            values.append(_finite(what, (len(where), *channels), f"values[{feature.name!r}]"))
        if not any(map(len, positions)):
            raise ValueError("the masks are empty; at least one point is needed")
        checked = {
            "data_range": positive_number(self.data_range, "data_range"),
            "positions": tuple(positions),
            "values": tuple(values),
            "mean": _finite(self.mean, (self.layout.channels,), "mean"),
            "margins": self._checked_margins(),
            "unknown": None if self.unknown is None else frozen(self.unknown, np.bool_),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def scale(self) -> Scale:
        return Scale(self.data_range, self.sliver)

    def core_groups(self) -> list[tuple[_core.Feature, Indices, Floats]]:
        """Each feature with its positions and values, as the core takes them."""
        return list(
            zip(map(feature_to_core, self.features), self.positions, self.values, strict=True)
        )

    def _checked_margins(self) -> dict[str, Floats]:
        counts = {f.name: len(at) for f, at in zip(self.features, self.positions, strict=True)}
        checked = {}
        for name, given in self.margins.items():
            label = f"margins[{name!r}]"
            if name not in counts:
                raise ValueError(f"margins has the key {name!r}, but the features are {[*counts]}")
            array = as_array(given, label)
            each = array if array.ndim else np.full(counts[name], array)
            margins = _finite(each, (counts[name],), label)
            if (margins < 0).any():
                raise ValueError(f"{label} must not be negative")
            if margins.any():
                checked[name] = margins
        if any(f.name in checked and not isinstance(f, Stencil) for f in self.features):
            raise ValueError("only linear features can have margins")
        return checked

    def _checked_positions(self, positions: Indices, name: str) -> Indices:
        flat = frozen(positions, np.int64)
        ascending = flat.ndim == 1 and bool(np.all(flat[1:] > flat[:-1]))
        if not ascending or (flat.size and not 0 <= flat[0] <= flat[-1] < self.layout.pixels):
            raise ValueError(f"the positions of {name!r} must ascend and lie inside the image")
        return flat

    def __reduce__(self) -> tuple[object, ...]:
        return SparseFields, tuple(getattr(self, field.name) for field in dataclasses.fields(self))


def _finite(numbers: ArrayLike, shape: tuple[int, ...], name: str) -> Floats:
    array = as_array(numbers, name)
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, got {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} has NaN or infinity; leave such points out of the mask")
    return frozen(array, np.float64)
