"""Keeping the best file, by what a decoder makes of it."""

import math
from collections.abc import Sequence

from .._arrays import mean_squared_error
from .._runtime.progress import Tracker
from .decoder import decode_pixels
from .planes import Planes
from .plans import Plan
from .quantiser import Coded
from .targets import Attempt, SizeTarget, Target


class Judge:
    """All that changes during an encode: the best file so far, and the progress."""

    def __init__(self, planes: Planes, target: Target, tracker: Tracker) -> None:
        self._planes = planes
        self._target = target
        self._tracker = tracker
        self.best: Attempt | None = None
        """Of those that meet the target."""

    @property
    def stopped(self) -> bool:
        """Whether the caller has asked to cut the search short."""
        return self._tracker.stopped

    def offer(self, coded: Sequence[Coded]) -> Attempt:
        """Decodes a file from scratch, and keeps it if it is the best."""
        file = self._planes.file([plane.stream for plane in coded])
        pixels = self._planes.source.pixels
        if isinstance(self._target, SizeTarget) and len(file) > self._target.size:
            return Attempt(file, math.inf)
        mse = mean_squared_error(decode_pixels(file, self._planes.threads), pixels)
        attempt = Attempt(file, mse * pixels.size)
        meets = self._target.slack(len(file), attempt.error) >= 0
        if meets and (self.best is None or self._target.better(attempt, self.best)):
            self.best = attempt
        self._tracker.record("encode", sum(plane.points for plane in coded), mse)
        return attempt

    def report(self, plans: Sequence[Plan]) -> None:
        mse = sum(plan.coded.error for plan in plans) / self._planes.source.pixels.size
        self._tracker.record("encode", sum(plan.coded.points for plan in plans), mse)
