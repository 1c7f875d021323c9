"""What a selection rule chooses from."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arrays.layout import Array, Floats, Indices
from .._arrays.masks import as_mask
from .._runtime.threads import thread_count


def voronoi(mask: ArrayLike, *, threads: int | None = None) -> NDArray[np.int32]:
    """Label each pixel with the nearest point of a mask, counting the points in row-major order.

    The distance is exactly Euclidean, and the time is linear in the pixels.

    Examples
    --------
    >>> voronoi([[1, 0, 0, 0, 0, 1]])
    array([[0, 0, 0, 1, 1, 1]], dtype=int32)
    """
    boolean = as_mask(mask, "mask")
    if not boolean.any():
        raise ValueError("mask is empty; at least one point is needed")
    return _core.voronoi(boolean.shape, (1, 1, 1), np.flatnonzero(boolean), thread_count(threads))


@dataclass(frozen=True, eq=False)
class Candidates:
    """The best new point at each pixel. Only the ratios within a map mean anything.

    All maps are ``(H, W)``, or ``(D, H, W)`` for a volume. A selection rule takes this, and returns
    the flat positions, such as ``y * W + x``, of up to `count` pixels, the best first. Each gets
    the point of its best feature.
    """

    count: int
    """How many points are wanted."""
    gain: NDArray[np.float32]
    """The score of the pixel's best feature, or negative if it has none left."""
    feature: NDArray[np.int32]
    """The index of that feature."""
    error: NDArray[np.float32]
    """The squared error of the reconstruction, summed over channels."""
    cells: NDArray[np.int32]
    """The Voronoi cell of each pixel: the index of its nearest point."""
    _threads: int = field(default=1, repr=False)

    @functools.cached_property
    def _cell_count(self) -> int:
        if self.cells.min() < 0:
            raise ValueError("cells must not be negative")
        return int(self.cells.max()) + 1

    def sum_per_cell(self, values: ArrayLike) -> Floats:
        """The sum of a map over each cell. It is read in float32, and masked entries as zero."""
        filled = np.ma.filled(np.asanyarray(values), 0)
        if filled.ndim == self.cells.ndim and filled.shape != self.cells.shape:
            raise ValueError(f"values have the shape {filled.shape}, but cells {self.cells.shape}")
        return _core.sum_per_cell(self.cells, filled, self._cell_count, self._threads)

    def best_per_cell(self) -> Indices:
        """The flat position of the largest gain in each cell, or -1 if the cell offers nothing."""
        return _core.best_per_cell(self.cells, self.gain, self._cell_count, self._threads)

    def spread_out(self, positions: ArrayLike) -> Indices:
        """The first `count` of some flat positions that lie in cells that do not touch."""
        listed = np.asarray(positions, dtype=np.int64)
        wanted = self.cells.ravel()[listed]
        return listed[
            _core.spread_out(self.cells, self._cell_count, wanted, self.count, self._threads)
        ]


SelectionRule: TypeAlias = Callable[[Candidates], ArrayLike]


def descending(scores: Array, count: int | None = None) -> Indices:
    """The indices of the `count` largest scores, or of all, by falling score in single precision.

    Ties go to the lower index. Integers that hold score and index are all different, so they need
    no stable sort, which is ten times slower.
    """
    with np.errstate(over="ignore"):
        bits = (0 - scores).astype(np.float32).view(np.int32)
    ordered = bits ^ ((bits >> 31) & 0x7FFFFFFF)  # The bits of negative floats run backwards.
    keys = ordered.astype(np.int64) << 32 | np.arange(len(scores))
    if count is not None and count < len(keys):
        keys = np.partition(keys, count)[:count] if count > 0 else keys[:0]
    return np.sort(keys) & 0xFFFFFFFF


def checked_rule(select: SelectionRule | None) -> SelectionRule | None:
    if select is not None and not callable(select):
        raise TypeError(f"select must be callable, got {select!r}")
    return select


def chosen_positions(rule: SelectionRule, candidates: Candidates) -> Indices:
    """Runs a rule, and returns its choice without repeats or pixels that offer nothing."""
    positions = np.asarray(rule(candidates))
    pixels = candidates.gain.size
    if positions.size == 0:
        return np.empty(0, np.int64)
    if positions.ndim != 1 or positions.dtype.kind not in "iu":
        raise TypeError(
            "select must return a 1-D array of flat positions, "
            f"got shape {positions.shape} and dtype {positions.dtype}"
        )
    if positions.min() < 0 or positions.max() >= pixels:
        hint = "; leave out the -1 of cells that offer nothing" if positions.min() == -1 else ""
        raise ValueError(f"select returned a position outside the image's {pixels} pixels{hint}")
    positions = positions[np.sort(np.unique(positions, return_index=True)[1])].astype(np.int64)
    offered: Indices = positions[candidates.gain.ravel()[positions] >= 0]
    return offered[: candidates.count]
