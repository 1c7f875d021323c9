"""What the encoder's efforts do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    searched_share: float
    """Planes with more than this share of the bytes get a search of their parameters, and EED."""
    search_passes: int
    """Over the lattices and kernels beside the best so far. More than one tries other EEDs too."""
    rounds: int
    """Of exchange with the harmonic operator."""
    eed_rounds: int
    probes: int
    """For the echoes of EED."""
    sweeps: int
    """Over the quantised values, to trade their errors for bits."""


EFFORTS = {
    "fast": Effort(searched_share=1, search_passes=0, rounds=1, eed_rounds=0, probes=0, sweeps=2),
    "good": Effort(searched_share=0.3, search_passes=1, rounds=2, eed_rounds=2, probes=5, sweeps=2),
    "best": Effort(
        searched_share=0.03, search_passes=3, rounds=6, eed_rounds=16, probes=12, sweeps=8
    ),
}
