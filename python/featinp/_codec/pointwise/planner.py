"""Which plan each plane gets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ... import _core
from ..efforts import PointEffort
from ..file_search import FileSearch
from ..layers import PRICE, write_layers
from ..tiles import Tile
from .planes import Plane
from .plans import EmptyPlan, Plan
from .presets import other_eeds, other_kernels, other_strides, usual_eed, usual_parameters
from .quantiser import Coded
from .rate_control import Budget, meet_target
from .sparse_plan import SparsePlan

SomePlan = TypeVar("SomePlan", bound=Plan)

_BYTES_PER_POINT = 1.05
"""On photographs, with position and value. It gives the first guess."""
_DECISIVE_CRACK_RATIO = 0.6
"""Points do not catch up with cracks that have cut the cost of layers to this share."""
_MOST_HARMONIC_GAIN, _MOST_EED_GAIN = 0.06, 0.25
"""Of one round, as a share of the layers' cost. A round that cannot gain enough is not tried."""
_MOST_STARTS = 5
_RESTART_FACTOR = 1.6
"""A plane whose number of points is off by more needs another lattice, and starts afresh."""
_MOST_SHRINKAGE = 3
"""Of the points from one start to the next, since the forecasts hold only nearby."""
_MOST_DENSITY = 0.15
"""Points per pixel from which layers are always cheaper."""
_FIRST_EED_ROUNDS = 2
_MOST_EED_COST_RATIO = 1.04
"""Of EED's cost after its first rounds to the harmonic one. The later rounds gain 2 to 5%."""


def try_points(tile: Tile, step: float, effort: PointEffort, search: FileSearch) -> None:
    """Offers files of points, if the first plane promises to beat layers with this step."""
    price = PRICE * step**2
    planes = [
        Plane(plane.astype(np.float32), index < tile.mixed, search.threads)
        for index, plane in enumerate(tile.planes)
    ]
    layers = _core.LayerSource(tile.planes[:1], 1, None).cut(math.inf, False)
    stream, decoded = write_layers(layers, step)
    layered = Coded(stream, float(np.square(decoded - tile.planes[:1]).sum()))
    count = len(stream) / _BYTES_PER_POINT
    if count > _MOST_DENSITY * planes[0].samples.size or not planes[0].samples.any():
        return
    assert search.best is not None
    # Where cracks have made the layers much better, points must beat those.
    cost = min(layered.cost(price), search.best.error + price * 8 * len(search.best.file))
    if cost < _DECISIVE_CRACK_RATIO * layered.cost(price):
        return
    first = _started(planes[0], count)
    if _catches_up(first, cost, price, effort):
        budget = Budget(search, tile)
        plans = Planner(planes, budget, effort).plans(first)
        meet_target(plans, budget, effort.sweeps)


def _catches_up(first: SparsePlan, rival: float, price: float, effort: PointEffort) -> bool:
    """Whether a plan would come to cost less than `rival`, if it went on gaining as in one round.

    How far behind it starts says little: the more a plane has to gain from points, as one with
    sharp edges has from EED, the more it gains at once, and later too.
    """
    start = first.coded.cost(price)
    needed = (start - rival) / effort.foreseen_rounds
    rounds = [(first.points.parameters, _MOST_HARMONIC_GAIN)]
    if not first.points.plane.is_mixed:  # EED is slow, and does not catch up on colour photographs.
        rounds.append((usual_eed(first.points.parameters, is_mixed=False), _MOST_EED_GAIN))
    return needed <= 0 or any(
        start - first.restarted(parameters, 1, effort.probes).coded.cost(price) >= needed
        for parameters, most_gain in rounds
        if needed <= most_gain * rival
    )


