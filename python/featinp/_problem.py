"""An image with the features and the operator that it is to be optimised for."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _features, _user_operators
from ._arrays import Floats, Image, Indices, mean_squared_error, range_of
from ._checks import real_number, whole_number
from ._features import Feature, FeatureLike, Stencil, as_features
from ._operators import BuiltInOperator
from ._progress import Tracker
from ._report import Report, warn_unless_converged
from ._result import Result
from ._solve import sample_at, solve_options, solve_quietly
from ._sparse_image import SparseImage, checked_data
from ._threads import thread_count
from ._user_operators import Operator, OperatorLike, as_operator


class Decoded(NamedTuple):
    """Data with their reconstruction from scratch."""

    data: SparseImage
    image: Floats
    report: Report
    mse: float


def better(first: Decoded, second: Decoded) -> Decoded:
    """The second only if it has the lower error, and converged unless the first did not either."""
    sound = second.report.converged or not first.report.converged
    return second if sound and second.mse < first.mse else first


@dataclass(frozen=True, eq=False)
class Problem:
    """The optimisers write a point as ``feature * pixels + position``, and keep sets sorted."""

    image: Image
    features: tuple[Feature, ...]
    operator: Operator
    data_range: float
    threads: int

    @classmethod
    def of(
        cls,
        image: ArrayLike,
        features: FeatureLike | Iterable[FeatureLike],
        operator: OperatorLike,
        data_range: float | None,
        channel_axis: int | None,
        threads: int | None,
    ) -> "Problem":
        source = Image.of(image, channel_axis)
        white = source.data_range(data_range)
        return cls(
            source, as_features(features), as_operator(operator), white, thread_count(threads)
        )

    @classmethod
    def of_data(cls, image: ArrayLike, data: SparseImage, threads: int | None) -> "Problem":
        source = Image.laid_out_as(image, checked_data(data).layout, "data")
        source = dataclasses.replace(source, dtype=data.dtype)
        range_of(source.pixels, "image")
        return cls(source, data.features, data.operator, data.data_range, thread_count(threads))

    @property
    def pixels(self) -> int:
        return self.image.layout.pixels

    def budget(self, density: float | None, count: int | None) -> int:
        if count is not None:
            return whole_number(count, "count", least=1, most=self.pixels)
        share = real_number(density, "density")
        if not 0 < share <= 1:
            hint = f"; {share:g}% is {share / 100:g}" if 1 < share <= 100 else ""
            raise ValueError(f"density must lie in (0, 1], got {density}{hint}")
        # The margin makes 0.29 of 100 pixels 29, although the product of the floats is just below.
        points = math.floor(share * self.pixels * (1 + 1e-15))
        if points == 0:
            raise ValueError(
                f"density {density} keeps no point of {self.pixels} pixels; "
                "raise it, or give a count"
            )
        return points

    def is_linear(self, points: Indices) -> NDArray[np.bool_]:
        """Which of the points belong to stencils."""
        stencils = np.array([isinstance(feature, Stencil) for feature in self.features])
        return stencils[points // self.pixels]

    def fits_workbench(self, points: Indices) -> bool:
        """Whether the workbench's own solver can reconstruct from these points."""
        return isinstance(self.operator, BuiltInOperator) and bool(self.is_linear(points).all())

    def workbench(self) -> _core.Workbench:
        return _core.Workbench(
            self.image.pixels,
            [_features.to_core(feature) for feature in self.features],
            _user_operators.to_core(self.operator, self.image.layout),
            self.data_range,
            self.threads,
        )

    def linear_part(self) -> "Problem":
        stencils = tuple(feature for feature in self.features if isinstance(feature, Stencil))
        return dataclasses.replace(self, features=stencils)

    def with_pixels(self, array: Floats) -> "Problem":
        """The same for another image of this shape."""
        pixels = self.image.layout.channels_last(array)
        return dataclasses.replace(self, image=dataclasses.replace(self.image, pixels=pixels))

    def points_of(self, data: SparseImage) -> Indices:
        """The points of those features that this problem has."""
        none = np.empty(0, np.int64)
        positions = [data.positions.get(feature.name, none) for feature in self.features]
        return np.concatenate([none, *(k * self.pixels + at for k, at in enumerate(positions))])

    def sample(self, points: Indices, image: Floats | None = None) -> SparseImage:
        """The values at these points, of the original or of another image of its shape."""
        source = self.image if image is None else self.with_pixels(image).image
        starts = np.searchsorted(points, self.pixels * np.arange(1, len(self.features)))
        positions = np.split(points % self.pixels, starts)
        return sample_at(source, self.features, positions, self.operator, self.data_range)

    def decode(self, data: SparseImage) -> Decoded:
        image, report = solve_quietly(data._contents, solve_options(threads=self.threads))
        mse = mean_squared_error(self.image.layout.channels_last(image), self.image.pixels)
        return Decoded(data, image, report, mse)


def on_scale_of(image: ArrayLike, data: SparseImage) -> SparseImage:
    """`data`, or its points sampled afresh if it plainly comes from an image on another scale."""
    source = Image.laid_out_as(image, checked_data(data).layout, "data")
    own_range = source.data_range(None)
    spread = float(source.pixels.max()) - float(source.pixels.min())
    if spread == 0 or (spread <= 16 * data.data_range and data.data_range <= 16 * own_range):
        return data
    # An odd range may have been asked for, so the brightness has to be far off as well.
    now, then = (abs(float(np.mean(x, dtype=np.float64))) for x in (source.pixels, data.mean))
    if now <= 4 * then + 1e-6 * spread and then <= 4 * now + 1e-6 * spread:
        return data
    positions = [data.positions[feature.name] for feature in data.features]
    sampled = sample_at(source, data.features, positions, data.operator, own_range)
    return sampled.replace(icc_profile=data.icc_profile)


def finish(decoded: Decoded, tracker: Tracker, origin: SparseImage | None = None) -> Result:
    """`origin` is what the optimisation started from, if it was given any data."""
    data, image, report, mse = decoded
    if origin is not None and origin.icc_profile:
        data = data.replace(icc_profile=origin.icc_profile)
    tracker.record("decode", len(data), mse, total=1)
    warn_unless_converged(report)
    return Result(data, image, mse, report, tuple(tracker.steps))
