"""What a file says about its pixels, in a form that any format's writer can take."""

import base64
import enum
import json
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from .._arrays.pil import white_of
from .._arrays.unknown import checked_nodata
from .._runtime.checks import positive_number, whole_number
from .directories import Directory
from .geo.items import CALIBRATION, GDAL_TAG, for_other_bands, read_items, write_items
from .geo.place import GEOREFERENCING_TAGS

DESCRIPTION_TAG, PALETTE_TAG = 270, 320
LAYOUT_DESCRIPTION_TAGS = frozenset({DESCRIPTION_TAG, GDAL_TAG, 50838, 50839})
"""OME's, ImageJ's and GDAL's words, which go by the number of channels."""

_USUAL_BANDS = {
    1: ("grey",),
    2: ("grey", "alpha"),
    3: ("red", "green", "blue"),
    4: ("red", "green", "blue", "alpha"),
}


class Property(enum.StrEnum):
    """What a format may or may not keep. The values complete "the original's ..."."""

    GEOREFERENCING = "georeferencing"
    NODATA = "nodata value"
    BANDS = "band meanings"
    DEPTH = "bit depth"
    DESCRIPTION = "pixel size and description"
    SPACING = "pixel size"
    DPI = "DPI"
    EXIF = "EXIF"
    NIFTI = "NIfTI header"
    CALIBRATION = "scale and offset"
    PALETTE = "palette"
    PROFILE = "colour profile"


def usual_bands(channels: int) -> tuple[str, ...]:
    return _USUAL_BANDS.get(channels) or ("grey", *["data"] * (channels - 1))


