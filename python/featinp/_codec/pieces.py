"""The few pieces of a tile on which ways to code it are tried."""

import numpy as np

from .source import Box
from .tiles import Tile

_MOST_PIECES = 16
_LEAST_SAMPLES = 12_000
"""In a smaller piece the borders and the models' learning outweigh the rest."""
_QUANTILES = 0.45, 0.85, 0.2, 0.65, 0.1, 0.55
"""Of the tile's roughness, where the pieces are taken."""
_MOST_BEND = 8
"""In steps. A larger jump costs hardly more."""


def typical_pieces(tile: Tile, step: float) -> list[Box]:
    """A few of some equal ones. The more bytes a piece will take, the likelier it is.

    A small tile has none, and is tried whole.
    """
    boxes = [tile.box]
    while len(boxes) < _MOST_PIECES and tile.samples.size >= 2 * len(boxes) * _LEAST_SAMPLES:
        boxes = [half for box in boxes for half in _halves(box)]
    if len(boxes) <= 2:
        return []
    values = tile.values.reshape(-1, *map(len, tile.box))

    def roughness(box: Box) -> float:
        z, y, x = (
            slice(part.start - whole.start, part.stop - whole.start)
            for part, whole in zip(box, tile.box, strict=True)
        )
        bends = abs(np.diff(values[:, z, y, x][:, :, ::8], 2)) / step
        return 1 + float(np.minimum(bends, _MOST_BEND).sum())

    roughnesses = np.array(list(map(roughness, boxes)))
    order = np.argsort(roughnesses, kind="stable")
    places = np.searchsorted(np.cumsum(roughnesses[order]) / roughnesses.sum(), _QUANTILES)
    return [boxes[index] for index in dict.fromkeys(order[places].tolist())]


def _halves(box: Box) -> list[Box]:
    """Across its longest side."""
    axis = max(range(len(box)), key=lambda axis: len(box[axis]))
    side, middle = box[axis], len(box[axis]) // 2
    return [(*box[:axis], half, *box[axis + 1 :]) for half in (side[:middle], side[middle:])]
