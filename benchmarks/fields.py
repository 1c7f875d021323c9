"""The codec on measured fields, beside imagecodecs' AVIF, SPERR, SZ3, LERC, PNG and JPEG XL.

python benchmarks/fields.py FILE...

All get the first channel, with unknown samples filled from the nearest known one. For volumes and
for rates in MB/s, see bounds.py.
"""

import argparse
import functools
import math
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import imagecodecs
import numpy as np

import featinp as fi
from common import Array, filled_from_nearest, hardware, table

RATES = 0.08, 0.3
BOUNDS = 0.01, 0.002


class Trial(NamedTuple):
    size: int
    psnr: float
    worst: float
    encoding: float
    decoding: float


def trial(field: Array, encode: Callable[[], bytes], decode: Callable[[bytes], Array]) -> Trial:
    start = time.perf_counter()
    file = encode()
    middle = time.perf_counter()
    errors = decode(file).astype(float) - field
    end = time.perf_counter()
    psnr = 10 * math.log10(spread(field) ** 2 / max(np.mean(errors**2), 1e-99))
    return Trial(len(file), psnr, abs(errors).max(), middle - start, end - middle)


def spread(field: Array) -> float:
    return float(field.max()) - float(field.min())


def read_field(path: Path) -> Array:
    return filled_from_nearest(np.atleast_3d(fi.read_image(path))[..., 0])


def ours(field: Array, effort: str = "good", **target: float) -> Trial:
    return trial(
        field,
        lambda: fi.encode(field, effort=effort, threads=1, **target),
        functools.partial(fi.decode, threads=1),
    )


def avif(field: Array, quality: int) -> Trial:
    """Twelve bits, as three equal channels, since one channel gives no lossy files."""
    low, unit = float(field.min()), spread(field) / 4095
    grey = np.dstack([np.rint((field - low) / unit).astype(np.uint16)] * 3)
    options = {"speed": 4, "bitspersample": 12, "pixelformat": "yuv420", "numthreads": 1}
    return trial(
        field,
        lambda: imagecodecs.avif_encode(grey, quality, **options),
        lambda file: low + unit * imagecodecs.avif_decode(file, numthreads=1)[..., 1],
    )


def sperr(field: Array, level: float, mode: str = "psnr") -> Trial:
    return trial(
        field,
        lambda: imagecodecs.sperr_encode(field.astype(float), level, mode),
        imagecodecs.sperr_decode,
    )


def bounded_peers(field: Array, bound: float) -> dict[str, Trial]:
    floats = field.astype(np.float32)
    return {
        "SZ3": trial(
            field,
            lambda: imagecodecs.sz3_encode(floats, mode="abs", abs=bound),
            lambda file: imagecodecs.sz3_decode(file, shape=field.shape, dtype=np.float32),
        ),
        "SPERR": sperr(field, bound, "pwe"),
        "LERC": trial(
            field,
            lambda: imagecodecs.lerc_encode(field, bound, compression="zstd"),
            imagecodecs.lerc_decode,
        ),
    }


def at_rates(field: Array, trials: Iterable[Trial]) -> str:
    """Interpolated between trials of growing size, of which it takes as many as it needs."""
    sizes, taken = [rate * field.size / 8 for rate in RATES], []
    for found in trials:
        taken.append(found)
        if found.size > sizes[-1]:
            break
    curve = np.log([t.size for t in taken]), [t.psnr for t in taken]
    qualities = np.interp(np.log(sizes), *curve, left=np.nan, right=np.nan)
    return " / ".join(f"{q:.1f}".replace("nan", "–") for q in qualities) + f" | {times(taken[-1])}"


def times(found: Trial) -> str:
    return f"{1000 * found.encoding:.0f} + {1000 * found.decoding:.0f}"


def rate_row(name: str, field: Array) -> list[str]:
    own = [ours(field, size=int(rate * field.size / 8)) for rate in RATES]
    return [
        name,
        " / ".join(f"{t.psnr:.1f}" if t.worst else "lossless" for t in own),
        times(own[-1]),
        at_rates(field, (avif(field, quality) for quality in (5, 20, 35, 50, 65, 80, 90, 96, 99))),
        at_rates(field, (sperr(field, decibels) for decibels in range(20, 90, 2))),
    ]


def bound_row(name: str, field: Array) -> list[str]:
    row = [name]
    for share in BOUNDS:
        bound = share * spread(field)
        own, fast = (ours(field, effort, max_error=bound) for effort in ("good", "fast"))
        assert max(own.worst, fast.worst) <= bound
        peer, best = min(bounded_peers(field, bound).items(), key=lambda item: item[1].size)
        row += [f"{best.size}, {peer}", *(f"{t.size / best.size:.2f}" for t in (own, fast))]
    return [*row, times(own), times(fast), times(best)]


def lossless_row(name: str, field: Array) -> list[str]:
    trials = [
        ours(field, max_error=0),
        trial(field, lambda: imagecodecs.png_encode(field, 9), imagecodecs.png_decode),
        trial(
            field,
            lambda: imagecodecs.jpegxl_encode(field, lossless=True, numthreads=1),
            imagecodecs.jpegxl_decode,
        ),
    ]
    return [name, *(f"{t.size} | {times(t)}" for t in trials)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    fields = {path.stem: read_field(path) for path in parser.parse_args().files}
    print(f"{hardware()}, one thread. Times are encoding + decoding, in ms, of the largest file.")
    table(
        f"PSNR over the spread at {RATES} bits a sample",
        ["", "featinp", "ms", "AVIF", "ms", "SPERR", "ms"],
        (rate_row(*item) for item in fields.items()),
    )
    table(
        f"The best peer's bytes at bounds of {BOUNDS} of the spread, and featinp's over those",
        ["", *["best peer", "good", "fast"] * 2, "good, ms", "fast, ms", "peer, ms"],
        (bound_row(*item) for item in fields.items()),
    )
    table(
        "Bytes without loss",
        ["", "featinp", "ms", "PNG", "ms", "JPEG XL", "ms"],
        (lossless_row(*item) for item in fields.items() if item[1].dtype == np.uint16),
    )


if __name__ == "__main__":
    main()
