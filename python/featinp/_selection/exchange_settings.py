"""The settings of exchange, which depend on how well the echoes predict an operator."""

from typing import NamedTuple

from .._model.operators import BuiltInOperator, Harmonic, Polyharmonic, Tension
from .._model.user_operators import Operator, is_linear

MOST_NEIGHBOURS = 24
"""Of the local model. Its time goes with about the square of their number."""


class ExchangeSettings(NamedTuple):
    """The defaults are for exact predictions. A *draft* is a decode to a loose tolerance."""

    steps_before_draft: int = 3
    """Of the tonal fit that gives a draft its values."""
    steps_after_draft: int = 2
    """Of the tonal fit that goes on from a draft."""
    move_radius: int = 2
    """In pixels."""
    variance_factor: float = 1.0
    """Multiplies v in a move's gain, (d t² + 2 t c h − c² v) / (d v + h²), so that only clear gains
    remain. docs/refinement.md derives the formula."""
    draft_tolerance: float = 0.0
    """As a share of the RMS error; 0 is the decoder's own tolerance."""
    patch_from_draft: bool = False
    """Whether to copy the kept changes' Voronoi cells from their draft, which saves a decode."""
    neighbours_to_add: int = 12
    neighbours_to_remove: int = 16
    """With 8, either loses 0.02 dB."""
    neighbours_to_rank: int = 8
    neighbours_to_judge: int = MOST_NEIGHBOURS
    """A move's features are ranked with the first number, and the best judged with the second."""
    least_share: float = 0.08
    """A round tries to replace at least this share of the points."""
    late_share: float = 0.11
    """The same for late rounds. Where changes are cheap, more of them leave a local optimum."""
    least_gain: float = 8e-3
    """Exchange ends when four rounds together lower the MSE by less than this share."""

    def sharpened(self) -> "ExchangeSettings":
        """For late rounds, whose gains are no larger than the errors of rough predictions."""
        return self._replace(
            neighbours_to_add=MOST_NEIGHBOURS, neighbours_to_rank=12, least_share=self.late_share
        )

    def share_of_round(self, index: int) -> float:
        """The share of the points to replace. It is large at first, when many are badly placed."""
        return max(0.12 * 0.8**index, self.least_share)


EXACT = ExchangeSettings()
_LINEAR = ExchangeSettings(
    variance_factor=1.3, draft_tolerance=0.05, least_share=0.03, late_share=0.03, least_gain=3e-3
)
# A move also changes a nonlinear operator, which the echoes do not see. The tolerance can be loose
# because it bounds the largest change in the last step, and the usual pixel is far nearer.
_NONLINEAR = ExchangeSettings(
    steps_before_draft=2,
    steps_after_draft=1,
    move_radius=1,
    variance_factor=3.0,
    draft_tolerance=1.0,
    patch_from_draft=True,
    least_share=0.07,
    late_share=0.07,
    least_gain=5e-3,
)


def settings_for(operator: Operator) -> ExchangeSettings:
    harmonic = Harmonic(), Polyharmonic(1), Tension(1)
    if isinstance(operator, BuiltInOperator) and operator in harmonic:
        return EXACT
    return _LINEAR if is_linear(operator) else _NONLINEAR
