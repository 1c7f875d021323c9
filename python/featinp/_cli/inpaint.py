"""``featinp inpaint``."""

from argparse import ArgumentParser, Namespace

import numpy as np

from .._arrays import Image
from .._files.masks import read_mask
from .._files.read import read_image_and_profile
from .._masks import fitting_mask
from .._solving.holes import fill_holes
from .._solving.options import solve_options
from .._user_operators import as_operator
from . import console, flags
from .image_output import ImageOutput
from .outputs import check_outputs, save_plot

SUMMARY = "fill the holes of an image"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IMAGE", help="the damaged image")
    parser.add_argument("mask", metavar="MASK", help="white or painted where pixels are missing")
    flags.add_output(parser, "the image to write, in the depth of the input")
    flags.add_operator(parser)
    flags.add_solver_options(parser)
    flags.add_threads(parser)
    flags.add_plot(parser, "input, holes and result")
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, arguments.plot, arguments.input, arguments.mask)
    image, profile = read_image_and_profile(arguments.input)
    source = Image.of(image, None)
    name = f"the mask '{arguments.mask}'"
    missing = fitting_mask(read_mask(arguments.mask), source.layout, name)
    if missing.all():
        raise ValueError(f"{name} marks every pixel as missing; leave the known ones black")
    known = image[~missing]
    if not np.isfinite(known).all():
        raise ValueError(f"'{arguments.input}' has NaN or infinity outside {name}; mark those too")
    data_range = source.data_range(None, known=~missing)
    output = ImageOutput.prepare(arguments.output, source.layout, source.dtype, data_range, known)

    options = solve_options(**flags.given(arguments, "tolerance", "solver", "threads"))
    operator = as_operator(arguments.operator or "harmonic")
    repaired, report = fill_holes(
        source, missing, operator, data_range, options, console.shows_progress()
    )

    output.write(repaired, profile)
    if arguments.plot is not None:
        from .._drawing.sheets import inpainting_sheet

        save_plot(inpainting_sheet(image, missing, repaired, data_range), arguments.plot)
    record = {
        "input": arguments.input,
        "output": arguments.output,
        "status": report.status,
        "missing": int(missing.sum()),
        "seconds": report.seconds,
    }
    line = f"{arguments.output}: filled {record['missing']} of {missing.size} pixels"
    console.report(record, arguments.json, f"{line}, {report.seconds:.2f} s")
    return 0
