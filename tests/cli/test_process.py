"""The command line as a process: extras, locales, pipes, terminals and signals."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import featinp as fi
from commands import ended, featinp, posix_only, python, strict_json
from samples import colour_photo


@pytest.fixture(autouse=True)
def photo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fi.write_image("photo.png", colour_photo(40))


@pytest.mark.parametrize(
    ("module", "flags"),
    [("matplotlib", "-o a.npz --plot a.png"), ("distributed", "-o a --scheduler 127.0.0.1:1")],
)
def test_missing_extras(module, flags):
    script = f"import sys, featinp._cli as c; sys.modules[{module!r}] = None; sys.exit(c.main())"
    with python("-c", script, "optimize", "photo.png", *flags.split()) as process:
        run = ended(process)
    assert (run.status, run.err.count("\n")) == (1, 1)
    assert run.err.endswith(f"pip install {module}\n")
    assert not list(Path().glob("a*"))


@pytest.mark.skipif(sys.platform != "linux", reason="needs file names of any bytes")
@pytest.mark.parametrize("encoding", ["ascii", "utf-8"])
def test_odd_file_names_print_as_one_line(encoding):
    name = os.fsdecode("é 写\n\x1b".encode() + b"\xff.npz")
    arguments = ("-m", "featinp", "optimize", "photo.png", "-o", name)
    with python(*arguments, env={"PYTHONIOENCODING": encoding}, encoding=encoding) as process:
        run = ended(process)
    assert (run.status, run.err, run.out.count("\n")) == (0, "", 1)
    assert "\\n\\x1b\\xff.npz" in run.out
    assert strict_json(featinp("info --json", name).out)[0]["input"] == name


@posix_only
@pytest.mark.parametrize(
    "command", ["optimize photo.png -o out.npz", "optimize photo.png -o out/ --json"]
)
def test_a_closed_pipe_is_quiet(command):
    reader, writer = os.pipe()
    os.close(reader)
    with python("-m", "featinp", *command.split(), stdout=writer) as process:
        os.close(writer)
        assert ended(process) == (141, None, "")


@posix_only
def test_a_terminal_gets_a_bar_and_ctrl_c_no_traceback():
    import termios

    fi.write_image("photo.png", colour_photo(300))
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [
        "optimize",
        "photo.png",
        "-o",
        "out.npz",
        "--iterations",
        "4000",
        "--operator",
        "eed",
    ]
    with python("-m", "featinp", *command, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"densify" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # How Linux says that the other end is closed.
            while more := os.read(screen, 4096):
                shown += more
        assert ended(process) == (130, "", None)
    os.close(screen)
    assert b"Traceback" not in shown
    assert not Path("out.npz").exists()


PRESSES_CTRL_C = """
import runpy, signal, sys
class Pressing:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
def press(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        {how}
sys.addaudithook(press)
runpy.run_module("featinp", run_name="__main__")
"""


@posix_only
@pytest.mark.parametrize(
    ("module", "how"),
    [
        ("numpy", "signal.raise_signal(signal.SIGINT)"),
        ("datetime", "signal.raise_signal(signal.SIGINT)"),  # NumPy makes an ImportError of it.
        ("imagecodecs", "signal.raise_signal(signal.SIGINT)"),
        ("numpy", "Pressing()"),
    ],
)
def test_ctrl_c_during_imports_prints_nothing(module, how):
    script = PRESSES_CTRL_C.format(module=module, how=how)
    with python("-c", script, "optimize", "photo.png", "-o", "out.npz") as process:
        assert ended(process) == (130, "", "")
