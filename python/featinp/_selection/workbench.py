"""A changing set of points, with a quick reconstruction that follows it."""

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays.layout import Array, Floats, Indices
from .._model.features import feature_to_core
from .._model.operators import BuiltInOperator
from .._model.sparse_image import SparseImage
from .._model.user_operators import operator_to_core
from .._runtime.progress import heartbeat
from .candidates import Candidates, SelectionRule, chosen_positions, descending
from .exchange_settings import MOST_NEIGHBOURS, ExchangeSettings
from .numbering import NO_POINTS
from .problem import Problem


class DivergedError(ArithmeticError):
    """A fit has overflowed, as it may for a user's matrix that is not definite."""


class Workbench:
    """Keeps the sorted points, and the core's state in step with them.

    The core works in float on a scaled image. Squared errors, gains and costs are in its
    units, and `unit` times them is in squared grey values.
    """

    def __init__(self, problem: Problem, stride: int = 1) -> None:
        """Points are kept to every `stride`-th row and column."""
        self.problem = problem
        source = problem.source
        self._core = _core.Workbench(
            source.pixels,
            source.layout.extents,
            source.layout.core_spacing,
            [feature_to_core(feature) for feature in problem.features],
            operator_to_core(problem.operator, source.layout),
            problem.scale.data_range,
            stride,
            problem.threads,
            heartbeat,
        )
        self.unit = self._core.scale**2
        self.points = NO_POINTS
        self._cells: NDArray[np.int32] | None = None
        """The tessellation of the points but those `_without_cell`, if that is known."""
        self._without_cell = NO_POINTS
        self.blocked = np.full(problem.numbering.size, stride > 1)
        """By point: it touches an unknown sample, is off the lattice, is in the set, or was dropped
        from it as linearly dependent."""
        if stride > 1:
            self.blocked.reshape(-1, *source.layout.grid)[:, ::stride, ::stride] = False
        if source.unknown is not None:
            self._core.ignore(source.unknown)
            self.blocked |= np.ravel(
                [problem.touches_unknown(kind) for kind in range(len(problem.features))]
            )

    @classmethod
    def holding(cls, problem: Problem, data: SparseImage, reconstruction: Floats) -> "Workbench":
        """For points that are the caller's and will not change, so dependent rows stay."""
        bench = cls(problem.linear_part())
        bench.points = bench.problem.points_of(data)
        bench._core.set_points(bench.points)
        bench.follow(reconstruction, partial=len(bench) < len(data))
        return bench

    def __len__(self) -> int:
        return len(self.points)

    def change(self, *, add: Indices = NO_POINTS, remove: Indices = NO_POINTS) -> None:
        """Adds and removes points, and then drops those whose rows depend on the others."""
        if len(remove):
            self.points = np.delete(self.points, np.searchsorted(self.points, np.sort(remove)))
            self._cells = None
        # A stable sort merges the two sorted runs.
        self.points = np.sort(np.concatenate([self.points, np.sort(add)]), kind="stable")
        self.blocked[remove] = False
        self.blocked[add] = True
        self._without_cell = np.concatenate([self._without_cell, add])
        while len(self) and (redundant := self._core.set_points(self.points)).size:
            self.points = np.delete(self.points, redundant)
            self._cells = None

    def undo(self, points: Indices, blocked: NDArray[np.bool_]) -> None:
        """Goes back to an earlier state, which the core learns of with the next `change`."""
        self.points, self.blocked, self._cells = points, blocked, None

    # The reconstruction

    def inpaint(self, steps: int, iterations: int) -> None:
        """Approaches the inpainting of the image's own values: Kačanov steps of CG iterations."""
        self._core.inpaint(steps, iterations)

    def fit(self, steps: int) -> None:
        """Approaches the tonal fit, the best image that the points allow. For linear features."""
        self._core.fit(steps)

    def set_reconstruction(self, image: Floats) -> None:
        self._core.set_reconstruction(self.problem.source.layout.channels_last(image))

    def follow(self, decoded: Floats, *, partial: bool = False) -> None:
        """Goes on from a decode of the present points.

        The core only approximates the decoder if the operator is a user's, or if it holds a
        `partial` set, without the nonlinear points. The residual that the decode leaves in the
        core's equation then becomes a source in later fits (defect correction).
        """
        self.set_reconstruction(decoded)
        if partial or not isinstance(self.problem.operator, BuiltInOperator):
            self._core.adopt_defect()

    def reconstruction(self) -> Floats:
        layout = self.problem.source.layout
        image = layout.empty()
        self._core.store_reconstruction(layout.channels_last(image))
        if not np.isfinite(image).all():
            raise DivergedError
        return image

    def mse(self) -> float:
        """In squared grey values."""
        return self._core.mse() * self.unit

    def squared_error(self) -> Array:
        return self._core.squared_error()

    def operator_magnitude(self) -> Array:
        """``|ψ(image)|``."""
        return self._core.operator_magnitude()

    def error_scores(self) -> tuple[Array, Array]:
        """Algorithm 1's best score ``(aᵀ(u − f))² / ‖a‖²`` at each pixel, and the kind with it."""
        return self._core.error_scores(self.blocked)

    # Echoes, which need a `fit` and then an `estimate_echoes` since the last change

    def has_local_echoes(self) -> bool:
        """Whether the local model is of this very operator."""
        return self._core.has_local_echoes()

    def calibrate(self, probes: int, seed: int) -> None:
        """Rescales the local model's variances to those that so many noise images show."""
        self._core.calibrate(probes, seed)

    def estimate_echoes(self, probes: int, seed: int) -> None:
        """From so many noise images, or from the local model if that is zero."""
        self._core.estimate(probes, seed)

    def gains(
        self, neighbours: int = MOST_NEIGHBOURS, blocked: NDArray[np.bool_] | None = None
    ) -> tuple[Array, Array]:
        """What the best new point at each pixel would gain, and its kind.

        The local model takes so many `neighbours` into account.
        """
        return self._core.gains(self.blocked if blocked is None else blocked, neighbours)

    def costs(self, neighbours: int = MOST_NEIGHBOURS) -> Floats:
        """What removing each point would cost."""
        return self._core.costs(neighbours)

    def moves(
        self, point_costs: Array | None, settings: ExchangeSettings, turn: int
    ) -> tuple[Indices, Floats]:
        """The best point nearby to replace each with, and the gain. `turn` counts the calls."""
        return self._core.moves(
            self.blocked,
            point_costs,
            settings.move_radius,
            settings.variance_factor,
            settings.neighbours_to_rank,
            settings.neighbours_to_judge,
            turn,
        )

    # Voronoi cells

    def cells(self) -> NDArray[np.int32]:
        """The tessellation of the set. If that has only grown, the last one is overwritten."""
        if self._cells is None:
            self._cells = self.cells_of(self.points)
        elif len(self._without_cell):
            sites = self.problem.numbering.position_of(self.points)
            added = np.searchsorted(self.points, np.sort(self._without_cell))
            spacing = self.problem.source.layout.core_spacing
            _core.add_cells(self._cells, spacing, sites, added, self.problem.threads)
        self._without_cell = NO_POINTS
        return self._cells

    def cells_of(self, points: Indices) -> NDArray[np.int32]:
        sites = self.problem.numbering.position_of(points)
        layout = self.problem.source.layout
        return _core.voronoi(layout.extents, layout.core_spacing, sites, self.problem.threads)

    def best_in_worst_cells(self, count: int) -> Indices:
        """The paper's rule: the best point in each of the `count` cells with the largest error.

        Only these cells are scored, and more of them if some have no point left to offer. Wide
        stencils and nonlinear features are held back, since the paper's score overrates them.
        """
        cells = self.cells()
        errors = self._core.error_per_cell(cells, len(self))
        asked = count
        while True:
            best = self._core.best_points(self.blocked, cells, len(self), descending(errors, asked))
            offered: Indices = best[best >= 0]
            if len(offered) >= count or asked >= len(self):
                return offered[:count]
            asked *= 4

    def choose(self, rule: SelectionRule, count: int, maps: tuple[Array, Array]) -> Indices:
        """Up to `count` new points, which a rule picks from maps of gain and kind."""
        candidates = Candidates(
            count, *maps, self.squared_error(), self.cells().copy(), self.problem.threads
        )
        positions = chosen_positions(rule, candidates)
        return self.problem.numbering.points(candidates.feature.ravel()[positions], positions)

    def spread_out(self, indices: Indices, count: int) -> Indices:
        """The first `count` of some points, by index, whose cells do not touch."""
        cells = self.cells()
        wanted = cells.ravel()[self.problem.numbering.position_of(self.points[indices])]
        return indices[_core.spread_out(cells, len(self), wanted, count, self.problem.threads)]
