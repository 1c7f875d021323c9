"""The built-in inpainting operators."""

import dataclasses
from dataclasses import dataclass
from typing import ClassVar

from . import _core
from ._runtime.checks import real_number


class BuiltInOperator:
    name: ClassVar[str]

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            object.__setattr__(self, field.name, real_number(getattr(self, field.name), field.name))
        self._to_core()  # The core knows the parameters' ranges.

    def _to_core(self) -> _core.Operator:
        raise NotImplementedError


@dataclass(frozen=True)
class Harmonic(BuiltInOperator):
    """Homogeneous diffusion: ``L`` is the negated 5-point Laplacian with mirrored borders."""

    name = "harmonic"

    def _to_core(self) -> _core.Operator:
        return _core.Operator.harmonic()


@dataclass(frozen=True)
class Polyharmonic(BuiltInOperator):
    """``L**alpha`` for any ``alpha`` in (0, 4]; 2 is ``"biharmonic"``.

    Powers other than 1 and 2 go through a cosine transform, and are many times slower.
    """

    alpha: float = 2.0
    name = "polyharmonic"

    def _to_core(self) -> _core.Operator:
        return _core.Operator.polyharmonic(self.alpha)


@dataclass(frozen=True)
class EED(BuiltInOperator):
    """Edge-enhancing diffusion with the Charbonnier diffusivity. Channels share one tensor.

    Parameters
    ----------
    contrast : float
        Across an edge of slope ``s`` the diffusivity is ``1 / sqrt(1 + s² / contrast²)``, on the
        scale where the data range is 255.
    sigma : float
        Of the Gaussian that smooths the image before its slope is taken.
    alpha, gamma : float
        Parameters of the stencil of Weickert, Welk and Wickert (2013), in [0, 0.5] and [-1, 1].
    """

    contrast: float = 1.0
    sigma: float = 0.8
    alpha: float = 0.25
    gamma: float = 1.0
    name = "eed"

    def _to_core(self) -> _core.Operator:
        return _core.Operator.eed(self.contrast, self.sigma, self.alpha, self.gamma)


NAMED_OPERATORS: dict[str, BuiltInOperator] = {
    "harmonic": Harmonic(),
    "biharmonic": Polyharmonic(2.0),
    "eed": EED(),
}
