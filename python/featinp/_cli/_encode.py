"""``featinp encode``."""

import time
from argparse import ArgumentParser, Namespace

import numpy as np

from .._arrays import mean_squared_error, psnr_of
from .._atomic import atomic_write
from .._codec import decode, encode
from .._codec._encoder import EFFORTS
from .._file_jobs import finite_or_none
from .._imagefiles import read_image_and_profile
from . import _arguments, _console
from ._outputs import check_outputs

SUMMARY = "compress an image to a .fip file"

_DEFAULT_RATIO = 45


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IMAGE", help="an image of 8 or 16 bits")
    _arguments.add_output(parser, "the .fip file to write")
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "--ratio", type=_ratio, help=f"raw bytes per byte of the file (default: {_DEFAULT_RATIO})"
    )
    target.add_argument(
        "--size", type=_arguments.positive_integer, metavar="BYTES", help="the most bytes"
    )
    target.add_argument(
        "--psnr", type=_arguments.positive_number, metavar="DB", help="the least PSNR"
    )
    parser.add_argument("--effort", choices=list(EFFORTS), help="more is slower (default: good)")
    parser.add_argument(
        "--no-profile", action="store_true", help="leave out the ICC profile, which takes bytes too"
    )
    _arguments.add_threads(parser)
    _arguments.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, None, arguments.input)
    image, profile = read_image_and_profile(arguments.input)
    target = _arguments.given(arguments, "ratio", "size", "psnr") or {"ratio": _DEFAULT_RATIO}
    began = time.perf_counter()
    blob = encode(
        image,
        icc_profile=None if arguments.no_profile else profile,
        progress=_console.shows_progress(),
        **target,
        **_arguments.given(arguments, "effort", "threads"),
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
    _console.report(record, arguments.json, line)
    return 0


def _ratio(text: str) -> float:
    return _arguments.positive_number(text.removesuffix(":1"))
