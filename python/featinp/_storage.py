"""The .npz format of a SparseImage, which docs/npz-format.md specifies."""

import dataclasses
import json
import math
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import Array, Layout
from ._atomic import StrPath, atomic_write
from ._checks import one_of, whole_number
from ._features import Curvature, Feature, Stencil, as_feature, as_features
from ._limits import check_size
from ._operators import EED, Harmonic, Polyharmonic
from ._sparse_image import Contents, SparseImage
from ._user_operators import Operator, as_operator, operator_name

FORMAT = "featinp"
VERSION = 1

_OPERATORS = {kind.name: kind for kind in (Harmonic, Polyharmonic, EED)}
_MOST_METADATA_BYTES = 2**26
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    IndexError,
    OverflowError,
    RuntimeError,  # Encrypted members, unknown compression, and JSON nested too deeply.
    TypeError,
    ValueError,
    OSError,  # A seek to a damaged offset.
)


def save(contents: Contents, path: StrPath) -> None:
    header = {
        "format": FORMAT,
        "version": VERSION,
        "shape": contents.layout.shape,
        "channel_axis": contents.layout.channel_axis,
        "dtype": contents.dtype.name,
        "data_range": contents.data_range,
        "mean": contents.mean.tolist(),
        "has_icc_profile": bool(contents.icc_profile),
        "operator": describe_operator(contents.operator),
        "features": [
            {**_describe_feature(feature), "count": len(where)}
            for feature, where in zip(contents.features, contents.positions, strict=True)
        ],
    }
    arrays: dict[str, Array] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
    index_type = np.min_scalar_type(contents.layout.pixels - 1)
    for index, (where, values) in enumerate(zip(contents.positions, contents.values, strict=True)):
        arrays[f"positions_{index}"] = where.astype(index_type)
        arrays[f"values_{index}"] = values
    if contents.icc_profile:
        arrays["icc_profile"] = np.frombuffer(contents.icc_profile, np.uint8)
    with atomic_write(path) as file:
        np.savez_compressed(file, **arrays)  # type: ignore[arg-type]


def describe_operator(operator: Operator) -> dict[str, Any]:
    if type(operator) in _OPERATORS.values():
        return {"kind": operator.name, **vars(operator)}  # type: ignore[union-attr]
    return {"kind": "user", "name": operator_name(operator)}


def _describe_feature(feature: Feature) -> dict[str, Any]:
    if isinstance(feature, Stencil):
        kernel = feature.kernel.tolist()
        return {"kind": "stencil", "name": feature.name, "kernel": kernel, "origin": feature.origin}
    return {"kind": "curvature" if type(feature) is Curvature else "user", "name": feature.name}


def load(
    path: StrPath, *, operator: Operator | None = None, features: Iterable[Feature] = ()
) -> SparseImage:
    """Read a file that `SparseImage.save` wrote. Nothing in it is run as code.

    Parameters
    ----------
    operator, features : optional
        A file only names a user's operator and nonlinear features. Pass the objects here, under
        the same names.

    Raises
    ------
    ValueError
        If the file is damaged, too new, over the size limit, or names an object that was not given.
    """
    offered = {f.name: f for f in (as_features(features) if features else ())}
    stored = load_unresolved(path)._contents
    given = None if operator is None else as_operator(operator)
    if isinstance(stored.operator, Unresolved):
        if given is None or operator_name(given) != stored.operator.name:
            raise ValueError(
                f"{path} needs a user's operator named {stored.operator.name!r}; "
                "pass that object as load(path, operator=...)"
            )
    elif given is not None and describe_operator(given) != describe_operator(stored.operator):
        raise ValueError(
            f"{path} has its own operator, {stored.operator}; "
            "to use another, load it without and call replace(operator=...)"
        )
    for feature in stored.features:
        if isinstance(feature, Unresolved) and feature.name not in offered:
            raise ValueError(
                f"{path} needs a user's feature named {feature.name!r}; "
                "pass that object as load(path, features=[...])"
            )
    resolved = tuple(offered[f.name] if isinstance(f, Unresolved) else f for f in stored.features)
    return SparseImage._of(
        dataclasses.replace(
            stored, features=resolved, operator=stored.operator if given is None else given
        )
    )


