"""Finding the images of a data set."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from .._files.formats.registry import IMAGE_SUFFIXES, suffix_of
from .._files.geo.gdal import EXTRA, companions, has_rasterio
from .._files.geo.local import GDAL_SUFFIXES
from .._runtime.atomic import StrPath
from .._runtime.checks import warn

_OTHER_IMAGES = frozenset(
    [
        ".gif",
        ".avif",
        ".jp2",
        ".j2k",
        ".jpx",
        ".jxl",
        ".heic",
        ".heif",
        ".exr",
        ".hdr",
        ".tga",
        ".psd",
        ".dng",
        ".dcm",
        ".fits",
    ]
)
"""Formats that are not read, and that a user would miss."""


def image_files(paths: StrPath | Iterable[StrPath]) -> list[Path]:
    """The named files and the images in the named folders, each once, as absolute paths."""
    files: list[Path] = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"paths must name files or folders, got {type(path).__name__}")
        if not os.fspath(path):
            raise ValueError("an input path is empty; name a file or a folder")
        files += _images_in(Path(path)) if Path(path).is_dir() else [Path(path)]
    # Only the folder is resolved, since a link's own name is the one that the user knows.
    return list(dict.fromkeys(Path(os.path.realpath(file.parent), file.name) for file in files))


def _images_in(folder: Path) -> list[Path]:
    entries = sorted(e for e in folder.iterdir() if not e.name.startswith(".") and not e.is_dir())
    read = IMAGE_SUFFIXES | GDAL_SUFFIXES if has_rasterio() else IMAGE_SUFFIXES
    unread = (_OTHER_IMAGES | GDAL_SUFFIXES) - read
    images = [entry for entry in entries if suffix_of(entry) in read]
    if skipped := [entry.name for entry in entries if entry.suffix.lower() in unread]:
        more = f" and {len(skipped) - 3} more" if len(skipped) > 3 else ""
        is_geo = any(Path(name).suffix.lower() in GDAL_SUFFIXES for name in skipped)
        remedy = "convert them to PNG or TIFF" + f", or install {EXTRA}" * is_geo
        warn(f"skipped {', '.join(skipped[:3])}{more} in '{folder}': {remedy}")
    if not images:
        raise ValueError(f"the folder '{folder}' holds no images; subfolders are not searched")
    return images


def checksum(path: StrPath) -> str:
    """The SHA-256 of a file's content, followed by the digests of what is read with it."""
    if Path(path).exists() and not Path(path).is_file():  # A pipe can be read only once.
        raise ValueError(f"'{os.fspath(path)}' is not a regular file")
    with Path(path).open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    for other in sorted(companions(Path(path))):
        with other.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def checksum_or_none(path: StrPath) -> str | None:
    try:
        return checksum(path)
    except (OSError, ValueError):
        return None


def has_checksum(path: StrPath, expected: str | None) -> bool:
    return expected is not None and checksum_or_none(path) == expected
