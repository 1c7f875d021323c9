"""Which plan each plane gets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .efforts import Effort
from .exact import in_steps
from .judge import Judge
from .planes import Plane, Planes
from .plans import Dense, Fixed, Plan
from .presets import other_eeds, other_kernels, other_strides, usual_eed, usual_parameters
from .quantiser import Coded, Quantiser
from .rate_control import Budget, adapted
from .sparse_plan import Sparse
from .targets import SizeTarget

SomePlan = TypeVar("SomePlan", bound=Plan)

_BYTES_PER_POINT = 1.05
"""On photographs, with position and value. It gives the first guess for a size."""
_PIXELS_PER_POINT = 100
"""The first guess for a PSNR."""
_MOST_STARTS = 5
_RESTART_FACTOR = 1.6
"""A plane whose number of points is off by more needs another lattice, and starts afresh."""
_MOST_SHRINKAGE = 3
"""Of the points from one start to the next, since the forecasts hold only nearby."""
_DENSE_TRIED, _DENSE_CERTAIN = 0.15, 0.4
"""Points per pixel from which coding every pixel can be cheaper, and from which it always is."""
_FIRST_EED_ROUNDS = 2
_EED_HANDICAP = 1.01
"""EED that costs no more than this after its first rounds tends to win after the others."""


@dataclass(frozen=True)
class Search:
    planes: Planes
    budget: Budget
    effort: Effort
    judge: Judge

    def plans(self) -> list[Plan]:
        plans = adapted(self._first_plans(), self.budget, self.judge)
        price = self.budget.price(plans)
        sizes = [len(plan.coded.stream) for plan in plans]
        searched = [size > self.effort.searched_share * sum(sizes) for size in sizes]
        for index, plan in enumerate(plans):
            if isinstance(plan, Sparse):
                tuned = self._with_best_parameters(plan, price, plans) if searched[index] else plan
                others = self._other_kinds(index, len(plan.points), price)
                plans[index] = _cheapest([tuned, *others], price)
        for _ in range(self.effort.rounds):
            plans = adapted(plans, self.budget, self.judge, rounds=1)
        for index, plan in enumerate(plans):
            if searched[index] and isinstance(plan, Sparse) and not self.judge.stopped:
                plans[index] = self._with_eed_if_better(plan, plans)
        return plans

    def _first_plans(self) -> list[Plan]:
        """Starts afresh until each plane has about the points that it will end with."""
        plans: list[Plan] = [Fixed(Coded.empty(plane)) for plane in self.planes]
        roots = [plan.coded.error**0.5 for plan in plans]
        if isinstance(self.budget.target, SizeTarget):
            total = self.budget.target.size / _BYTES_PER_POINT
        else:
            total = self.planes.source.layout.pixels / _PIXELS_PER_POINT
        counts = [total * root / sum(roots) for root in roots]
        started = [0.0] * len(plans)
        price = None
        for _ in range(_MOST_STARTS):
            for index, count in enumerate(counts):
                near = started[index] / _RESTART_FACTOR < count < _RESTART_FACTOR * started[index]
                if roots[index] > 0 and not near:
                    started[index] = count
                    plans[index] = _restarted(plans[index], self.planes[index], count, price)
            self.judge.report(plans)
            price = self.budget.price(plans)
            counts = [
                max(plan.count_at(price), count / _MOST_SHRINKAGE)
                if isinstance(plan, Sparse)
                else count
                for plan, count in zip(plans, counts, strict=True)
            ]
        return plans

    def _with_best_parameters(self, plan: Sparse, price: float, plans: list[Plan]) -> Sparse:
        plane, count = plan.points.plane, len(plan.points)
        tried = {plan.points.parameters}
        for _ in range(self.effort.search_passes):
            for neighbours in (other_strides, other_kernels):
                for parameters in neighbours(plan.points.parameters, count / plane.samples.size):
                    if parameters not in tried and not self.judge.stopped:
                        tried.add(parameters)
                        plan = _cheapest([plan, Sparse.densified(plane, parameters, count)], price)
                        self.judge.report(plans)
        return plan

    def _other_kinds(self, index: int, count: int, price: float) -> Iterator[Plan]:
        """A fixed plan is offered only if it leaves the other planes room to meet the target."""
        plane = self.planes[index]
        empty = Coded.empty(plane)
        if index > 0 and self.budget.slack(0, 2 * len(self.planes) * empty.error) >= 0:
            yield Fixed(empty)
        if count > _DENSE_TRIED * plane.samples.size:
            yield Dense.at(Quantiser.of_every_pixel(plane), price)
        if plane.gap:
            exact = in_steps(plane, plane.gap)
            if self.budget.slack(len(exact.stream), exact.error) >= 0:
                yield Fixed(exact)

    def _with_eed_if_better(self, harmonic: Sparse, plans: list[Plan]) -> Sparse:
        effort, price = self.effort, self.budget.price(plans)
        usual = usual_eed(harmonic.points.parameters, harmonic.points.plane.is_mixed)
        choices = [usual, *(other_eeds(usual) if effort.search_passes > 1 else [])]
        first_rounds = min(effort.eed_rounds, _FIRST_EED_ROUNDS)
        eed = _cheapest([harmonic.with_eed(p, first_rounds, effort.probes) for p in choices], price)
        self.judge.report(plans)
        if eed.coded.cost(price) > _EED_HANDICAP * harmonic.coded.cost(price):
            return harmonic

        def with_it(plan: Plan) -> list[Plan]:
            return [plan if other is harmonic else other for other in plans]

        for _ in range(effort.eed_rounds - first_rounds):
            if not self.judge.stopped:
                eed = eed.adapted(self.budget.price(with_it(eed)), 1)
                self.judge.report(with_it(eed))
        return _cheapest([harmonic, eed], price)


def _restarted(old: Plan, plane: Plane, count: float, price: float | None) -> Plan:
    """There is no price until each plane has had a first plan."""
    most = _DENSE_CERTAIN * plane.samples.size
    if count > most and price is not None:
        return Dense.at(Quantiser.of_every_pixel(plane), price)
    count = min(max(count, 1), most)
    new = Sparse.densified(plane, usual_parameters(count / plane.samples.size), round(count))
    return old.unless_beaten_by(new, price) if isinstance(old, Sparse) and price else new


def _cheapest(plans: Sequence[SomePlan], price: float) -> SomePlan:
    return min(plans, key=lambda plan: plan.coded.cost(price))
