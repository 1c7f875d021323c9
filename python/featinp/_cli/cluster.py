"""The executor behind --scheduler."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from . import console


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    if not address.strip():  # Dask would start a cluster of its own.
        raise ValueError("the scheduler's address is empty; give one such as tcp://127.0.0.1:8786")
    try:
        import distributed
    except ImportError as error:
        raise ImportError(
            f"--scheduler needs Dask ({error}); install it with: python -m pip install distributed"
        ) from None
    with _without_dask_log(), _connect(distributed.Client, address) as client:
        if not client.nthreads():
            console.warn(f"the scheduler at {address} has no workers yet; waiting for some")
        # Not pure, because a file's content can change while its name does not.
        yield client.get_executor(pure=False)


def _connect(client_type: Any, address: str) -> Any:
    class Client(client_type):  # type: ignore[misc]
        def __del__(self) -> None:
            """Dask's would hang at exit after a bad address, or Ctrl-C while connecting."""

    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise ConnectionError(f"cannot reach a Dask scheduler at '{address}': {error}") from None


@contextmanager
def _without_dask_log() -> Iterator[None]:
    """It has a traceback for each lost connection. The records tell what came of that."""
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(before)
