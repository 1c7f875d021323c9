"""The library's messages, put into the words of the command line."""

import re

_PHRASES = {"use save": "keep the .npz file", "SparseImage": "set of points"}

# "volume" and "nodata" are plain words too, so they count only before "=".
_PYTHON = re.compile(
    rf"""
    (?<!\w) '.*?' (?!\w)  # A user's text, which stays.
    | (?<!\S) (?:
        (?P<phrase> {"|".join(map(re.escape, _PHRASES))} )
        | (?P<name> channel_axis | data_range | max_error | max_extent | (?:volume|nodata)(?==) )
          (?: = (?: True | "(?P<word>\w+)" | (?P<number>-?\d+) )? )?
    ) (?= [,;]?(?:\s|$) )
    """,
    re.VERBOSE,
)


def for_command_line(message: str) -> str:
    """``volume=True`` becomes ``--volume``, and ``channel_axis=0`` ``--channel-axis 0``."""
    return _PYTHON.sub(_translated, message)


def _translated(match: re.Match[str]) -> str:
    if not match["name"]:
        return _PHRASES.get(match["phrase"], match[0])
    flag, value = "--" + match["name"].replace("_", "-"), match["word"] or match["number"]
    return f"{flag} {value}" if value else flag
