"""What a panel shows of a grid: an image whole, or three orthogonal slices of a volume."""

from dataclasses import dataclass

import numpy as np

from .._arrays.layout import Array, Indices, Layout

_GAP = 0.03
"""Between the slices, as a share of the longest side."""
_MOST_DEPTH_RATIO = 20
"""Of a volume's depth to its slices' longer side, or the reverse. Beyond it some would vanish."""


@dataclass(frozen=True)
class Section:
    """One slice, and its place in the panel. That counts in the rows and columns of the first."""

    extents: tuple[int, int, int]
    axes: tuple[int, int, int]
    """The one that is cut, and those that run down and across."""
    index: int
    corner: tuple[float, float] = (-0.5, -0.5)
    steps: tuple[float, float] = (1, 1)

    @property
    def grid(self) -> tuple[int, int]:
        return self.extents[self.axes[1]], self.extents[self.axes[2]]

    @property
    def label(self) -> str:
        return f"{'zyx'[self.axes[0]]} = {self.index}"

    def cut(self, array: Array) -> Array:
        """From a tall (H, W, C) array."""
        taken: Array = array.reshape(*self.extents, -1).transpose(*self.axes, 3)[self.index]
        return taken

    def locate(self, positions: Indices) -> tuple[Indices, Indices, Indices]:
        """Which of the flat positions lie in it, and their rows and columns."""
        indices = np.unravel_index(positions, self.extents)
        within = np.flatnonzero(indices[self.axes[0]] == self.index)
        return within, indices[self.axes[1]][within], indices[self.axes[2]][within]

    def place(self, axis: int, index: Array | float) -> Array | float:
        """In the panel, of a row (axis 0) or a column (axis 1)."""
        return self.corner[axis] + (index + 0.5) * self.steps[axis]


@dataclass(frozen=True)
class View:
    """A volume's slice across z is at the top left, that across x beside it, and y's below it."""

    sections: tuple[Section, ...]
    aspect: float
    """The height of the first section's samples over their width."""

    @classmethod
    def of(cls, layout: Layout, centre: tuple[int, ...] | None = None) -> "View":
        """The slices meet at `centre`, or in the middle."""
        depth, (height, width) = layout.slices, layout.extents[-2:]
        deep, down, across = layout.core_spacing
        z, y, x = centre or (depth // 2, height // 2, width // 2)
        first = Section((depth, height, width), (0, 1, 2), z)
        if not layout.volume:
            return cls((first,), down / across)
        side = max(height * down, width * across)
        deep = min(max(deep * depth, side / _MOST_DEPTH_RATIO), side * _MOST_DEPTH_RATIO) / depth
        gap = _GAP * max(side, deep * depth)
        right, below = width - 0.5 + gap / across, height - 0.5 + gap / down
        beside = Section(first.extents, (2, 1, 0), x, (-0.5, right), (1, deep / across))
        under = Section(first.extents, (1, 0, 2), y, (below, -0.5), (deep / down, 1))
        return cls((first, beside, under), down / across)

    @property
    def ends(self) -> tuple[float, float]:
        """The bottom and the right edge."""
        bottom, right = (
            max(float(each.place(axis, each.grid[axis] - 0.5)) for each in self.sections)
            for axis in (0, 1)
        )
        return bottom, right

    @property
    def size(self) -> tuple[float, float]:
        """Height and width, in the width of a sample."""
        bottom, right = self.ends
        return (bottom + 0.5) * self.aspect, right + 0.5
