"""``featinp decode``."""

import time
from argparse import ArgumentParser, Namespace

import numpy as np

from .._codec.decoder import decode
from .._files.metadata import Metadata
from . import console, flags
from .image_output import ImageOutput
from .outputs import check_outputs
from .saved import read_coded

SUMMARY = "turn a .fip file back into an image"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="FILE", help="a .fip file")
    flags.add_output(parser, "the image to write, in the depth of the original")
    flags.add_threads(parser)
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, None, arguments.input)
    file, header = read_coded(arguments.input)
    white = np.iinfo(header.dtype).max
    output = ImageOutput.prepare(arguments.output, header.layout, header.dtype, white, np.zeros(1))
    began = time.perf_counter()
    image = decode(file, threads=arguments.threads, progress=console.shows_progress())
    seconds = time.perf_counter() - began
    output.write(image, header.icc_profile, Metadata())
    record = {"input": arguments.input, "output": arguments.output, "seconds": seconds}
    line = f"{arguments.output}: {' x '.join(map(str, image.shape))}, {seconds:.2f} s"
    console.report(record, arguments.json, line)
    return 0
