"""The axes along which the pages of a stack run, such as time, depth and channel."""

import math
from typing import NamedTuple

import numpy as np

from ...._arrays.layout import Array
from ...metadata import Metadata

IMAGES = "*"
"""Our letter for the several images of one OME file. The others are tifffile's."""
UNNAMED = "Q"
_DEPTH_UNLESS_STATED = UNNAMED + "I"


class PageAxes(NamedTuple):
    """As in the file. We order the pages by separate volume, then slice, then channel."""

    letters: str
    shape: tuple[int, ...]
    has_samples: bool
    """Whether each page has channels of its own, as in RGB."""

    @property
    def volumes(self) -> int:
        """Time points, and whatever else is neither depth nor channel."""
        return self._extent(0)

    @property
    def slices(self) -> int:
        """Of all volumes together."""
        return self._extent(0) * self._extent(1)

    @property
    def channels(self) -> int:
        return self._extent(2)

    def in_our_order(self, pages: Array) -> Array:
        split = pages.reshape(*self.shape, *pages.shape[1:])
        return np.moveaxis(split, self._order(), range(len(self.shape))).reshape(pages.shape)

    def in_the_files_order(self, pages: Array) -> Array:
        """With an axis for each letter."""
        split = pages.reshape(*(self.shape[axis] for axis in self._order()), *pages.shape[1:])
        return np.moveaxis(split, range(len(self.shape)), self._order())

    def _rank(self, axis: int) -> int:
        letter = self.letters[axis]
        if letter == "C" and not self.has_samples:
            return 2
        return int(letter in ("Z" if "Z" in self.letters else _DEPTH_UNLESS_STATED))

    def _extent(self, rank: int) -> int:
        return math.prod(n for axis, n in enumerate(self.shape) if self._rank(axis) == rank)

    def _order(self) -> list[int]:
        return sorted(range(len(self.shape)), key=self._rank)


def stated_volumes(metadata: Metadata) -> int:
    """How many separate ones the original had."""
    return PageAxes(metadata.page_axes, metadata.page_shape, not metadata.channel_pages).volumes
