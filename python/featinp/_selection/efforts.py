"""What the efforts of `optimize` do."""

from typing import NamedTuple

from .exchange import FEW_ROUNDS


class Effort(NamedTuple):
    rounds: int | None
    """Of exchange; None goes on while they pay."""
    share: float
    """Of the points that the effort before needs for a PSNR, about so many are needed. For the
    first effort it is a share of the pixels."""
    runs: int
    """The most that the search for a PSNR may take."""


EFFORTS = {
    "fast": Effort(rounds=0, share=0.05, runs=24),
    "good": Effort(rounds=FEW_ROUNDS, share=0.65, runs=4),
    "best": Effort(rounds=None, share=0.95, runs=3),
}
