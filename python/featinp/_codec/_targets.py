"""What a file has to achieve."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Attempt(NamedTuple):
    file: bytes
    error: float
    """Squared and summed."""


@dataclass(frozen=True)
class SizeTarget:
    size: int

    def slack(self, size: float, error: float) -> float:
        """Not negative if the target is met. It is about the share of the bytes to spare."""
        return math.log(self.size / size)

    def better(self, first: Attempt, second: Attempt) -> bool:
        return (first.error, len(first.file)) < (second.error, len(second.file))

    cheap_is_safe = True
    """Whether a higher price of bits gives more slack."""


@dataclass(frozen=True)
class ErrorTarget:
    error: float

    def slack(self, size: float, error: float) -> float:
        return math.log(max(self.error, 1e-30) / max(error, 1e-30))

    def better(self, first: Attempt, second: Attempt) -> bool:
        return len(first.file) < len(second.file)

    cheap_is_safe = False


Target = SizeTarget | ErrorTarget
