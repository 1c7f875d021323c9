"""The supported formats, looked up by content for reading and by suffix for writing."""

import os
import re
from pathlib import Path

from ..._codec.container import MAGIC
from ..._runtime.atomic import StrPath
from .bmp import BMP
from .flo import FLO
from .format import Format, RefusedError, UnknownFormatError
from .jpeg import JPEG
from .netpbm import PBM, PGM, PNM, PPM
from .nifti import GZIPPED_NIFTI, NIFTI
from .npy import NPY
from .pfm import PFM
from .png import PNG
from .tiff import TIFF
from .webp import WEBP

_FORMATS = (PNG, JPEG, TIFF, WEBP, BMP, PGM, PPM, PBM, PNM, PFM, FLO, NPY, NIFTI, GZIPPED_NIFTI)
_BY_SUFFIX = {suffix: entry for entry in _FORMATS for suffix in entry.suffixes}

IMAGE_SUFFIXES = frozenset(_BY_SUFFIX)
"""The suffixes of image files, in lower case and with the dot."""


def format_of_content(start: bytes) -> Format:
    if not start:
        raise RefusedError("the file is empty")
    for entry in _FORMATS:
        if re.match(entry.signature, start, re.DOTALL):
            return entry
    if start.startswith(MAGIC):
        raise RefusedError("it is a .fip file; decode it first")
    names = ", ".join(dict.fromkeys(entry.name for entry in _FORMATS))
    raise UnknownFormatError(
        f"it is not an image in a supported format; convert it to one of {names}"
    )


def suffix_of(path: StrPath) -> str:
    """In lower case. That of an image may have two parts, as .nii.gz has."""
    suffixes = [suffix.lower() for suffix in Path(path).suffixes]
    both = "".join(suffixes[-2:])
    return both if both in _BY_SUFFIX else Path(path).suffix.lower()


def names_an_image(path: StrPath) -> bool:
    return suffix_of(path) in _BY_SUFFIX


def format_of_name(path: StrPath) -> Format:
    suffix = suffix_of(path)
    if suffix not in _BY_SUFFIX:
        raise ValueError(
            f"the extension of '{os.fspath(path)}' names no supported image format; "
            f"use one of {', '.join(_BY_SUFFIX)}"
        )
    _BY_SUFFIX[suffix].import_library()
    return _BY_SUFFIX[suffix]
