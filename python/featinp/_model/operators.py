"""The built-in inpainting operators."""

import dataclasses
import functools
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.image import for_the_core
from .._arrays.inputs import array_and_mask
from .._arrays.layout import Array, frozen
from .._arrays.scale import DataRange, Scale
from .._arrays.unknown import not_finite, union
from .._runtime.checks import positive_number, real_number


class BuiltInOperator:
    name: ClassVar[str]

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            object.__setattr__(self, field.name, real_number(getattr(self, field.name), field.name))
        self._to_core()  # The core knows the parameters' ranges.

    def _to_core(self) -> _core.Operator:
        raise NotImplementedError

    def _on_grid(self, grid: tuple[int, ...]) -> _core.Operator:
        """For an image or a volume of these extents."""
        return self._to_core()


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
class Tension(BuiltInOperator):
    """A spline in tension: ``t L + (1 - t) L²``, for ``t`` in [0, 1].

    It is biharmonic at 0 and harmonic at 1. In between it continues a slope for about
    ``sqrt((1 - t) / t)`` samples and then levels off, so it overshoots less than the former and has
    no spikes at the data as the latter has.
    """

    t: float = 0.25
    name = "tension"

    def _to_core(self) -> _core.Operator:
        return _core.Operator.tension(self.t)


@dataclass(frozen=True)
class EED(BuiltInOperator):
    """Edge-enhancing diffusion with the Charbonnier diffusivity. Channels share one tensor.

    Parameters
    ----------
    contrast : float
        Across an edge of slope ``s`` the diffusivity is ``1 / sqrt(1 + s² / contrast²)``, on the
        scale where the data range is 255.
    sigma : float
        Of the Gaussian that smooths the image before its slope is taken. With unequal spacing, this
        and the slope count in the second finest spacing, such as the side of a square pixel.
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


class Guided(BuiltInOperator):
    """Diffusion along the edges of another image, such as depth along those of a photograph.

    The link between two neighbours conducts ``max(1 / (1 + d² / contrast²), 1e-4)``, where ``d²``
    is the guide's squared difference, averaged over its channels.

    Parameters
    ----------
    guide : array
        With the height and width of the image, or the extents of the volume. Its channels, if it
        has any, come last. It is copied, and is saved with data that use it.
    contrast : float
        The difference that halves a link, on the scale where the guide's data range is 255.
    data_range : float or "spread", optional
        Of the guide; by default as for any image.
    """

    name = "guided"

    def __init__(
        self, guide: ArrayLike, contrast: float = 1.0, *, data_range: DataRange = None
    ) -> None:
        array, masked = array_and_mask(guide, "guide")
        if array.ndim not in (2, 3, 4) or array.size == 0:
            raise ValueError(f"guide must be an image or a volume, got shape {array.shape}")
        if union(masked, not_finite(array)) is not None:
            raise ValueError("guide has unknown samples; fill them with inpaint() first")
        scale = Scale.of(array.dtype, (float(array.min()), float(array.max())), data_range)
        scale.warn_if_sliver("the guide's contrast")
        self._guide = frozen(array, for_the_core(array[:0]).dtype.type)
        self._contrast = positive_number(contrast, "contrast")
        self._data_range = scale.data_range

    @property
    def guide(self) -> Array:
        """A read-only copy."""
        return self._guide

    @property
    def contrast(self) -> float:
        """As it was given."""
        return self._contrast

    @property
    def data_range(self) -> float:
        """Of the guide."""
        return self._data_range

    def _on_grid(self, grid: tuple[int, ...]) -> _core.Operator:
        shape = self._guide.shape
        if grid not in (shape, shape[:-1]):
            raise ValueError(f"the guide has shape {shape}, but the image has {grid}")
        stacked = self._guide.reshape(math.prod(grid[:-1]), grid[-1], -1)
        return _core.Operator.guided(stacked, self._contrast, self._data_range)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Guided)
            and (self._contrast, self._data_range) == (other._contrast, other._data_range)
            and np.array_equal(self._guide, other._guide)
        )

    def __hash__(self) -> int:
        return hash((self._guide.shape, self._contrast))

    def __reduce__(self) -> tuple[object, ...]:
        return functools.partial(Guided, data_range=self._data_range), (self._guide, self._contrast)

    def __repr__(self) -> str:
        return f"Guided({'×'.join(map(str, self._guide.shape))}, contrast={self._contrast})"


def warn_of_contrast(operator: object, scale: Scale) -> None:
    if isinstance(operator, EED):
        scale.warn_if_sliver("EED's contrast")


NAMED_OPERATORS: dict[str, BuiltInOperator] = {
    "harmonic": Harmonic(),
    "biharmonic": Polyharmonic(2.0),
    "eed": EED(),
}
