"""``featinp reconstruct``."""

from argparse import ArgumentParser, Namespace

import numpy as np

from .._solve import solve
from .._sparse_image import checked_data
from . import _arguments, _console
from ._image_output import ImageOutput
from ._outputs import check_outputs, save_plot
from ._saved import load_usable

SUMMARY = "rebuild an image from saved features"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="DATA", help="a .npz file")
    _arguments.add_output(parser, "the image to write, in the depth of the original")
    _arguments.add_solver_options(parser)
    _arguments.add_threads(parser)
    _arguments.add_plot(parser, "masks and reconstruction")
    _arguments.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, arguments.plot, arguments.input)
    data = load_usable(arguments.input)
    samples = np.append(data.mean, data.values.get("value", []))
    output = ImageOutput.prepare(
        arguments.output, checked_data(data).layout, data.dtype, data.data_range, samples
    )
    options = _arguments.given(arguments, "tolerance", "solver", "threads")
    image, report = solve(data, progress=_console.shows_progress(), **options)
    output.write(image, data.icc_profile)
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
    points = _console.points_text(len(data), data.density)
    line = f"{arguments.output}: rebuilt from {points}, {report.seconds:.2f} s"
    _console.report(record, arguments.json, line)
    return 0
