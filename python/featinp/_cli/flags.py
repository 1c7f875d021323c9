"""The flags that commands share, and the syntax of their values."""

import dataclasses
import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from decimal import Decimal
from typing import Any

from .._files.formats.format import Raster
from .._files.inputs import warn_if_misplaced
from .._files.read import read_raster
from .._model.features import BUILT_IN, FEATURE_SETS
from .._model.operators import (
    NAMED_OPERATORS,
    BuiltInOperator,
    Guided,
    Harmonic,
    Polyharmonic,
    Tension,
)
from .._solving.options import SOLVERS

_OPERATORS = NAMED_OPERATORS | {kind.name: kind() for kind in (Polyharmonic, Tension)}


class UsageError(ValueError):
    """The command line is wrong in itself, whatever the files hold."""


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """The options that the user set. The defaults of the others stay with the library."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def add_output(parser: ArgumentParser, description: str) -> None:
    parser.add_argument("-o", "--output", required=True, help=description)


def add_operator(parser: ArgumentParser, *, auto: bool = False) -> None:
    parser.add_argument(
        "--operator",
        type=lambda text: text if auto and text == "auto" else operator(text, auto),
        help="harmonic (default), biharmonic or eed; with parameters as in polyharmonic:1.5, "
        "tension:0.25 or eed:contrast=2,sigma=0.5"
        + ("; auto picks harmonic or a setting of eed" if auto else ""),
    )
    parser.add_argument("--guide", metavar="IMAGE", help="diffuse along the edges of this image")
    parser.add_argument(
        "--guide-contrast",
        type=positive_number,
        metavar="LEVELS",
        help="the guide's difference that halves a link, of 255 (default: 1)",
    )


def chosen_operator(arguments: Namespace, image: Raster | None = None) -> BuiltInOperator:
    """Without the `image` that a guide is for, the flags say whether that is a volume."""
    if arguments.guide is None:
        if arguments.guide_contrast is not None:
            raise UsageError("--guide-contrast needs --guide")
        return arguments.operator or Harmonic()
    if arguments.operator is not None:
        raise UsageError("--guide is an operator of its own; leave out --operator")
    guide = read_raster(arguments.guide, stack=image.stack if image else arguments.volume or None)
    if image is not None:
        warn_if_misplaced(guide, f"the guide '{arguments.guide}'", image)
    pixels = guide.pixels if guide.metadata.alpha_mask else guide.masked
    return Guided(pixels, arguments.guide_contrast or 1.0)


def add_input_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--nodata", type=any_number, metavar="V", help="a stored value that means unknown"
    )
    parser.add_argument(
        "--channel-axis",
        type=int,
        metavar="N",
        help="of a .npy array (default: last); 0 takes the pages of a TIFF for channels",
    )
    parser.add_argument(
        "--data-range",
        type=lambda text: text if text == "spread" else positive_number(text),
        metavar="RANGE",
        help="for PSNR, tolerance and contrast: a number, or spread for that of the values "
        "(default: from the image's type and values)",
    )


def add_volume(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--volume",
        action="store_true",
        help="the files are TIFF stacks or 3-D arrays; NIfTI says so itself",
    )


def add_grid_options(parser: ArgumentParser, usual_spacing: str) -> None:
    add_volume(parser)
    parser.add_argument(
        "--spacing",
        type=spacing,
        metavar="Z,Y,X",
        help=f"the distance between neighbours along each axis (default: {usual_spacing})",
    )


def add_solver_options(parser: ArgumentParser, *, choice: bool = True) -> None:
    parser.add_argument(
        "--bounds",
        type=bounds,
        metavar="LOW,HIGH",
        help="solve with all values between these; either may be left empty",
    )
    parser.add_argument(
        "--tolerance",
        type=positive_number,
        help="the largest error at any pixel, as a share of the data range (default: 0.01/255)",
    )
    if choice:
        parser.add_argument(
            "--solver", choices=SOLVERS, help="auto (default), or one of the paper's for comparison"
        )


def add_threads(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=positive_integer,
        metavar="N",
        help="threads for one image (default: OMP_NUM_THREADS, or all processors)",
    )


def add_plot(parser: ArgumentParser, content: str) -> None:
    parser.add_argument("--plot", metavar="FILE", help=f"draw {content} (.png, .jpg, .pdf, .svg)")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the figures as a line of JSON")


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"must be a whole number from 1 up, got {text!r}")
    return int(text)


def positive_number(text: str) -> float:
    if not 0 < (number := _number(text)) < math.inf:
        raise ArgumentTypeError(f"must be a positive number, got {text!r}")
    return number


def any_number(text: str) -> float:
    try:
        return int(text) if text.lstrip("+-").isdecimal() else float(text)
    except ValueError:
        raise ArgumentTypeError(f"must be a number, got {text!r}") from None


def bounds(text: str) -> tuple[float | None, float | None]:
    if text.count(",") != 1:
        raise ArgumentTypeError(
            f"must be LOW,HIGH, as in 0,255 or 0, for no upper bound; got {text!r}"
        )
    low, high = (any_number(part) if part.strip() else None for part in text.split(","))
    return low, high


def spacing(text: str) -> list[float]:
    return [positive_number(part) for part in text.split(",")]


def names(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def density(text: str) -> float:
    share = _number(text.removesuffix("%"))
    if text.endswith("%"):
        share = float(Decimal(repr(share)) / 100)  # So that 0.7% and 0.007 are the same float.
    elif 1 < share <= 100:
        raise ArgumentTypeError(f"{text} is more than all pixels; write {text}% or {share / 100:g}")
    if not 0 < share <= 1:
        raise ArgumentTypeError(f"must be above 0 and at most 100%, as in 5% or 0.05; got {text!r}")
    return share


def feature_names(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    for name in names:
        if name not in BUILT_IN and name not in FEATURE_SETS:
            raise ArgumentTypeError(f"unknown feature {name!r}; choose from {feature_choices()}")
    return names


def feature_choices() -> str:
    return f"{', '.join(BUILT_IN)}, or a set: {', '.join(FEATURE_SETS)}"


def operator(text: str, auto: bool = False) -> BuiltInOperator:
    """``name``, or ``name:parameters`` with each as ``key=number`` or, in order, ``number``."""
    name, _, listed = text.partition(":")
    if name == "auto":
        raise ArgumentTypeError("only featinp optimize takes auto, and without parameters")
    if name not in _OPERATORS:
        names = [*_OPERATORS, "auto"] if auto else _OPERATORS
        raise ArgumentTypeError(f"unknown operator {name!r}; choose from {', '.join(names)}")
    default = _OPERATORS[name]
    # The name "biharmonic" already fixes its class's parameter.
    keys = list(vars(default)) if name == default.name else []
    parameters: dict[str, float] = {}
    for index, entry in enumerate(listed.split(",") if listed else []):
        key, _, value = entry.rpartition("=")
        key = key.strip() or (keys[index] if index < len(keys) else "")
        if key not in keys or key in parameters:
            takes = f"{', '.join(keys)}, each at most once" if keys else "no parameters"
            raise ArgumentTypeError(f"{name} takes {takes}; got {entry!r}")
        if math.isnan(number := _number(value)):
            raise ArgumentTypeError(f"{key} must be a number, got {value!r}")
        parameters[key] = number
    try:
        return dataclasses.replace(default, **parameters)  # type: ignore[type-var]
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def operator_text(built_in: BuiltInOperator) -> str:
    """The inverse of `operator`."""
    if isinstance(built_in, Guided):
        return f"guided, contrast {built_in.contrast:g}"
    for name, named in NAMED_OPERATORS.items():
        if named == built_in:
            return name
    return f"{built_in.name}:" + ",".join(f"{key}={x!r}" for key, x in vars(built_in).items())


def _number(text: str) -> float:
    """NaN for what is no number, which fails every test of a range."""
    try:
        return float(text)
    except ValueError:
        return math.nan