@dataclass(frozen=True)
class Metadata:
    """.npz and .fip files store these fields by name, as docs/npz-format.md specifies."""

    nodata: float | None = None
    """As stored, so before any stretching."""
    mask_page: bool = False
    """Whether a mask says which pixels are unknown, whatever their samples are."""
    alpha_mask: bool = False
    """Whether the unknown samples are the colours of the transparent pixels."""
    white: int | None = None
    """The largest stored sample, if reading stretches that to the largest of the type."""
    inverted: bool = False
    """Whether white is stored as zero."""
    bands: tuple[str, ...] = ()
    """For each channel "grey", "red", "green", "blue", "alpha" or "data"; empty if unstated."""
    channel_pages: bool = False
    """Whether a TIFF has a page for each channel."""
    page_axes: str = ""
    page_shape: tuple[int, ...] = ()
    """The letters and extents of the axes along which a TIFF's pages run, if it names any."""
    classes: tuple[int, ...] = ()
    """The entries in use, if the pixels are colours from the palette in `tags`."""
    class_nodata: int | None = None
    """The entry that stands for unknown pixels."""
    dpi: tuple[float, float] | None = None
    pfm_scale: float | None = None
    orientation: int = 1
    """By which the pixels must be turned back. Only files of earlier releases have it."""
    exif: bytes = b""
    tags: bytes = b""
    """A block of the TIFF tags that only a TIFF can keep."""
    nifti: bytes = b""
    """All that comes before a NIfTI file's voxels. The next three need no library to be read."""
    spacing: tuple[float, ...] | None = None
    affine: tuple[float, ...] | None = None
    """Three rows of four, from a voxel's column, row and slice to its place."""
    calibration: tuple[float, float] | None = None
    """A stored sample stands for itself times the first number, plus the second."""
    dropped: tuple[str, ...] = ()
    """What was lost in reading already, such as a palette."""

    @property
    def has_alpha(self) -> bool:
        return self.bands[-1:] == ("alpha",)

    @property
    def is_georeferenced(self) -> bool:
        return not GEOREFERENCING_TAGS.isdisjoint(Directory.of_block(self.tags).tags)

    @property
    def concerns_gdal(self) -> bool:
        tags = Directory.of_block(self.tags).tags
        return self.is_georeferenced or self.nodata is not None or GDAL_TAG in tags

    def properties(self) -> list[Property]:
        tags = Directory.of_block(self.tags).tags
        present = {
            Property.GEOREFERENCING: self.is_georeferenced,
            Property.NODATA: self.nodata is not None and not math.isnan(self.nodata),
            Property.BANDS: self.bands not in ((), usual_bands(len(self.bands))),
            Property.DEPTH: self.white is not None,
            Property.DESCRIPTION: not LAYOUT_DESCRIPTION_TAGS.isdisjoint(tags),
            Property.DPI: self.dpi is not None,
            Property.EXIF: bool(self.exif),
            Property.NIFTI: bool(self.nifti),
            Property.CALIBRATION: self.calibration is not None,
            Property.PALETTE: PALETTE_TAG in tags,
        }
        return [name for name, there in present.items() if there]

    def for_another_layout(self, before: int, after: int) -> "Metadata":
        """For an image of another size, or of `after` channels where there were `before`."""
        whole = Directory.of_block(self.tags)
        items = read_items(whole)
        kept = items if before == after else for_other_bands(items, before, after)
        directory = whole.only(whole.tags.keys() - LAYOUT_DESCRIPTION_TAGS)
        write_items(directory, kept)
        roles = {item.get("role") for item in items} - {item.get("role") for item in kept}
        lost = {
            "scale, offset and unit": not roles.isdisjoint(CALIBRATION),
            "band descriptions": "description" in roles,
            Property.DESCRIPTION.value: DESCRIPTION_TAG in whole.tags,
        }
        return replace(
            self,
            bands=self.bands if before == after and not self.channel_pages else (),
            alpha_mask=self.alpha_mask and before == after,
            channel_pages=False,
            page_axes="",
            page_shape=(),
            tags=directory.as_block(),
        ).having_lost(*(name for name, there in lost.items() if there))

    def having_lost(self, *names: str) -> "Metadata":
        return replace(self, dropped=(*self.dropped, *names))

    def without_items(self, is_stale: Callable[[Element], bool]) -> "Metadata":
        directory = Directory.of_block(self.tags)
        items = read_items(directory)
        if not any(map(is_stale, items)):
            return self
        write_items(directory, [item for item in items if not is_stale(item)])
        return replace(self, tags=directory.as_block())

    def of_samples_alone(self) -> "Metadata":
        """What it takes to store the same samples again, and to mark the unknown ones."""
        return Metadata(
            nodata=self.nodata,
            mask_page=self.mask_page,
            alpha_mask=self.alpha_mask,
            white=self.white,
            inverted=self.inverted,
        )

    def as_read(self, stored: float, dtype: np.dtype[Any]) -> float:
        """What a stored value becomes in an array of this type."""
        full = white_of(dtype)
        value = stored if self.white is None else round(stored * full / self.white, 0)
        return full - value if self.inverted else value

    def to_bytes(self, channels: int) -> bytes | None:
        """None if there is nothing unusual to say."""
        usual = Metadata(bands=usual_bands(channels) if self.bands else ())
        fields = {
            name: base64.b64encode(value).decode() if isinstance(value, bytes) else value
            for name, value in vars(self).items()
            if value != getattr(usual, name)
        }
        return json.dumps(fields, separators=(",", ":")).encode() if fields else None

    @classmethod
    def from_bytes(cls, stored: bytes | None) -> "Metadata":
        try:
            fields = json.loads(stored or b"{}")
            return cls(
                **{name: _CONVERTERS[name](fields[name]) for name in _CONVERTERS.keys() & fields}
            )
        except (ValueError, TypeError, RecursionError) as error:
            raise ValueError(f"the stored metadata are damaged ({error})") from None


def _two_numbers(stored: Any) -> tuple[float, float]:
    across, down = (positive_number(number, "dpi") for number in stored)
    return across, down


def _finite_numbers(stored: Any, *counts: int) -> tuple[float, ...]:
    numbers = tuple(map(float, stored))
    if len(numbers) not in counts or not all(map(math.isfinite, numbers)):
        raise ValueError(f"expected {counts[-1]} finite numbers, got {stored!r}")
    return numbers


def _whole_numbers(stored: Any) -> tuple[int, ...]:
    return tuple(whole_number(number, "an extent or a class") for number in stored)


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "nodata": checked_nodata,
    "white": lambda stored: whole_number(stored, "white", least=1, most=65535),
    "dpi": _two_numbers,
    "spacing": lambda stored: _finite_numbers(stored, 2, 3),
    "affine": lambda stored: _finite_numbers(stored, 12),
    "calibration": lambda stored: _finite_numbers(stored, 2),
    "pfm_scale": float,
    "orientation": int,
    "page_axes": str,
    "class_nodata": lambda stored: whole_number(stored, "class_nodata", most=65535),
    **dict.fromkeys(["page_shape", "classes"], _whole_numbers),
    **dict.fromkeys(["mask_page", "alpha_mask", "inverted", "channel_pages"], bool),
    **dict.fromkeys(["bands", "dropped"], lambda stored: tuple(map(str, stored))),
    **dict.fromkeys(["exif", "tags", "nifti"], base64.b64decode),
}
