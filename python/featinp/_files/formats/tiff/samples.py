"""TIFF, through tifffile, which returns the samples as stored and leaves their meaning to us."""

import math
import struct
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ..._arrays import Array
from ..._pil import cmyk_to_rgb, white_of
from ..colour import stretch_to_full_depth, unpremultiply
from ..exif import ORIENTATION_TAG
from .format import (
    Format,
    Raster,
    RefusedError,
    check_claimed_size,
    check_single_frame,
    count_channels,
)

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

_BIGTIFF_BYTES = 2**31  # well below the 4 GiB that classic TIFF can address
# Depth, strips, palette, tiles, extra samples, sample format and JPEG tables.
_LAYOUT_TAGS = frozenset({258, 273, 279, 320, 324, 325, 338, 339, 347})


def _read(file: BinaryIO) -> Raster:
    import tifffile

    with tifffile.TiffFile(file) as tiff:
        page = _main_page(tiff)
        _check_tags(page, tiff)
        _check_page(page, tiff.filehandle.size)
        # With one worker, all that the decoders log comes from this thread.
        stored = page.asarray(squeeze=False, maxworkers=1)
        # The axes are (separate channels, depth, H, W, interleaved channels).
        samples = np.moveaxis(stored[:, 0], 0, -1).reshape(*stored.shape[2:4], -1)
        pixels = _interpret(samples, page)
        is_cmyk = page.photometric == tifffile.PHOTOMETRIC.SEPARATED
        return Raster(
            pixels[..., 0] if pixels.shape[2] == 1 else pixels,
            None if is_cmyk else page.iccprofile,
            page.tags.valueof(ORIENTATION_TAG, 1),
        )


def _main_page(tiff: "TiffFile") -> "TiffPage":
    pages = [page.aspage() for page in tiff.pages]
    if not pages:
        raise ValueError("it has no image directory")
    if pages[0].is_reduced:  # a leading thumbnail may have the image as its child
        pages += [page.aspage() for page in pages[0].pages or ()]
    main = max(pages, key=lambda page: (not page.is_mask, page.imagelength * page.imagewidth))
    others = [page for page in pages if page is not main and not _is_accessory(page, main)]
    # ImageJ may describe a whole stack with one directory.
    stack_size = (tiff.imagej_metadata or {}).get("images", 1)
    check_single_frame(max(1 + len(others), main.imagedepth, stack_size))
    return main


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


def _check_page(page: "TiffPage", file_size: int) -> None:
    check_claimed_size((page.imagelength, page.imagewidth, page.samplesperpixel))
    if page.is_tiled:
        check_claimed_size((page.tilelength, page.tilewidth, page.tiledepth * page.shaped[-1]))
    if page.dtype is None or page.dtype.kind not in "biuf":
        raise RefusedError("its sample type is not supported; save it with integers or floats")
    # tifffile would fill in missing strips with zeros.
    ends = [sum(strip) for strip in zip(page.dataoffsets, page.databytecounts, strict=True)]
    if len(ends) < math.prod(page.chunked) or max(ends) > file_size:
        raise ValueError("some of its pixels are missing")


def _interpret(samples: Array, page: "TiffPage") -> Array:
    """Turn (H, W, C) samples into grey or RGB, followed by the extra channels."""
    from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

    model = page.photometric
    if model == PHOTOMETRIC.PALETTE:
        return _expand_palette(samples, page)
    bits = page.bitspersample
    # Mixed depths such as 5-6-5 come as a tuple, and tifffile has stretched them already.
    if samples.dtype.kind in "bu" and isinstance(bits, int) and bits < 16:
        samples = stretch_to_full_depth(samples, 2**bits - 1)

    is_jpeg = page.compression in (COMPRESSION.JPEG, COMPRESSION.OJPEG)
    if model in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE):
        colour_count = 1
    elif model == PHOTOMETRIC.RGB or (
        model == PHOTOMETRIC.YCBCR and is_jpeg and page.axes == "YXS"
    ):
        colour_count = 3  # the JPEG decoder has converted YCbCr
    elif model == PHOTOMETRIC.SEPARATED and samples.shape[2] >= 4:
        colour_count = 4
    else:
        name = getattr(model, "name", model)
        raise RefusedError(f"its colour model, {name}, is not supported; save it as RGB or grey")

    colour, extra = samples[..., :colour_count], samples[..., colour_count:]
    if page.extrasamples[:1] == (EXTRASAMPLE.ASSOCALPHA,):
        colour = unpremultiply(colour, extra[..., :1])
    if model == PHOTOMETRIC.SEPARATED:
        colour = cmyk_to_rgb(colour, page.iccprofile)
    elif model == PHOTOMETRIC.MINISWHITE and colour.dtype.kind == "u":
        colour = white_of(colour.dtype) - colour
    return np.dstack([colour, extra]) if extra.size else colour


def _expand_palette(samples: Array, page: "TiffPage") -> Array:
    if page.colormap is None:
        raise ValueError("its palette is missing")
    palette: Array = page.colormap.T
    # Palettes have 16 bits, but most hold 8-bit colours: times 1, 256 or 257.
    if palette.max() <= 255:
        palette = palette.astype(np.uint8)
    elif not (palette % 256).any() or not (palette % 257).any():
        palette = (palette >> 8).astype(np.uint8)
    colour = palette.take(samples[..., 0], axis=0)
    alpha = samples[..., 1:] * (white_of(palette.dtype) / white_of(samples.dtype))
    return np.dstack([colour, np.rint(alpha).astype(palette.dtype)])


def _write(file: BinaryIO, pixels: Array, profile: bytes | None) -> None:
    import tifffile

    channels = count_channels(pixels.shape)
    tifffile.imwrite(
        file,
        pixels,
        photometric="rgb" if channels in (3, 4) else "minisblack",
        planarconfig="contig" if channels > 1 else None,
        extrasamples=["unassalpha"] if channels in (2, 4) else None,
        compression="zlib",
        bigtiff=pixels.nbytes > _BIGTIFF_BYTES,
        iccprofile=profile,
        metadata=None,
        maxworkers=1,
    )


TIFF = Format(
    name="TIFF",
    suffixes=(".tif", ".tiff"),
    signature=rb"II[*+]\x00|MM\x00[*+]",
    read=_read,
    write=_write,
    sample_types=(
        *(f"{kind}{bits}" for kind in ("uint", "int") for bits in (8, 16, 32, 64)),
        *(f"float{bits}" for bits in (16, 32, 64)),
    ),
)