@dataclass(frozen=True)
class Planner:
    planes: Sequence[Plane]
    budget: Budget
    effort: PointEffort

    def plans(self, first: SparsePlan) -> list[Plan]:
        plans = self.budget.adapted(self._first_plans(first))
        price = self.budget.price(plans)
        sizes = [len(plan.coded.stream) for plan in plans]
        searched = [size > self.effort.searched_share * sum(sizes) for size in sizes]
        for index, plan in enumerate(plans):
            if isinstance(plan, SparsePlan):
                tuned = self._with_best_parameters(plan, price, plans) if searched[index] else plan
                others = self._empty_if_possible(index)
                plans[index] = _cheapest([tuned, *others], price)
        for _ in range(self.effort.rounds):
            plans = self.budget.adapted(plans, rounds=1)
        for index, plan in enumerate(plans):
            if searched[index] and isinstance(plan, SparsePlan) and not self.budget.search.stopped:
                plans[index] = self._with_eed_if_better(plan, plans)
        return plans

    def _first_plans(self, first: SparsePlan) -> list[Plan]:
        """Starts afresh until each plane has about the points that it will end with."""
        plans: list[Plan] = [EmptyPlan(plane) for plane in self.planes]
        # The first guess shares out the points in proportion to the planes' norms.
        norms = [plan.coded.error**0.5 for plan in plans]
        counts = [len(first.points) * norm / norms[0] for norm in norms]
        plans[0] = first
        started = [counts[0]] + [0.0] * (len(plans) - 1)
        price = None
        for _ in range(_MOST_STARTS):
            for index, count in enumerate(counts):
                near = started[index] / _RESTART_FACTOR < count < _RESTART_FACTOR * started[index]
                if norms[index] > 0 and not near:
                    started[index] = count
                    plans[index] = _restarted(plans[index], self.planes[index], count, price)
            self.budget.report(plans)
            price = self.budget.price(plans)
            counts = [
                max(plan.count_at(price), count / _MOST_SHRINKAGE)
                if isinstance(plan, SparsePlan)
                else count
                for plan, count in zip(plans, counts, strict=True)
            ]
        return plans

    def _with_best_parameters(
        self, plan: SparsePlan, price: float, plans: list[Plan]
    ) -> SparsePlan:
        plane, count = plan.points.plane, len(plan.points)
        tried = {plan.points.parameters}
        for _ in range(self.effort.search_passes):
            for neighbours in (other_strides, other_kernels):
                for parameters in neighbours(plan.points.parameters, count / plane.samples.size):
                    if parameters not in tried and not self.budget.search.stopped:
                        tried.add(parameters)
                        plan = _cheapest(
                            [plan, SparsePlan.densified(plane, parameters, count)], price
                        )
                        self.budget.report(plans)
        return plan

    def _empty_if_possible(self, index: int) -> Iterator[Plan]:
        """A plan without points, if its error is at most half of a plane's share of the target."""
        empty = EmptyPlan(self.planes[index])
        if index > 0 and self.budget.slack(0, 2 * len(self.planes) * empty.coded.error) >= 0:
            yield empty

    def _with_eed_if_better(self, harmonic: SparsePlan, plans: list[Plan]) -> SparsePlan:
        effort, price = self.effort, self.budget.price(plans)
        usual = usual_eed(harmonic.points.parameters, harmonic.points.plane.is_mixed)
        choices = [usual, *(other_eeds(usual) if effort.search_passes > 1 else [])]
        first_rounds = min(effort.eed_rounds, _FIRST_EED_ROUNDS)
        eed = _cheapest(
            [harmonic.restarted(p, first_rounds, effort.probes) for p in choices], price
        )
        self.budget.report(plans)
        if eed.coded.cost(price) > _MOST_EED_COST_RATIO * harmonic.coded.cost(price):
            return harmonic

        def with_it(plan: Plan) -> list[Plan]:
            return [plan if other is harmonic else other for other in plans]

        for _ in range(effort.eed_rounds - first_rounds):
            if not self.budget.search.stopped:
                eed = eed.adapted(self.budget.price(with_it(eed)), 1)
                self.budget.report(with_it(eed))
        return _cheapest([harmonic, eed], price)


def _started(plane: Plane, count: float) -> SparsePlan:
    count = max(min(count, 2 * _MOST_DENSITY * plane.samples.size), 1)
    return SparsePlan.densified(plane, usual_parameters(count / plane.samples.size), round(count))


def _restarted(old: Plan, plane: Plane, count: float, price: float | None) -> Plan:
    """There is no price until each plane has had a first plan."""
    new = _started(plane, count)
    return old.unless_beaten_by(new, price) if isinstance(old, SparsePlan) and price else new


def _cheapest(plans: Sequence[SomePlan], price: float) -> SomePlan:
    return min(plans, key=lambda plan: plan.coded.cost(price))