@dataclasses.dataclass(frozen=True)
class Unresolved:
    """Stands for a user's object that a file names."""

    name: str


def load_unresolved(path: StrPath) -> SparseImage:
    """Good for describing any file, and for decoding one that needs no user's object."""
    with Path(path).open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            header = json.loads(_read_array(archive, "header", _MOST_METADATA_BYTES).tobytes())
            if header["format"] != FORMAT:
                raise ValueError(f"its format is {header['format']!r}")
            version = whole_number(header["version"], "version", least=1)
            if version <= VERSION:
                return SparseImage._of(_read_contents(archive, header))
        except _DAMAGE as error:
            reason = f"it has no {error}" if type(error) is KeyError else error
            if type(error) is zipfile.BadZipFile and Path(path).suffix.lower() == ".fip":
                reason = "a .fip file is read by decode"
            raise ValueError(f"{path} is not a readable featinp .npz file: {reason}") from error
    raise ValueError(
        f"{path} has format version {version}, and this featinp reads up to {VERSION}; "
        "install a newer featinp"
    )


def _read_contents(archive: zipfile.ZipFile, header: dict[str, Any]) -> Contents:
    shape = tuple(whole_number(extent, "shape", most=2**63) for extent in header["shape"])
    layout = Layout.of(shape, header["channel_axis"], "the image")
    entries = header["features"]
    counts = [whole_number(entry["count"], "count", most=layout.pixels) for entry in entries]
    check_size((1, max(1, sum(counts) // 8), layout.channels), "an eighth of the points")
    positions, values = [], []
    for index, count in enumerate(counts):
        positions.append(_read_array(archive, f"positions_{index}", 8 * count, kinds="iu"))
        values.append(_read_array(archive, f"values_{index}", 8 * count * layout.channels, "f"))
        if positions[-1].shape != (count,):
            raise ValueError(f"positions_{index} does not have {count} entries")
    features = tuple(_read_feature(entry) for entry in entries)
    if len({feature.name for feature in features}) < len(features):
        raise ValueError("two features have the same name")
    parameters = dict(header["operator"])
    kind = parameters.pop("kind")
    profile = None
    if header["has_icc_profile"]:
        profile = _read_array(archive, "icc_profile", _MOST_METADATA_BYTES).tobytes()
    return Contents(
        layout,
        np.dtype(str(header["dtype"])),
        header["data_range"],
        Unresolved(str(parameters["name"])) if kind == "user" else _OPERATORS[kind](**parameters),
        features,
        positions,
        values,
        np.asarray(header["mean"]),
        profile,
    )


def _read_feature(entry: dict[str, Any]) -> Any:
    if entry["kind"] == "stencil":
        return Stencil(entry["kernel"], entry["name"], origin=entry["origin"])
    if entry["kind"] == "user":
        return Unresolved(str(entry["name"]))
    return as_feature(one_of(entry["kind"], "kind of feature", ["curvature"]))


def _read_array(archive: zipfile.ZipFile, name: str, most_bytes: int, kinds: str = "u") -> Array:
    """Reads a member, but never more than the header has announced."""
    if f"{name}.npy" not in archive.namelist():
        raise KeyError(name)
    with archive.open(f"{name}.npy") as member:
        if np.lib.format.read_magic(member) != (1, 0):
            raise ValueError(f"{name} is not a .npy file of version 1.0")
        shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(member)
        size = math.prod(shape) * dtype.itemsize
        if dtype.kind not in kinds or not 0 <= size <= most_bytes:
            raise ValueError(f"{name} has the wrong size or type: {shape}, {dtype}")
        # Asking for one byte more reaches the end, where the checksum is tested.
        raw = member.read(size + 1)
    if len(raw) != size:
        raise ValueError(f"{name} does not have the length that it claims")
    return np.frombuffer(raw, dtype).reshape(shape, order="F" if fortran_order else "C")
