"""``featinp optimize``."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from .._batch.jobs import optimize_with_figures
from .._selection.densify import STARTS
from .._selection.efforts import EFFORTS
from . import console, flags
from .data_set import optimize_data_set
from .flags import UsageError, positive_integer, positive_number
from .outputs import check_outputs, save_plot
from .saved import load_usable

SUMMARY = "choose the features that keep an image or a volume best, and save them"

_DEFAULT_DENSITY = 0.05
_TARGETS = ("density", "count", "psnr")
_SETTINGS = ("effort", "iterations", "features", "operator", "start", "seed", "data_range")
_READING = ("nodata", "channel_axis", "volume", "spacing")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="IMAGE", help="image files, or folders")
    flags.add_output(parser, "a .npz file for one image, or a folder for any number")
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "--density", type=flags.density, help="points per pixel, as in 5%% (default) or 0.05"
    )
    target.add_argument("--count", type=positive_integer, metavar="N", help="keep N points")
    target.add_argument(
        "--psnr", type=positive_number, metavar="DB", help="keep enough points for this PSNR"
    )
    parser.add_argument("--effort", choices=list(EFFORTS), help="more is slower (default: fast)")
    parser.add_argument(
        "--iterations", type=positive_integer, metavar="N", help="steps of densification"
    )
    parser.add_argument(
        "--features",
        nargs="+",
        action="extend",
        type=flags.feature_names,
        metavar="NAME",
        help=f"separated by spaces or commas: {flags.feature_choices()}",
    )
    flags.add_operator(parser, auto=True)
    parser.add_argument(
        "--start", type=_start, help="halftone (default), random, or a .npz file to go on from"
    )
    parser.add_argument("--seed", type=int, metavar="N", help="of the random choices (default: 0)")
    flags.add_input_options(parser)
    flags.add_grid_options(parser, "a volume's own, or equal")
    flags.add_threads(parser)
    flags.add_plot(parser, "original, masks, reconstruction and error")
    flags.add_json(parser)
    workers = parser.add_argument_group("data sets").add_mutually_exclusive_group()
    workers.add_argument(
        "--jobs",
        type=positive_integer,
        metavar="N",
        help="images at once, which share the processors (default: 1)",
    )
    workers.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on this Dask cluster, whose workers must see the inputs under the same paths",
    )


def _start(text: str) -> str:
    if text not in STARTS and not text.lower().endswith(".npz") and not Path(text).is_file():
        raise ArgumentTypeError(f"must be {', '.join(STARTS)} or a .npz file, got {text!r}")
    return text


def run(arguments: Namespace) -> int:
    start_files = [] if arguments.start in (None, *STARTS) else [arguments.start]
    into_folder = _writes_folder(arguments)
    options = flags.given(arguments, *_TARGETS, *_SETTINGS, *_READING, "threads")
    if arguments.guide is not None or arguments.guide_contrast is not None:
        options["operator"] = flags.chosen_operator(arguments)
    if "features" in options:
        options["features"] = [name for listed in options["features"] for name in listed]
    if start_files:
        options["start"] = load_usable(arguments.start)
    elif options.keys().isdisjoint(_TARGETS):
        options["density"] = _DEFAULT_DENSITY
    if into_folder:
        return optimize_data_set(arguments, options, start_files)
    return _optimize_one(arguments, options, start_files)


def _writes_folder(arguments: Namespace) -> bool:
    output = Path(arguments.output)
    is_folder = arguments.output.endswith(("/", os.sep)) or output.is_dir()
    needs_folder = (
        len(arguments.inputs) > 1
        or Path(arguments.inputs[0]).is_dir()
        or bool(flags.given(arguments, "jobs", "scheduler"))
    )
    is_file = not is_folder and output.suffix.lower() == ".npz"
    if needs_folder and is_file:
        raise UsageError(
            "with several images, a folder, --jobs or --scheduler, the output must be a folder, "
            f"not '{output}'"
        )
    if is_folder or needs_folder:
        return True
    if not is_file and not output.is_char_device():
        raise UsageError(f"the output '{output}' must end in .npz, or in / to make a folder")
    return False


def _optimize_one(arguments: Namespace, options: dict[str, Any], start_files: list[str]) -> int:
    (path,) = arguments.inputs
    check_outputs(
        arguments.output, arguments.plot, path, *start_files, *filter(None, [arguments.guide])
    )
    data, result, figures, image = optimize_with_figures(
        path, options | {"progress": console.shows_progress()}
    )
    data.save(arguments.output)
    if arguments.plot is not None:
        from ..plot import comparison

        save_plot(comparison(image, result), arguments.plot)
    record = {"input": path, "output": arguments.output} | figures
    line = f"{arguments.output}: {console.optimized_line(record)}"
    console.report(record, arguments.json, line)
    return 0
