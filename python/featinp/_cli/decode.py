"""``featinp decode``."""

import time
from argparse import ArgumentParser, Namespace

import numpy as np

from .._arrays.scale import range_of_type, usual_white
from .._arrays.unknown import equal_to
from .._codec.decoder import Header, decode
from .._files.coded import read_coded
from .._files.describing import describe_coded
from .._files.formats.registry import format_of_name
from .._files.metadata import Metadata, Property
from .._files.write import check_image_output
from . import console, flags
from .image_output import ImageOutput
from .outputs import check_outputs

SUMMARY = "turn a .fip file back into an image or a volume"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="FILE", help="a .fip file")
    flags.add_output(parser, "the image to write, in the depth of the original")
    flags.add_threads(parser)
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, None, arguments.input)
    file, header = read_coded(arguments.input)
    layout = header.layout
    shape = (*layout.extents, layout.channels)
    check_image_output(arguments.output, shape, np.float64, layout.volume)
    metadata = Metadata.from_bytes(header.metadata)
    began = time.perf_counter()
    image = decode(file, threads=arguments.threads, progress=console.shows_progress())
    seconds = time.perf_counter() - began
    if header.metadata is None and Property.NODATA in format_of_name(arguments.output).keeps:
        # `encode` in Python stores no more than the value, and masks nothing for it.
        metadata = Metadata(nodata=header.nodata)
        if (marked := equal_to(np.asarray(image), metadata.nodata)) is not None:
            image = np.ma.array(image, mask=marked)
    known = np.ma.masked_invalid(image).compressed()
    if (white := range_of_type(header.dtype)) is None:  # A reconstruction overshoots a little.
        bright = float(np.quantile(known.astype(np.float64), 0.95)) if known.size else 0
        white = usual_white(bright, overshoot=1.05) or 65535
    ImageOutput.prepare(
        arguments.output, layout, header.dtype, white, known, is_bilevel=metadata.white == 1
    ).write(image, header.icc_profile, metadata)
    record = {"input": arguments.input, "output": arguments.output, "seconds": seconds}
    console.report(record, arguments.json, f"{arguments.output}: {_size(header)}, {seconds:.2f} s")
    return 0


def _size(header: Header) -> str:
    shape, volumes = list(header.layout.shape), describe_coded(header)["volumes"]
    if volumes > 1:
        shape[1 if header.layout.channel_axis == 0 else 0] //= volumes
    size = " x ".join(map(str, shape))
    return f"{volumes} volumes of {size}" if volumes > 1 else size
