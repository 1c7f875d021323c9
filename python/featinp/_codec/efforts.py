"""What the encoder's efforts do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PointEffort:
    foreseen_rounds: int
    """Points are pursued if so many rounds, each gaining as much as a first, would beat layers."""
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


@dataclass(frozen=True)
class Effort:
    crack_rounds: int
    """Of choosing the cracks, and then the step anew."""
    thorough: bool
    """Under an error bound, whether all methods are tried on whole tiles, or some on pieces."""
    variations: int
    """Rounds of varying the layers that have won those trials."""
    points: PointEffort | None
    one_pass: bool = False
    """Whether an error bound is met by predicted tiles, without any trial."""


EFFORTS = {
    "fast": Effort(crack_rounds=1, thorough=False, variations=0, points=None, one_pass=True),
    "good": Effort(
        crack_rounds=3,
        thorough=False,
        variations=3,
        points=PointEffort(
            foreseen_rounds=2,
            searched_share=0.3,
            search_passes=1,
            rounds=2,
            eed_rounds=2,
            probes=5,
            sweeps=2,
        ),
    ),
    "best": Effort(
        crack_rounds=5,
        thorough=True,
        variations=8,
        points=PointEffort(
            foreseen_rounds=4,
            searched_share=0.03,
            search_passes=3,
            rounds=6,
            eed_rounds=16,
            probes=12,
            sweeps=8,
        ),
    ),
}
