"""``featinp decode``."""

import time
from argparse import ArgumentParser, Namespace

import numpy as np

from .._codec import decode
from . import _arguments, _console
from ._image_output import ImageOutput
from ._outputs import check_outputs
from ._saved import read_coded

SUMMARY = "turn a .fip file back into an image"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="FILE", help="a .fip file")
    _arguments.add_output(parser, "the image to write, in the depth of the original")
    _arguments.add_threads(parser)
    _arguments.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, None, arguments.input)
    file, header = read_coded(arguments.input)
    white = np.iinfo(header.dtype).max
    output = ImageOutput.prepare(arguments.output, header.layout, header.dtype, white, np.zeros(1))
    began = time.perf_counter()
    image = decode(file, threads=arguments.threads, progress=_console.shows_progress())
    seconds = time.perf_counter() - began
    output.write(image, header.icc_profile)
    record = {"input": arguments.input, "output": arguments.output, "seconds": seconds}
    line = f"{arguments.output}: {' x '.join(map(str, image.shape))}, {seconds:.2f} s"
    _console.report(record, arguments.json, line)
    return 0
