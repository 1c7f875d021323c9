"""Whether to go by the spacing that a file or an array's coordinates state."""

import math

from .._model.operators import BuiltInOperator
from .._model.user_operators import Operator
from .._runtime.checks import warn

_AS_GOOD_AS_SQUARE = 1.001
"""A ratio of spacings that comes from rounding, and is not worth the slower solver."""
_MOST_UNEQUAL = 1e4
"""The core's limit."""


def usable_spacing(
    spacing: tuple[float, ...] | None, operator: Operator, solver: str | None, subject: str
) -> tuple[float, ...] | None:
    """None for equal spacing, with a warning if that is not the stated one."""
    if spacing is None:
        return None
    ratio = max(spacing) / min(spacing) if all(map(math.isfinite, spacing)) else math.inf
    if ratio < _AS_GOOD_AS_SQUARE:
        return None
    if ratio > _MOST_UNEQUAL:
        cause = "its spacings are too unequal, or in units that cannot be compared; give --spacing"
    elif len(spacing) == 2 and not (
        solver in (None, "auto") and isinstance(operator, BuiltInOperator)
    ):
        cause = (
            f"its pixels are {spacing[0]:.4g} high and {spacing[1]:.4g} wide, which needs a "
            "built-in operator and the automatic solver"
        )
    else:
        return spacing
    warn(f"{subject} is filled with equal spacing: {cause}")
    return None
