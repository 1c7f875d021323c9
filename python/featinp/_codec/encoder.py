"""From an image and a target to the bytes of a file."""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.scale import LARGEST_VALUE, DataRange, Scale
from .._model.sparse_image import SparseImage
from .._runtime.checks import one_of
from .._runtime.progress import Progress, Tracker
from .._runtime.threads import thread_count
from .bounded import bounded_file
from .efforts import EFFORTS, Effort
from .file_search import FileSearch
from .given import encode_given
from .layered import Layered, flat_file
from .pointwise.planner import try_points
from .source import Source
from .targets import ErrorTarget, Request, SizeTarget
from .tiles import is_mostly_flat

_MOST_LOSSLESS_RATIO = 8
"""Few images are smaller than this without loss, unless they are mostly flat."""


def encode(
    image: ArrayLike | SparseImage,
    *,
    ratio: float | None = None,
    size: int | None = None,
    psnr: float | None = None,
    max_error: float | None = None,
    effort: str = "good",
    volume: bool = False,
    icc_profile: bytes | None = None,
    nodata: float | None = None,
    data_range: DataRange = None,
    channel_axis: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> bytes:
    """Compress an image, a field or a volume to the bytes of a .fip file.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array of any real dtype, or SparseImage
        Three or four channels are taken for colour, the fourth for alpha. Samples that are masked,
        not finite or `nodata` are kept as they are. Of a `SparseImage`, the points and the operator
        are kept and the values are rounded; errors then count from its reconstruction.
    ratio, size, psnr, max_error : float, int, float, float
        Give one. The file has at most `size` bytes, or the raw samples' bytes over `ratio`; or it
        decodes with at least this PSNR in dB; or no sample is off by more than `max_error`, on any
        machine. ``max_error=0`` is lossless, and so is any generous target.
    effort : {"fast", "good", "best"}
        Under `max_error`, "fast" is one pass, and ten to a hundred times quicker than "good".
    volume : bool
        True takes the image as ``(D, H, W)`` or ``(D, H, W, C)``, and codes along all three axes.
    icc_profile : bytes, optional
        Is stored in the file, and counts towards its size.
    nodata : float, optional
        The value of unknown samples. No known one decodes to it.
    data_range : float or "spread", optional
        The scale of `psnr`.
    channel_axis, threads : int, optional
    progress : bool or callable, optional
        As in `densify`. StopIteration cuts the search short; the target is still met.

    Raises
    ------
    ValueError
        If no file can be that small. The message gives the smallest size.

    Examples
    --------
    >>> from featinp import decode
    >>> from skimage.data import camera
    >>> blob = encode(camera()[100:164, 200:264], size=300, effort="fast")
    >>> len(blob) <= 300, decode(blob).shape
    (True, (64, 64))
    >>> field = np.sqrt(camera()[:99, :99], dtype=np.float32)
    >>> bool(abs(decode(encode(field, max_error=0.05)) - field).max() <= 0.05)
    True
    """
    request = Request(ratio, size, psnr, max_error)
    if not isinstance(icc_profile, bytes | None):
        raise TypeError(f"icc_profile must be bytes, got {type(icc_profile).__name__}")
    if not isinstance(image, SparseImage):
        source = Source.of(image, channel_axis, nodata, icc_profile, None, volume)
        return encode_source(source, request, effort, data_range, threads, progress)
    if any(option is not None for option in (nodata, data_range, channel_axis)):
        raise ValueError(
            "a SparseImage knows its nodata, data_range and channel_axis; leave them out"
        )
    if volume:
        raise ValueError("a .fip file holds no SparseImage of a volume; use save")
    one_of(effort, "effort", EFFORTS)
    with Tracker(progress) as tracker:
        return encode_given(image, request, icc_profile, tracker, thread_count(threads))


def encode_source(
    source: Source,
    request: Request,
    effort: str,
    data_range: DataRange,
    threads: int | None,
    progress: Progress,
) -> bytes:
    settings, workers = EFFORTS[one_of(effort, "effort", EFFORTS)], thread_count(threads)
    with Tracker(progress) as tracker:
        if request.max_error is not None:
            return bounded_file(source, float(request.max_error), settings, tracker, workers)
        scale = Scale.of(source.samples.dtype, source.extremes(), data_range)
        if request.psnr is not None:
            scale.warn_if_sliver("psnr")
        peak = min(scale.data_range / (source.per_level or 1), LARGEST_VALUE)
        target = request.target(source.samples.nbytes, source.known_samples * peak**2)
        search = FileSearch(source, target, tracker, workers)
        lossless = functools.cache(lambda: bounded_file(source, 0, settings, tracker, workers))
        _try_methods(search, settings, lossless)
        return lossless() if search.best is None else search.best.file


def _try_methods(search: FileSearch, effort: Effort, lossless: Callable[[], bytes]) -> None:
    source, target = search.source, search.target
    flat = search.offer(flat_file(source, search.threads))
    if search.best is None and isinstance(target, SizeTarget):
        raise ValueError(_too_small(source, target.size, len(flat.file)))
    if flat.error == 0 or (search.best is not None and isinstance(target, ErrorTarget)):
        return
    if not source.per_level:  # Doubles cannot tell the samples apart, as with large integers.
        search.offer(lossless())
        return

    def lossless_may_have(size: int) -> bool:
        generous = (
            size >= source.known_samples * min(source.samples.itemsize, 2) / _MOST_LOSSLESS_RATIO
        )
        return generous or is_mostly_flat(np.moveaxis(source.samples, -1, 0))

    if (
        isinstance(target, SizeTarget)
        and lossless_may_have(target.size)
        and search.offer(lossless()).error == 0
    ):
        return
    layered = Layered(search)
    layered.meet_target(effort)
    if isinstance(target, ErrorTarget) and (
        search.best is None or lossless_may_have(len(search.best.file))
    ):
        search.offer(lossless())
    suits_points = source.unknown is None and not source.container.layout.volume
    if effort.points and len(layered.tiles) == 1 and suits_points and not search.stopped:
        try_points(layered.tiles[0].tile, layered.step, effort.points, search)


def _too_small(source: Source, size: int, least: int) -> str:
    container = source.container
    extras = {
        "colour profile": container.profile,
        "metadata": container.metadata,
        "unknown samples": container.fillers,
    }
    named = " and ".join(name for name, there in extras.items() if there)
    return (
        f"no file of this image fits {size} bytes; the smallest has {least}, "
        f"a ratio of {math.floor(100 * source.samples.nbytes / least) / 100:g}"
        + (named and f", with its {named}")
    )
