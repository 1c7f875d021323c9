"""Which pages of a TIFF make its image, and whether they are all there."""

import math
import struct
from typing import TYPE_CHECKING, NamedTuple

from ..format import RefusedError, check_claimed_size

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

# Depth, strips, palette, tiles, extra samples, sample format and JPEG tables.
_LAYOUT_TAGS = frozenset({258, 273, 279, 320, 324, 325, 338, 339, 347})


class Pages(NamedTuple):
    main: "TiffPage"
    frames: list["TiffPage"]
    """It may hold the first alone, if the others' samples just follow its own."""
    slices: int
    channels: int
    channels_first: bool
    """Whether the frames have all slices of a channel before the next."""
    mask: "TiffPage | None"


def find_pages(tiff: "TiffFile") -> Pages:
    pages = [page.aspage() for page in tiff.pages]
    if not pages:
        raise ValueError("it has no image directory")
    _check_chain(tiff)
    if pages[0].is_reduced:  # a leading thumbnail may have the image as its child
        pages += [page.aspage() for page in pages[0].pages or ()]
    main = max(pages, key=lambda page: (not page.is_mask, page.imagelength * page.imagewidth))
    frames = [page for page in pages if page is main or not _is_accessory(page, main)]
    mask = next(
        (p for p in pages if p.is_mask and p is not main and p.shape == main.shaped[2:4]), None
    )
    if not (tiff.is_ome or tiff.is_imagej or tiff.is_shaped) or len(tiff.series) > 1:
        return Pages(main, frames, len(frames) * main.imagedepth, 1, False, mask)

    series = tiff.series[0]
    count = series.size // max(math.prod(main.shaped), 1)
    listed = [page.aspage() for page in series if page is not None] if tiff.is_ome else frames
    stated = (tiff.imagej_metadata or {}).get("images", count)
    if stated > count or (tiff.is_ome and len(listed) < count):
        raise ValueError("some of its frames are missing")
    count = max(count, len(frames))
    axes = series.axes.replace("Y", "").replace("X", "").replace("S", "")
    channels = (
        series.shape[series.axes.index("C")] if "C" in axes and main.samplesperpixel == 1 else 1
    )
    slices = count // channels * main.imagedepth
    return Pages(main, listed, slices, channels, axes.startswith("C"), mask)


def _check_chain(tiff: "TiffFile") -> None:
    """tifffile takes a link that leads nowhere for the end of the pages."""
    assert tiff.pages.next_page_offset is not None
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    if any(tiff.filehandle.read(tiff.tiff.offsetsize)):
        raise ValueError("some of its frames are missing")


def _is_accessory(page: "TiffPage", main: "TiffPage") -> bool:
    if page.is_reduced or page.is_mask:
        return True
    # Not every writer marks its thumbnail: take a small page of the same proportions for one.
    scale = page.imagewidth / main.imagewidth
    return scale <= 0.5 and abs(page.imagelength - scale * main.imagelength) <= 1


def _check_tags(page: "TiffPage", tiff: "TiffFile") -> None:
    """Refuse a page with lost layout tags, for which tifffile would assume the defaults."""
    layout, handle = tiff.tiff, tiff.filehandle
    handle.seek(page.offset)
    (count,) = struct.unpack(layout.tagnoformat, handle.read(layout.tagnosize))
    for _ in range(count):
        (code,) = struct.unpack_from(layout.byteorder + "H", handle.read(layout.tagsize))
        if code in _LAYOUT_TAGS and code not in page.tags:
            raise ValueError(f"its tag {code} is unreadable")


def check_page(page: "TiffPage", tiff: "TiffFile") -> None:
    _check_tags(page, tiff)
    check_claimed_size((page.imagelength, page.imagewidth, page.samplesperpixel))
    if page.is_tiled:
        check_claimed_size((page.tilelength, page.tilewidth, page.tiledepth * page.shaped[-1]))
    if page.dtype is None or page.dtype.kind not in "biuf":
        raise RefusedError("its sample type is not supported; save it with integers or floats")
    # tifffile would fill in missing strips with zeros.
    ends = [sum(strip) for strip in zip(page.dataoffsets, page.databytecounts, strict=True)]
    if len(ends) < math.prod(page.chunked) or max(ends) > tiff.filehandle.size:
        raise ValueError("some of its pixels are missing")
