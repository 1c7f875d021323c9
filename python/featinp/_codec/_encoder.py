"""Rate control: which plan each plane gets, and at what price of a bit.

All choices minimise squared error + price · bits, with one price for all planes.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .._arrays import mean_squared_error
from .._progress import Tracker
from ._decoder import decode_pixels
from ._parameters import MOST_STRIDE, Parameters, widest_kernel
from ._planes import Planes
from ._plans import Dense, Fixed, Plan, Sparse, eed_parameters, usual_parameters
from ._quantiser import Coded, Quantiser, squared_sum
from ._targets import Attempt, SizeTarget, Target

SomePlan = TypeVar("SomePlan", bound=Plan)


@dataclass(frozen=True)
class Effort:
    searched_share: float
    """Planes with more than this share of the bytes get a search of their parameters, and EED."""
    search_passes: int
    rounds: int
    eed_rounds: int
    probes: int
    sweeps: int


EFFORTS = {
    "fast": Effort(searched_share=1, search_passes=0, rounds=1, eed_rounds=0, probes=0, sweeps=2),
    "good": Effort(searched_share=0.3, search_passes=1, rounds=2, eed_rounds=2, probes=5, sweeps=2),
    "best": Effort(
        searched_share=0.03, search_passes=3, rounds=6, eed_rounds=16, probes=12, sweeps=8
    ),
}


class Encoder:
    def __init__(
        self, planes: Planes, target: Target, effort: Effort, threads: int, tracker: Tracker
    ) -> None:
        self._planes = planes
        self._target = target
        self._effort = effort
        self._threads = threads
        self._tracker = tracker
        self._plans: list[Plan] = [Fixed.empty(plane) for plane in planes.planes]
        self._overhead = len(planes.file([b""] * len(self._plans)))
        self._aim = 0.0  # The slack that the forecasts should show.
        self._best: Attempt | None = None

    def run(self) -> bytes:
        raw_bytes = self._planes.image.pixels.nbytes
        smallest = self._offer([plan.coded for plan in self._plans])
        if isinstance(self._target, SizeTarget):
            if self._best is None:
                least = len(smallest.file)
                raise ValueError(
                    f"no file of this image fits {self._target.size} bytes; the smallest has "
                    f"{least}, a ratio of {math.floor(100 * raw_bytes / least) / 100:g}"
                    + (", with its colour profile" if self._planes.has_profile else "")
                )
            if (
                smallest.error == 0
                or self._by_two_levels()
                or (self._target.size >= raw_bytes / 8 and self._lossless())
            ):
                return self._best.file
        elif self._best is not None:
            return self._best.file
        else:
            self._by_two_levels()

        self._first_plans()
        self._optimise_plans()
        self._meet_target()
        if self._best is None:
            self._lossless()
        assert self._best is not None
        return self._best.file

    def _by_two_levels(self) -> bool:
        """If no plane has more, codes each in one step. Returns whether that is exact and fits."""
        gaps, planes = self._planes.gaps, self._planes.planes
        two_levels = all(gap or not plane.any() for gap, plane in zip(gaps, planes, strict=True))
        return two_levels and self._offer_every_pixel(gaps).error == 0

    def _lossless(self) -> bool:
        """Tries steps so fine that rounding restores every sample. Returns whether that will do."""
        steps = [0.5 if index < self._planes.mixed else 1 for index in range(len(self._plans))]
        return self._offer_every_pixel(steps) is self._best

    def _offer_every_pixel(self, steps: Sequence[float]) -> Attempt:
        """With one quantiser step for each plane."""
        coded = []
        for index, plane in enumerate(self._planes.planes):
            if abs(plane).max() <= 0.25:
                coded.append(Fixed.empty(plane).coded)
            else:
                coded.append(self._every_pixel(index).code_uniformly(steps[index]))
        return self._offer(coded)

    def _first_plans(self) -> None:
        """Starts afresh until each plane has about the points that it will end with."""
        planes = self._planes.planes
        roots = [squared_sum(plane) ** 0.5 for plane in planes]
        total = (
            self._target.size / 1.05
            if isinstance(self._target, SizeTarget)
            else planes[0].size / 100
        )
        counts = [total * root / sum(roots) for root in roots]
        started: list[float] = [0] * len(planes)
        price = 1.0
        for attempt in range(5):
            for index, (plane, count) in enumerate(zip(planes, counts, strict=True)):
                if roots[index] == 0 or started[index] / 1.6 < count < 1.6 * started[index]:
                    continue
                started[index] = count
                if count > 0.4 * plane.size and attempt > 0:
                    self._plans[index] = Dense(self._every_pixel(index), price)
                else:
                    count = min(max(count, 1), 0.4 * plane.size)
                    old = self._plans[index]
                    new = self._sparse(index, usual_parameters(count / plane.size), count)
                    if not isinstance(old, Sparse) or old.gives_way_to(new, price):
                        self._plans[index] = new
            self._report()
            price = self._price()
            counts = [
                max(plan.count_at(price), count / 3) if isinstance(plan, Sparse) else count
                for plan, count in zip(self._plans, counts, strict=True)
            ]

    def _optimise_plans(self) -> None:
        self._adapt(0)
        price = self._price()
        total = sum(len(plan.coded.stream) for plan in self._plans)
        searched = [
            len(plan.coded.stream) > self._effort.searched_share * total for plan in self._plans
        ]
        for index, plan in enumerate(self._plans):
            if isinstance(plan, Sparse):
                self._plans[index] = self._best_harmonic(index, plan, price, searched[index])
        for _ in range(self._effort.rounds):
            self._adapt(1)
        for index, plan in enumerate(self._plans):
            if searched[index] and isinstance(plan, Sparse) and not self._tracker.stopped:
                self._plans[index] = self._with_eed_if_better(index, plan)

    def _best_harmonic(self, index: int, plan: Sparse, price: float, search: bool) -> Plan:
        plane, count = self._planes.planes[index], len(plan.points)
        tried = {plan.points.parameters}
        for _ in range(self._effort.search_passes if search else 0):
            for neighbours in (_other_strides, _other_kernels):
                for parameters in neighbours(plan.points.parameters, count / plane.size):
                    if parameters not in tried and not self._tracker.stopped:
                        tried.add(parameters)
                        plan = _cheapest([plan, self._sparse(index, parameters, count)], price)
                        self._report()
        others: list[Plan] = []
        # A fixed plan must leave the other planes room to meet the target.
        if (
            index > 0
            and self._target.slack(self._overhead, 2 * len(self._plans) * squared_sum(plane)) >= 0
        ):
            others.append(Fixed.empty(plane))
        if count > 0.15 * plane.size:
            others.append(Dense(self._every_pixel(index), price))
        if gap := self._planes.gaps[index]:
            exact = self._every_pixel(index).code_uniformly(gap)
            if self._target.slack(self._overhead + len(exact.stream), exact.error) >= 0:
                others.append(Fixed(exact))
        return _cheapest([plan, *others], price)

    def _with_eed_if_better(self, index: int, harmonic: Sparse) -> Plan:
        effort, price = self._effort, self._price()
        usual = eed_parameters(harmonic.points.parameters, index < self._planes.mixed)
        choices = [usual, *(_other_eeds(usual) if effort.search_passes > 1 else [])]
        first_rounds = min(effort.eed_rounds, 2)
        plan = _cheapest(
            [harmonic.with_eed(p, first_rounds, effort.probes) for p in choices], price
        )
        self._report()
        if _cost(plan, price) > 1.01 * _cost(harmonic, price):
            return harmonic
        self._plans[index] = plan
        for _ in range(effort.eed_rounds - first_rounds):
            if not self._tracker.stopped:
                plan.adapt(self._price(), 1)
                self._report()
        return _cheapest([harmonic, plan], price)

    def _meet_target(self) -> None:
        """Numbers of points come near the target, and the quantisers' steps do the rest."""
        for attempt in range(8):
            for _ in range(4):
                if abs(self._slack([plan.coded for plan in self._plans]) - self._aim) < 0.015:
                    break
                self._adapt(0)
            slack = self._search_steps(self._price())
            if 0 <= slack < 0.025:
                return
            # The forecasts are off, as they are with a handful of points: aim to one side.
            self._aim += min(0.03 * 2**attempt, 1) * (1 if slack < 0 else -1)
            self._adapt(0)

    def _search_steps(self, price: float) -> float:
        """Returns the least slack with which a file met the target, or -1 if none did."""
        sign = 1 if self._target.cheap_is_safe else -1
        octaves, slope = 0.0, 0.06 if sign > 0 else 0.15  # Of the slack, per octave of the price.
        failed, met, previous, least = -math.inf, math.inf, None, math.inf
        for _ in range(12):
            dearness = price * 2 ** (sign * octaves)
            attempt = self._offer(
                [plan.code(dearness, self._effort.sweeps) for plan in self._plans]
            )
            slack = self._target.slack(len(attempt.file), attempt.error)
            if 0 <= slack < 0.004 or (slack >= 0 and attempt.error == 0):
                return 0
            least = min(least, slack) if slack >= 0 else least
            failed, met = (octaves, met) if slack < 0 else (failed, octaves)
            if previous is not None and slack != previous[1]:
                slope = max((slack - previous[1]) / (octaves - previous[0]), 0.01)
            previous = octaves, slack
            octaves += min(max((0.002 - slack) / slope, -3), 3)
            if not failed < octaves < met:
                octaves = (failed + met) / 2
            if met - failed < 0.002 or abs(octaves) > 30:
                break
        return least if least < math.inf else -1

    def _adapt(self, rounds: int) -> None:
        price = self._price()
        for plan in self._plans:
            plan.adapt(price, 0 if self._tracker.stopped else rounds)
        self._report()

    def _price(self) -> float:
        """At which the plans' forecasts just meet the target."""

        def slack(price: float) -> float:
            sizes, errors = zip(*(plan.forecast(price) for plan in self._plans), strict=True)
            return self._target.slack(self._overhead + sum(sizes), sum(errors)) - self._aim

        return _root(slack, 1e-4, 1e18, rising=self._target.cheap_is_safe)

    def _slack(self, coded: Sequence[Coded]) -> float:
        size = self._overhead + sum(len(plane.stream) for plane in coded)
        return self._target.slack(size, sum(plane.error for plane in coded))

    def _offer(self, coded: Sequence[Coded]) -> Attempt:
        """Decodes a file from scratch, and keeps it if it is the best that meets the target."""
        file = self._planes.file([plane.stream for plane in coded])
        pixels = self._planes.image.pixels
        if isinstance(self._target, SizeTarget) and len(file) > self._target.size:
            return Attempt(file, math.inf)
        mse = mean_squared_error(decode_pixels(file, self._threads), pixels)
        attempt = Attempt(file, mse * pixels.size)
        meets = self._target.slack(len(file), attempt.error) >= 0
        if meets and (self._best is None or self._target.better(attempt, self._best)):
            self._best = attempt
        self._tracker.record("encode", sum(plane.points for plane in coded), mse)
        return attempt

    def _report(self) -> None:
        coded = [plan.coded for plan in self._plans]
        mse = sum(plane.error for plane in coded) / self._planes.image.pixels.size
        self._tracker.record("encode", sum(plane.points for plane in coded), mse)

    def _sparse(self, index: int, parameters: Parameters, count: float) -> Sparse:
        planes = self._planes
        return Sparse.densified(
            planes.planes[index], planes.white, parameters, round(count), self._threads
        )

    def _every_pixel(self, index: int) -> Quantiser:
        planes = self._planes
        return Quantiser.of_every_pixel(planes.planes[index], planes.white, self._threads)


