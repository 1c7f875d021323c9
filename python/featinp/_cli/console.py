"""Everything that the commands print."""

import json
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import TextIO

from .._batch.jobs import Record
from .wording import for_command_line


def shows_progress() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def say(text: str) -> None:
    _write_line(text, sys.stdout)


def warn(text: str) -> None:
    _write_line(f"featinp: warning: {for_command_line(text)}", sys.stderr)


def complain(text: str) -> None:
    _write_line(f"featinp: error: {for_command_line(text)}", sys.stderr)


def report(record: Record, as_json: bool, *lines: str) -> None:
    """Prints the record for a script, or the lines for a person."""
    for line in [json.dumps(record, allow_nan=False)] if as_json else lines:
        say(line)


def optimized_line(record: Record) -> str:
    quality = "exact" if record["psnr"] is None else f"PSNR {record['psnr']:.2f} dB"
    choice = _choice_text(record["operator"]) if "operator" in record else ""
    return (
        f"{points_text(record['points'], record['density'])}, MSE {record['mse']:.4g}, {quality}, "
        f"{record['seconds']:.2f} s{choice}"
    )


def _choice_text(operator: Record) -> str:
    settings = [f"{key}={operator[key]:g}" for key in ("contrast", "sigma") if key in operator]
    return f", {operator['kind']}:{','.join(settings)}".removesuffix(":")


def points_text(points: int, density: float) -> str:
    return f"{points} point{'' if points == 1 else 's'} ({100 * density:.3g}%)"


def _write_line(text: str, stream: TextIO | None) -> None:
    """Writes exactly one line, whatever a file name holds and whatever the locale can show."""
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    line = "".join(map(_visible, text)).encode(encoding, "backslashreplace").decode(encoding)
    with _bar_set_aside():
        print(line, file=stream, flush=True)


def _visible(letter: str) -> str:
    if "\udc80" <= letter <= "\udcff":  # A byte of a file name that the locale cannot decode.
        return f"\\x{ord(letter) - 0xDC00:02x}"
    return letter if letter.isprintable() else letter.encode("unicode_escape").decode()


def _bar_set_aside() -> AbstractContextManager[object]:
    if not shows_progress():
        return nullcontext()
    from tqdm import tqdm

    return tqdm.external_write_mode()
