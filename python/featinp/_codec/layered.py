"""Meeting a size or a PSNR with layers. All tiles have one step, and each has its own cracks."""

import math
from collections.abc import Callable

from .container import Kind
from .efforts import Effort
from .judge import Judge
from .layers import PRICE, TileLayers, best_rung, threshold_of
from .line_search import least_slack
from .source import Source
from .targets import ON_TARGET, Attempt, ErrorTarget
from .tiles import Result, Tile, for_tiles

_OVERLAP = 8
"""Pixels over which tiles fade into each other."""
_NEAR = 0.08
"""The slack at which cracks are chosen."""
_SIZE_SLOPE, _ERROR_SLOPE = 0.9, 1.0
"""The slack that an octave of the step gives on photographs, for each target."""
_ACCEPTABLE = 0.02
_OTHER_STEPS = 0, -0.1, 0.1, -0.2, 0.2, -0.35, 0.35, -0.5, 0.5
"""In octaves. A very small file jumps past its target, so these are tried with other prices."""
_PRICE_SLOPE = 0.2
_FINEST = 0.005
"""In octaves. It is about what the stored step resolves."""


class Layered:
    def __init__(self, source: Source, judge: Judge, threads: int) -> None:
        self._source = source.cut(_OVERLAP)
        self._regions = self._source.regions()
        self._judge = judge
        self._threads = threads
        self._sign = 1 if judge.target.dear_is_safe else -1
        self._rungs: list[int | None] = [None] * len(self._regions)
        # Only a single tile is kept between passes, so that memory does not grow with the image.
        self._only = None
        if len(self._regions) == 1:
            self._only = TileLayers(Tile(self._source, self._regions[0]))
        self.step = self._first_step()
        """In grey levels."""

    @property
    def only_tile(self) -> Tile | None:
        return None if self._only is None else self._only.tile

    def meet_target(self, effort: Effort) -> None:
        """Offers files to the judge."""
        self._settle(lambda step: self._slack(self._attempt(step, step)), _NEAR)
        for _ in range(effort.crack_rounds):
            rungs = self._rungs if self._judge.stopped else self._each(self._best_rung)
            if rungs == self._rungs:
                break
            self._rungs = rungs
            self._settle(lambda step: self._slack(self._attempt(step, step)), _NEAR)
        crack_step = self.step  # The cracks now stay, or the size would jump.
        self._settle(lambda step: self._offer(step, crack_step, PRICE), ON_TARGET)
        for octaves in _OTHER_STEPS:
            best = self._judge.best
            if best is None or self._slack(best) < _ACCEPTABLE:
                break
            self._settle_price(self.step * 2**octaves, crack_step)

    def _settle_price(self, step: float, crack_step: float) -> None:
        def slack_at(octaves: float) -> float:
            return self._offer(step, crack_step, PRICE * 2 ** (self._sign * octaves))

        least_slack(slack_at, _PRICE_SLOPE, _ACCEPTABLE, _FINEST)

    def _first_step(self) -> float:
        target, samples = self._judge.target, self._source.known_samples
        if isinstance(target, ErrorTarget):
            return max(math.sqrt(20 * target.error / samples), 1e-6)
        return float(max(0.6 * (samples / target.size) ** 0.8, 0.1))

    def _settle(self, slack_of_step: Callable[[float], float], enough: float) -> None:
        def step_at(octaves: float) -> float:
            return float(self.step * 2 ** (self._sign * octaves))

        slope = _SIZE_SLOPE if self._sign > 0 else _ERROR_SLOPE
        finest = max(_FINEST, enough / 2)
        found = least_slack(lambda at: slack_of_step(step_at(at)), slope, enough, finest)
        if found is not None:
            self.step = step_at(found[0])

    def _slack(self, attempt: Attempt) -> float:
        slack = self._judge.target.slack(len(attempt.file), attempt.error)
        return 0 if slack > 0 and attempt.error == 0 and self._sign > 0 else slack

    def _offer(self, step: float, crack_step: float, price: float) -> float:
        """The judge decodes each file, so it gets only those that may be the last."""
        attempt = self._attempt(step, crack_step, price)
        # Fading the tiles into each other lowers the error a little.
        if self._slack(attempt) > -2 * ON_TARGET:
            attempt = self._judge.offer(attempt.file)
        return self._slack(attempt)

    def _attempt(self, step: float, crack_step: float, price: float = PRICE) -> Attempt:
        def code(layers: TileLayers, index: int) -> tuple[bytes, float]:
            stream, planes = layers.write(step, threshold_of(self._rungs[index], crack_step), price)
            return layers.tile.coded(Kind.LAYERS, [stream]), layers.tile.error_of(planes)

        tiles, errors = zip(*self._each(code), strict=True)
        covered = sum(self._source.samples[region].size for region in self._regions)
        error = sum(errors) * self._source.samples.size / covered
        self._judge.report(error)
        return Attempt(self._source.container.file(tiles), error)

    def _best_rung(self, layers: TileLayers, index: int) -> int | None:
        def cost(rung: int | None) -> float:
            stream, planes = layers.write(self.step, threshold_of(rung, self.step))
            return layers.tile.error_of(planes) + PRICE * self.step**2 * 8 * len(stream)

        return best_rung(cost, self._rungs[index], reach=3)

    def _each(self, work: Callable[[TileLayers, int], Result]) -> list[Result]:
        def on_tile(index: int) -> Result:
            return work(self._only or TileLayers(Tile(self._source, self._regions[index])), index)

        return list(for_tiles(on_tile, len(self._regions), self._threads))


def flat_file(source: Source, threads: int) -> bytes:
    """Nothing but each tile's means, which is the smallest file there is."""
    source = source.cut(_OVERLAP)
    regions = source.regions()
    tiles = for_tiles(lambda i: Tile(source, regions[i]).coded(Kind.FLAT), len(regions), threads)
    return source.container.file(tiles)
