"""Giving each input an output name of its own, and the same one on a rerun."""

import itertools
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from .._files.formats.registry import suffix_of
from .inputs import checksum_or_none
from .jobs import Record


def output_names(inputs: Sequence[Path], earlier: Mapping[str, Record]) -> dict[Path, str]:
    """`earlier` maps the names that past runs gave to their records."""
    names = _inherited_names(inputs, earlier)
    taken = {_folded(name) for name in earlier}
    stems = Counter(_folded(_stem(path)) for path in inputs)
    # One series for each file name keeps thousands of equal names from being quadratic.
    series = {path.name: _candidates(path, stems[_folded(_stem(path))] == 1) for path in inputs}
    for path in inputs:
        if path not in names:
            names[path] = next(name for name in series[path.name] if _folded(name) not in taken)
            taken.add(_folded(names[path]))
    return names


def _inherited_names(inputs: Sequence[Path], earlier: Mapping[str, Record]) -> dict[Path, str]:
    """Knows an input by its path or, after a move, by its file name and content."""
    unclaimed = {Path(record["input"]): name for name, record in earlier.items()}
    names = {path: unclaimed.pop(path) for path in inputs if path in unclaimed}
    by_content: dict[tuple[str, str | None], list[str]] = {}
    for path, name in unclaimed.items():
        by_content.setdefault((path.name, earlier[name].get("input_sha256")), []).append(name)
    file_names = {path.name for path in unclaimed}  # Only these are worth reading.
    for path in inputs:
        is_candidate = path not in names and path.name in file_names
        if is_candidate and (matches := by_content.get((path.name, checksum_or_none(path)))):
            names[path] = matches.pop(0)
    return names


def _candidates(path: Path, stem_is_unique: bool) -> Iterator[str]:
    if stem_is_unique:
        yield f"{_stem(path)}.npz"
    yield f"{path.name}.npz"
    for number in itertools.count(2):
        yield f"{path.name}-{number}.npz"


def _stem(path: Path) -> str:
    return path.name[: len(path.name) - len(suffix_of(path))]


def _folded(name: str) -> str:
    """Some file systems ignore case, and how an accent is encoded."""
    return unicodedata.normalize("NFC", name).casefold()
