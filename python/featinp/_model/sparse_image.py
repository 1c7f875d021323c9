"""The data that stand in for an image."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._arrays.image import Image
from .._arrays.inputs import array_and_mask, as_array
from .._arrays.layout import Floats, Indices, Layout, Mask
from .._arrays.masks import fitting_mask
from .._arrays.unknown import union
from .._runtime.atomic import StrPath, atomic_write
from .._runtime.checks import whole_number
from .archive import to_members
from .features import Feature, as_feature, as_features
from .operators import BuiltInOperator, warn_of_contrast
from .sparse_fields import SparseFields
from .user_operators import Operator, OperatorLike, as_operator, operator_name

Masks = Mapping[Any, ArrayLike]
"""From features, as names or objects, to masks."""


def mask_positions(masks: Masks, layout: Layout) -> tuple[tuple[Feature, ...], list[Indices]]:
    if not isinstance(masks, Mapping):
        raise TypeError(
            f"masks must map features to masks, as in {{'value': mask}}; got {type(masks).__name__}"
        )
    if not masks:
        raise ValueError("masks is empty; give at least one, as in {'value': mask}")
    features = as_features([as_feature(key, layout.volume) for key in masks])
    positions = [
        np.flatnonzero(fitting_mask(mask, layout, f"masks[{feature.name!r}]"))
        for feature, mask in zip(features, masks.values(), strict=True)
    ]
    return features, positions


class _Masks(Mapping[str, NDArray[np.bool_]]):
    """Builds each mask when it is asked for, since a mask is far larger than its positions."""

    def __init__(self, positions: Mapping[str, Indices], grid: tuple[int, ...]) -> None:
        self._positions = positions
        self._grid = grid

    def __getitem__(self, name: str) -> NDArray[np.bool_]:
        mask = np.zeros(self._grid, dtype=bool)
        np.put(mask, self._positions[name], True)
        mask.flags.writeable = False
        return mask

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)

    def __repr__(self) -> str:
        return f"<masks of {', '.join(self)}>"


class SparseImage:
    """All that a decoder needs: points, their values, and the operator. Immutable and picklable.

    `sample`, `densify`, `optimize` and `load` make these. Call the class itself for measurements
    that come from no image. ``len(data)`` counts the points of all features.

    Parameters
    ----------
    shape : tuple of int
        Of the image: ``(H, W)``, or three axes with the channels at `channel_axis` (default last).
    masks : mapping
        From each feature, as a name or an object, to its ``(H, W)`` mask.
    values : mapping
        From each feature's name to its values in row-major order of the mask, ``(n,)`` for a
        shape without channels and otherwise ``(n, C)``.
    mean : float or (C,) array
        The image's mean. It is used only if no feature fixes it, as with derivatives alone.
    volume, spacing
        As in `sample`.
    """

    __slots__ = ("_fields",)

    def __init__(
        self,
        shape: Sequence[int],
        masks: Masks,
        values: Mapping[str, ArrayLike],
        *,
        operator: OperatorLike = "harmonic",
        data_range: float = 255.0,
        dtype: DTypeLike = np.float64,
        mean: ArrayLike = 0.0,
        channel_axis: int | None = None,
        volume: bool = False,
        spacing: Sequence[float] | None = None,
    ) -> None:
        extents = tuple(whole_number(extent, "shape") for extent in shape)
        layout = Layout.of(extents, channel_axis, "shape", volume, spacing)
        features, positions = mask_positions(masks, layout)
        means = as_array(mean, "mean")
        self._fields = SparseFields(
            layout,
            np.dtype(dtype),
            data_range,
            as_operator(operator),
            features,
            positions,
            _in_order(values, features),
            means if means.ndim else np.full(layout.channels, means),
        )

    @classmethod
    def _of(cls, fields: SparseFields) -> "SparseImage":
        data = cls.__new__(cls)
        data._fields = fields
        return data

    def _with(self, **changes: Any) -> "SparseImage":
        return SparseImage._of(dataclasses.replace(self._fields, **changes))

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the image, as it was given."""
        return self._fields.layout.shape

    @property
    def channel_axis(self) -> int | None:
        """Of the image, or None if that has no axis of channels."""
        return self._fields.layout.channel_axis

    @property
    def volume(self) -> bool:
        """Whether the grid has three axes."""
        return self._fields.layout.volume

    @property
    def spacing(self) -> tuple[float, ...] | None:
        """The distance between neighbours along each axis of the grid, or None if all are equal."""
        return self._fields.layout.spacing

    @property
    def dtype(self) -> np.dtype[Any]:
        """Of the image. The values are always float64."""
        return self._fields.dtype

    @property
    def data_range(self) -> float:
        """The scale of PSNR, tolerances and EED's contrast."""
        return self._fields.data_range

    @property
    def operator(self) -> Operator:
        """What `reconstruct` fills in with."""
        return self._fields.operator

    @property
    def features(self) -> tuple[Feature, ...]:
        """As objects, in the order of `masks`."""
        return self._fields.features

    @property
    def masks(self) -> Mapping[str, NDArray[np.bool_]]:
        """A boolean ``(H, W)`` or ``(D, H, W)`` array for each feature's name."""
        return _Masks(self.positions, self._fields.layout.extents)

    @property
    def positions(self) -> Mapping[str, Indices]:
        """``np.flatnonzero`` of each mask."""
        return self._by_name(self._fields.positions)

    @property
    def values(self) -> Mapping[str, Floats]:
        """For each feature's name, ``(n,)`` or ``(n, C)`` in row-major order of its mask."""
        return self._by_name(self._fields.values)

    @property
    def mean(self) -> Floats:
        """Per channel."""
        return self._fields.mean

    @property
    def density(self) -> float:
        """Points per pixel."""
        return len(self) / self._fields.layout.pixels

    @property
    def icc_profile(self) -> bytes | None:
        """Carried along for whoever writes the image; it has no effect on the values."""
        return self._fields.icc_profile

    @property
    def margins(self) -> Mapping[str, Floats]:
        """For the features that have any, how far each value may be missed: ``(n,)``."""
        return MappingProxyType(self._fields.margins)

    @property
    def unknown(self) -> Mask | None:
        """In the image's shape, its samples that were unknown; None if there were none.

        `reconstruct` fills these too, so mask its result with this to get them back.
        """
        unknown = self._fields.unknown
        return None if unknown is None else self._fields.layout.as_given(unknown)

    def _by_name(self, arrays: Sequence[NDArray[Any]]) -> Mapping[str, NDArray[Any]]:
        return MappingProxyType({f.name: a for f, a in zip(self.features, arrays, strict=True)})

    def replace(
        self,
        *,
        values: Mapping[str, ArrayLike] | None = None,
        operator: OperatorLike | None = None,
        icc_profile: bytes | None = None,
        margins: Mapping[str, ArrayLike] | None = None,
    ) -> "SparseImage":
        """A copy with other values or margins for some features, another operator, or a profile.

        A margin says that the values are known only to within ± so much, as after rounding. It is
        one number, or one for each point. `reconstruct` then finds the smoothest image within them.
        """
        if not isinstance(margins, Mapping | None):
            raise TypeError(
                f"margins must map names to numbers, as in {{'value': 4}}; got {margins!r}"
            )
        if operator is not None:
            warn_of_contrast(as_operator(operator), self._fields.scale)
        return self._with(
            values=_in_order({**self.values, **(values or {})}, self.features),
            operator=self.operator if operator is None else as_operator(operator),
            icc_profile=self.icc_profile if icc_profile is None else icc_profile or None,
            margins={**self.margins, **(margins or {})},
        )

    def save(self, path: StrPath) -> None:
        """Write a .npz file, atomically and under exactly this name. `load` reads it."""
        with atomic_write(path) as file:
            np.savez_compressed(file, **to_members(self._fields))  # type: ignore[arg-type]

    def __len__(self) -> int:
        return sum(map(len, self._fields.positions))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SparseImage):
            return NotImplemented
        mine, theirs = self._fields, other._fields
        plain = ("layout", "dtype", "data_range", "features", "icc_profile", "metadata")
        arrays: list[list[Any]] = [
            [c.mean, c.unknown, *c.positions, *c.values, *map(c.margins.get, self.positions)]
            for c in (mine, theirs)
        ]
        return (
            all(getattr(mine, name) == getattr(theirs, name) for name in plain)
            and (mine.operator is theirs.operator or (mine.operator == theirs.operator) is True)
            and all(map(np.array_equal, *arrays))
        )

    def __hash__(self) -> int:
        return hash((self.shape, len(self)))

    def __reduce__(self) -> tuple[object, ...]:
        return SparseImage._of, (self._fields,)

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {len(where)}" for name, where in self.positions.items())
        built_in = isinstance(self.operator, BuiltInOperator)
        return (
            f"<SparseImage {'×'.join(map(str, self.shape))} {self.dtype}, {len(self)} points "
            f"({self.density:.2%}: {counts}), "
            f"{self.operator if built_in else operator_name(self.operator)}>"
        )


def _in_order(values: Mapping[str, ArrayLike], features: Sequence[Feature]) -> list[Floats]:
    names = [feature.name for feature in features]
    if set(values) != set(names):
        raise ValueError(f"values has the keys {list(values)}, but the features are {names}")
    return [as_array(values[name], f"values[{name!r}]") for name in names]


def image_of(
    data: SparseImage, image: ArrayLike, nodata: float | None, owner: str = "data"
) -> Image:
    """The image that `data` are said to come from. What was unknown to them stays so."""
    fields = fields_of(data)
    array, masked = array_and_mask(image, "image")
    if array.shape != fields.layout.shape:
        raise ValueError(f"image has shape {array.shape}, but {owner} has {fields.layout.shape}")
    layout = fields.layout
    source = Image.unconverted(
        array, masked, layout.channel_axis, nodata, layout.volume
    ).converted()
    return dataclasses.replace(source, layout=layout, unknown=union(source.unknown, fields.unknown))


def fields_of(data: object) -> SparseFields:
    if not isinstance(data, SparseImage):
        raise TypeError(
            "data must be a SparseImage, such as result.data or load(path); "
            f"got {type(data).__name__}"
        )
    return data._fields
