"""Ways to code a plane, each with a forecast of its bytes and error at any price of a bit."""

import math
from dataclasses import dataclass
from typing import Protocol

from .quantiser import Coded, Quantiser


class Plan(Protocol):
    """A plan does not change. A step returns the next, and the old one is not stepped again."""

    @property
    def coded(self) -> Coded:
        """The plan as it stands, quickly quantised."""

    def forecast(self, price: float) -> tuple[float, float]:
        """Bytes and squared error, were the plan adapted to this price."""

    def adapted(self, price: float, rounds: int) -> "Plan":
        """The plan for this price, after some rounds of exchange."""

    def code(self, price: float, sweeps: int) -> Coded:
        """Quantises the present points."""


@dataclass(frozen=True)
class Fixed:
    """The same bytes at any price."""

    coded: Coded

    def forecast(self, price: float) -> tuple[float, float]:
        return len(self.coded.stream), self.coded.error

    def adapted(self, price: float, rounds: int) -> "Fixed":
        return self

    def code(self, price: float, sweeps: int) -> Coded:
        return self.coded


@dataclass(frozen=True)
class Dense:
    """Every pixel is a point, which is plain predictive coding. It wins at high rates."""

    quantiser: Quantiser
    price: float
    coded: Coded

    @classmethod
    def at(cls, quantiser: Quantiser, price: float) -> "Dense":
        return cls(quantiser, price, quantiser.code(price, 0))

    def forecast(self, price: float) -> tuple[float, float]:
        """Halving the price halves the error, for half a bit a pixel."""
        size = len(self.coded.stream)
        more = self.coded.points / 16 * math.log2(self.price / price)
        # Once most levels are zero, a coarser step saves less.
        least = size * (self.price / price) ** 0.5 if more < 0 else 0
        return max(size + more, least), self.coded.error * price / self.price

    def adapted(self, price: float, rounds: int) -> "Dense":
        return Dense.at(self.quantiser, price)

    def code(self, price: float, sweeps: int) -> Coded:
        return self.quantiser.code(price, sweeps)
