"""Finding the images of a data set."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from .._files.formats.registry import IMAGE_SUFFIXES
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
    images = [entry for entry in entries if entry.suffix.lower() in IMAGE_SUFFIXES]
    if skipped := [entry.name for entry in entries if entry.suffix.lower() in _OTHER_IMAGES]:
        more = f" and {len(skipped) - 3} more" if len(skipped) > 3 else ""
        warn(f"skipped {', '.join(skipped[:3])}{more} in '{folder}': convert them to PNG or TIFF")
    if not images:
        raise ValueError(f"the folder '{folder}' holds no images; subfolders are not searched")
    return images


def checksum(path: StrPath) -> str:
    """The SHA-256 of a file's content."""
    if Path(path).exists() and not Path(path).is_file():  # A pipe can be read only once.
        raise ValueError(f"'{os.fspath(path)}' is not a regular file")
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def checksum_or_none(path: StrPath) -> str | None:
    try:
        return checksum(path)
    except (OSError, ValueError):
        return None


def has_checksum(path: StrPath, expected: str | None) -> bool:
    return expected is not None and checksum_or_none(path) == expected
