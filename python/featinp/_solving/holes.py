"""Filling the holes of an image or a volume."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.axes import Wrap, core_spacing, core_wrap
from .._arrays.connected import HoleChoice
from .._arrays.dimensions import check_channels_come_last
from .._arrays.image import Image
from .._arrays.inputs import array_and_mask
from .._arrays.layout import Array, Floats, Layout, Mask
from .._arrays.masks import channel_masks, fitting_mask, mask_array, warn_if_inverted
from .._arrays.pil import has_alpha
from .._arrays.scale import DataRange, range_of_type
from .._arrays.unknown import union
from .._model.operators import EED, warn_of_contrast
from .._model.report import report_from_core, warn_unless_converged
from .._model.user_operators import Operator, OperatorLike, as_operator, operator_to_core
from .._runtime.checks import warn
from .._runtime.progress import Progress, Tracker
from .bounds import Bounds, core_bounds
from .known import with_known_samples
from .opacity import Opacity
from .options import solve_options
from .reconstruction import Solution


def inpaint(
    image: ArrayLike,
    missing: ArrayLike | None = None,
    *,
    operator: OperatorLike = "harmonic",
    nodata: float | None = None,
    bounds: Bounds = None,
    volume: bool = False,
    spacing: Sequence[float] | None = None,
    wrap: Wrap = None,
    alpha: bool | None = None,
    data_range: DataRange = None,
    channel_axis: int | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    solver: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Fill the holes of an image or a volume.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array
        What it holds under the holes is ignored.
    missing : mask, optional
        True where a pixel is missing. A boolean mask of the image's own shape gives each channel
        its own holes. By default the holes are the image's unknown samples: those that are NaN,
        infinite, masked or equal to `nodata`. With a mask, those outside it are neither read nor
        changed.
    volume : bool
        True takes the image as ``(D, H, W)`` or ``(D, H, W, C)``, and the mask likewise. The
        operator must be a built-in one.
    spacing : sequence of float, optional
        The distance between neighbours along each of the two or three axes; by default all equal.
    wrap : int or sequence of int, optional
        The axes of the array that are periodic, such as longitude: the last sample is next to the
        first. It needs a built-in operator.
    alpha : bool, optional
        Whether the last channel is opacity. Colours then count by it, so that those of transparent
        pixels do not bleed into the holes. By default only a PIL image with alpha has it.
    operator, nodata, data_range, channel_axis
        As in `sample`.
    bounds, tolerance, max_iterations, solver, threads, progress
        As in `reconstruct`.

    Returns
    -------
    ndarray
        float64, in the image's shape and on its scale. All outside the holes is exactly as it was.
        It is a masked array if some of the image's masked samples remain. If float64 cannot hold
        the samples that stay, such as integers beyond 2⁵³, it has the image's own type.

    Warns
    -----
    UserWarning
        If a hole touches only unknown samples. It is left as it was.

    Examples
    --------
    >>> inpaint([[2.0, np.nan, 4.0]]).round(3)
    array([[2., 3., 4.]])
    >>> inpaint([[7, 0, -9999]], [[False, True, False]], nodata=-9999).round(3).tolist()
    [[7.0, 7.0, -9999.0]]
    """
    holes = Holes.of(image, missing, nodata=nodata, volume=volume, channel_axis=channel_axis)
    options = solve_options(tolerance, max_iterations, solver, threads)
    weighted = has_alpha(image) if alpha is None else alpha
    return holes.fill(
        as_operator(operator), options, bounds, spacing, weighted, data_range, progress, wrap
    ).image


