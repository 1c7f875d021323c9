"""Coding every pixel so finely that rounding restores the image."""

from .planes import Plane, Planes
from .quantiser import Coded, Quantiser

_MIXED_STEP = 0.5
"""Three errors of a quarter add up to less than a half in any orthonormal mix."""


def lossless(planes: Planes) -> list[Coded]:
    return [in_steps(plane, _MIXED_STEP if plane.is_mixed else 1) for plane in planes]


def two_levels(planes: Planes) -> list[Coded] | None:
    """Each plane in one step, or None if some plane has more levels."""
    if not all(plane.gap or not plane.samples.any() for plane in planes):
        return None
    return [in_steps(plane, plane.gap) for plane in planes]


def in_steps(plane: Plane, step: float) -> Coded:
    if abs(plane.samples).max() <= _MIXED_STEP / 2:
        return Coded.empty(plane)
    return Quantiser.of_every_pixel(plane).code_uniformly(step)
