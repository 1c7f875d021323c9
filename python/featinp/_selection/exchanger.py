"""Adding, removing and moving points while the values stay optimal."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays.layout import Array, Floats, Indices, Mask
from .._model.operators import Guided
from .._model.sparse_image import SparseImage
from .candidates import Candidates, SelectionRule, descending
from .exchange_settings import EXACT, MOST_NEIGHBOURS, ExchangeSettings, settings_for
from .numbering import NO_POINTS
from .problem import Problem
from .trial import Trial
from .workbench import Workbench

DEFAULT_PROBES = 12
"""The relative error of a probed variance is about sqrt(2 / probes)."""
_CALIBRATING_PROBES = 2
"""At the start, and again in each round. So few do, since the calibration averages over both."""
_LOOSEST_TOLERANCE = 0.01
"""Of a draft, as a share of the data range. Beyond it EED has not yet formed its edges."""
_LARGEST_STEP_DIVISOR = 6
"""A step changes at most one point in six, since a Voronoi cell touches six others on average."""
_MOST_FRUITLESS_STEPS = 3


def largest_gains_apart(candidates: Candidates) -> Indices:
    """The rule of exchange: the largest gains, in cells that do not touch."""
    best = candidates.best_per_cell()
    best = best[best >= 0]
    return candidates.spread_out(best[descending(candidates.gain.ravel()[best])])


class Exchanger:
    """Trusts the echoes. Changes lie apart, so that their predicted effects add up."""

    proposals_per_change = 1

    def __init__(
        self, bench: Workbench, seed: int, probes: int = 0, settings: ExchangeSettings = EXACT
    ) -> None:
        self.bench = bench
        self.settings = settings
        self.probes = probes
        self.point_costs: NDArray[np.float32] | None = None
        """(H, W): the Lagrangian cost of storing a point there, as squared error in the workbench's
        units. The codec sets it, since some positions take more bits than others."""
        self._turns = itertools.count()
        self._random = np.random.default_rng(seed)

    def __len__(self) -> int:
        return len(self.bench)

    def add(self, count: int, select: SelectionRule = largest_gains_apart) -> None:
        self.estimate()
        own_rule = select is largest_gains_apart
        maps = gain, _ = self.bench.gains(
            self.settings.neighbours_to_add if own_rule else MOST_NEIGHBOURS
        )
        if self.point_costs is not None:
            # Subtracts the cost, shifted because a negative gain would mean "no candidate".
            gain += (self.point_costs.max() - self.point_costs) * (gain >= 0)
        chosen = self.bench.choose(select, self.proposals_per_change * count, maps)
        self.apply(chosen, NO_POINTS, count)

    def remove(self, count: int) -> None:
        self.estimate()
        costs = self.bench.costs(self.settings.neighbours_to_remove)
        costs -= self._point_costs_of(self.bench.points)
        cheapest = descending(-costs)
        tried = self.bench.spread_out(
            cheapest, min(self.proposals_per_change * count, len(self) - 1)
        )
        self.apply(NO_POINTS, self.bench.points[tried], count)

    def move(self) -> None:
        """Shifts points by a pixel or two, or changes their feature, where that gains."""
        self.estimate()
        targets, gains = self.bench.moves(self.point_costs, self.settings, next(self._turns))
        order = descending(gains, int(np.count_nonzero(gains)))
        moved = self.bench.spread_out(order, len(order))
        # Of several moves to the same target, the one that gains most is made.
        moved = moved[np.unique(targets[moved], return_index=True)[1]]
        self.apply(targets[moved], self.bench.points[moved], None)

    def resize(self, count: int, select: SelectionRule = largest_gains_apart) -> None:
        """Comes as near to `count` points as useful points allow."""
        fruitless = 0
        while len(self) != count and fruitless < _MOST_FRUITLESS_STEPS:
            excess = len(self) - count
            step = min(abs(excess), max(1, len(self) // _LARGEST_STEP_DIVISOR))
            if excess > 0:
                self.remove(step)
            else:
                self.add(step, select)
            fruitless += abs(len(self) - count) >= abs(excess)

    def exchange(
        self,
        count: int,
        index: int,
        select: SelectionRule = largest_gains_apart,
        report: Callable[[float], None] = lambda share: None,
    ) -> None:
        """One round: adds points, moves, removes as many, and moves. It ends with `count`.

        `report` gets the share of the round that is done.
        """
        self._calibrate()
        self.resize(max(count, len(self)), select)
        spare = round(self.settings.share_of_round(index) * count / self.proposals_per_change)
        self.add(max(spare, 1), select)
        report(0.25)
        self.move()
        report(0.5)
        self.resize(count, select)
        report(0.75)
        self.move()
        self.resize(count, select)

    def _calibrate(self) -> None:
        """The local model is of the harmonic operator already."""

    def _point_costs_of(self, points: Indices) -> Floats | float:
        if self.point_costs is None or not len(points):
            return 0.0
        positions = self.bench.problem.numbering.position_of(points)
        return self.point_costs.ravel()[positions].astype(np.float64)

    def estimate(self) -> None:
        self.bench.estimate_echoes(self.probes, self._next_seed())

    def _next_seed(self) -> int:
        return int(self._random.integers(2**63))

    def apply(self, add: Indices, remove: Indices, keep: int | None) -> None:
        """Makes `keep` of the changes, or those that gain. In a move the lists pair up."""
        self.bench.change(add=add, remove=remove)
        self.bench.fit(2)

    def data(self, steps: int = 3) -> SparseImage:
        """The points with their best values."""
        if steps:
            self.bench.fit(steps)
        fitted = self.bench.problem.with_pixels(self.bench.reconstruction())
        return fitted.sample(self.bench.points)

    def trial(self) -> Trial:
        return self.bench.problem.trial(self.data())


class VerifiedExchanger(Exchanger):
    """Takes the echoes for hints: tries twice the changes, and keeps those that did best.

    Probes are noisy, the local model is only approximate for other operators than the harmonic one,
    and EED's echoes hold only for the frozen tensor. EED also has memory: a warm start keeps edges
    that a decoder would not find. So each trial is decoded from scratch, and each change is
    credited with what happened to the error in the region nearest to it.
    """

    proposals_per_change = 2
    _image: Floats
    """The decode of the present points."""
    _error: Array
    """Its squared error at each pixel, with which the next changes are compared."""

    def __init__(
        self,
        bench: Workbench,
        seed: int,
        probes: int,
        decode: Callable[[SparseImage], Floats],
        settings: ExchangeSettings = EXACT,
    ) -> None:
        super().__init__(bench, seed, probes, settings)
        self._decode = decode
        self._go_on_from(self._draft())
        self._calibrate()

    def _calibrate(self) -> None:
        if not (self.probes or self.bench.has_local_echoes()):
            self.bench.calibrate(_CALIBRATING_PROBES, self._next_seed())

    def apply(self, add: Indices, remove: Indices, keep: int | None) -> None:
        bench = self.bench
        changes = add if len(add) else remove
        if len(changes) == 0:
            return
        points, blocked = bench.points, bench.blocked.copy()
        bench.change(add=add, remove=remove)
        tried = self._draft()
        bench.set_reconstruction(tried)
        error, cells = bench.squared_error(), bench.cells_of(changes)
        gains = _core.sum_per_cell(cells, self._error - error, len(changes), bench.problem.threads)
        gains += self._point_costs_of(remove) - self._point_costs_of(add)
        kept = np.flatnonzero(gains > 0) if keep is None else descending(gains, keep)

        bench.undo(points, blocked)
        bench.change(
            add=add[kept] if len(add) else add, remove=remove[kept] if len(remove) else remove
        )
        if self.settings.patch_from_draft:
            self._patch(np.isin(np.arange(len(changes)), kept)[cells], tried, error)
        else:
            bench.set_reconstruction(self._image)
            self._go_on_from(self._draft())

    def trial(self) -> Trial:
        trial = super().trial()
        if self.settings.patch_from_draft:
            self._go_on_from(trial.reconstruction)
        return trial

    def _draft(self) -> Floats:
        """Decodes the present points from scratch, to a loose tolerance."""
        return self._decode(self.data(self.settings.steps_before_draft))

    def _patch(self, where: Mask, image: Floats, error: Array) -> None:
        layout = self.bench.problem.source.layout
        self._image = np.where(layout.as_given(where.reshape(*layout.grid, 1)), image, self._image)
        self._error = np.where(where, error, self._error)
        self.bench.set_reconstruction(self._image)
        self.bench.fit(self.settings.steps_after_draft)

    def _go_on_from(self, decoded: Floats) -> None:
        self._image = decoded
        self.bench.follow(decoded)
        self._error = self.bench.squared_error()
        self.bench.fit(self.settings.steps_after_draft)


def trusts_echoes(problem: Problem, probes: int | None) -> bool:
    return probes is None and settings_for(problem.operator) == EXACT


def exchanger_for(problem: Problem, start: Trial, seed: int, probes: int | None) -> Exchanger:
    """For a problem with linear features."""
    bench = Workbench(problem)
    bench.change(add=problem.points_of(start.data))
    if not len(bench):  # All the rows vanish, so any pixel is a better start.
        bench.change(add=np.flatnonzero(~bench.blocked)[:1])
    bench.follow(start.reconstruction)
    bench.fit(4)
    settings = settings_for(problem.operator)
    if trusts_echoes(problem, probes):
        return Exchanger(bench, seed)
    if probes is None:  # A guide's links jump from pixel to pixel, which no calibration follows.
        probes = DEFAULT_PROBES if isinstance(problem.operator, Guided) else 0
    relative_error = settings.draft_tolerance * math.sqrt(start.mse) / problem.scale.data_range
    tolerance = min(relative_error, _LOOSEST_TOLERANCE) or None
    return VerifiedExchanger(
        bench, seed, probes, lambda data: problem.trial(data, tolerance).reconstruction, settings
    )
