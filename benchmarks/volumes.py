"""Features on volumes: quality beside the same effort slice by slice, time and memory."""

import argparse
import math
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import featinp as fi
from common import Array, hardware, table, time_unit

DENSITY = 0.02
JOBS = {"`densify`": fi.densify, '"good"': partial(fi.optimize, effort="good")}
Rows = Iterator[tuple[str, ...]]


def quality(names: list[str], unit: float) -> Rows:
    for name in names:
        path, _, steps = name.partition("@")
        spacing = tuple(map(float, steps.split(","))) if steps else None
        volume = np.load(path)
        spread = float(volume.max()) - float(volume.min())
        for label, job in JOBS.items():
            run = partial(job, density=DENSITY, data_range=spread)
            by_slices = 10 * math.log10(spread**2 / np.mean([run(part).mse for part in volume]))
            start = time.perf_counter()
            whole = run(volume, volume=True, spacing=spacing).psnr
            seconds = time.perf_counter() - start
            yield (
                f"{Path(path).stem}, {'×'.join(map(str, volume.shape))}, {label}",
                f"{by_slices:.2f}",
                f"{whole:.2f}",
                f"{whole - by_slices:+.2f}",
                f"{seconds / unit:.1f} T",
            )


def resident_bytes(key: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(key))


def time_and_memory(volume: Array) -> tuple[float, int]:
    """In a process of its own, whose peak is then this job's."""
    before, start = resident_bytes("VmRSS"), time.perf_counter()
    fi.densify(volume, DENSITY, volume=True)
    return time.perf_counter() - start, resident_bytes("VmHWM") - before


def scaling(volume: Array, unit: float) -> Rows:
    for depth, side in (100, 100), (216, 215):
        mirrored = np.pad(volume, (0, max(depth, side)), mode="symmetric")[:depth, :side, :side]
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            seconds, peak = pool.submit(time_and_memory, mirrored).result()
        size = mirrored.size
        yield f"{size / 1e6:.0f}", f"{seconds:.1f}", f"{seconds / unit:.1f} T", f"{peak / size:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volumes", nargs="+", help="a .npy file, or FILE@Z,Y,X with its spacing")
    names = parser.parse_args().volumes
    unit = time_unit()
    print(f"{hardware()}; T = {1000 * unit:.0f} ms")
    header = ["PSNR in dB at 2%", "slice by slice", "as a volume", "gain", "time"]
    table("Quality", header, quality(names, unit))
    header = ["million voxels", "seconds", "in T", "bytes per voxel"]
    table("`densify` of the first", header, scaling(np.load(names[0].partition("@")[0]), unit))


if __name__ == "__main__":
    main()
