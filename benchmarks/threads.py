"""The default threads over ``threads=1``, on an idle machine and on a busy one.

python benchmarks/threads.py [--seconds S]
"""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np

import featinp as fi
from common import astronaut, hardware, table

BUSY = "print(flush=True)\nwhile True: pass"
FEATINP = """
import featinp as fi, skimage.data
image = skimage.data.camera()
print(flush=True)
while True: fi.densify(image, 0.05)
"""
LOADS = {
    "idle": [],
    "one busy process": [BUSY],
    "three busy processes": [BUSY] * 3,
    "a second featinp process": [FEATINP],
    "that and one busy process": [FEATINP, BUSY],
    "that and three": [FEATINP, *[BUSY] * 3],
}
TURN = 0.5
"""Seconds for which one thread count is timed before the other."""


def jobs() -> dict[str, Callable[..., object]]:
    image = astronaut()
    missing = np.random.default_rng(0).random(image.shape) < 0.95
    return {
        "`reconstruct`": partial(fi.reconstruct, fi.densify(image, 0.05).data),
        "`densify`": partial(fi.densify, image, 0.05),
        "`inpaint`": partial(fi.inpaint, image, missing),
        "`encode`": partial(fi.encode, image, ratio=45, effort="fast"),
    }


@contextmanager
def running(scripts: list[str]) -> Iterator[None]:
    with ExitStack() as stack:
        for script in scripts:
            process = subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE)
            stack.enter_context(process)
            stack.callback(process.kill)
            process.stdout.readline()
        yield


def ratio(job: Callable[..., object], seconds: float) -> float:
    """Of the mean times, so that every stall counts; in turns, since a shared machine drifts."""
    times: dict[int | None, list[float]] = {None: [], 1: []}
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        for threads in (None, 1, 1, None):
            began = last = time.perf_counter()
            while last < began + TURN:
                job(threads=threads)
                times[threads].append(time.perf_counter() - last)
                last += times[threads][-1]
    return float(np.mean(times[None]) / np.mean(times[1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=8, help="the least for each figure")
    seconds = parser.parse_args().seconds
    timed = jobs()

    def rows() -> Iterator[list[str]]:
        for name, scripts in LOADS.items():
            with running(scripts):
                yield [name, *(f"{ratio(job, seconds):.2f}" for job in timed.values())]

    print(hardware())
    table("Default threads over one thread", ["Beside it", *timed], rows())


if __name__ == "__main__":
    main()
