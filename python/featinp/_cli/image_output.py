"""Writing a reconstruction in the depth of the image that it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._arrays.layout import Array, Layout
from .._arrays.unknown import mask_of
from .._files.formats.format import Raster
from .._files.formats.netpbm import PBM
from .._files.formats.npy import NPY
from .._files.formats.registry import format_of_name
from .._files.metadata import Metadata
from .._files.write import check_image_output, write_raster
from . import console

_MOST_CLIPPED_SHARE = 0.1


@dataclass(frozen=True)
class ImageOutput:
    """An image file that is known to be writable, and suitable for the image to come."""

    path: str
    layout: Layout
    dtype: np.dtype[Any]
    """Of the original."""
    white: float | None
    """The value that becomes white, if the format cannot hold the image's own type."""

    @classmethod
    def prepare(
        cls,
        path: str,
        layout: Layout,
        dtype: np.dtype[Any],
        data_range: float,
        samples: Array,
        is_bilevel: bool = False,
    ) -> "ImageOutput":
        """`samples` are values of the image that are known before it is rebuilt."""
        check_image_output(path, (*layout.extents, layout.channels), np.float64, layout.volume)
        file_format = format_of_name(path)
        refusal = f"cannot write '{path}': {file_format.name} holds"
        if file_format is PBM and dtype.kind != "b" and not is_bilevel:
            raise ValueError(f"{refusal} no greys; use .pgm or .png")
        if dtype.kind == "b" or file_format.holds(dtype):
            return cls(path, layout, dtype, None)
        if file_format.holds(np.dtype(np.float32)):
            return cls(path, layout, np.dtype(np.float32), None)
        if dtype.kind == "f" or data_range == 1:
            white = data_range
        else:  # Integers keep their values.
            white = 255 if data_range <= 255 and dtype != np.uint16 else 65535
            if white > 255 and not file_format.holds(np.dtype(np.uint16)):
                raise ValueError(f"{refusal} 8 bits, but the image is {dtype}; use .png or .tif")
        # These two ranges start at 0. Optimised values may overshoot them, but the image does not.
        starts_at_black = data_range in (1, 255) and dtype != np.int8
        if (
            not starts_at_black
            and _share_outside(samples, white, 0.02 * white) > _MOST_CLIPPED_SHARE
        ):
            raise ValueError(
                f"{refusal} no {dtype}, and the values do not fit between 0 and {white:g}; "
                "use .tif or .npy"
            )
        return cls(path, layout, dtype, white)

    def write(
        self,
        image: Array,
        profile: bytes | None,
        metadata: Metadata,
        nodata: float | None = None,
        spacing: Sequence[float] | None = None,
    ) -> None:
        """`image` may be masked. `nodata` is the user's, which the file need not declare."""
        if format_of_name(self.path) is not NPY:
            axis = self.layout.channel_axis
            image = image if axis is None else np.moveaxis(image, axis, -1)
        if nodata is not None and metadata.nodata == nodata:
            metadata = replace(metadata, nodata=None)
        elif metadata.nodata is not None:
            nodata = None
        unknown = mask_of(image, image.shape)
        raster = Raster(
            np.asarray(image),
            profile,
            metadata,
            unknown=unknown,
            stack=self.layout.volume,
            spacing=tuple(spacing) if spacing else None,
        )
        white = self.white
        if white is None:
            write_raster(self.path, raster, self.dtype, None, nodata)
            return
        image = np.ma.masked_invalid(image).compressed()
        # A float image that overshoots 1 a little has the data range 255, but is not nearly black.
        if self.dtype.kind == "f" and white == 255 and image.max() <= 2:
            white = 1
        write_raster(self.path, raster, None, white, nodata)
        margin = max(0.05 * min(white, float(np.ptp(image))), 0.002 * white)
        if (clipped := _share_outside(image, white, margin)) > _MOST_CLIPPED_SHARE:
            console.warn(
                f"{clipped:.0%} of the values in '{self.path}' were clipped to between 0 and "
                f"{white:g}; .tif and .npy keep them"
            )


def _share_outside(values: Array, white: float, margin: float) -> float:
    return np.count_nonzero((values < -margin) | (values > white + margin)) / max(values.size, 1)
