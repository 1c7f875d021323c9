"""Keeping the decoders' remarks off standard error."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_decoding = ContextVar("decoding", default=False)


def _is_from_elsewhere(record: logging.LogRecord) -> bool:
    return not _decoding.get()


@contextmanager
def quiet_decoders() -> Iterator[None]:
    """Drop what imagecodecs and tifffile log in this thread, within the block.

    They remark on sound files too: on every interlaced PNG, for one. The filter stays in place,
    since removing it would race with other threads, but outside the block it passes everything.
    """
    for name in ("imagecodecs", "tifffile"):
        logging.getLogger(name).addFilter(_is_from_elsewhere)
    token = _decoding.set(True)
    try:
        yield
    finally:
        _decoding.reset(token)
