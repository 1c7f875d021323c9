"""``featinp info``."""

import collections
import itertools
import math
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import is_zipfile

from .._batch.jobs import Record, points_per_feature
from .._codec.decoder import read_contents
from .._files.coded import is_coded, raster_of_coded, read_coded
from .._files.describing import count_unknown, describe_coded, describe_raster, read_image_or_stack
from .._files.metadata import Metadata
from .._files.netcdf.opening import is_netcdf, reading
from .._files.netcdf.variables import describe_field, fields_in
from .._files.npz import load_unresolved
from .._model.archive import describe_operator
from .._model.operators import BuiltInOperator
from .._model.sparse_image import fields_of
from .._model.user_operators import operator_name
from . import console, flags

SUMMARY = "describe an image or a saved file"

_PER_BAND = "scales", "offsets", "units", "descriptions", "bands"
_STATED = "spacing", "nodata", "transform", "affine", "epsg", *_PER_BAND, "white", "dpi"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="FILE", help="an image, a stack, NetCDF, .npz or .fip")
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    path = Path(arguments.input)
    details, rows = _describer(path)(arguments.input)
    record = {"input": arguments.input, "bytes": path.stat().st_size, **details}
    rows = {
        "file": f"{arguments.input}, {record['bytes']} bytes",
        **(_image_rows(record) if "shape" in record else {}),
        **rows,
        **{key: _row(key, record[key]) for key in _STATED if record.get(key) is not None},
    }
    console.report(record, arguments.json, *(f"{key:13}{text}" for key, text in rows.items()))
    return 0


def _image_rows(record: Record) -> dict[str, str]:
    axis = record["channel_axis"]
    moved = "" if axis in (None, len(record["shape"]) - 1) else f", channels on axis {axis}"
    return {
        "image": f"{' x '.join(map(str, record['shape']))}, {record['dtype']}{moved}",
        "ICC profile": "yes" if record["has_icc_profile"] else "no",
    }


def _describer(path: Path) -> Callable[[str], tuple[Record, dict[str, str]]]:
    """By content. For a damaged file the suffix decides, so that the message suits it."""
    suffix = path.suffix.lower()
    if is_coded(path):
        return _describe_fip
    if is_netcdf(path):
        return _describe_netcdf
    if suffix == ".npz" or (path.is_file() and is_zipfile(path)):
        return _describe_npz
    return _describe_fip if suffix == ".fip" else _describe_image


def _describe_image(path: str) -> tuple[Record, dict[str, str]]:
    raster = read_image_or_stack(path)
    described = describe_raster(raster)
    record = {
        **{key: described[key] for key in ("format", "shape", "channel_axis", "dtype", "volumes")},
        "has_icc_profile": raster.profile is not None,
        "unknown": count_unknown(raster),
        **_stated(described),
    }
    rows = {"format": raster.format_name, "unknown": f"{record['unknown']} samples"}
    if raster.stack:
        rows["volumes"] = f"{raster.volumes}, of {len(raster.pixels) // raster.volumes} slices"
    if kept := raster.metadata.properties():
        rows["metadata"] = ", ".join(kept)
    return record, rows


def _describe_netcdf(path: str) -> tuple[Record, dict[str, str]]:
    """By its variables, and as an image too if it is one. Each needs an extra of its own."""
    fields = []
    with suppress(ImportError, ValueError), reading(path) as dataset:
        fields = [describe_field(field) for field in fields_in(dataset)]
    try:
        record, rows = _describe_image(path)
    except (ImportError, ValueError):
        if not fields:
            raise
        record, rows = {"format": "netCDF"}, {"format": "netCDF"}
    for index, field in enumerate(fields):
        sizes = ", ".join(map("{} {}".format, field["dims"], field["shape"]))
        unit = f", {field['unit']}" if field["unit"] else ""
        rows[f"variable {index}"] = f"{field['name']} ({sizes}), {field['dtype']}{unit}"
    return record | ({"variables": fields} if fields else {}), rows


def _stated(described: dict[str, Any]) -> Record:
    return {key: _for_json(described[key]) for key in _STATED if described[key] is not None}


def _for_json(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_for_json, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _row(key: str, value: object) -> str:
    """What many bands in succession share is said once."""
    if key not in _PER_BAND or not isinstance(value, list):
        return _text(value)
    runs = [list(run) for _, run in itertools.groupby(map(_text, value))]
    return ", ".join(
        f"{run[0]} ({len(run)} times)" if len(run) > 4 else ", ".join(run) for run in runs
    )


def _text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return f"{value:.12g}" if isinstance(value, float) else "-" if value is None else str(value)


def _describe_fip(path: str) -> tuple[Record, dict[str, str]]:
    file, header = read_coded(path)
    kinds, planes = read_contents(file)
    tiles = collections.Counter(kind.name.lower() for kind in kinds)
    layout = header.layout
    volumes = describe_raster(raster_of_coded(header))["volumes"]
    ratio = math.prod(layout.shape) * header.dtype.itemsize / len(file)
    record = {
        "format": "fip",
        "version": header.version,
        "volumes": volumes,
        "shape": layout.shape,
        "channel_axis": layout.channel_axis,
        "dtype": header.dtype.name,
        "has_icc_profile": header.icc_profile is not None,
        **_stated(describe_coded(header)),
        "ratio": ratio,
        "tiles": dict(tiles),
        "points": sum(points for _, points, _ in planes),
        "planes": [
            {
                "points": points,
                "bytes": size,
                "stride": parameters.stride,
                "operator": describe_operator(parameters.operator),
            }
            for parameters, points, size in planes
        ],
    }
    rows = {
        "ratio": f"{ratio:.1f}:1",
        "tiles": ", ".join(f"{n} {kind}" for kind, n in tiles.items()),
    }
    if volumes:
        rows["volumes"] = f"{volumes}, of {layout.slices // volumes} slices"
    if kept := Metadata.from_bytes(header.metadata).properties():
        rows["metadata"] = ", ".join(kept)
    for index, (parameters, points, size) in enumerate(planes):
        how = f", stride {parameters.stride}, {parameters.operator.name}" if points else ""
        rows[f"plane {index}"] = f"{points} points, {size} bytes{how}"
    return record, rows


def _describe_npz(path: str) -> tuple[Record, dict[str, str]]:
    data = load_unresolved(path)
    record = {
        "format": "npz",
        "shape": data.shape,
        "channel_axis": data.channel_axis,
        "dtype": data.dtype.name,
        **({"volumes": 1} if data.volume else {}),
        **({"spacing": list(data.spacing)} if data.spacing else {}),
        "data_range": data.data_range,
        "has_icc_profile": data.icc_profile is not None,
        "operator": describe_operator(data.operator),
        "points": len(data),
        "density": data.density,
        "features": points_per_feature(data),
    }
    if isinstance(data.operator, BuiltInOperator):
        operator = flags.operator_text(data.operator)
    else:
        operator = f"{operator_name(data.operator)} (a user's own)"
    rows = {
        "data range": f"{data.data_range:g}",
        "operator": operator,
        "kept": console.points_text(len(data), data.density),
        "features": ", ".join(f"{name} {n}" for name, n in points_per_feature(data).items()),
    }
    if data.volume:
        rows["volumes"] = f"1, of {fields_of(data).layout.slices} slices"
    return record, rows
