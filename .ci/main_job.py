"""Run the main job with the installed featinp, and nothing but its required dependencies."""

import argparse
import os
import signal
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import numpy as np

import featinp as fi
from featinp import _core


def check_command(image, folder):
    def featinp(arguments):
        program = Path(sysconfig.get_path("scripts"), "featinp")
        subprocess.run([program, *arguments.split()], cwd=folder, check=True)

    fi.write_image(folder / "in.png", image)
    featinp("optimize in.png -o data.npz --density 5%")
    featinp("reconstruct data.npz -o out.png")
    assert np.mean((fi.read_image(folder / "out.png") - image.astype(float)) ** 2) < 10


def check_fork(image):
    """A repaired wheel has its own copy of libgomp, whose workers a child must not wait for."""
    mse = fi.densify(image, 0.05, threads=2).mse
    if os.fork() == 0:
        signal.alarm(60)
        os._exit(int(fi.densify(image, 0.05, threads=2).mse != mse))
    assert os.wait()[1] == 0, "the forked child hung or failed"


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--openmp", action=argparse.BooleanOptionalAction, required=True)
assert _core.has_openmp == parser.parse_args().openmp
assert Path(fi.__file__).is_relative_to(sys.prefix), f"{fi.__file__} is not the installed package"

y, x = np.mgrid[:200, :240]
disc = np.where(np.hypot(y - 90, x - 130) < 60, 220, x // 2).astype(np.uint8)
result = fi.optimize(disc, density=0.05)
assert result.mse < 10, result.mse
with tempfile.TemporaryDirectory() as scratch:
    check_command(disc, Path(scratch))
if sys.platform == "linux":
    check_fork(disc)
print(f"featinp {fi.__version__} works on Python {sys.version.split()[0]}")
