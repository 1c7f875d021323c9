"""``featinp encode``."""

import time
from argparse import ArgumentParser, Namespace

import numpy as np

from .._arrays import mean_squared_error, psnr_of
from .._batch.jobs import finite_or_none
from .._codec.decoder import decode
from .._codec.efforts import EFFORTS
from .._codec.encoder import encode
from .._files.read import read_raster
from .._runtime.atomic import atomic_write
from . import console, flags
from .outputs import check_outputs

SUMMARY = "compress an image to a .fip file"

_DEFAULT_RATIO = 45


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IMAGE", help="an image of 8 or 16 bits")
    flags.add_output(parser, "the .fip file to write")
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "--ratio", type=_ratio, help=f"raw bytes per byte of the file (default: {_DEFAULT_RATIO})"
    )
    target.add_argument(
        "--size", type=flags.positive_integer, metavar="BYTES", help="the most bytes"
    )
    target.add_argument("--psnr", type=flags.positive_number, metavar="DB", help="the least PSNR")
    parser.add_argument("--effort", choices=list(EFFORTS), help="more is slower (default: good)")
    parser.add_argument(
        "--no-profile", action="store_true", help="leave out the ICC profile, which takes bytes too"
    )
    flags.add_threads(parser)
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, None, arguments.input)
    raster = read_raster(arguments.input)
    image, profile = raster.pixels, raster.profile
    target = flags.given(arguments, "ratio", "size", "psnr") or {"ratio": _DEFAULT_RATIO}
    began = time.perf_counter()
    blob = encode(
        image,
        icc_profile=None if arguments.no_profile else profile,
        progress=console.shows_progress(),
        **target,
        **flags.given(arguments, "effort", "threads"),
    )
    seconds = time.perf_counter() - began
    with atomic_write(arguments.output) as file:
        file.write(blob)

    mse = mean_squared_error(decode(blob, threads=arguments.threads), image)
    psnr = finite_or_none(psnr_of(mse, np.iinfo(image.dtype).max))
    ratio = image.nbytes / len(blob)
    record = {
        "input": arguments.input,
        "output": arguments.output,
        "bytes": len(blob),
        "ratio": ratio,
        "mse": mse,
        "psnr": psnr,
        "seconds": seconds,
    }
    quality = "lossless" if psnr is None else f"MSE {mse:.4g}, PSNR {psnr:.2f} dB"
    line = f"{arguments.output}: {len(blob)} bytes ({ratio:.1f}:1), {quality}, {seconds:.2f} s"
    console.report(record, arguments.json, line)
    return 0


def _ratio(text: str) -> float:
    return flags.positive_number(text.removesuffix(":1"))
