"""Adding, removing and moving points while the values stay optimal."""

import numpy as np

from . import _core
from ._arrays import Indices
from ._candidates import Candidates, SelectionRule, chosen_points
from ._operators import Harmonic, Polyharmonic
from ._problem import Decoded, Problem
from ._working_set import WorkingSet

DEFAULT_PROBES = 12
_NONE = np.empty(0, np.int64)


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
        self._random = np.random.default_rng(seed)

    def __len__(self) -> int:
        return len(self.working)

    def add(self, count: int, select: SelectionRule = best_apart) -> None:
        self.estimate()
        maps = self.refiner.gains(self.working.blocked)
        chosen = chosen_points(select, self.working.candidates(self.surplus * count, maps))
        self.apply(chosen, _NONE, count)

    def remove(self, count: int) -> None:
        self.estimate()
        cheapest = np.argsort(self.refiner.costs(), kind="stable")
        tried = self.working.spread_out(cheapest, min(self.surplus * count, len(self) - 1))
        self.apply(_NONE, self.working.points[tried], count)

    def move(self) -> None:
        """Shifts points by a pixel or two, or changes their feature, where that gains."""
        self.estimate()
        targets, gains = self.refiner.moves(self.working.blocked)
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

    def estimate(self) -> None:
        self.refiner.estimate(self.probes, int(self._random.integers(2**63)))

    def apply(self, add: Indices, remove: Indices, keep: int | None) -> None:
        """Makes `keep` of the changes, or those that gain. In a move the lists pair up."""
        self.working.change(add=add, remove=remove)
        self.refiner.fit(2)

    def decoded(self) -> Decoded:
        self.refiner.fit(3)
        problem = self.working.problem
        return problem.decode(problem.sample(self.working.points, self.working.reconstruction()))


class VerifiedRefinement(Refinement):
    """Takes the echoes for hints: tries twice the changes, and keeps those that did best.

    Probed echoes are noisy, the biharmonic ones reach beyond the local model, and EED's hold only
    for the frozen tensor. EED also has memory: a warm start keeps edges that a decoder would not
    find. So each trial is decoded from scratch, and each change is credited with what happened to
    the error in the region nearest to it.
    """

    surplus = 2

    def apply(self, add: Indices, remove: Indices, keep: int | None) -> None:
        working = self.working
        changes = add if len(add) else remove
        if len(changes) == 0:
            return
        before = self._adopt(super().decoded())
        points, blocked, error = (
            working.points,
            working.blocked.copy(),
            working.bench.squared_error(),
        )

        working.change(add=add, remove=remove)
        self._adopt(super().decoded())
        error -= working.bench.squared_error()
        gains = _core.sum_per_cell(working.cells(changes), error, len(changes))
        kept = (
            np.flatnonzero(gains > 0) if keep is None else np.argsort(-gains, kind="stable")[:keep]
        )

        working.points, working.blocked = points, blocked
        self._adopt(before)
        working.change(
            add=add[kept] if len(add) else add, remove=remove[kept] if len(remove) else remove
        )
        self.decoded()

    def decoded(self) -> Decoded:
        decoded = self._adopt(super().decoded())
        self.refiner.fit(2)
        return decoded

    def _adopt(self, decoded: Decoded) -> Decoded:
        self.working.set_reconstruction(decoded.image)
        return decoded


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
    state = (Refinement if trusted else VerifiedRefinement)(working, refiner, seed)
    state.probes = 0 if local else probes or DEFAULT_PROBES
    return state
