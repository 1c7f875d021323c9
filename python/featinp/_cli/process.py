"""The process around a command: signals, pipes and the exit status.

Only the standard library is imported up here, since Ctrl-C during that prints a traceback.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

# What a shell reports for a program that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments without the program's name; by default those of this process.

    Returns
    -------
    int
        The exit status.
    """
    with _watching_ctrl_c() as interrupted:
        try:
            from .commands import run

            return run(argv, interrupted)
        except BrokenPipeError:
            return _PIPE_CLOSED
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt) or interrupted():
                return _INTERRUPTED
            raise
        finally:
            _drop_unwritable_output()


@contextmanager
def _watching_ctrl_c() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C was pressed, which the exception that ends a command may not show.

    An extension that is being imported turns KeyboardInterrupt into an ImportError, and Python
    prints and drops one that arrives in a destructor or in the import system's callbacks.
    """
    pressed = threading.Event()
    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield pressed.is_set
        return

    def interrupt(*_: object) -> None:
        pressed.set()
        raise KeyboardInterrupt

    def press_again(dropped: "sys.UnraisableHookArgs") -> None:
        if dropped.exc_type is KeyboardInterrupt:
            again = threading.Timer(0.01, signal.raise_signal, [signal.SIGINT])
            again.daemon = True
            again.start()
        else:
            usual_hook(dropped)

    usual_hook, sys.unraisablehook = sys.unraisablehook, press_again
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = usual_hook


def _drop_unwritable_output() -> None:
    """Python would try once more at exit, and report the failure."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), stream.fileno())
