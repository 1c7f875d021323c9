"""``featinp reconstruct``."""

from argparse import ArgumentParser, Namespace

import numpy as np

from .._files.metadata import Metadata
from .._model.sparse_image import fields_of
from .._solving.reconstruction import solve
from . import console, flags
from .image_output import ImageOutput
from .outputs import check_outputs, save_plot
from .saved import load_usable

SUMMARY = "rebuild an image or a volume from saved features"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="DATA", help="a .npz file")
    flags.add_output(parser, "the image to write, in the depth of the original")
    parser.add_argument(
        "--margin", type=flags.positive_number, metavar="M", help="each value may be missed by M"
    )
    flags.add_solver_options(parser)
    flags.add_threads(parser)
    flags.add_plot(parser, "masks and reconstruction")
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, arguments.plot, arguments.input)
    data = load_usable(arguments.input)
    metadata = Metadata.from_bytes(fields_of(data).metadata)
    if arguments.margin is not None:
        data = data.replace(margins=dict.fromkeys(data.values, arguments.margin))
    samples = np.append(data.mean, data.values.get("value", []))
    output = ImageOutput.prepare(
        arguments.output,
        fields_of(data).layout,
        data.dtype,
        data.data_range,
        samples,
        is_bilevel=metadata.white == 1,
    )
    options = flags.given(arguments, "bounds", "tolerance", "solver", "threads")
    image, report = solve(data, progress=console.shows_progress(), **options)
    output.write(
        image if data.unknown is None else np.ma.array(image, mask=data.unknown),
        data.icc_profile,
        metadata,
        spacing=data.spacing or metadata.spacing,
    )
    if arguments.plot is not None:
        from .._drawing.sheets import reconstruction_sheet

        save_plot(reconstruction_sheet(data, image), arguments.plot)
    record = {
        "input": arguments.input,
        "output": arguments.output,
        "status": report.status,
        "points": len(data),
        "density": data.density,
        "seconds": report.seconds,
    }
    points = console.points_text(len(data), data.density)
    line = f"{arguments.output}: rebuilt from {points}, {report.seconds:.2f} s"
    console.report(record, arguments.json, line)
    return 0
