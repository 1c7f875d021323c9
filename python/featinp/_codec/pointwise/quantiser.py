"""Choosing the quantised values of a plane by their error and their bits."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._arrays.layout import Floats, Indices
from ..parameters import MOST_SLOPE, UNIT_OF_ONE, UNITS_PER_OCTAVE, Parameters
from .planes import WHITE, Plane, Samples

_FINEST_STEP = 0.25
"""Of a grey level, since the image is rounded in the end."""
_MOST_LEVEL = 2**22 - 64
"""The format's limit, less what the sweeps may add."""
_MOST_OVERSHOOT = 4
"""Times white. The best value of a nearly dependent row can lie anywhere."""
_STEP_FACTOR = 7 / math.log(2)
"""A step's error is weight · step² / 12, and doubling the step saves a bit, which gives 6 / ln 2.
Steps that are a little coarser do better on photographs."""
_SWEEPS_PER_MODEL = 4
"""The coder's expectations change slowly, and asking for them costs a whole pass."""
_LEAST_WEIGHT = 0.2
"""Estimates below this are the crosstalk of other points."""
_LAST_SET = 50
"""The points that are left when all but one in so many have their weights are probed together."""
_LOGISTIC_SCALE = 1.4
"""A logistic distribution's mean deviation over its scale, which is 2 ln 2."""


@dataclass(frozen=True)
class Coded:
    stream: bytes
    error: float
    """Squared and summed."""
    points: int = 0

    def cost(self, price: float) -> float:
        """With bits at `price` units of squared error each."""
        return self.error + price * 8 * len(self.stream)


def squared_sum(samples: Samples) -> float:
    return float(np.square(samples).sum(dtype=np.float64))


class Quantiser:
    def __init__(
        self, plane: Plane, parameters: Parameters, positions: Indices, values: Floats
    ) -> None:
        self._plane = plane
        self._positions = positions
        self._values = values
        self._decoder = plane.decoder(parameters, positions)
        self._writer = _core.PlaneWriter(plane.samples.shape, parameters.stride, positions)
        self._cells = self._voronoi(np.arange(len(positions)))
        self._decoder.draft(values)
        self._weights = self._sensitivities()

        def unevenness(slope: int) -> float:
            """ln(mean / geometric mean) of the points' shares of the error: the bits wasted."""
            shares = self._weights * self._writer.steps(parameters._replace(slope=slope)) ** 2
            return float(np.log(shares.mean()) - np.log(shares).mean())

        self._parameters = parameters._replace(slope=min(range(MOST_SLOPE + 1), key=unevenness))

    def code(self, price: float, sweeps: int) -> Coded:
        """Quantises for bits that cost `price` units of squared error each."""
        steps = self._writer.steps(self._parameters._replace(unit=UNIT_OF_ONE))
        unit = math.sqrt(_STEP_FACTOR * price / np.mean(self._weights * steps**2))
        unit = min(max(unit, _FINEST_STEP / steps.max()), WHITE)
        parameters = self._parameters._replace(
            unit=UNIT_OF_ONE + round(UNITS_PER_OCTAVE * math.log2(unit))
        )
        steps = self._writer.steps(parameters)
        bound = _MOST_OVERSHOOT * WHITE
        bounded = self._values.clip(-bound, bound)
        levels = np.rint(bounded / steps).clip(-_MOST_LEVEL, _MOST_LEVEL).astype(np.int64)
        error = self._error(levels * steps)
        for sweep in range(sweeps):
            if sweep % _SWEEPS_PER_MODEL == 0:
                _, means, spreads = self._writer.write(parameters, levels)
            descent = self._decoder.apply_transpose(error) * steps
            changes = np.where(descent > 0, 1, -1)
            extra_bits = _bits(levels + changes, means, spreads) - _bits(levels, means, spreads)
            # A level's change by ±1 lowers the error by 2 |step (Bᵀe)ᵢ| − step² (BᵀB)ᵢᵢ.
            gains = 2 * np.abs(descent) - self._weights * steps**2 - price * extra_bits
            chosen = self._apart(np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)])
            if not len(chosen):
                break
            changes *= np.bincount(chosen, minlength=len(levels))
            if parameters.steps:
                # EED's tensor follows the values, so only the true decode can tell.
                falls = error**2 - self._error((levels + changes) * steps) ** 2
                fell = _core.sum_per_cell(
                    self._voronoi(chosen), falls, len(chosen), self._plane.threads
                )
                changes[chosen[fell <= price * extra_bits[chosen]]] = 0
                error = self._error((levels + changes) * steps)
            else:
                error -= self._decoder.apply(changes * steps)
            levels += changes
        return Coded(self._writer.write(parameters, levels)[0], squared_sum(error), len(levels))

    def _error(self, values: Floats) -> Samples:
        return self._plane.samples - self._decoder.draft(values)

    def _sensitivities(self) -> Floats:
        """The diagonal of BᵀB, from a product for each set of points whose cells do not touch."""
        count = len(self._positions)
        weights, random = np.zeros(count), np.random.default_rng(0)
        left = random.permutation(count)
        while len(left):
            chosen = self._apart(left) if len(left) > count // _LAST_SET else left
            signs = np.zeros(count)
            signs[chosen] = random.choice([-WHITE, WHITE], len(chosen))
            weights[chosen] = (
                self._decoder.apply_transpose(self._decoder.apply(signs))[chosen] / signs[chosen]
            )
            left = left[~np.isin(left, chosen)]
        return weights.clip(min=_LEAST_WEIGHT)

    def _apart(self, indices: Indices) -> Indices:
        cells, threads = len(self._positions), self._plane.threads
        return indices[_core.spread_out(self._cells, cells, indices, len(indices), threads)]

    def _voronoi(self, indices: Indices) -> NDArray[np.int32]:
        height, width = self._plane.samples.shape
        return _core.voronoi(
            (height, width), (1, 1, 1), self._positions[indices], self._plane.threads
        )


def _bits(levels: Indices, means: Floats, spreads: Floats) -> Floats:
    """Up to a constant, by a logistic distribution like the coder's."""
    distance = np.abs(levels - means) * _LOGISTIC_SCALE / spreads
    bits: Floats = (distance + 2 * np.log1p(np.exp(-distance))) / math.log(2)
    return bits
