"""Choosing the command, and turning whatever ends it into an exit status."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn, Protocol

from .._file_jobs import EXPECTED_ERRORS, explain
from .._report import ConvergenceWarning
from . import _console, _decode, _encode, _info, _inpaint, _optimize, _reconstruct
from ._arguments import UsageError


class Command(Protocol):
    SUMMARY: str

    def add_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, arguments: argparse.Namespace) -> int: ...


COMMANDS: dict[str, Command] = {
    "optimize": _optimize,
    "reconstruct": _reconstruct,
    "inpaint": _inpaint,
    "encode": _encode,
    "decode": _decode,
    "info": _info,
}

_FAILED, _MISUSED = 1, 2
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
    try:
        return _run_and_explain(argv)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    finally:
        _drop_unwritable_output()


def _run_and_explain(argv: Sequence[str] | None) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ConvergenceWarning)
            warnings.showwarning = lambda message, *_, **__: _console.warn(str(message))
            arguments = _parser().parse_args(argv)
            return COMMANDS[arguments.command].run(arguments)
    except SystemExit:  # After --help or --version.
        return 0
    except BrokenPipeError:
        raise
    except EXPECTED_ERRORS as error:
        _console.complain(explain(error))
        return _MISUSED if isinstance(error, UsageError) else _FAILED


def _drop_unwritable_output() -> None:
    """Python would try once more at exit, and report the failure."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), stream.fileno())


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation in a user's script would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see '{self.prog} --help')")


class _PrintVersion(argparse.Action):
    """Looks the version up only when asked, since that is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import PackageNotFoundError, version

        try:
            _console.say(f"featinp {version('featinp')}")
        except PackageNotFoundError:
            _console.say("featinp (not installed, so of unknown version)")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="featinp",
        description="Keep a few percent of an image as optimised features, "
        "and rebuild the rest by diffusion.",
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="show the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        command.add_arguments(
            commands.add_parser(name, help=command.SUMMARY, description=command.SUMMARY)
        )
    return parser
