"""The .fip codec. The format and the decoder are the core's; the encoder's search is here."""

import math

from numpy.typing import ArrayLike

from .._arrays import Image
from .._checks import exactly_one, one_of, positive_number, real_number, whole_number
from .._progress import Progress, Tracker
from .._threads import thread_count
from ._decoder import decode
from ._encoder import EFFORTS, Encoder
from ._planes import Planes
from ._targets import ErrorTarget, SizeTarget, Target

__all__ = ["decode", "encode"]

_MOST_CHANNELS = 256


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
    planes = Planes(source, icc_profile)
    target: Target
    if psnr is not None:
        decibels = min(max(real_number(psnr, "psnr"), -100), 400)
        target = ErrorTarget(source.pixels.size * planes.white**2 * 10 ** (-decibels / 10))
    elif size is not None:
        target = SizeTarget(whole_number(size, "size", least=1, most=2**63))
    else:
        target = SizeTarget(
            math.floor(min(source.pixels.nbytes / positive_number(ratio, "ratio"), 2**63))
        )
    with Tracker(progress) as tracker:
        return Encoder(planes, target, settings, thread_count(threads), tracker).run()