def _cost(plan: Plan, price: float) -> float:
    return plan.coded.cost(price)


def _cheapest(plans: Sequence[SomePlan], price: float) -> SomePlan:
    return min(plans, key=lambda plan: _cost(plan, price))


def _other_strides(now: Parameters, density: float) -> list[Parameters]:
    strides = [s for s in (now.stride - 1, now.stride + 1) if 1 <= s <= MOST_STRIDE]
    return [usual_parameters(density, s) for s in strides if density * s**2 < 0.3]


def _other_kernels(now: Parameters, density: float) -> list[Parameters]:
    kernels = {now.kernel // 2, min(now.kernel * 3 // 2 + 1, widest_kernel(now.stride))}
    return [
        now._replace(kernel=k, blur=k)
        for k in sorted(kernels)
        if density < 0.2 and abs(k - now.kernel) > 1
    ]


def _other_eeds(usual: Parameters) -> list[Parameters]:
    """For sharp edges, for soft texture, and for piecewise smooth images such as depth maps."""
    return [
        usual._replace(contrast=usual.contrast - 2, sigma=usual.sigma // 2),
        usual._replace(
            contrast=usual.contrast + 2, kernel=min(usual.kernel + 4, widest_kernel(usual.stride))
        ),
        usual._replace(contrast=4, sigma=1, kernel=0, steps=8),
    ]


def _root(function: Callable[[float], float], low: float, high: float, *, rising: bool) -> float:
    """Of a monotonic function, by bisection of the logarithm."""
    for _ in range(50):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if (function(middle) < 0) == rising else (low, middle)
    return math.sqrt(low * high)
