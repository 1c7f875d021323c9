"""From an image and a target to the bytes of a file."""

import math

from numpy.typing import ArrayLike

from .._image import Image
from .._runtime.checks import exactly_one, one_of
from .._runtime.progress import Progress, Tracker
from .._runtime.threads import thread_count
from .efforts import EFFORTS
from .exact import lossless, two_levels
from .judge import Judge
from .planes import Planes
from .quantiser import Coded
from .rate_control import Budget, meet_target
from .search import Search
from .targets import ErrorTarget, SizeTarget, Target, target_of

_MOST_CHANNELS = 256
_MOST_LOSSLESS_RATIO = 8
"""Few images are smaller than this without loss, so a smaller target does not try that."""


def encode(
    image: ArrayLike,
    *,
    ratio: float | None = None,
    size: int | None = None,
    psnr: float | None = None,
    effort: str = "good",
    icc_profile: bytes | None = None,
    channel_axis: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> bytes:
    """Compress an image to the bytes of a .fip file.

    Parameters
    ----------
    image : (H, W) or (H, W, C) array of uint8 or uint16
        Three or four channels are taken for colour, the fourth for alpha.
    ratio, size, psnr : float, int, float
        Give one. The file has at most `size` bytes, or the raw samples' bytes over `ratio`; or it
        decodes with at least this PSNR in dB. A generous target gives a lossless file.
    effort : {"fast", "good", "best"}
    icc_profile : bytes, optional
        Is stored in the file, and counts towards its size.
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
    """
    exactly_one(ratio=ratio, size=size, psnr=psnr)
    source = Image.of(image, channel_axis)
    if source.dtype.name not in ("uint8", "uint16"):
        raise TypeError(
            f"image must be uint8 or uint16 to be encoded, got {source.dtype}; scale and convert it"
        )
    if source.layout.channels > _MOST_CHANNELS:
        raise ValueError(
            f"image has {source.layout.channels} channels, and a file holds up to {_MOST_CHANNELS}"
        )
    if not isinstance(icc_profile, bytes | None):
        raise TypeError(f"icc_profile must be bytes, got {type(icc_profile).__name__}")
    settings = EFFORTS[one_of(effort, "effort", EFFORTS)]
    planes = Planes(source, icc_profile, thread_count(threads))
    target = target_of(planes, ratio, size, psnr)
    with Tracker(progress) as tracker:
        judge = Judge(planes, target, tracker)
        if not _settled_without_search(planes, target, judge):
            budget = Budget(target, planes.overhead)
            plans = Search(planes, budget, settings, judge).plans()
            meet_target(plans, budget, judge, settings.sweeps)
        if judge.best is None:
            judge.offer(lossless(planes))
    assert judge.best is not None
    return judge.best.file


def _settled_without_search(planes: Planes, target: Target, judge: Judge) -> bool:
    """Offers the empty file and the exact ones. Returns whether no search could do better."""
    empty = judge.offer([Coded.empty(plane) for plane in planes])
    if isinstance(target, ErrorTarget) and judge.best is not None:
        return True
    if isinstance(target, SizeTarget) and judge.best is None:
        least = len(empty.file)
        raise ValueError(
            f"no file of this image fits {target.size} bytes; the smallest has {least}, "
            f"a ratio of {math.floor(100 * planes.raw_bytes / least) / 100:g}"
            + (", with its colour profile" if planes.has_profile else "")
        )
    if empty.error == 0:
        return True
    in_two_levels = two_levels(planes)
    exact = in_two_levels is not None and judge.offer(in_two_levels).error == 0
    if isinstance(target, ErrorTarget):
        return False  # A file with some error may be smaller still.
    generous = target.size >= planes.raw_bytes / _MOST_LOSSLESS_RATIO
    return exact or (generous and judge.offer(lossless(planes)) is judge.best)
