"""What a SparseImage holds, as a checked record."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, Indices, Layout, frozen
from ._features import Feature
from ._runtime.checks import positive_number
from ._user_operators import Operator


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

    def __post_init__(self) -> None:
        if self.dtype.kind not in "biuf":
            raise TypeError(f"dtype must be a real type, got {self.dtype}")
        if not isinstance(self.icc_profile, bytes | None):
            raise TypeError(f"icc_profile must be bytes, got {type(self.icc_profile).__name__}")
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
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _checked_positions(self, positions: Indices, name: str) -> Indices:
        flat = frozen(positions, np.int64)
        ascending = flat.ndim == 1 and bool(np.all(flat[1:] > flat[:-1]))
        if not ascending or (flat.size and not 0 <= flat[0] <= flat[-1] < self.layout.pixels):
            raise ValueError(f"the positions of {name!r} must ascend and lie inside the image")
        return flat

    def __reduce__(self) -> tuple[object, ...]:
        return SparseFields, tuple(getattr(self, field.name) for field in dataclasses.fields(self))


def _finite(numbers: ArrayLike, shape: tuple[int, ...], name: str) -> Floats:
    array = np.asarray(numbers)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, got dtype {array.dtype}")
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, got {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} has NaN or infinity; leave such points out of the mask")
    return frozen(array, np.float64)
