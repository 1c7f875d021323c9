"""An image with the features and the operator that it is to be optimised for."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Image, Indices, mean_squared_error
from .._features import Feature, FeatureLike, Stencil, as_features
from .._operators import BuiltInOperator
from .._runtime.checks import real_number, whole_number
from .._runtime.threads import thread_count
from .._solving.options import solve_options
from .._solving.reconstruction import solve_quietly
from .._solving.sampling import sample_at
from .._sparse_image import SparseImage, fields_of
from .._user_operators import Operator, OperatorLike, as_operator
from .numbering import NO_POINTS, Numbering
from .trial import Trial


@dataclass(frozen=True, eq=False)
class Problem:
    source: Image
    features: tuple[Feature, ...]
    operator: Operator
    data_range: float
    threads: int

    @classmethod
    def of(
        cls,
        source: Image,
        features: FeatureLike | Iterable[FeatureLike],
        operator: OperatorLike,
        data_range: float | None,
        threads: int | None,
    ) -> "Problem":
        """Checks a caller's arguments."""
        white = source.data_range(data_range)
        return cls(
            source, as_features(features), as_operator(operator), white, thread_count(threads)
        )

    @classmethod
    def of_data(cls, source: Image, data: SparseImage, threads: int | None) -> "Problem":
        """The problem to which `data` are an answer."""
        problem = cls.of(source, data.features, data.operator, data.data_range, threads)
        return dataclasses.replace(problem, source=dataclasses.replace(source, dtype=data.dtype))

    @property
    def pixels(self) -> int:
        return self.source.layout.pixels

    @property
    def numbering(self) -> Numbering:
        return Numbering(len(self.features), self.pixels)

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
        return stencils[self.numbering.kind_of(points)]

    def fits_workbench(self, points: Indices) -> bool:
        """Whether the workbench's own solver can reconstruct from these points."""
        return isinstance(self.operator, BuiltInOperator) and bool(self.is_linear(points).all())

    def linear_part(self) -> "Problem":
        stencils = tuple(feature for feature in self.features if isinstance(feature, Stencil))
        return dataclasses.replace(self, features=stencils)

    def with_pixels(self, array: Floats) -> "Problem":
        """The same for another image of this shape."""
        pixels = self.source.layout.channels_last(array)
        return dataclasses.replace(self, source=dataclasses.replace(self.source, pixels=pixels))

    def points_of(self, data: SparseImage) -> Indices:
        """The points of those features that this problem has."""
        return self.numbering.joined([data.positions.get(f.name, NO_POINTS) for f in self.features])

    def sample(self, points: Indices) -> SparseImage:
        """The image's own values at these points."""
        positions = self.numbering.split(points)
        return sample_at(self.source, self.features, positions, self.operator, self.data_range)

    def trial(self, data: SparseImage) -> Trial:
        image, report = solve_quietly(fields_of(data), solve_options(threads=self.threads))
        mse = mean_squared_error(self.source.layout.channels_last(image), self.source.pixels)
        return Trial(data, image, report, mse)
