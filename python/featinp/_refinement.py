"""Adding, removing and moving points while the values stay optimal."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Floats, Indices
from ._candidates import Candidates, SelectionRule, chosen_points
from ._operators import Harmonic, Polyharmonic
from ._problem import Decoded, Problem
from ._sparse_image import SparseImage
from ._working_set import WorkingSet

DEFAULT_PROBES = 12
_NONE = np.empty(0, np.int64)


def share_of_round(index: int) -> float:
    """Large at first, when many points are badly placed."""
    return max(0.12 * 0.8**index, 0.03)


def best_apart(candidates: Candidates) -> Indices:
    """The rule of exchange: the largest gains, in cells that do not touch."""
    best = candidates.best_per_cell()
    best = best[best >= 0]
    return candidates.spread_out(best[np.argsort(-candidates.gain.ravel()[best], kind="stable")])


class Refinement:
    """Trusts the echoes. Changes lie apart, so that their predicted effects add up."""

    surplus = 1
    """How many changes are proposed for each that is kept."""

    def __init__(self, working: WorkingSet, refiner: _core.Refiner, seed: int) -> None:
        self.working = working
        self.refiner = refiner
        self.probes = 0
        self.tolls: NDArray[np.float32] | None = None
        """What a point costs at each pixel, as squared error in the workbench's units."""
        self._random = np.random.default_rng(seed)

    def __len__(self) -> int:
        return len(self.working)

    def add(self, count: int, select: SelectionRule = best_apart) -> None:
        self.estimate()
        maps = gain, _ = self.refiner.gains(self.working.blocked)
        if self.tolls is not None:
            gain += (self.tolls.max() - self.tolls) * (gain >= 0)
        chosen = chosen_points(select, self.working.candidates(self.surplus * count, maps))
        self.apply(chosen, _NONE, count)

    def remove(self, count: int) -> None:
        self.estimate()
        costs = self.refiner.costs() - self._tolls_of(self.working.points)
        cheapest = np.argsort(costs, kind="stable")
        tried = self.working.spread_out(cheapest, min(self.surplus * count, len(self) - 1))
        self.apply(_NONE, self.working.points[tried], count)

    def move(self) -> None:
        """Shifts points by a pixel or two, or changes their feature, where that gains."""
        self.estimate()
        targets, gains = self.refiner.moves(self.working.blocked, self.tolls)
        order = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains)]
        moved = self.working.spread_out(order, len(order))
        moved = moved[np.unique(targets[moved], return_index=True)[1]]
        self.apply(targets[moved], self.working.points[moved], None)

    def resize(self, count: int, select: SelectionRule = best_apart) -> None:
        """Comes as near to `count` points as useful points allow."""
        fruitless = 0
        while len(self) != count and fruitless < 3:
            excess = len(self) - count
            step = min(abs(excess), max(1, len(self) // 6))
            if excess > 0:
                self.remove(step)
            else:
                self.add(step, select)
            fruitless += abs(len(self) - count) >= abs(excess)

    def exchange(self, count: int, share: float, select: SelectionRule = best_apart) -> None:
        """One round, which ends with `count` points and replaces about `share` of them."""
        self.resize(max(count, len(self)) + max(1, round(share * count / self.surplus)), select)
        self.resize(count, select)
        self.move()
        self.move()
        self.resize(count, select)

    def _tolls_of(self, points: Indices) -> Floats | float:
        if self.tolls is None or not len(points):
            return 0.0
        return self.tolls.ravel()[points % self.tolls.size].astype(np.float64)

    def estimate(self) -> None:
        self.refiner.estimate(self.probes, int(self._random.integers(2**63)))

    def apply(self, add: Indices, remove: Indices, keep: int | None) -> None:
        """Makes `keep` of the changes, or those that gain. In a move the lists pair up."""
        self.working.change(add=add, remove=remove)
        self.refiner.fit(2)

    def data(self) -> SparseImage:
        """The points with their best values."""
        self.refiner.fit(3)
        return self.working.problem.sample(self.working.points, self.working.reconstruction())


class VerifiedRefinement(Refinement):
    """Takes the echoes for hints: tries twice the changes, and keeps those that did best.

    Probed echoes are noisy, the biharmonic ones reach beyond the local model, and EED's hold only
    for the frozen tensor. EED also has memory: a warm start keeps edges that a decoder would not
    find. So each trial is decoded from scratch, and each change is credited with what happened to
    the error in the region nearest to it.
    """

    surplus = 2

    def __init__(
        self,
        working: WorkingSet,
        refiner: _core.Refiner,
        seed: int,
        decode: Callable[[SparseImage], Floats],
    ) -> None:
        super().__init__(working, refiner, seed)
        self._decode = decode
        self.settle()

    def apply(self, add: Indices, remove: Indices, keep: int | None) -> None:
        working = self.working
        changes = add if len(add) else remove
        if len(changes) == 0:
            return
        points, blocked = working.points, working.blocked.copy()
        working.change(add=add, remove=remove)
        working.set_reconstruction(self._decode(self.data()))
        falls = self._error - working.bench.squared_error()
        gains = _core.sum_per_cell(working.cells(changes), falls, len(changes))
        gains += self._tolls_of(remove) - self._tolls_of(add)
        kept = (
            np.flatnonzero(gains > 0) if keep is None else np.argsort(-gains, kind="stable")[:keep]
        )

        working.points, working.blocked = points, blocked
        working.set_reconstruction(self._image)
        working.change(
            add=add[kept] if len(add) else add, remove=remove[kept] if len(remove) else remove
        )
        self.settle()

    def settle(self) -> None:
        self._image = self._decode(self.data())
        self.working.set_reconstruction(self._image)
        self._error = self.working.bench.squared_error()
        self.refiner.fit(2)


def refinement(problem: Problem, start: Decoded, seed: int, probes: int | None) -> Refinement:
    """For a problem with linear features and a built-in operator."""
    working = WorkingSet(problem)
    working.change(add=problem.points_of(start.data))
    if not len(working):  # All the rows vanish, so any pixel is a better start.
        working.change(add=np.flatnonzero(~working.blocked)[:1])
    working.set_reconstruction(start.image)
    refiner = _core.Refiner(working.bench, 1)
    refiner.fit(4)
    local = probes is None and refiner.has_local_echoes()
    trusted = local and problem.operator in (Harmonic(), Polyharmonic(1))
    if trusted:
        return Refinement(working, refiner, seed)
    state = VerifiedRefinement(working, refiner, seed, lambda data: problem.decode(data).image)
    state.probes = 0 if local else probes or DEFAULT_PROBES
    return state
