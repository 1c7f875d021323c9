"""The tags of a TIFF that are carried to the next file."""

import json
import math
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ...directories import POINTERS, Directory, Tag
from ...exif import RESOLUTION_TAGS, read_dpi
from ...metadata import (
    DESCRIPTION_TAG,
    GDAL_TAG,
    GEOREFERENCING_TAGS,
    LAYOUT_DESCRIPTION_TAGS,
    Metadata,
)

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

NODATA_TAG = 42113
DESCRIPTIVE_TAGS = frozenset({269, DESCRIPTION_TAG, 271, 272, 285, 306, 315, 316, 33432})
"""Name, description, make, model, date, artist and copyright, which EXIF has too."""

_TIFF_ONLY_TAGS = GEOREFERENCING_TAGS | LAYOUT_DESCRIPTION_TAGS | set(RESOLUTION_TAGS)
_STALE_ITEM = re.compile(
    rb'\s*<Item [^>]*(?:name="STATISTICS_|domain="IMAGE_STRUCTURE")[^>]*?(?:/>|>[^<]*</Item>)'
)
_UNITS_IN_MICRONS = {"nm": 1e-3, "µm": 1.0, "um": 1.0, "mm": 1e3, "cm": 1e4, "m": 1e6}


def read_metadata(page: "TiffPage", tiff: "TiffFile") -> Metadata:
    directory = _directory(page, tiff)
    own = set(_TIFF_ONLY_TAGS)
    if not (tiff.is_ome or tiff.is_imagej):
        own.remove(DESCRIPTION_TAG)
    if page.is_shaped:  # tifffile's note of the shape, perhaps with a user's notes beside it.
        notes = {}
        with suppress(ValueError):
            notes = json.loads(page.description)
        notes = {key: value for key, value in notes.items() if key not in ("shape", "truncated")}
        directory.tags.pop(DESCRIPTION_TAG, None)
        if notes:
            directory.set_text(DESCRIPTION_TAG, json.dumps(notes).encode())
    if GDAL_TAG in directory.tags:
        items = _STALE_ITEM.sub(b"", directory.tags.pop(GDAL_TAG).text)
        if b"<Item" in items:
            directory.set_text(GDAL_TAG, items)
    return Metadata(
        nodata=_nodata(directory.tags.get(NODATA_TAG)),
        dpi=read_dpi(directory),
        exif=directory.only((DESCRIPTIVE_TAGS | set(POINTERS)) - own).as_block(),
        tags=directory.only(own if _says_something(directory, own) else ()).as_block(),
    )


def _directory(page: "TiffPage", tiff: "TiffFile") -> Directory:
    def read(offset: int, size: int) -> bytes:
        tiff.filehandle.seek(offset)
        return tiff.filehandle.read(size)

    if not tiff.is_bigtiff:
        return Directory.read(read, page.offset, tiff.byteorder)
    wanted = _TIFF_ONLY_TAGS | DESCRIPTIVE_TAGS | {NODATA_TAG}
    tags = {
        tag.code: Tag(tag.dtype, read(tag.valueoffset, tag.valuebytecount))
        for tag in page.tags.values()
        if tag.code in wanted and tag.dtype <= 12
    }
    return Directory(tiff.byteorder, tags)


def _says_something(directory: Directory, codes: set[int]) -> bool:
    """Writers that know no resolution state one pixel per no unit."""
    return bool(directory.tags.keys() & codes - set(RESOLUTION_TAGS)) or any(
        directory.numbers(code) not in ((), (1, 1)) for code in RESOLUTION_TAGS[:2]
    )


def _nodata(tag: Tag | None) -> float | None:
    """tifffile's own reading takes many a usual value, such as 32767, for zero."""
    text = "" if tag is None else tag.text.decode("ascii", "replace").strip().replace(",", ".")
    if not text or text.lower() == "none":
        return None
    if "#" in text:  # As in -1.#INF and 1.#QNAN, from old Windows programs.
        return (
            math.copysign(math.inf, float(text[: text.index("#")])) if "INF" in text else math.nan
        )
    return int(text) if text.lstrip("+-").isdecimal() else float(text)


def voxel_spacing(page: "TiffPage", tiff: "TiffFile") -> tuple[float, float, float] | None:
    with suppress(LookupError, ValueError, ZeroDivisionError):
        if tiff.is_ome:
            sizes = dict(re.findall(r'PhysicalSize(\w+)="([^"]*)"', page.description))
            z, y, x = (
                float(sizes[a]) * _UNITS_IN_MICRONS[sizes.get(f"{a}Unit", "µm")] for a in "ZYX"
            )
        else:
            z = float((tiff.imagej_metadata or {})["spacing"])
            x, y = (1 / dots for dots in page.resolution)
        return (z, y, x) if min(z, y, x) > 0 else None
    return None


def ome_for(description: bytes, dtype: np.dtype[Any]) -> bytes:
    """An OME description for pages in the order that we write, in this file and of this type."""
    name = {"float32": "float", "float64": "double"}.get(dtype.name, dtype.name).encode()
    edits = {
        rb"<TiffData\b[^>]*?(?:/>|>.*?</TiffData>)": b"",
        rb'DimensionOrder="\w+"': b'DimensionOrder="XYCZT"',
        rb'(<Pixels\b[^>]*?\sType=")\w+': rb"\g<1>" + name,
    }
    for pattern, replacement in edits.items():
        description = re.sub(pattern, replacement, description, flags=re.DOTALL)
    return re.sub(rb"(?=<Plane\b|</Pixels>)", b"<TiffData/>", description, count=1)
