"""``featinp interpolate``."""

import math
import re
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace

import numpy as np

from .._arrays.layout import Indices
from .._batch.jobs import finite_or_none
from .._files.geo.grids import in_epsg_system
from .._files.grids import field_writer, read_grid
from .._files.map_grid import MapGrid
from .._files.tables.points import Points, read_points
from .._model.measurements import Measurements
from .._model.operators import Tension
from .._solving.interpolation import fit_grid
from . import console, flags
from .outputs import check_outputs

SUMMARY = "make a grid from a table of scattered points"

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_FEWEST_FOR_AUTO = 10
"""Fewer points leave nothing to hold out, and are met exactly unless the user says otherwise."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="TABLE", help="text with x, y and a value in each row")
    flags.add_output(parser, "the grid to write: .tif, .nc or .npy")
    parser.add_argument(
        "--cell", type=flags.positive_number, metavar="SIZE", help="a cell's side, in x's unit"
    )
    parser.add_argument("--like", metavar="GRID", help="a raster or NetCDF file whose grid to take")
    parser.add_argument(
        "--crs", type=_epsg_code, metavar="EPSG:N", help="the coordinate system of x and y"
    )
    parser.add_argument("--wrap", action="store_true", help="x is longitude, all around the globe")
    parser.add_argument(
        "--columns",
        type=_three_columns,
        metavar="X,Y,VALUE",
        help="names, or numbers from 1 (default: by the header, or the three that hold numbers)",
    )
    parser.add_argument("--decimal", choices=_DECIMAL_MARKS, help="if the table leaves it open")
    parser.add_argument(
        "--nodata", type=flags.any_number, metavar="V", help="a value that means unknown"
    )
    parser.add_argument(
        "--tension",
        type=flags.any_number,
        default=Tension().t,
        metavar="T",
        help="from 0, which is biharmonic, to 1, which is harmonic (default: %(default)s)",
    )
    parser.add_argument(
        "--smoothing",
        type=lambda text: text if text == "auto" else flags.any_number(text),
        metavar="S",
        help="auto (default) goes by held-out points, and 0 meets every point exactly",
    )
    flags.add_solver_options(parser, choice=False)
    flags.add_threads(parser)
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    if arguments.cell is None and arguments.like is None:
        raise flags.UsageError("give the size of the cells with --cell, or a grid with --like")
    operator = Tension(arguments.tension)
    check_outputs(arguments.output, None, *filter(None, [arguments.input, arguments.like]))
    mark = _DECIMAL_MARKS.get(arguments.decimal)
    points = read_points(arguments.input, arguments.columns, mark, arguments.nodata)
    grid = _grid(points, arguments)
    write = field_writer(arguments.output, grid, points.names[2])
    measurements, lines = _on_grid(points, grid, arguments)
    began = time.perf_counter()
    options = flags.given(arguments, "smoothing", "bounds", "tolerance", "threads")
    options.setdefault("smoothing", "auto" if len(measurements) >= _FEWEST_FOR_AUTO else 0)
    try:
        fit = fit_grid(
            measurements,
            grid.shape,
            operator=operator,
            spacing=None if math.isclose(*grid.spacing, rel_tol=1e-3) else grid.spacing,
            wrap=1 if arguments.wrap else None,
            progress=console.shows_progress(),
            **options,
        )
    except ValueError as refusal:
        raise ValueError(_reworded(str(refusal), points, lines, arguments.cell)) from None
    seconds = time.perf_counter() - began
    write(fit.grid)
    record = {
        "input": arguments.input,
        "output": arguments.output,
        "status": fit.report.status,
        "points": len(measurements),
        "shape": grid.shape,
        "smoothing": fit.smoothing,
        "held_out_error": fit.held_out_error and finite_or_none(fit.held_out_error),
        "seconds": seconds,
    }
    names = f" ({', '.join(points.names)})" if all(points.names) else ""
    error = f", held-out error {fit.held_out_error:.4g}" if record["held_out_error"] else ""
    console.report(
        record,
        arguments.json,
        f"{arguments.output}: {grid.shape[0]} rows of {grid.shape[1]} cells from "
        f"{len(measurements)} points{names}, smoothing {fit.smoothing:.3g}{error}, {seconds:.2f} s",
    )
    return 0


def _grid(points: Points, arguments: Namespace) -> MapGrid:
    in_degrees = points.has_longitudes and abs(points.y).max() <= 90
    if arguments.like is None:
        grid = MapGrid.around(points.x, points.y, arguments.cell, in_degrees, arguments.wrap)
    else:
        grid = read_grid(arguments.like)
        grid = grid if arguments.cell is None else grid.with_cells_of(arguments.cell)
    if arguments.crs is not None:
        if grid.crs is not None:
            raise flags.UsageError(f"'{arguments.like}' has its coordinate system; leave out --crs")
        grid = in_epsg_system(grid, arguments.crs)
    if in_degrees and grid.crs is not None and not grid.is_geographic:
        console.warn(
            f"{points.names[0]} and {points.names[1]} seem to be degrees, but the grid's "
            "coordinate system is a projected one; points are not reprojected, so project them "
            "first, or give their own system, such as --crs EPSG:4326"
        )
    if arguments.wrap and not grid.goes_around:
        raise ValueError(
            f"--wrap needs 360° of columns, but there are {grid.shape[1]} of {grid.spacing[1]:g}"
        )
    return replace(grid, is_geographic=True) if arguments.wrap else grid


def _on_grid(points: Points, grid: MapGrid, arguments: Namespace) -> tuple[Measurements, Indices]:
    """The points that lie on it, and their lines in the table."""
    positions, last = grid.positions(points.x, points.y), np.subtract(grid.shape, 1)
    is_free = np.array([False, arguments.wrap])
    inside = ((abs(positions - last / 2) <= last / 2 + 0.5) | is_free).all(axis=1)
    if not inside.any():
        raise ValueError(
            f"no point lies on the grid of '{arguments.like}'; x and y must be in its coordinates, "
            f"and the first point has x = {points.x[0]:g}, y = {points.y[0]:g}"
        )
    if outside := np.count_nonzero(~inside):
        console.warn(f"{outside} of {len(inside)} points lie outside the grid, and are left out")
    # The grid is level in the outer half of a cell at its border.
    positions = np.where(is_free, positions, positions.clip(0, last))
    return Measurements.at(positions[inside], points.values[inside]), points.lines[inside]


def _reworded(refusal: str, points: Points, lines: Indices, cell: float | None) -> str:
    """A refusal of `fit_grid`, in terms of the table's lines and the command's flags."""
    extent = max(np.ptp(points.x), np.ptp(points.y))
    if cell is not None and 0 < extent < cell and re.search("too few|each other", refusal):
        return (
            f"--cell {cell:g} is larger than the points' extent, which is {extent:g}; "
            "give it in the unit of x and y"
        )
    refusal = re.sub(r"\brow (\d+)", lambda row: f"line {lines[int(row[1])]}", refusal)
    return re.sub(r"\b(set|give) smoothing", r"\1 --smoothing", refusal)


def _three_columns(text: str) -> list[str]:
    if len(names := flags.names(text)) != 3:
        raise ArgumentTypeError(f"must be three, as in lon,lat,depth or 2,1,3; got {text!r}")
    return names


def _epsg_code(text: str) -> int:
    """No other form is taken, since GDAL would follow one that names a file or an address."""
    if not (code := text.upper().removeprefix("EPSG:")).isdecimal() or len(code) > 9:
        raise ArgumentTypeError(f"must be a code such as EPSG:32633, got {text!r}")
    return int(code)
