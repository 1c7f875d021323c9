"""A changing set of points, with a reconstruction that follows it."""

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Array, Floats, Indices
from ._candidates import Candidates
from ._problem import Problem


class WorkingSet:
    """Keeps the sorted points, and the core's workbench in step with them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.bench = problem.workbench()
        self.points: Indices = np.empty(0, np.int64)
        self.blocked = np.zeros(len(problem.features) * problem.pixels, dtype=bool)
        """Points that are in the set, or were found to add nothing to it."""

    @classmethod
    def holding(cls, problem: Problem, points: Indices, reconstruction: Floats) -> "WorkingSet":
        """For points that are the caller's and will not change, so dependent rows stay."""
        working = cls(problem)
        working.points = points
        working.bind()
        working.set_reconstruction(reconstruction)
        return working

    def __len__(self) -> int:
        return len(self.points)

    def change(self, *, add: Indices | None = None, remove: Indices | None = None) -> None:
        """Adds and removes points, and then drops those that add nothing to the rest."""
        if remove is not None:
            self.points = np.delete(self.points, np.searchsorted(self.points, remove))
            self.blocked[remove] = False
        if add is not None:
            self.points = np.sort(np.concatenate([self.points, add]))
            self.blocked[add] = True
        while len(self) and (redundant := self.bind()).size:
            self.points = np.delete(self.points, redundant)

    def bind(self) -> Indices:
        """Hands the points to the workbench. Returns the indices of the redundant ones."""
        return self.bench.set_points(self.points)

    def mse(self) -> float:
        """Of the working reconstruction."""
        return self.bench.mse() * self.bench.scale**2

    def cells(self, points: Indices | None = None) -> NDArray[np.int32]:
        """The Voronoi tessellation of the set, or of other points."""
        sites = (self.points if points is None else points) % self.problem.pixels
        height, width = self.problem.image.layout.grid
        return _core.voronoi(height, width, sites, self.problem.threads)

    def candidates(self, count: int, maps: tuple[Array, Array]) -> Candidates:
        return Candidates(count, *maps, self.bench.squared_error(), self.cells())

    def spread_out(self, indices: Indices, count: int) -> Indices:
        """The first `count` of some points, by index, whose cells do not touch."""
        cells = self.cells()
        wanted = cells.ravel()[self.points[indices] % self.problem.pixels]
        return indices[_core.spread_out(cells, len(self), wanted, count)]

    def set_reconstruction(self, image: Floats) -> None:
        self.bench.set_reconstruction(self.problem.image.layout.channels_last(image))

    def reconstruction(self) -> Floats:
        layout = self.problem.image.layout
        image = np.empty(layout.shape)
        self.bench.store_reconstruction(layout.channels_last(image))
        return image
