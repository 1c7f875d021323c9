"""A SparseImage as the named arrays of a .npz file, which docs/npz-format.md specifies."""

import dataclasses
import json
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from .._arrays.layout import Array, Layout
from .._runtime.checks import one_of, whole_number
from .._runtime.limits import check_size, get_pixel_limit
from .features import Curvature, Feature, Stencil, as_feature
from .operators import EED, Guided, Harmonic, Polyharmonic, Tension
from .sparse_fields import SparseFields
from .user_operators import Operator, operator_name

FORMAT = "featinp"
VERSION = 4

_OPERATORS = {kind.name: kind for kind in (Harmonic, Polyharmonic, Tension, EED)}
_MOST_METADATA_BYTES = 2**26

Member: TypeAlias = Callable[[str, int, str], Array]
"""Reads the member of this name, with at most so many bytes and a dtype of these kinds."""


@dataclasses.dataclass(frozen=True)
class Unresolved:
    """Stands for a user's object that a file names."""

    name: str


def to_members(fields: SparseFields) -> dict[str, Array]:
    header = {
        "format": FORMAT,
        "version": 1,
        "shape": fields.layout.shape,
        "channel_axis": fields.layout.channel_axis,
        "dtype": fields.dtype.name,
        "data_range": fields.data_range,
        "mean": fields.mean.tolist(),
        "has_icc_profile": bool(fields.icc_profile),
        "operator": describe_operator(fields.operator),
        "features": [
            {**_describe_feature(feature), "count": len(where)}
            for feature, where in zip(fields.features, fields.positions, strict=True)
        ],
    }
    arrays: dict[str, Array] = {}
    index_type = np.min_scalar_type(fields.layout.pixels - 1)
    for index, (where, values) in enumerate(zip(fields.positions, fields.values, strict=True)):
        arrays[f"positions_{index}"] = where.astype(index_type)
        arrays[f"values_{index}"] = values
    if fields.icc_profile:
        arrays["icc_profile"] = np.frombuffer(fields.icc_profile, np.uint8)
    later = _members_of_version_2(fields)
    version = 3 if isinstance(fields.operator, Tension) else 2 if later else 1
    if fields.layout.volume or fields.layout.spacing:
        version = 4
        header |= {"volume": fields.layout.volume, "spacing": fields.layout.spacing}
    header |= {"version": version, "members": list(later)} if version > 1 else {}
    return {"header": np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays, **later}


def _members_of_version_2(fields: SparseFields) -> dict[str, Array]:
    """Data that need none of these are saved as version 1, which older releases read too."""
    arrays: dict[str, Array] = {
        f"margins_{index}": fields.margins[feature.name]
        for index, feature in enumerate(fields.features)
        if feature.name in fields.margins
    }
    if fields.unknown is not None:
        arrays["unknown"] = np.packbits(fields.unknown)
    if fields.metadata:
        arrays["metadata"] = np.frombuffer(fields.metadata, np.uint8)
    if isinstance(fields.operator, Guided):
        arrays["guide"] = fields.operator.guide
    return arrays


def describe_operator(operator: Operator) -> dict[str, Any]:
    if isinstance(operator, Guided):
        return {"kind": "guided", "contrast": operator.contrast, "data_range": operator.data_range}
    if type(operator) in _OPERATORS.values():
        return {"kind": operator.name, **vars(operator)}  # type: ignore[union-attr]
    return {"kind": "user", "name": operator_name(operator)}


def _describe_feature(feature: Feature) -> dict[str, Any]:
    if isinstance(feature, Stencil):
        kernel = feature.kernel.tolist()
        return {"kind": "stencil", "name": feature.name, "kernel": kernel, "origin": feature.origin}
    return {"kind": "curvature" if type(feature) is Curvature else "user", "name": feature.name}


def read_description(member: Member) -> dict[str, Any]:
    """The header, which may be of a later version."""
    header: dict[str, Any] = json.loads(member("header", _MOST_METADATA_BYTES, "u").tobytes())
    if header["format"] != FORMAT:
        raise ValueError(f"its format is {header['format']!r}")
    whole_number(header["version"], "version", least=1)
    return header


def from_members(member: Member, header: dict[str, Any]) -> SparseFields:
    shape = tuple(whole_number(extent, "shape", most=2**63) for extent in header["shape"])
    grid = (header["volume"], header["spacing"]) if header["version"] > 3 else ()
    layout = Layout.of(shape, header["channel_axis"], "the image", *grid)
    entries = header["features"]
    counts = [whole_number(entry["count"], "count", most=layout.pixels) for entry in entries]
    check_size((1, max(1, sum(counts) // 8), layout.channels), "an eighth of the points")
    positions, values = [], []
    for index, count in enumerate(counts):
        positions.append(member(f"positions_{index}", 8 * count, "iu"))
        values.append(member(f"values_{index}", 8 * count * layout.channels, "f"))
        if positions[-1].shape != (count,):
            raise ValueError(f"positions_{index} does not have {count} entries")
    features = tuple(_read_feature(entry) for entry in entries)
    if len({feature.name for feature in features}) < len(features):
        raise ValueError("two features have the same name")
    later = header["members"] if header["version"] > 1 else []
    margins = {
        feature.name: member(f"margins_{index}", 8 * counts[index], "f")
        for index, feature in enumerate(features)
        if f"margins_{index}" in later
    }
    unknown = None
    if "unknown" in later:
        samples = layout.pixels * layout.channels
        flags = np.unpackbits(member("unknown", samples // 8 + 1, "u"))[:samples]
        unknown = flags.view(bool).reshape(*layout.grid, layout.channels)
    profile = None
    if header["has_icc_profile"]:
        profile = member("icc_profile", _MOST_METADATA_BYTES, "u").tobytes()
    return SparseFields(
        layout,
        np.dtype(str(header["dtype"])),
        header["data_range"],
        _read_operator(member, **header["operator"]),
        features,
        positions,
        values,
        np.asarray(header["mean"]),
        profile,
        margins,
        unknown,
        member("metadata", _MOST_METADATA_BYTES, "u").tobytes() if "metadata" in later else None,
    )


def _read_operator(member: Member, kind: str, **parameters: Any) -> Operator:
    if kind == "guided":
        return Guided(member("guide", 32 * get_pixel_limit(), "uf"), **parameters)
    return Unresolved(str(parameters["name"])) if kind == "user" else _OPERATORS[kind](**parameters)


def _read_feature(entry: dict[str, Any]) -> Any:
    if entry["kind"] == "stencil":
        return Stencil(entry["kernel"], entry["name"], origin=entry["origin"])
    if entry["kind"] == "user":
        return Unresolved(str(entry["name"]))
    return as_feature(one_of(entry["kind"], "kind of feature", ["curvature"]))
