"""``featinp encode``."""

import math
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays.layout import Array, Mask, largest_error, mean_squared_error, psnr_of
from .._arrays.scale import Scale
from .._batch.jobs import finite_or_none
from .._codec.decoder import decode_pixels
from .._codec.efforts import EFFORTS
from .._codec.encoder import encode, encode_source
from .._codec.source import Source
from .._codec.targets import Request
from .._files.formats.registry import IMAGE_SUFFIXES
from .._files.inputs import read_input
from .._files.netcdf.opening import is_netcdf
from .._model.sparse_image import fields_of
from .._runtime.atomic import atomic_write
from .._runtime.threads import thread_count
from .._solving.reconstruction import reconstruct
from . import console, flags
from .outputs import check_outputs
from .saved import load_usable

SUMMARY = "compress an image or a volume to a .fip file"

_DEFAULT_RATIO = 45


@dataclass(frozen=True)
class _Job:
    encode: Callable[[], bytes]
    reference: Array
    """(H, W, C), from which errors count."""
    unknown: Mask | None
    dtype: np.dtype[Any]
    data_range: Callable[[], float]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "input", metavar="IMAGE", help="an image or a field, or the .npz file of sparse data"
    )
    flags.add_output(parser, "the .fip file to write")
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "--ratio", type=_ratio, help=f"raw bytes per byte of the file (default: {_DEFAULT_RATIO})"
    )
    target.add_argument(
        "--size", type=flags.positive_integer, metavar="BYTES", help="the most bytes"
    )
    target.add_argument("--psnr", type=flags.positive_number, metavar="DB", help="the least PSNR")
    target.add_argument(
        "--max-error",
        type=flags.any_number,
        metavar="E",
        help="the most that any sample may be off; 0 is lossless",
    )
    parser.add_argument("--effort", choices=list(EFFORTS), help="more is slower (default: good)")
    parser.add_argument(
        "--no-profile", action="store_true", help="leave out the ICC profile, which takes bytes too"
    )
    parser.add_argument(
        "--no-metadata",
        action="store_true",
        help="leave out georeferencing, DPI, EXIF and the like",
    )
    flags.add_input_options(parser)
    flags.add_volume(parser)
    flags.add_threads(parser)
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    check_outputs(arguments.output, None, arguments.input)
    if Path(arguments.output).suffix.lower() in IMAGE_SUFFIXES:
        console.warn(f"'{arguments.output}' will be a .fip file, whatever its name says")
    targets = arguments.ratio, arguments.size, arguments.psnr, arguments.max_error
    request = (
        Request(*targets) if targets.count(None) < 4 else Request(_DEFAULT_RATIO, None, None, None)
    )
    is_sparse = Path(arguments.input).suffix.lower() == ".npz"
    job = (_given_job if is_sparse else _image_job)(arguments, request)
    began = time.perf_counter()
    blob = job.encode()
    seconds = time.perf_counter() - began
    with atomic_write(arguments.output) as file:
        file.write(blob)

    compared = decode_pixels(blob, thread_count(arguments.threads)), job.reference, job.unknown
    mse, most = mean_squared_error(*compared), largest_error(*compared)
    psnr = finite_or_none(psnr_of(mse, job.data_range()) if mse else math.inf)
    ratio = job.reference.size * job.dtype.itemsize / len(blob)
    record = {
        "input": arguments.input,
        "output": arguments.output,
        "bytes": len(blob),
        "ratio": ratio,
        "mse": mse,
        "psnr": psnr,
        "max_error": most,
        "seconds": seconds,
    }
    quality = "lossless"
    if psnr is not None:
        quality = f"MSE {mse:.4g}, PSNR {psnr:.2f} dB for a range of {job.data_range():g}"
        quality += f", largest error {most:.4g}"
    line = f"{arguments.output}: {len(blob)} bytes ({ratio:.1f}:1), {quality}, {seconds:.2f} s"
    console.report(record, arguments.json, line)
    return 0


def _image_job(arguments: Namespace, request: Request) -> _Job:
    if arguments.volume and is_netcdf(arguments.input):
        raise ValueError(
            f"'{arguments.input}' is NetCDF, and this command reads no NetCDF variable; in Python, "
            "xarray can store one in Zarr with the codec of featinp.zarr"
        )
    raster, axis = read_input(
        arguments.input,
        channel_axis=arguments.channel_axis,
        nodata=arguments.nodata,
        stack=arguments.volume,
    )
    metadata, dtype = raster.metadata, raster.pixels.dtype
    if arguments.no_metadata:
        metadata = metadata.of_samples_alone()
    source = Source.of(
        raster.masked,
        axis,
        None if metadata.nodata is None else metadata.as_read(metadata.nodata, dtype),
        None if arguments.no_profile else raster.profile,
        metadata.to_bytes(raster.channels),
        raster.stack,
    )
    options = arguments.effort or "good", arguments.data_range, arguments.threads
    return _Job(
        lambda: encode_source(source, request, *options, console.shows_progress()),
        source.samples,
        source.unknown,
        dtype,
        lambda: Scale.of(dtype, source.extremes(), arguments.data_range).data_range,
    )


def _given_job(arguments: Namespace, request: Request) -> _Job:
    data = load_usable(arguments.input)
    if arguments.no_profile:
        data = data.replace(icc_profile=b"")
    if arguments.no_metadata:
        data = data._with(metadata=None)
    options = flags.given(arguments, "threads", "nodata", "data_range", "channel_axis", "volume")
    return _Job(
        lambda: encode(data, progress=console.shows_progress(), **vars(request), **options),
        fields_of(data).layout.channels_last(reconstruct(data, threads=arguments.threads)),
        fields_of(data).unknown,
        data.dtype,
        lambda: data.data_range,
    )


def _ratio(text: str) -> float:
    return flags.positive_number(text.removesuffix(":1"))
