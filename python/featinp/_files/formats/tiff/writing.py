"""Writing a TIFF."""

import os
import struct
from collections.abc import Collection
from typing import Any, BinaryIO

import numpy as np

from ...directories import ASCII, LONG, SHORT, Directory, Tag
from ...exif import ORIENTATION_TAG, RESOLUTION_TAGS, read_dpi, turn_back
from ...metadata import DESCRIPTION_TAG, Metadata, usual_bands
from ..format import Raster
from .tags import DESCRIPTIVE_TAGS, NODATA_TAG, ome_for

_BIGTIFF_BYTES = 2**31  # well below the 4 GiB that classic TIFF can address
_MASK_PAGE = 4


def write_tiff(file: BinaryIO, raster: Raster) -> None:
    import tifffile

    metadata = raster.metadata
    own, exif = Directory.of_block(metadata.tags), Directory.of_block(metadata.exif)
    is_big = raster.pixels.nbytes > _BIGTIFF_BYTES
    children = {} if is_big else exif.children
    directory = Directory(
        (own if own.tags else exif).order, exif.only(DESCRIPTIVE_TAGS).tags | own.tags
    )
    description = directory.tags.pop(DESCRIPTION_TAG, Tag(ASCII, b"")).text
    if description.rstrip().endswith(b"OME>"):
        description = ome_for(description, raster.pixels.dtype)
    if metadata.nodata is not None:
        directory.set_text(NODATA_TAG, str(metadata.nodata).encode())
    if metadata.orientation != 1:
        directory.tags[ORIENTATION_TAG] = Tag(
            SHORT, struct.pack(directory.order + "H", metadata.orientation)
        )
    # tifffile refuses the pointers to EXIF, so the codes before theirs hold their places.
    directory.tags |= {code - 1: Tag(LONG, bytes(4)) for code in children}

    resolution = _resolution(directory, metadata)
    with tifffile.TiffWriter(file, bigtiff=is_big, byteorder=directory.order, ome=False) as writer:  # type: ignore[arg-type]
        writer.write(
            **_layout(raster),
            **resolution,
            # tifffile packs odd depths only without compression.
            bitspersample=metadata.white and metadata.white.bit_length(),
            compression=None if metadata.white else "zlib",
            iccprofile=raster.profile,
            description=description or None,
            software=False,
            extratags=[
                (code, tag.kind, tag.items, tag.data, True)
                for code, tag in directory.tags.items()
                if code not in RESOLUTION_TAGS
            ],
            metadata=None,
            maxworkers=1,
        )
        if raster.unknown is not None:
            valid = ~np.atleast_3d(raster.unknown)[..., 0]
            writer.write(
                valid, photometric="mask", subfiletype=_MASK_PAGE, compression="zlib", metadata=None
            )
    if not is_big:
        _amend(file, directory.order, children, () if resolution["resolution"] else RESOLUTION_TAGS)


def _layout(raster: Raster) -> dict[str, Any]:
    metadata, channels = raster.metadata, raster.channels
    pixels = turn_back(raster.pixels, metadata.orientation)
    grey = "miniswhite" if metadata.inverted else "minisblack"
    if channels == 1:
        return {"data": pixels, "photometric": grey}
    if metadata.channel_pages:
        return {"data": np.moveaxis(pixels, -1, -3), "photometric": grey}
    bands = metadata.bands if len(metadata.bands) == channels else usual_bands(channels)
    colours = 3 if bands[0] == "red" else 1
    return {
        "data": pixels,
        "photometric": "rgb" if colours == 3 else grey,
        "planarconfig": "contig",
        "extrasamples": ["unassalpha" if b == "alpha" else "unspecified" for b in bands[colours:]],
    }


def _resolution(directory: Directory, metadata: Metadata) -> dict[str, Any]:
    across, down, unit = map(directory.numbers, RESOLUTION_TAGS)
    if len(across + down) == 4 and 0 not in across + down and read_dpi(directory) == metadata.dpi:
        return {"resolution": (across, down), "resolutionunit": unit[0] if unit else 2}
    return {"resolution": metadata.dpi, "resolutionunit": metadata.dpi and "inch"}


def _amend(
    file: BinaryIO, order: str, children: dict[int, Directory], unwanted: Collection[int]
) -> None:
    """Adds the directories that tifffile cannot write, and drops tags that it cannot leave out."""
    pointers = {}
    for code, child in children.items():
        file.write(bytes(file.seek(0, os.SEEK_END) % 2))
        pointers[code - 1] = struct.pack(order + "HHII", code, LONG, 1, file.tell())
        file.write(child.at(file.tell()))
    file.seek(4)
    first = file.seek(*struct.unpack(order + "I", file.read(4)))
    (count,) = struct.unpack(order + "H", file.read(2))
    entries = {struct.unpack_from(order + "H", e)[0]: e for e in map(file.read, [12] * count)}
    link = file.read(4)
    kept = [entry for code, entry in (entries | pointers).items() if code not in unwanted]
    file.seek(first)
    file.write(struct.pack(order + "H", len(kept)) + b"".join(kept) + link)