@dataclass(frozen=True)
class Holes:
    """An image with what is to be filled in it."""

    source: Image
    missing: Mask
    """(H, W, C), or (H, W, 1) if the channels agree."""
    given: Array
    """The source's pixels in their own type."""

    @classmethod
    def of(
        cls,
        image: ArrayLike,
        missing: ArrayLike | None,
        *,
        nodata: float | None = None,
        volume: bool = False,
        channel_axis: int | None = None,
        name: str = "missing",
    ) -> "Holes":
        """`name` is what messages call the mask."""
        if channel_axis is None and not volume:
            check_channels_come_last(image)
        array, masked = array_and_mask(image, "image")
        missing = None if missing is None else mask_array(missing, name)
        source = Image.unconverted(array, masked, channel_axis, nodata, volume)
        layout = source.layout
        if missing is None:
            marked = np.zeros((*layout.grid, 1), bool) if source.unknown is None else source.unknown
        elif (own := channel_masks(missing, layout)) is not None:
            marked = own
        else:
            marked = fitting_mask(missing, layout, name)[..., np.newaxis]
            if missing.dtype.kind != "b":
                warn_if_inverted(marked[..., 0], name)
        if missing is not None and marked.all():
            raise ValueError(f"{name} marks every pixel; True or white means missing")
        return cls(source.converted(), _merged(marked), source.pixels)

    def chosen(self, choice: HoleChoice, wrap: Wrap, volumes: int = 1) -> "Holes":
        """With only some of the holes. The others are then neither read nor changed.

        The slices may belong to several `volumes`, such as time points, which share no hole.
        """
        layout = self.source.layout
        periodic = core_wrap(wrap, len(layout.shape), layout.channel_axis)
        wrapped = np.flatnonzero(periodic[-len(layout.extents) :]).tolist()
        if choice.takes_all:
            return self
        depth, *rest = layout.extents
        if depth == volumes > 1:  # Each is an image, with no border above or below.
            wrapped.append(0)
        channels = np.moveaxis(self.missing, -1, 0)
        kept = [
            choice.among(part, wrapped) for part in channels.reshape(-1, depth // volumes, *rest)
        ]
        return replace(self, missing=np.moveaxis(np.reshape(kept, channels.shape), 0, -1))

    def fill(
        self,
        operator: Operator,
        options: _core.SolveOptions,
        bounds: Bounds,
        spacing: Sequence[float] | None,
        alpha: bool,
        data_range: DataRange,
        progress: Progress,
        wrap: Wrap = None,
    ) -> Solution:
        source, layout = self.source, self.source.layout
        ignored = None if source.unknown is None else union(_merged(source.unknown & ~self.missing))
        limits = core_bounds(bounds, layout)
        core_operator = self._core_operator(operator, ignored)
        white = self._data_range(operator, data_range)
        weights = Opacity.of(source, self.missing) if alpha else None
        out = layout.empty()
        filled = layout.channels_last(out)
        with Tracker(progress) as tracker:
            outcome = _core.inpaint(
                source.pixels if weights is None else weights.weighted(),
                self.missing,
                ignored,
                layout.slices,
                core_spacing(spacing, len(layout.extents)),
                core_wrap(wrap, len(layout.shape), layout.channel_axis),
                limits if weights is None else (np.minimum(limits[0], 0.0), limits[1]),
                core_operator,
                white,
                options,
                tracker.ticker(layout.pixels - int(np.count_nonzero(self.missing[..., 0]))),
                filled,
            )
        if weights is not None:
            weights.unweight(filled, limits)
        report = report_from_core(outcome)
        warn_unless_converged(report)
        return Solution(self._as_given(out, may_be_cut_off=ignored is not None), report)

    def _core_operator(self, operator: Operator, ignored: Mask | None) -> _core.Operator:
        layout = self.source.layout
        apart = any(mask is not None and mask.shape[2] > 1 for mask in (self.missing, ignored))
        return operator_to_core(operator, Layout(layout.extents, None) if apart else layout)

    def _data_range(self, operator: Operator, given: DataRange) -> float:
        of_type = range_of_type(self.source.dtype)
        if (
            of_type
            and given is None
            and self.source.unknown is None
            and not isinstance(operator, EED)
        ):
            return of_type  # It saves a pass over the image, which may be most of the work.
        scale = self.source.scale(given, self.missing)
        warn_of_contrast(operator, scale)
        return scale.data_range

    def _as_given(self, out: Floats, may_be_cut_off: bool) -> Array:
        layout = self.source.layout
        filled, done = layout.channels_last(out), self.missing
        if may_be_cut_off and (cut_off := union(done & np.isnan(filled))) is not None:
            warn(f"{cut_off.sum()} missing samples touch only unknown ones, and are left unfilled")
            filled[cut_off] = self.source.pixels[cut_off]
            done = done & ~cut_off
        remaining = None if self.source.masked is None else union(self.source.masked & ~done)
        out = layout.as_given(with_known_samples(filled, self.given, done, remaining))
        return out if remaining is None else np.ma.array(out, mask=layout.as_given(remaining))


def _merged(mask: Mask) -> Mask:
    """With one channel if all are the same, since they then share their set-up."""
    return mask[..., :1] if mask.shape[2] > 1 and (mask == mask[..., :1]).all() else mask
