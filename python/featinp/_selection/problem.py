"""An image with the features and the operator that it is to be optimised for."""

import dataclasses
import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays.image import Image
from .._arrays.layout import Floats, Indices, Mask, mean_squared_error
from .._arrays.scale import DataRange, Scale
from .._model.features import Feature, FeatureLike, Stencil, as_features, check_features, touching
from .._model.operators import BuiltInOperator, warn_of_contrast
from .._model.sparse_image import SparseImage, fields_of
from .._model.user_operators import Operator, OperatorLike, as_operator
from .._runtime.checks import real_number, whole_number
from .._runtime.progress import heartbeat
from .._runtime.threads import thread_count
from .._solving.holes import inpaint
from .._solving.options import solve_options
from .._solving.reconstruction import solve_quietly
from .._solving.sampling import sample_at
from .numbering import NO_POINTS, Numbering
from .trial import Trial


@dataclass(frozen=True, eq=False)
class Problem:
    source: Image
    """Finite throughout: its unknown samples are inpainted, and count in no error."""
    features: tuple[Feature, ...]
    operator: Operator
    scale: Scale
    threads: int

    @classmethod
    def of(
        cls,
        source: Image,
        features: FeatureLike | Iterable[FeatureLike],
        operator: OperatorLike,
        data_range: DataRange,
        threads: int | None,
    ) -> "Problem":
        """Checks a caller's arguments. "auto" starts as the harmonic operator."""
        scale = source.scale(data_range)
        chosen = as_operator(operator, auto=True)
        warn_of_contrast(chosen, scale)
        count = thread_count(threads)
        resolved = as_features(features, volume=source.layout.slices > 1)
        check_features(resolved, source.layout)
        return cls(_with_unknown_filled(source, count), resolved, chosen, scale, count)

    @classmethod
    def of_data(cls, source: Image, data: SparseImage, threads: int | None) -> "Problem":
        """The problem to which `data` are an answer."""
        problem = cls.of(source, data.features, data.operator, data.data_range, threads)
        source = dataclasses.replace(problem.source, dtype=data.dtype)
        return dataclasses.replace(problem, source=source, scale=fields_of(data).scale)

    @property
    def pixels(self) -> int:
        return self.source.layout.pixels

    @property
    def numbering(self) -> Numbering:
        return Numbering(len(self.features), self.pixels)

    @property
    def first_kind(self) -> int:
        """Plain values if there are any, or else another feature that fixes the mean."""

        def rank(feature: Feature) -> tuple[int, int]:
            if not isinstance(feature, Stencil):
                return 2, 0
            blind_to_mean = abs(feature.kernel.sum()) < 1e-6 * abs(feature.kernel).sum()
            return int(blind_to_mean), feature.kernel.size

        return self.features.index(min(self.features, key=rank))

    @functools.cached_property
    def most_points(self) -> int:
        return int(np.count_nonzero(~self.touches_unknown(self.first_kind)))

    def touches_unknown(self, kind: int) -> Mask:
        """Where on the grid this feature would look at an unknown sample."""
        extents = self.source.layout.extents
        if self.source.unknown is None:
            return np.zeros(extents, bool)
        return touching(self.features[kind], np.reshape(self.source.unknown.any(axis=2), extents))

    def budget(self, density: float | None, count: int | None) -> int:
        if count is not None:
            return whole_number(count, "count", least=1, most=self.most_points)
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
        if points > self.most_points:
            raise ValueError(
                f"density {density} asks for {points} points, but only {self.most_points} pixels "
                "can have one; the others touch unknown samples"
            )
        return points

    def is_linear(self, points: Indices) -> NDArray[np.bool_]:
        """Which of the points belong to stencils."""
        stencils = np.array([isinstance(feature, Stencil) for feature in self.features])
        return stencils[self.numbering.kind_of(points)]

    def fits_workbench(self, points: Indices) -> bool:
        """Whether the workbench's own solver can reconstruct from these points."""
        return isinstance(self.operator, BuiltInOperator) and bool(self.is_linear(points).all())

    def linear_part(self) -> "Problem":
        stencils = tuple(feature for feature in self.features if isinstance(feature, Stencil))
        return dataclasses.replace(self, features=stencils)

    def with_operator(self, operator: Operator) -> "Problem":
        return dataclasses.replace(self, operator=operator)

    def with_pixels(self, array: Floats) -> "Problem":
        """This problem for another image of the same shape."""
        pixels = self.source.layout.channels_last(array)
        return dataclasses.replace(self, source=dataclasses.replace(self.source, pixels=pixels))

    def points_of(self, data: SparseImage) -> Indices:
        """The points of those features that this problem has."""
        return self.numbering.joined([data.positions.get(f.name, NO_POINTS) for f in self.features])

    def sample(self, points: Indices) -> SparseImage:
        """The image's own values at these points."""
        positions = self.numbering.split(points)
        return sample_at(
            self.source, self.features, positions, self.operator, self.scale, self.threads
        )

    def trial(self, data: SparseImage, tolerance: float | None = None) -> Trial:
        """Decodes the data from scratch, and measures their error."""
        options = solve_options(tolerance, threads=self.threads)
        image, report = solve_quietly(fields_of(data), options, heartbeat)
        mse = mean_squared_error(
            self.source.layout.channels_last(image), self.source.pixels, self.source.unknown
        )
        return Trial(data, image, report, mse)


def _with_unknown_filled(source: Image, threads: int) -> Image:
    if source.unknown is None:
        return source
    if (empty := source.unknown.all(axis=(0, 1))).any():
        raise ValueError(f"channel {empty.argmax()} of the image has no known sample")
    layout = source.layout
    shape = (*layout.extents, layout.channels)
    guessed = inpaint(
        source.pixels.reshape(shape),
        source.unknown.reshape(shape),
        channel_axis=-1,
        volume=layout.volume,
        spacing=layout.spacing,
        threads=threads,
    )
    return dataclasses.replace(source, pixels=guessed.reshape(source.pixels.shape))
