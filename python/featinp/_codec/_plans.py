"""Ways to code a plane, each with a forecast of its bytes and error at any price of a bit."""

import copy
import math
from typing import Protocol

from .._refinement import share_of_round
from ._parameters import MOST_STRIDE, Parameters, widest_kernel
from ._planes import Plane
from ._points import PlanePoints
from ._quantiser import Coded, Quantiser, squared_sum

_BITS_PER_POINT = 8


class Plan(Protocol):
    coded: Coded
    """The state, quickly quantised."""

    def forecast(self, price: float) -> tuple[float, float]:
        """Bytes and squared error, were the plan adapted to this price."""

    def adapt(self, price: float, rounds: int) -> None:
        """Adapts to the price, with some rounds of exchange."""

    def code(self, price: float, sweeps: int) -> Coded:
        """Quantises the present points."""


class Fixed:
    """The same bytes at any price."""

    def __init__(self, coded: Coded) -> None:
        self.coded = coded

    @classmethod
    def empty(cls, plane: Plane) -> "Fixed":
        return cls(Coded(b"", squared_sum(plane)))

    def forecast(self, price: float) -> tuple[float, float]:
        return len(self.coded.stream), self.coded.error

    def adapt(self, price: float, rounds: int) -> None:
        pass

    def code(self, price: float, sweeps: int) -> Coded:
        return self.coded


class Dense:
    """Every pixel is a point, which is plain predictive coding. It wins at high rates."""

    def __init__(self, quantiser: Quantiser, price: float) -> None:
        self._quantiser = quantiser
        self.adapt(price, 0)

    def forecast(self, price: float) -> tuple[float, float]:
        size = len(self.coded.stream)
        more = self.coded.points / 16 * math.log2(self._price / price)
        return max(
            size + more, size * (self._price / price) ** 0.5 if more < 0 else 0
        ), self.coded.error * price / self._price

    def adapt(self, price: float, rounds: int) -> None:
        self._price = price
        self.coded = self.code(price, 0)

    def code(self, price: float, sweeps: int) -> Coded:
        return self._quantiser.code(price, sweeps)


class Sparse:
    """Optimised points. The error is taken to fall as a power of their number."""

    def __init__(self, points: PlanePoints, price: float = math.nan) -> None:
        self.points = points
        self.count = len(points)
        self._round = 0
        self._cliff = 0.0, 0.0
        self.price = price
        """At which the present number of points is the right one."""

    @classmethod
    def densified(
        cls, plane: Plane, white: float, parameters: Parameters, count: int, threads: int
    ) -> "Sparse":
        plan = cls(
            PlanePoints(plane, white, parameters, _within(count, plane, parameters), threads)
        )
        plan._improve(len(plan.points), 1)
        return plan

    def with_eed(self, parameters: Parameters, rounds: int, probes: int) -> "Sparse":
        plan = Sparse(self.points.restarted(parameters, self.points.positions, probes), self.price)
        plan._improve(self.count, rounds)
        return plan

    def count_at(self, price: float) -> float:
        by_law = self.count * float((self.price / price) ** (1 / (1 + self._exponent)))
        fewest, up_to_price = self._cliff
        return max(by_law, fewest * min(1, math.sqrt(up_to_price / price)))

    def gives_way_to(self, other: "Sparse", price: float) -> bool:
        """Whether a plan with another number of points is about as good at this price, or better.

        A plane of a few shapes breaks the power law: its points are either idle or indispensable.
        So a number that has proved too small is remembered, with the price up to which it is.
        """
        if other.count >= self.count:
            return True
        mine, theirs = self.code(price, 0), other.code(price, 0)
        if theirs.cost(price) < 1.15 * mine.cost(price):
            return True
        saved_bits = 8 * max(len(mine.stream) - len(theirs.stream), 1)
        self._cliff = (
            math.sqrt(other.count * self.count),
            max((theirs.error - mine.error) / saved_bits, 0),
        )
        return False

    def forecast(self, price: float) -> tuple[float, float]:
        growth = self.count_at(price) / self.count
        return len(self.coded.stream) * growth**0.9, self.coded.error * growth**-self._exponent

    def adapt(self, price: float, rounds: int) -> None:
        before, positions = copy.copy(self), self.points.positions
        wanted = self.count_at(price)
        near = min(max(wanted, self.count / 2), 2 * self.count)
        count = _within(near, self.points.plane, self.points.parameters)
        self.price = price * (wanted / near) ** (1 + self._exponent)
        self._improve(count, rounds)
        if not before.gives_way_to(self, price):
            vars(self).update(vars(before))
            self.points = self.points.restarted(self.points.parameters, positions)

    def code(self, price: float, sweeps: int) -> Coded:
        return self._quantiser.code(price, sweeps)

    def _improve(self, count: int, rounds: int) -> None:
        refinement = self.points.refinement
        for _ in range(rounds):
            if not math.isnan(self.price):
                self.points.favour_even_pixels(self.price)
            refinement.exchange(count, share_of_round(self._round))
            self._round += 1
        refinement.resize(count)
        # Only the harmonic costs are exact enough, and only after a round, to tell the price.
        if rounds and not self.points.parameters.steps:
            self._measure_price()
            if refinement.tolls is None:
                self.points.favour_even_pixels(self.price)
                refinement.move()
        self.count = len(self.points)
        self._quantiser = self.points.quantiser()
        self.coded = self.code(self.price, 0)
        slope = self.price * 8 * len(self.coded.stream) / max(self.coded.error, 1e-9)
        self._exponent = min(max(slope, 0.2), 2.0)

    def _measure_price(self) -> None:
        """The cheapest point's cost over its bits is the price. The third decile of the costs tells
        the same with less noise; its factor is from the true slope on photographs."""
        costs = self.points.costs()
        self.price = max(float(costs[3 * len(costs) // 10]) / 21, 1e-6)
        if len(costs) < 30:  # Too few to speak for the points that are missing.
            self.price = max(self.price, self.points.largest_gain() / (2 * _BITS_PER_POINT))


def _within(count: float, plane: Plane, parameters: Parameters) -> int:
    sites = plane[:: parameters.stride, :: parameters.stride].size
    return max(1, min(round(count), round(0.7 * sites)))


def usual_parameters(density: float, stride: int | None = None) -> Parameters:
    """What tends to be best for the harmonic operator at this share of points."""
    if stride is None:
        stride = min(
            max(round(math.sqrt(0.05 / density)), 1),
            MOST_STRIDE,
        )
    kernel = min(round(1.3 / math.sqrt(density)), 16) if density < 0.2 else 0
    kernel = min(kernel, widest_kernel(stride) - 1 if stride == 1 else 16)
    return Parameters(stride, kernel, kernel)


def eed_parameters(harmonic: Parameters, is_colour: bool) -> Parameters:
    """What tends to be best for EED. The colour transform stretches contrasts by √3."""
    kernel = min(harmonic.kernel + 1, widest_kernel(harmonic.stride)) if harmonic.kernel else 0
    contrast = 11 if is_colour else 9
    return harmonic._replace(
        kernel=kernel, blur=0, steps=4, contrast=contrast, sigma=min(1 + harmonic.stride, 7)
    )
