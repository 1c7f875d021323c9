"""Writing a reconstruction in the depth of the image that it came from."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Array, Layout
from .._imagefiles import check_image_output, write_image
from .._imagefiles._netpbm import PBM
from .._imagefiles._npy import NPY
from .._imagefiles._registry import format_of_name

_MOST_CLIPPED_SHARE = 0.1


@dataclass(frozen=True)
class ImageOutput:
    """An image file that is known to be writable, and suitable for the image to come."""

    path: str
    layout: Layout
    dtype: np.dtype[Any] | None
    white: float | None
    """The value that becomes white, if the format cannot hold the image's own type."""

    @classmethod
    def prepare(
        cls, path: str, layout: Layout, dtype: np.dtype[Any], data_range: float, samples: Array
    ) -> "ImageOutput":
        """`samples` are values of the image that are known before it is rebuilt."""
        check_image_output(path, (*layout.grid, layout.channels), np.float64)
        file_format = format_of_name(path)
        refusal = f"cannot write '{path}': {file_format.name} holds"
        if file_format is PBM and dtype.kind != "b":
            raise ValueError(f"{refusal} no greys; use .pgm or .png")
        if dtype.kind == "b" or file_format.holds(dtype):
            return cls(path, layout, dtype, None)
        if dtype.kind == "f" or data_range == 1:
            white = data_range
        else:  # Integers keep their values.
            white = 255 if data_range <= 255 and dtype != np.uint16 else 65535
            if white > 255 and not file_format.holds(np.dtype(np.uint16)):
                raise ValueError(f"{refusal} 8 bits, but the image is {dtype}; use .png or .tif")
        # These two ranges start at 0. Optimised values may overshoot them, but the image does not.
        starts_at_black = data_range in (1, 255) and dtype != np.int8
        outside = (samples < -0.02 * white) | (samples > 1.02 * white)
        if not starts_at_black and outside.mean() > _MOST_CLIPPED_SHARE:
            raise ValueError(
                f"{refusal} no {dtype}, and the values do not fit between 0 and {white:g}; "
                "use .tif or .npy"
            )
        return cls(path, layout, None, white)

    def write(self, image: Array, icc_profile: bytes | None) -> None:
        if format_of_name(self.path) is not NPY:
            image = self.layout.channels_last(image)
        write_image(
            self.path, image, dtype=self.dtype, data_range=self.white, icc_profile=icc_profile
        )
