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
_CLIFF = 1.15
"""Fewer points that cost this much more have lost something indispensable."""
_MOST_SITES_TAKEN = 0.7
"""On a fuller lattice the kernels' rows are nearly dependent."""


@dataclass(frozen=True)
class Cliff:
    """A plane of a few shapes breaks the power law: its points are either idle or indispensable.

    So a number of points that has proved too small is remembered, with the price up to which it is.
    """

    count: float = 0.0
    price: float = 0.0


@dataclass(frozen=True)
class Sparse:
    points: PlanePoints
    """Its workbench is warm, so it is handed on to the next plan, which changes it."""
    quantiser: Quantiser
    coded: Coded
    price: float
    """At which the present number of points is the right one."""
    rounds: int
    """Of exchange, so far."""
    cliff: Cliff = field(default_factory=Cliff)

    @classmethod
    def densified(cls, plane: Plane, parameters: Parameters, count: int) -> "Sparse":
        points = PlanePoints(plane, parameters, _within(count, plane, parameters))
        return cls._improved(points, len(points), None, range(1))

    def with_eed(self, parameters: Parameters, rounds: int, probes: int) -> "Sparse":
        points = PlanePoints(self.points.plane, parameters, self.points.positions, probes)
        return self._improved(points, self.count, self.price, range(rounds))

    @classmethod
    def _improved(
        cls, points: PlanePoints, count: int, price: float | None, rounds: range
    ) -> "Sparse":
        price = points.improve(count, price, rounds)
        quantiser = points.quantiser()
        return cls(points, quantiser, quantiser.code(price, 0), price, rounds.stop)

    @property
    def count(self) -> int:
        return self.coded.points

    @property
    def _exponent(self) -> float:
        """Of the error: at the right price, the last bit takes off just that much of it."""
        slope = self.price * 8 * len(self.coded.stream) / max(self.coded.error, 1e-9)
        return min(max(slope, _ERROR_EXPONENTS[0]), _ERROR_EXPONENTS[1])

    def count_at(self, price: float) -> float:
        by_law = self.count * float((self.price / price) ** (1 / (1 + self._exponent)))
        return max(by_law, self.cliff.count * min(1, math.sqrt(self.cliff.price / price)))

    def forecast(self, price: float) -> tuple[float, float]:
        growth = self.count_at(price) / self.count
        size = len(self.coded.stream) * growth**_SIZE_EXPONENT
        return size, self.coded.error * growth**-self._exponent

    def adapted(self, price: float, rounds: int) -> "Sparse":
        positions = self.points.positions
        wanted = self.count_at(price)
        near = min(max(wanted, self.count / _MOST_GROWTH), _MOST_GROWTH * self.count)
        new = self._improved(
            self.points,
            _within(near, self.points.plane, self.points.parameters),
            price * (wanted / near) ** (1 + self._exponent),
            range(self.rounds, self.rounds + rounds),
        )
        if (cliff := self._cliff_before(new, price)) is None:
            return replace(new, cliff=self.cliff)
        return replace(self, cliff=cliff, points=self.points.restarted(positions))

    def unless_beaten_by(self, other: "Sparse", price: float) -> "Sparse":
        """The other, unless it has too few points for this price."""
        cliff = self._cliff_before(other, price)
        return other if cliff is None else replace(self, cliff=cliff)

    def _cliff_before(self, other: "Sparse", price: float) -> Cliff | None:
        if other.count >= self.count:
            return None
        mine, theirs = self.code(price, 0), other.code(price, 0)
        if theirs.cost(price) < _CLIFF * mine.cost(price):
            return None
        saved_bits = 8 * max(len(mine.stream) - len(theirs.stream), 1)
        return Cliff(
            math.sqrt(other.count * self.count), max((theirs.error - mine.error) / saved_bits, 0)
        )

    def code(self, price: float, sweeps: int) -> Coded:
        return self.quantiser.code(price, sweeps)


def _within(count: float, plane: Plane, parameters: Parameters) -> int:
    sites = plane.samples[:: parameters.stride, :: parameters.stride].size
    return max(1, min(round(count), round(_MOST_SITES_TAKEN * sites)))
