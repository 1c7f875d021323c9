"""The plan of optimised points. Their error is taken to fall as a power of their number."""

import math
from dataclasses import dataclass, field, replace

from ..parameters import Parameters
from .planes import Plane
from .points import PlanePoints
from .quantiser import Coded, Quantiser

_SIZE_EXPONENT = 0.9
"""Bytes grow more slowly than points, since denser positions and values are cheaper."""
_ERROR_EXPONENTS = 0.2, 2.0
"""From noise to smooth shading. An estimate outside these comes from too few points."""
_MOST_GROWTH = 2
"""Of the points in one adaptation, either way, since the power law holds only nearby."""
_BREAKDOWN_RATIO = 1.15
"""Fewer points that cost this much more have lost something indispensable."""
_MOST_SITES_TAKEN = 0.7
"""On a fuller lattice the kernels' rows are nearly dependent."""


@dataclass(frozen=True)
class Floor:
    """A plane of a few shapes breaks the power law: its points are either idle or indispensable.

    So a number of points that has proved too small is remembered, with the price up to which it is.
    """

    count: float = 0.0
    price: float = 0.0


@dataclass(frozen=True)
class SparsePlan:
    """A plan does not change. A step returns the next, and the old one is not stepped again."""

    points: PlanePoints
    """Its workbench is warm, so it is handed on to the next plan, which changes it."""
    quantiser: Quantiser
    coded: Coded
    """The plan as it stands, quickly quantised."""
    price: float
    """At which the present number of points is the right one."""
    rounds: int
    """Of exchange, so far."""
    floor: Floor = field(default_factory=Floor)

    @classmethod
    def densified(cls, plane: Plane, parameters: Parameters, count: int) -> "SparsePlan":
        points = PlanePoints(plane, parameters, _within(count, plane, parameters))
        return cls._improved(points, len(points), None, range(1))

    def restarted(self, parameters: Parameters, rounds: int, probes: int) -> "SparsePlan":
        """From the same points. Unlike the other steps, it leaves this plan fit for more."""
        points = PlanePoints(self.points.plane, parameters, self.points.positions, probes)
        return self._improved(points, self.count, self.price, range(rounds))

    @classmethod
    def _improved(
        cls, points: PlanePoints, count: int, price: float | None, rounds: range
    ) -> "SparsePlan":
        price = points.improve(count, price, rounds)
        quantiser = points.quantiser()
        return cls(points, quantiser, quantiser.code(price, 0), price, rounds.stop)

    @property
    def count(self) -> int:
        return self.coded.points

    @property
    def _exponent(self) -> float:
        """The k of error ∝ bits^−k. At the optimum −dE/dR is the price, so k = price · R / E."""
        slope = self.price * 8 * len(self.coded.stream) / max(self.coded.error, 1e-9)
        return min(max(slope, _ERROR_EXPONENTS[0]), _ERROR_EXPONENTS[1])

    def count_at(self, price: float) -> float:
        """Under that law, the best number of points goes as price^(−1 / (1 + k))."""
        by_law = self.count * float((self.price / price) ** (1 / (1 + self._exponent)))
        return max(by_law, self.floor.count * min(1, math.sqrt(self.floor.price / price)))

    def forecast(self, price: float) -> tuple[float, float]:
        """Bytes and squared error, were the plan adapted to this price."""
        growth = self.count_at(price) / self.count
        size = len(self.coded.stream) * growth**_SIZE_EXPONENT
        return size, self.coded.error * growth**-self._exponent

    def adapted(self, price: float, rounds: int) -> "SparsePlan":
        """The plan for this price, after some rounds of exchange."""
        positions = self.points.positions
        wanted = self.count_at(price)
        near = min(max(wanted, self.count / _MOST_GROWTH), _MOST_GROWTH * self.count)
        new = self._improved(
            self.points,
            _within(near, self.points.plane, self.points.parameters),
            price * (wanted / near) ** (1 + self._exponent),
            range(self.rounds, self.rounds + rounds),
        )
        if (floor := self._floor_above(new, price)) is None:
            return replace(new, floor=self.floor)
        return replace(self, floor=floor, points=self.points.restarted(positions))

    def unless_beaten_by(self, other: "SparsePlan", price: float) -> "SparsePlan":
        """The other, unless it has too few points for this price."""
        floor = self._floor_above(other, price)
        return other if floor is None else replace(self, floor=floor)

    def _floor_above(self, other: "SparsePlan", price: float) -> Floor | None:
        """Between the two counts, if the other plan has fewer points and breaks down."""
        if other.count >= self.count:
            return None
        mine, theirs = self.code(price, 0), other.code(price, 0)
        if theirs.cost(price) < _BREAKDOWN_RATIO * mine.cost(price):
            return None
        saved_bits = 8 * max(len(mine.stream) - len(theirs.stream), 1)
        return Floor(
            math.sqrt(other.count * self.count), max((theirs.error - mine.error) / saved_bits, 0)
        )

    def code(self, price: float, sweeps: int) -> Coded:
        return self.quantiser.code(price, sweeps)


def _within(count: float, plane: Plane, parameters: Parameters) -> int:
    sites = plane.samples[:: parameters.stride, :: parameters.stride].size
    return max(1, min(round(count), round(_MOST_SITES_TAKEN * sites)))
