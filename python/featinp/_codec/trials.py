"""Choosing how to code a tile under an error bound, by trials on pieces of it."""

import math
from collections.abc import Iterator

import numpy as np

from .container import Kind
from .efforts import Effort
from .layers import Links
from .methods import BoundedTile, Method, exact_stream
from .pieces import typical_pieces
from .predicted import loses_nothing, predicted_streams
from .tiles import Tile

_PLAIN, _FILTERED, _EXACT = Method(Kind.FLAT), Method(Kind.FLAT, filtered=True), Method(Kind.EXACT)
_ONE_PASS = Method(Kind.PREDICTED)
_SMOOTH = Method(Kind.LAYERS, filtered=True)
_CRACKED = Method(Kind.LAYERS, links=Links(cracks=1, joined=False))
_PREDICTING = _FILTERED, _SMOOTH, _ONE_PASS

_MOST_SMOOTH_BITS, _MOST_CRACKED_BITS = 1, 2
"""For each sample. Layers do not win where corrections alone need more."""
_FILTER_BYTES = 90
"""What each further filter of a volume or a colour image costs. A whole tile hardly feels it."""
_DOUBT = 1.1
"""Pieces cannot tell which of two methods is better within this factor."""
_WIDE_DOUBT = 2.5
"""For cracks, since edges are few and unlike each other, and for the table of exact samples."""
_ONE_PASS_SURPLUS = 1.06
"""One pass decodes twenty times faster than a filter, and may be this much larger on pieces."""
_QUICK_DISCOUNT = 0.985
"""Both decode several times faster than the sample model, which is worth this much of the size."""


def smallest_exact_tile(tile: Tile) -> bytes:
    """Thorough prediction is usually the smaller one, but not on every smooth field."""
    predicted = [
        tile.coded(Kind.PREDICTED, predicted_streams(tile, None, thorough))
        for thorough in (True, False)
    ]
    return min(tile.coded(Kind.EXACT, [exact_stream(tile)]), *predicted, key=len)


