"""The codec under an error bound, beside SZ3 (pysz) and SPERR (imagecodecs).

python benchmarks/bounds.py FIELD...

A field is a terrain or other image, a .npy array of two or three axes, or FILE.nc:VARIABLE. All
codecs get it as float32, with unknown samples filled from the nearest known one.
"""

import argparse
import functools
import math
import statistics
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import imagecodecs
import netCDF4
import numpy as np
from pysz import sz, szConfig, szErrorBoundMode

import featinp as fi
from common import Array, filled_from_nearest, hardware, median_seconds, table

BOUNDS = 0.01, 0.001
EFFORTS = "fast", "good"

Codec = tuple[Callable[[], bytes], Callable[[bytes], Array]]


class Result(NamedTuple):
    size: int
    encoding: float
    decoding: float


def read_field(argument: str) -> Array:
    path, _, variable = argument.rpartition(":")
    if Path(path).is_file():
        with netCDF4.Dataset(path) as dataset:
            field = np.ma.squeeze(dataset[variable][...])
    elif argument.endswith(".npy"):
        field = np.load(argument)
    else:
        field = np.ma.atleast_3d(fi.read_image(argument, masked=True))[..., 0]
    return filled_from_nearest(field).astype(np.float32)


def ours(field: Array, bound: float, effort: str, threads: int = 1) -> Codec:
    options = {"effort": effort, "volume": field.ndim == 3, "threads": threads}
    return (
        functools.partial(fi.encode, field, max_error=bound, **options),
        functools.partial(fi.decode, threads=threads),
    )


def codecs(field: Array, bound: float) -> dict[str, Codec]:
    config = szConfig()
    config.errorBoundMode, config.absErrorBound = szErrorBoundMode.ABS, bound
    doubles = field.astype(np.float64)
    return {
        **{effort: ours(field, bound, effort) for effort in EFFORTS},
        "SZ3": (
            lambda: sz.compress(field, config)[0].tobytes(),
            lambda file: sz.decompress(np.frombuffer(file, np.uint8), np.float32, field.shape)[0],
        ),
        "SPERR": (
            lambda: imagecodecs.sperr_encode(doubles, bound, "pwe"),
            imagecodecs.sperr_decode,
        ),
    }


def compare(field: Array, share: float, runs: int) -> dict[str, Result]:
    """The codecs take turns, and each counts with its least processor time."""
    bound = share * float(np.ptp(field))
    results: dict[str, list[Result]] = {}
    for _ in range(runs):
        for name, (encode, decode) in codecs(field, bound).items():
            start = time.thread_time()
            file = encode()
            middle = time.thread_time()
            decoded = decode(file)
            result = Result(len(file), middle - start, time.thread_time() - middle)
            results.setdefault(name, []).append(result)
            assert name not in EFFORTS or abs(decoded.astype(float) - field).max() <= bound
    return {
        name: Result(*map(min, zip(*all_runs, strict=True))) for name, all_runs in results.items()
    }


def size_row(name: str, field: Array, results: list[dict[str, Result]]) -> list[str]:
    def over_sz3(codec: str) -> str:
        return " / ".join(f"{r[codec].size / r['SZ3'].size:.2f}" for r in results)

    bits = " / ".join(f"{8 * r['SZ3'].size / field.size:.2f}" for r in results)
    return [name, "×".join(map(str, field.shape)), bits, *map(over_sz3, ("SPERR", *EFFORTS))]


def mean_row(codec: str, cases: list[tuple[Array, dict[str, Result]]]) -> list[str]:
    def mean(of: Callable[[Array, dict[str, Result]], float]) -> float:
        return statistics.geometric_mean(of(*case) for case in cases)

    def over_best_peer(_: Array, r: dict[str, Result]) -> float:
        return r[codec].size / min(r["SZ3"].size, r["SPERR"].size)

    return [
        codec,
        f"{mean(lambda _, r: r[codec].size / r['SZ3'].size):.2f}",
        f"{mean(over_best_peer):.2f}, at most {max(over_best_peer(*c) for c in cases):.2f}",
        f"{mean(lambda field, r: field.nbytes / r[codec].encoding / 1e6):.0f}",
        f"{mean(lambda field, r: field.nbytes / r[codec].decoding / 1e6):.0f}",
        f"{mean(lambda _, r: r[codec].encoding / r['SZ3'].encoding):.2f}",
        f"{mean(lambda _, r: r[codec].decoding / r['SZ3'].decoding):.2f}",
    ]


def thread_rows(name: str, field: Array) -> Iterable[list[str]]:
    """The field is mirrored and cut to a million samples."""
    side = round(math.pow(10**6, 1 / field.ndim))
    field = np.pad(field, [(0, max(side - extent, 0)) for extent in field.shape], "symmetric")
    field = np.ascontiguousarray(field[(slice(side),) * field.ndim])
    for effort in EFFORTS:
        pair = [ours(field, BOUNDS[-1] * float(np.ptp(field)), effort, n) for n in (1, 2)]
        file, again = (encode() for encode, _ in pair)
        assert file == again
        encoding = [median_seconds(encode, 0.5) for encode, _ in pair]
        decoding = [median_seconds(functools.partial(decode, file), 0.5) for _, decode in pair]
        yield [name, effort, *(f"{one / two:.2f}" for one, two in (encoding, decoding))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fields", nargs="+")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    fields = {Path(argument).name: read_field(argument) for argument in arguments.fields}
    results = {
        name: [compare(field, share, arguments.runs) for share in BOUNDS]
        for name, field in fields.items()
    }
    print(f"{hardware()}. The bounds are {BOUNDS} of the spread.")
    table(
        "SZ3's bits a sample, and the sizes over SZ3's",
        ["", "shape", "SZ3", "SPERR", *EFFORTS],
        (size_row(name, field, results[name]) for name, field in fields.items()),
    )
    cases = [(field, result) for name, field in fields.items() for result in results[name]]
    sizes = "size over SZ3's", "over the better peer's"
    table(
        "Geometric means, on one thread",
        ["", *sizes, "encode, MB/s", "decode, MB/s", "encode time over SZ3's", "decode time"],
        (mean_row(codec, cases) for codec in (*EFFORTS, "SZ3", "SPERR")),
    )
    first_of_each_kind = {field.ndim: (name, field) for name, field in reversed(fields.items())}
    table(
        "How many times faster a million samples are on two threads",
        ["", "effort", "encode", "decode"],
        (row for item in first_of_each_kind.values() for row in thread_rows(*item)),
    )


if __name__ == "__main__":
    main()
