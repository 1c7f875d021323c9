"""``featinp inpaint``."""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from .._arrays.layout import Array
from .._files.formats.format import Raster
from .._files.formats.registry import names_an_image
from .._files.inputs import read_input, warn_if_misplaced
from .._files.masks import mask_of_picture
from .._files.netcdf.opening import is_netcdf
from .._files.read import has_palette, read_raster
from .._solving.holes import Holes
from . import console, flags, inpaint_netcdf
from .filling import chosen_holes, fill
from .image_output import ImageOutput
from .outputs import check_outputs, save_plot

SUMMARY = "fill the holes of an image, a volume or a NetCDF variable"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IMAGE", help="the damaged image, or a NetCDF file")
    parser.add_argument(
        "mask",
        nargs="?",
        metavar="MASK",
        help="white or painted where pixels are missing (default: the image's unknown samples)",
    )
    flags.add_output(parser, "the image to write, which differs from the input only in the holes")
    flags.add_operator(parser)
    flags.add_input_options(parser)
    flags.add_grid_options(parser, "the file's own, or equal")
    parser.add_argument(
        "--wrap",
        type=flags.names,
        metavar="AXES",
        help="those whose ends meet, as around a globe: x, y or z, or NetCDF's dimensions",
    )
    parser.add_argument("--inner", action="store_true", help="leave the holes that touch a border")
    parser.add_argument(
        "--max-extent",
        type=flags.positive_integer,
        metavar="N",
        help="leave the holes that are more than N samples long along some axis",
    )
    parser.add_argument("--variable", help="of a NetCDF file, if it has several fields")
    parser.add_argument(
        "--dims",
        type=flags.names,
        metavar="NAMES",
        help="its dimensions to fill along, as in lat,lon (default: the horizontal ones)",
    )
    flags.add_solver_options(parser)
    flags.add_threads(parser)
    flags.add_plot(parser, "input, holes and result")
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    if is_netcdf(arguments.input) and not names_an_image(arguments.output):
        return inpaint_netcdf.run(arguments)
    if arguments.variable is not None or arguments.dims is not None:
        Path(arguments.input).stat()
        raise flags.UsageError("--variable and --dims need a NetCDF file as input and as output")
    inputs = filter(None, [arguments.input, arguments.mask, arguments.guide])
    check_outputs(arguments.output, arguments.plot, *inputs)
    raster, axis = read_input(
        arguments.input,
        channel_axis=arguments.channel_axis,
        nodata=arguments.nodata,
        stack=arguments.volume,
    )
    operator = flags.chosen_operator(arguments, raster)
    holes = chosen_holes(raster, _holes(raster, axis, arguments), arguments)
    source = holes.source
    data_range = source.scale(arguments.data_range, holes.missing).data_range
    output = ImageOutput.prepare(
        arguments.output,
        source.layout,
        source.dtype,
        data_range,
        _some_known(holes),
        is_bilevel=raster.metadata.white == 1,
    )
    repaired, report = fill(raster, holes, operator, arguments)
    nodata = None if has_palette(raster) else arguments.nodata
    spacing = arguments.spacing or raster.spacing
    output.write(repaired, raster.profile, raster.metadata, nodata, spacing)
    missing = holes.missing.any(axis=2)
    if arguments.plot is not None:
        from .._drawing.sheets import inpainting_sheet

        save_plot(inpainting_sheet(holes, repaired, data_range, spacing), arguments.plot)
    record = {
        "input": arguments.input,
        "output": arguments.output,
        "status": report.status,
        "missing": int(np.count_nonzero(missing)),
        "seconds": report.seconds,
    }
    unit = "voxels" if source.layout.volume else "pixels"
    line = f"{arguments.output}: filled {record['missing']} of {source.layout.pixels} {unit}"
    console.report(record, arguments.json, f"{line}, {report.seconds:.2f} s")
    return 0


def _holes(raster: Raster, axis: int | None, arguments: Namespace) -> Holes:
    name, missing = f"the mask '{arguments.mask}'", None
    if arguments.mask is not None:
        picture = read_raster(arguments.mask, stack=raster.stack)
        warn_if_misplaced(picture, name, raster)
        is_own = picture.pixels.dtype.kind == "b" and picture.pixels.shape == raster.pixels.shape
        missing = picture.pixels if is_own else mask_of_picture(picture, name)
        if raster.volumes * len(missing) == len(raster.pixels) and raster.volumes > 1:
            missing = np.concatenate([missing] * raster.volumes)
    elif raster.metadata.alpha_mask and raster.unknown is not None:
        # The alpha too, or the filled colours would stay transparent.
        missing = np.asarray(raster.unknown.any(axis=-1))
    holes = Holes.of(raster.masked, missing, volume=raster.stack, channel_axis=axis, name=name)
    if missing is None and not holes.missing.any():
        console.warn(f"'{arguments.input}' has no unknown samples; give a mask, or --nodata")
    return holes


def _some_known(holes: Holes) -> Array:
    """Enough of the known samples to tell whether the output can hold them."""
    step = max(1, math.isqrt(holes.source.layout.pixels) // 512)
    pixels, missing = holes.source.pixels[::step, ::step], holes.missing[::step, ::step]
    unknown = False if holes.source.unknown is None else holes.source.unknown[::step, ::step]
    return pixels[~np.broadcast_to(missing | unknown, pixels.shape)]
