"""Pillow's four lossy codecs, each set up for the best PSNR that we could get from it."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import PIL.Image
from numpy.typing import NDArray

# Tables without a perceptual slope give JPEG a higher PSNR than the standard ones.
_FLAT_STEPS = np.unique(np.geomspace(1, 255, 60).round().astype(int))[::-1].tolist()


def psnr(first: NDArray[Any], second: NDArray[Any]) -> float:
    error = np.mean((first.astype(float) - second) ** 2)
    return 10 * math.log10(255**2 / error) if error else math.inf


def _variants(codec: str, image: NDArray[Any]) -> Iterator[list[dict[str, Any]]]:
    """Each variant is a list of settings, in order of growing files."""
    colour = image.ndim == 3
    if codec == "JPEG":
        for subsampling in ("4:2:0", "4:4:4") if colour else ("4:4:4",):
            common = {"optimize": True, "subsampling": subsampling}
            yield [{"quality": quality, **common} for quality in range(1, 101)]
            yield [{"qtables": [[step] * 64], **common} for step in _FLAT_STEPS]
    elif codec == "WEBP":
        yield [{"quality": quality, "method": 6} for quality in range(101)]
    elif codec == "AVIF":
        for subsampling in ("4:2:0", "4:4:4") if colour else ("4:0:0",):
            common = {
                "speed": 4,
                "max_threads": 1,
                "subsampling": subsampling,
                "advanced": {"tune": "psnr"},
            }
            yield [{"quality": quality, **common} for quality in range(101)]
    else:
        common = {"irreversible": True, "mct": int(colour), "no_jp2": True}
        yield [{"quality_layers": [ratio], **common} for ratio in np.geomspace(1000, 2, 400)]


def psnr_at_size(codec: str, image: NDArray[Any], size: int) -> float:
    """Interpolated between the two files nearest to `size`; NaN if none is that small."""

    def attempt(settings: dict[str, Any]) -> tuple[int, float]:
        file = io.BytesIO()
        original.save(file, codec, **settings)
        decoded = PIL.Image.open(file).convert(original.mode)
        return len(file.getvalue()), psnr(image, np.asarray(decoded))

    original = PIL.Image.fromarray(image)
    best = math.nan
    for variant in _variants(codec, image):
        low, high = -1, len(variant)
        under = over = None
        while high - low > 1:
            middle = (low + high) // 2
            found = attempt(variant[middle])
            if found[0] <= size:
                low, under = middle, found
            else:
                high, over = middle, found
        if under is not None:
            sizes, qualities = zip(under, over or under, strict=True)
            best = np.fmax(best, np.interp(math.log(size), np.log(sizes), qualities))
    return float(best)


CODECS = {"JPEG": "JPEG", "JPEG 2000": "JPEG2000", "WebP": "WEBP", "AVIF": "AVIF"}
