"""Importing this lets Pillow open and save .fip files.

``save`` takes one of ``ratio``, ``size`` and ``psnr`` (by default ``psnr=36``), and ``effort``,
``icc_profile`` and ``threads``, as `featinp.encode` does.
"""

from typing import IO, Any

from PIL import Image, ImageFile

from ._codec.decoder import MAGIC, decode, read_header
from ._codec.encoder import encode
from ._pil import pil_to_array

__all__: list[str] = []

_FORMAT = "FIP"
_MODES = {(1, 1): "L", (1, 2): "LA", (1, 3): "RGB", (1, 4): "RGBA", (2, 1): "I;16"}
_DEFAULT_PSNR = 36


class _File(ImageFile.ImageFile):
    format = _FORMAT
    format_description = "featinp"

    def _open(self) -> None:
        assert self.fp is not None
        start = self.fp.tell()
        try:
            header = read_header(self.fp.read())
        except ValueError as error:
            raise OSError(str(error)) from error
        layout = header.layout
        mode = _MODES.get((header.dtype.itemsize, layout.channels))
        if mode is None:
            raise OSError(
                f"Pillow has no mode for {layout.channels} channels of {header.dtype}; "
                "read the file with featinp.decode"
            )
        self._mode = mode
        self._size = layout.grid[::-1]
        if header.icc_profile:
            self.info["icc_profile"] = header.icc_profile
        self.tile = [ImageFile._Tile(_FORMAT, (0, 0, *self.size), start, None)]


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> tuple[int, int]:
        assert self.fd is not None
        file = self.fd.read()
        try:
            pixels = read_header(file).layout.channels_last(decode(file))
        except ValueError as error:
            raise OSError(str(error)) from error
        self.set_as_raw(pixels.astype(pixels.dtype.newbyteorder("<")).tobytes())
        return -1, 0


def _save(image: Image.Image, file: IO[bytes], filename: str | bytes) -> None:
    given = image.encoderinfo
    options = {key: given[key] for key in ("ratio", "size", "psnr") if given.get(key) is not None}
    options = options or {"psnr": _DEFAULT_PSNR}
    options |= {key: given[key] for key in ("effort", "threads") if key in given}
    # A CMYK profile does not describe the pixels once they are RGB.
    inherited = None if image.mode == "CMYK" else image.info.get("icc_profile")
    profile = given.get("icc_profile", inherited)
    file.write(encode(pil_to_array(image), icc_profile=profile or None, **options))


Image.register_open(_FORMAT, _File, lambda prefix: prefix.startswith(MAGIC))
Image.register_decoder(_FORMAT, _Decoder)
Image.register_save(_FORMAT, _save)
Image.register_extension(_FORMAT, ".fip")
