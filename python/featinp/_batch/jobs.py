"""What the command line and the batch runner share: figures, messages and a guard for inputs."""

import math
import os
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from .._arrays.layout import Array
from .._files.formats.format import Raster
from .._files.inputs import own_spacing, read_input, separate_volumes
from .._model.archive import describe_operator
from .._model.operators import Harmonic
from .._model.result import Result
from .._model.sparse_image import SparseImage
from .._model.user_operators import is_auto
from .._runtime.atomic import StrPath
from .._selection.optimize import optimize

Record: TypeAlias = dict[str, Any]
"""Figures for scripts. It holds only what strict JSON can."""

EXPECTED_ERRORS = (ValueError, TypeError, OSError, MemoryError, ImportError)
"""Those that a user's files, options or machine cause, as opposed to a bug."""


def optimize_with_figures(
    path: StrPath, options: Mapping[str, Any]
) -> tuple[SparseImage, Result, Record, Array]:
    """Returns the data to save, which carry the file's metadata, the result, its figures,
    and the image."""
    start = options.get("start")
    raster, axis = read_input(
        path,
        channel_axis=options.get("channel_axis"),
        nodata=options.get("nodata"),
        stack=bool(options.get("volume")) or (isinstance(start, SparseImage) and start.volume),
    )
    of_file = {
        "nodata": None,
        "channel_axis": axis,
        "volume": raster.stack,
        "spacing": _spacing(raster, path, options),
    }
    began = time.perf_counter()
    result = optimize(raster.masked, **{**options, **of_file})
    figures = {
        "status": result.report.status,
        "points": len(result.data),
        "density": result.data.density,
        "features": points_per_feature(result.data),
        "mse": finite_or_none(result.mse),
        "psnr": finite_or_none(result.psnr),
        "seconds": time.perf_counter() - began,
    }
    if is_auto(options.get("operator")):
        figures["operator"] = describe_operator(result.data.operator)
    metadata = raster.metadata.to_bytes(raster.channels)
    data = result.data._with(icc_profile=raster.profile, metadata=metadata)
    return data, result, figures, raster.masked


def _spacing(raster: Raster, path: StrPath, options: Mapping[str, Any]) -> Sequence[float] | None:
    """An image has square pixels unless the user says otherwise, so that any operator serves."""
    spacing: Sequence[float] | None = options.get("spacing")
    if isinstance(start := options.get("start"), SparseImage) and spacing is None:
        return start.spacing
    if separate_volumes(raster, spacing) > 1:
        is_film = raster.volumes == len(raster.pixels)
        raise ValueError(
            f"'{os.fspath(path)}' holds {raster.volumes} time points or other separate volumes, "
            "and features are chosen for one; save each as a file of its own"
            + ", or take time for depth with --spacing T,Y,X"
            * is_film
        )
    return own_spacing(raster, path, Harmonic()) if raster.stack and spacing is None else spacing


def points_per_feature(data: SparseImage) -> dict[str, int]:
    return {name: len(where) for name, where in data.positions.items()}


def finite_or_none(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


def explain(error: BaseException) -> str:
    """What went wrong, for someone who sees no traceback."""
    if isinstance(error, OSError) and error.strerror and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "out of memory; use a smaller image, or fewer jobs at once"
    if isinstance(error, EXPECTED_ERRORS) and str(error):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def is_same_file(first: StrPath, second: StrPath) -> bool:
    """Sees through links, and works for files that do not exist yet."""
    try:
        return Path(first).samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def check_not_input(output: StrPath, *inputs: StrPath) -> None:
    if any(is_same_file(output, path) for path in inputs):
        raise ValueError(f"the output '{os.fspath(output)}' is also an input; choose another name")
