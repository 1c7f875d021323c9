"""What a file has to achieve."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from .._runtime.checks import positive_number, real_number, whole_number
from .planes import Planes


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

    dear_is_safe = True
    """Whether a higher price of bits gives more slack."""


@dataclass(frozen=True)
class ErrorTarget:
    error: float

    def slack(self, size: float, error: float) -> float:
        return math.log(max(self.error, 1e-30) / max(error, 1e-30))

    def better(self, first: Attempt, second: Attempt) -> bool:
        return len(first.file) < len(second.file)

    dear_is_safe = False


Target = SizeTarget | ErrorTarget


def target_of(planes: Planes, ratio: float | None, size: int | None, psnr: float | None) -> Target:
    if psnr is not None:
        decibels = min(max(real_number(psnr, "psnr"), -100), 400)  # So that the power is finite.
        return ErrorTarget(planes.source.pixels.size * planes.white**2 * 10 ** (-decibels / 10))
    if size is not None:
        return SizeTarget(whole_number(size, "size", least=1, most=2**63))
    return SizeTarget(math.floor(min(planes.raw_bytes / positive_number(ratio, "ratio"), 2**63)))