class Trials:
    """For a tile in which no value may be off by more than half of `step`."""

    def __init__(self, tile: Tile, step: float, effort: Effort) -> None:
        self._whole, self._effort = BoundedTile(tile, step), effort
        boxes = [] if effort.thorough else typical_pieces(tile, step)
        pieces = [BoundedTile(Tile(tile.source, tile.index, box), step) for box in boxes]
        self._pieces = pieces or [self._whole]
        # In colour, pieces flatter the filter, which they fit better than it fits the whole.
        self._may_be_smooth = len(tile.samples) == 1 and not effort.thorough
        is_flat = step >= 2 * (tile.source.high - tile.source.low)
        self._finalists = [_PLAIN] if is_flat else self._chosen()

    def smallest_tile(self) -> bytes:
        files = {m: self._whole.tile.coded(*self._whole.code(m)) for m in self._finalists}
        discounts = dict.fromkeys([_FILTERED, _ONE_PASS], _QUICK_DISCOUNT)
        return files[min(files, key=lambda method: len(files[method]) * discounts.get(method, 1))]

    def agree_with(self, other: "Trials") -> None:
        """On one method if that costs little, so that both tiles take as long to decode."""
        chosen = self._finalists + other._finalists
        if len(chosen) != 2 or chosen[0] == chosen[1] or not set(chosen) <= set(_PREDICTING):
            return
        together = {method: self._size(method, 1) + other._size(method, 1) for method in chosen}
        best = min(together, key=together.__getitem__)
        if together[best] <= _DOUBT * (self._size(chosen[0], 1) + other._size(chosen[1], 1)):
            self._finalists = other._finalists = [best]

    def _chosen(self) -> list[Method]:
        """One method for a smooth field, and else all that the pieces leave in doubt."""
        direct, layered = self._candidates()
        if self._may_be_smooth and (sure := self._for_smooth_field(direct + layered)):
            return [sure]
        least: float = min(map(self._size, direct))
        if layered:
            best = min(layered, key=self._size)
            is_settled = self._may_be_smooth and best == _SMOOTH
            if not is_settled and self._size(best) <= _doubt(best) * least:
                best = self._varied(best)
            direct, least = [*direct, best], min(least, self._size(best) * _doubt(best))
        return [method for method in direct if self._size(method) <= _doubt(method) * least]

    def _for_smooth_field(self, methods: list[Method]) -> Method | None:
        """The winner on the first pieces, if it is one that suits smooth fields."""
        sizes = {method: self._size(method, 1) for method in methods}
        if _CRACKED in methods:  # The second piece is a rough one, where any edges are.
            near = [one for one in methods if sizes[one] <= _doubt(one) * min(sizes.values())]
            sizes = {method: self._size(method, 2) for method in near}
        best = min(sizes, key=sizes.__getitem__)
        if best not in _PREDICTING or sizes.get(_EXACT, math.inf) < _DOUBT * sizes[best]:
            return None
        # Speed may use up some of what a filter gains over the other methods, but no more.
        others = [size for method, size in sizes.items() if not method.filtered]
        most = min([_ONE_PASS_SURPLUS * sizes[best], *others])
        return _ONE_PASS if sizes.get(_ONE_PASS, math.inf) <= most else best

    def _candidates(self) -> tuple[list[Method], list[Method]]:
        """Those without layers, and those with them that have a chance."""
        tile, step, first = self._whole.tile, self._whole.step, self._pieces[0].tile
        if loses_nothing(tile, step):
            return [_EXACT, _FILTERED, _ONE_PASS], []
        direct = [_PLAIN, _FILTERED, _ONE_PASS, *[_EXACT] * _has_few_values(tile, step)]
        sizes = {method: self._size(method, 1) for method in direct}
        is_smooth = self._may_be_smooth and _DOUBT * sizes[_FILTERED] < sizes[_PLAIN]
        known = first.samples.size - (0 if first.unknown is None else first.unknown.sum())
        most_bits = known * (_MOST_SMOOTH_BITS if is_smooth else _MOST_CRACKED_BITS)
        return direct, [_SMOOTH, _CRACKED] if 8 * min(sizes.values()) < most_bits else []

    def _size(self, method: Method, pieces: int | None = None) -> int:
        """Of the first so many pieces, or of all."""

        def size(piece: BoundedTile) -> int:
            coding = piece.code(method)
            has_filters = method == _ONE_PASS or (
                coding.corrections and coding.corrections.filtered
            )
            if piece is self._whole or not has_filters:
                return coding.size
            further = min(piece.tile.slices * len(piece.tile.samples), 3) - 1
            return max(coding.size - further * _FILTER_BYTES, coding.size // 2)

        return sum(map(size, self._pieces[:pieces]))

    def _varied(self, method: Method) -> Method:
        for _ in range(self._effort.variations):
            method = min([method, *self._variants(method)], key=self._size)
        return method

    def _variants(self, method: Method) -> Iterator[Method]:
        links = method.links
        for way in (-1, 1):
            yield method._replace(coarseness=method.coarseness + way)
            if links.cracks is not None:
                yield method._replace(links=links._replace(cracks=links.cracks + way))
        if self._whole.tile.slices > 1:
            yield method._replace(links=links._replace(joined=not links.joined))
        if self._effort.thorough:
            yield method._replace(filtered=not method.filtered)
            yield method._replace(links=links._replace(cracks=3 if links.cracks is None else None))


def _doubt(method: Method) -> float:
    return _DOUBT if method.links.cracks is None and method != _EXACT else _WIDE_DOUBT


def _has_few_values(tile: Tile, step: float) -> bool:
    """Whether rounding to the step merges few of them. Only then can exact samples be smallest."""
    values = np.unique(tile.values.ravel()[:: math.ceil(tile.values.size / 4096)])
    return len(values) <= 1.5 * len(np.unique(np.rint(values / step)))
