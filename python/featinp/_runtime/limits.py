"""The size limit, which keeps a small file from claiming all the memory."""

import math
import numbers
import os
from collections.abc import Sequence

_DEFAULT_PIXEL_LIMIT = 2**28
_SAMPLES_PER_PIXEL = 4
_VARIABLE = "FEATINP_MAX_PIXELS"

_chosen_limit: int | None = None


def get_pixel_limit() -> int:
    """Return the largest number of pixels that a file may claim.

    Returns
    -------
    int
        The value given to `set_pixel_limit`, else that of the environment variable
        ``FEATINP_MAX_PIXELS``, else ``2**28``.
    """
    if _chosen_limit is not None:
        return _chosen_limit
    text = os.environ.get(_VARIABLE, "").strip()
    if not text:
        return _DEFAULT_PIXEL_LIMIT
    if not text.isdecimal() or int(text) < 1:
        raise ValueError(
            f"the environment variable {_VARIABLE} is {text!r}; "
            "set it to a positive whole number such as 500000000"
        )
    return int(text)


def set_pixel_limit(pixels: int) -> None:
    """Set the largest number of pixels that a file may claim, for this process.

    Parameters
    ----------
    pixels : int
        The limit on height × width. Height × width × channels may be four times that.
    """
    global _chosen_limit
    if isinstance(pixels, bool) or not isinstance(pixels, numbers.Integral):
        raise TypeError(f"pixels must be an integer such as 500_000_000, not {pixels!r}")
    if pixels < 1:
        raise ValueError(f"pixels must be at least 1, not {pixels}")
    _chosen_limit = int(pixels)


def check_size(shape: Sequence[int], what: str) -> None:
    """Raise ValueError if `shape`, (H, W) or (H, W, C), is over the limit.

    `what` is the subject of the message: a file's name, say.
    """
    sides = [int(side) for side in shape]  # NumPy's integers would overflow
    pixels, samples = math.prod(sides[:2]), math.prod(sides)
    limit = get_pixel_limit()
    if pixels > limit:
        excess = f"{pixels:,} pixels, over the limit of {limit:,}"
    elif samples > _SAMPLES_PER_PIXEL * limit:
        excess = f"{samples:,} samples, over the limit of {_SAMPLES_PER_PIXEL} x {limit:,}"
    else:
        return
    needed = max(pixels, -(-samples // _SAMPLES_PER_PIXEL))
    raise ValueError(
        f"{what} claims a size of {' x '.join(map(str, sides))}: {excess}; if that is right, "
        f"call featinp.set_pixel_limit({needed}) or set {_VARIABLE}={needed}"
    )
