"""Running the command line from tests, in this process or in another."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import pytest

import featinp as fi
from featinp._cli import main

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes and terminals")


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return [json.loads(line, parse_constant=refuse) for line in text.splitlines()]


class Run(NamedTuple):
    status: int
    out: str
    err: str


def featinp(command, *more):
    """The words of `command` and then `more` are the arguments."""
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        status = main([*command.split(), *more])
    return Run(status, out.getvalue(), err.getvalue())


def figures(command):
    """The one JSON record of a command that goes well."""
    run = featinp(command, "--json")
    assert (run.status, run.err) == (0, "")
    (record,) = strict_json(run.out)
    return record


def refusal(command, *more):
    """The one line of a command that fails."""
    run = featinp(command, *more)
    assert run.status in (1, 2)
    assert run.out == ""
    (line,) = run.err.splitlines()
    assert line.startswith("featinp: error: ")
    return line


@contextmanager
def python(*arguments, env=None, **options):
    """A process that imports the same featinp as this one, and that ends with the block."""
    path = os.pathsep.join([str(Path(fi.__file__).parents[1]), str(Path(__file__).parent)])
    environment = os.environ | {"PYTHONPATH": path} | (env or {})
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen([sys.executable, *arguments], env=environment, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def ended(process):
    out, err = process.communicate(timeout=120)
    return Run(process.returncode, out, err)
