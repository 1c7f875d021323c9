"""Importing this lets Pillow open and save .fip files.

``save`` takes one of ``ratio``, ``size``, ``psnr`` and ``max_error``, and ``effort``,
``data_range``, ``nodata``, ``icc_profile`` and ``threads``, as `featinp.encode` does. Or it takes
Pillow's usual ``lossless=True`` or ``quality``, from 0 to 100. A quality q stands for 21 + q / 5 dB
on the spread of the values, and the default is 75. An EXIF orientation is applied to the pixels.

The nodata value of a .fip file or a GeoTIFF is the opened image's ``info["nodata"]``, and the
default of ``save``.
"""

from collections.abc import Mapping
from typing import IO, Any, Literal

import numpy as np
from PIL import Image, ImageFile, ImageOps, TiffImagePlugin

from ._arrays.inputs import array_and_mask
from ._arrays.layout import Array
from ._arrays.pil_unknown import MASK_KEY, NODATA_KEY, FileMask, declared_nodata
from ._codec.container import MAGIC
from ._codec.decoder import decode, read_header
from ._codec.encoder import encode
from ._runtime.checks import real_number

__all__: list[str] = []

_FORMAT = "FIP"
_MODES = {
    ("uint8", 1): "L",
    ("uint8", 2): "LA",
    ("uint8", 3): "RGB",
    ("uint8", 4): "RGBA",
    ("uint16", 1): "I;16",
    ("int32", 1): "I",
    ("float32", 1): "F",
}
_DEFAULT_QUALITY = 75
_OPEN_TIFF, _IS_TIFF = Image.OPEN[TiffImagePlugin.TiffImageFile.format]


class _File(ImageFile.ImageFile):
    format = _FORMAT
    format_description = "featinp"

    def _open(self) -> None:
        assert self.fp is not None
        start = self.fp.tell()
        file = self.fp.read()
        try:
            header = read_header(file)
        except ValueError as error:
            raise OSError(str(error)) from error
        if header.layout.volume:
            raise OSError("the file holds a volume; read it with featinp.decode")
        layout = header.layout
        mode = _MODES.get((header.dtype.name, layout.channels))
        if mode is None:
            raise OSError(
                f"Pillow has no mode for {layout.channels} channels of {header.dtype}; "
                "read the file with featinp.decode"
            )
        self._mode = mode
        self._size = layout.grid[::-1]
        if header.icc_profile:
            self.info["icc_profile"] = header.icc_profile
        if header.nodata is not None:
            self.info[NODATA_KEY] = header.nodata
        self.tile = [ImageFile._Tile(_FORMAT, (0, 0, *self.size), start, (self.info,))]


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> tuple[int, int]:
        assert self.fd is not None
        file = self.fd.read()
        try:
            pixels = read_header(file).layout.channels_last(decode(file))
        except ValueError as error:
            raise OSError(str(error)) from error
        if np.ma.is_masked(pixels):
            _note_mask(pixels[..., 0] if pixels.shape[2] == 1 else pixels, self.args[0])
        order: Literal["<", "="] = "<" if self.mode == "I;16" else "="
        self.set_as_raw(np.asarray(pixels, pixels.dtype.newbyteorder(order)).tobytes())
        return -1, 0


def _note_mask(masked: Array, info: dict[str, Any]) -> None:
    """A value that only the masked samples have still marks them after a crop or a turn."""
    pixels, mask = np.asarray(masked), np.ma.getmaskarray(masked)
    hidden = np.unique(pixels[mask])
    if len(hidden) == 1 and not (pixels[~mask] == hidden[0]).any():
        info.setdefault(NODATA_KEY, hidden[0].item())
    info[MASK_KEY] = FileMask.of(pixels, mask, info.get(NODATA_KEY))


def _open_tiff(file: IO[bytes], filename: str | bytes) -> ImageFile.ImageFile:
    """A copy or a crop of the image has no tags, but it has the `info`."""
    image = _OPEN_TIFF(file, filename)
    if (nodata := declared_nodata(image)) is not None:
        image.info[NODATA_KEY] = nodata
    return image


def _target(given: Mapping[str, Any]) -> dict[str, Any]:
    names = "ratio", "size", "psnr", "max_error"
    target = {name: given[name] for name in names if given.get(name) is not None}
    if given.get("lossless"):
        if target:
            raise ValueError(f"lossless=True leaves no room for {', '.join(target)}")
        return {"max_error": 0}
    if target:
        if given.get("quality") is not None:
            raise ValueError(f"give only one of quality and {', '.join(target)}")
        return target
    quality = real_number(given.get("quality", _DEFAULT_QUALITY), "quality")
    if not 0 <= quality <= 100:
        raise ValueError(f"quality must be between 0 and 100, got {quality:g}")
    return {"psnr": 21 + quality / 5, "data_range": "spread"}


def _save(image: Image.Image, file: IO[bytes], filename: str | bytes) -> None:
    given = image.encoderinfo
    if image.mode == "LAB":
        raise OSError("cannot write mode LAB as FIP; convert it to RGB, or encode its array")
    options = _target(given)
    options |= {key: given[key] for key in ("effort", "threads", "data_range") if key in given}
    upright = ImageOps.exif_transpose(image)
    nodata = upright.info[NODATA_KEY] = given.get("nodata", declared_nodata(image))
    pixels, unknown = array_and_mask(upright, "image")
    is_index = image.mode in ("P", "PA") and "nodata" not in given
    if unknown is not None and (is_index or MASK_KEY in upright.info):
        pixels = np.ma.array(pixels, mask=unknown)
    options["nodata"] = None if is_index else nodata
    # A CMYK profile does not describe the pixels once they are RGB.
    inherited = None if image.mode == "CMYK" else image.info.get("icc_profile")
    profile = given.get("icc_profile", inherited)
    file.write(encode(pixels, icc_profile=profile or None, **options))


Image.register_open(TiffImagePlugin.TiffImageFile.format, _open_tiff, _IS_TIFF)
Image.register_open(_FORMAT, _File, lambda prefix: prefix.startswith(MAGIC))
Image.register_decoder(_FORMAT, _Decoder)
Image.register_save(_FORMAT, _save)
Image.register_extension(_FORMAT, ".fip")
