"""Meeting a size or a PSNR with layers. All tiles have one step, and each has its own cracks."""

import functools
import math
from collections.abc import Callable

from .._runtime.threads import Result, map_on_threads
from .container import Kind
from .efforts import Effort
from .file_search import FileSearch
from .layers import PRICE, Links, TileLayers
from .line_search import descend, least_slack
from .source import Source
from .targets import ON_TARGET, Attempt, ErrorTarget, SizeTarget
from .tiles import Tile, for_tiles

_OVERLAP = 8
"""Pixels over which tiles fade into each other."""
_FIRST_CRACKS = 0, 3
"""Cracks are of no use to a tile that gains nothing at either threshold."""
_NEAR = 0.08
"""The slack at which cracks are chosen."""
_SIZE_SLOPE, _ERROR_SLOPE = 0.9, -1.0
"""The slack that an octave of the step gives on photographs, for each target."""
_ACCEPTABLE = 0.02
"""A file with more slack is tried again, since sizes are promised to within 3%."""
_FINER_STEPS = 0.03, 0.1, 0.2, 0.35, 0.5
"""In octaves. A very small file jumps past its target, so these are tried with fewer details."""
_FIRST_KEPT, _KEPT_SLOPE = 0.9, 0.5
"""The share of the details that is tried first, and the slack that an octave of it gives."""
_FINEST = 0.005
"""In octaves. It is about what the stored step resolves."""


class Layered:
    def __init__(self, search: FileSearch) -> None:
        self._search = search
        # An image stays whole while it can, since a seam costs bytes and points need one tile.
        whole = search.source
        self._source = (
            whole.cut_for_threads() if whole.container.layout.volume else whole.cut(_OVERLAP)
        )
        self._for_size = isinstance(search.target, SizeTarget)
        tiles = len(self._source.boxes)
        self._links = [Links()] * tiles
        self.tiles = list(for_tiles(TileLayers, self._source, search.threads)) if tiles <= 2 else []
        """The tiles between passes, if they are few. So memory does not grow with the image."""
        self.step = self._first_step()
        """In grey levels."""
        self._finest_file: bytes | None = None
        """The last one in which no tile could take a finer step."""

    def meet_target(self, effort: Effort) -> None:
        """Alternates between the step and the cracks, and then offers files to the search."""
        self._find_step(lambda step: self._slack(self._attempt(step, step)), _NEAR)
        for _ in range(effort.crack_rounds):
            if self._search.stopped:
                break
            links = self._each(self._best_links)
            if links == self._links:
                break
            self._links = links
            self._find_step(lambda step: self._slack(self._attempt(step, step)), _NEAR)
        crack_step = self.step  # The cracks now stay, or the size would jump.
        self._find_step(lambda step: self._offer(step, crack_step), ON_TARGET)
        for octaves in _FINER_STEPS:
            best = self._search.best
            if best is None or self._slack(best) < _ACCEPTABLE:
                break
            offer = functools.partial(self._offer, self.step * 2**-octaves, crack_step)
            slope = -_KEPT_SLOPE if self._for_size else _KEPT_SLOPE
            least_slack(offer, _FIRST_KEPT, slope, _ACCEPTABLE, _FINEST)

    def _first_step(self) -> float:
        """A first guess: the MSE is about step² / 20, or the step 0.6 (samples per byte)^0.8."""
        target, samples = self._search.target, self._source.known_samples
        if isinstance(target, ErrorTarget):
            return max(math.sqrt(20 * target.error / samples), 1e-6)
        return float(max(0.6 * (samples / target.size) ** 0.8, 0.1))

    def _find_step(self, slack_of_step: Callable[[float], float], enough: float) -> None:
        slope = _SIZE_SLOPE if self._for_size else _ERROR_SLOPE
        finest = max(_FINEST, enough / 2)
        found = least_slack(slack_of_step, self.step, slope, enough, finest)
        if found is not None:
            self.step = found.value

    def _slack(self, attempt: Attempt) -> float:
        slack = self._search.target.slack(len(attempt.file), attempt.error)
        cannot_gain = attempt.error == 0 or attempt.file == self._finest_file
        return 0 if slack > 0 and cannot_gain and self._for_size else slack

    def _offer(self, step: float, crack_step: float, kept: float = 1) -> float:
        """The search decodes each file, so it gets only those that may be the last."""
        attempt = self._attempt(step, crack_step, kept)
        # Fading the tiles into each other lowers the error a little.
        if self._slack(attempt) > -2 * ON_TARGET:
            attempt = self._search.offer(attempt.file)
        return self._slack(attempt)

    def _attempt(self, step: float, crack_step: float, kept: float = 1) -> Attempt:
        def code(layers: TileLayers) -> tuple[bytes, float, bool]:
            links = self._links[layers.tile.index]
            stream, planes = layers.write(step, links, crack_step, kept)
            is_finest = kept >= 1 and layers.is_finest(step, links, crack_step)
            return layers.tile.coded(Kind.LAYERS, [stream]), layers.tile.error_of(planes), is_finest

        tiles, errors, are_finest = zip(*self._each(code), strict=True)
        covered = sum(math.prod(map(len, box)) for box in self._source.boxes)
        error = sum(errors) * math.prod(self._source.container.layout.extents) / covered
        self._search.report(error)
        file = self._source.container.file(tiles)
        if all(are_finest):
            self._finest_file = file
        return Attempt(file, error)

    def _best_links(self, layers: TileLayers) -> Links:
        """Descends from the last choice, or from the best of a few first ones."""

        @functools.cache
        def cost(cracks: int | None, joined: bool) -> float:
            stream, planes = layers.write(self.step, Links(cracks, joined), self.step)
            return layers.tile.error_of(planes) + PRICE * self.step**2 * 8 * len(stream)

        cracks, joined = self._links[layers.tile.index]
        if layers.tile.slices > 1:
            joined = cost(cracks, True) <= cost(cracks, False)
        if cracks is None:
            cracks = min([None, *_FIRST_CRACKS], key=lambda other: cost(other, joined))
        if cracks is not None:
            cracks = descend(lambda other: cost(other, joined), cracks, radius=3)
        return Links(cracks, joined)

    def _each(self, work: Callable[[TileLayers], Result]) -> list[Result]:
        def on_tile(index: int) -> Result:
            return work(self.tiles[index] if self.tiles else TileLayers(Tile(self._source, index)))

        return list(map_on_threads(on_tile, len(self._links), self._search.threads))


def flat_file(source: Source, threads: int) -> bytes:
    """Nothing but each tile's means, which is the smallest file there is."""
    source = source.cut(_OVERLAP)
    return source.container.file(for_tiles(lambda tile: tile.coded(Kind.FLAT), source, threads))
