"""Data whose true error is known."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._arrays.layout import Floats, psnr_of
from .._model.features import Feature
from .._model.report import Report, warn_unless_converged
from .._model.result import Result
from .._model.sparse_image import SparseImage, fields_of
from .._runtime.progress import Tracker
from .numbering import NO_POINTS

_DOUBT = 0.1
"""A forecast is decoded too if it is at most this share above the best, over the square root of
the number of points. A fit errs in each cell by itself, and by less than that on average."""


class Trial(NamedTuple):
    data: SparseImage
    reconstruction: Floats
    """From scratch, as a decoder would get it."""
    report: Report
    mse: float

    @property
    def psnr(self) -> float:
        return psnr_of(self.mse, self.data.data_range)

    @property
    def is_exact(self) -> bool:
        """Up to the rounding of doubles, so that nothing is left to improve."""
        return math.sqrt(self.mse) <= 1e-14 * float(abs(self.data.mean).max())

    def or_better(self, other: "Trial") -> "Trial":
        """The one with the lower error, but never an unconverged trial for a converged one."""
        sound = other.report.converged or not self.report.converged
        return other if sound and other.mse < self.mse else self

    def with_features(self, features: tuple[Feature, ...]) -> "Trial":
        """Gives data of some of these features empty masks for the others."""
        data = self.data
        no_values = next(iter(data.values.values()))[:0]
        widened = data._with(
            features=features,
            positions=[data.positions.get(feature.name, NO_POINTS) for feature in features],
            values=[data.values.get(feature.name, no_values) for feature in features],
        )
        return self._replace(data=widened)

    def as_result(self, tracker: Tracker, given: SparseImage | None = None) -> Result:
        """Ends a call. If that started from `given` data, their profile and metadata stay."""
        data = self.data if given is None else with_metadata_of(given, self.data)
        tracker.record("decode", len(data), self.mse, total=1)
        warn_unless_converged(self.report)
        return Result(data, self.reconstruction, self.mse, self.report, tuple(tracker.steps))


class Forecast(NamedTuple):
    """A trial that is made only if its foreseen error could make it the best."""

    mse: float
    confirm: Callable[[], Trial]


class BestTrial:
    """Keeps the best of some trials, and forecasts that may turn out better still."""

    def __init__(self, first: Trial) -> None:
        self._trial = first
        self._forecasts: list[Forecast] = []

    @property
    def mse(self) -> float:
        """As far as it is foreseen."""
        return min([self._trial.mse, *(forecast.mse for forecast in self._forecasts)])

    def offer(self, state: Trial | Forecast) -> None:
        if isinstance(state, Trial):
            self._trial = self._trial.or_better(state)
        else:
            self._forecasts.append(state)

    def confirmed(self) -> Trial:
        """A forecast that was too hopeful leaves the next ones their chance."""
        doubt = 1 + _DOUBT / math.sqrt(len(self._trial.data))
        for forecast in sorted(self._forecasts, key=lambda each: each.mse):
            if forecast.mse <= doubt * self._trial.mse:
                self._trial = self._trial.or_better(forecast.confirm())
        return self._trial


def with_metadata_of(given: SparseImage, data: SparseImage) -> SparseImage:
    return data._with(icc_profile=given.icc_profile, metadata=fields_of(given).metadata)
