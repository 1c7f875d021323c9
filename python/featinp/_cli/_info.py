"""``featinp info``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._file_jobs import points_per_feature
from .._operators import BuiltInOperator
from .._storage import describe_operator, load_unresolved
from .._user_operators import operator_name
from . import _arguments, _console

SUMMARY = "describe a saved file"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="DATA", help="a .npz file")
    _arguments.add_json(parser)


def run(arguments: Namespace) -> int:
    data = load_unresolved(arguments.input)
    record = {
        "input": arguments.input,
        "format": "npz",
        "bytes": Path(arguments.input).stat().st_size,
        "shape": data.shape,
        "channel_axis": data.channel_axis,
        "dtype": data.dtype.name,
        "data_range": data.data_range,
        "has_icc_profile": data.icc_profile is not None,
        "operator": describe_operator(data.operator),
        "points": len(data),
        "density": data.density,
        "features": points_per_feature(data),
    }
    if isinstance(data.operator, BuiltInOperator):
        operator = _arguments.operator_text(data.operator)
    else:
        operator = f"{operator_name(data.operator)} (a user's own)"
    axis = "" if data.channel_axis in (None, 2) else f", channels on axis {data.channel_axis}"
    rows = {
        "file": f"{arguments.input}, {record['bytes']} bytes",
        "image": f"{' x '.join(map(str, data.shape))}, {data.dtype}{axis}",
        "data range": f"{data.data_range:g}",
        "ICC profile": "yes" if data.icc_profile else "no",
        "operator": operator,
        "kept": _console.points_text(len(data), data.density),
        "features": ", ".join(f"{name} {n}" for name, n in points_per_feature(data).items()),
    }
    _console.report(record, arguments.json, *(f"{key:13}{text}" for key, text in rows.items()))
    return 0
