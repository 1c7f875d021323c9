"""Speed and memory, in units of PyAMG's time T and beside other solvers.

python benchmarks/speed.py [--large PHOTOGRAPH] [--kodak FOLDER] [--only PART ...]
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import skimage.data

import featinp as fi
import rivals
from common import (
    Array,
    astronaut,
    checkerboard,
    grey,
    hardware,
    images_in,
    median_seconds,
    table,
    time_unit,
)

Rows = Iterator[tuple[object, ...]]

# Per iteration, in float: V-cycle 29, direction and image 20, product 8, residual 12.
BYTES_PER_PIXEL = 69

MEMORY_PROBE = """
import sys, featinp as fi
image = fi.read_image(sys.argv[1])
data = fi.load(sys.argv[2])
open("/proc/self/clear_refs", "w").write("5")  # Forgets the peak so far.
def status(key):
    return 1024 * next(int(l.split()[1]) for l in open("/proc/self/status") if l.startswith(key))
before = status("VmRSS")
fi.reconstruct(data) if sys.argv[3] == "reconstruct" else fi.densify(image, 0.05)
print((status("VmHWM") - before) / image.size)
"""


def in_units(seconds: float, unit: float) -> str:
    return f"T/{unit / seconds:.3g}" if seconds < unit / 2 else f"{seconds / unit:.2g} T"


def main_jobs(unit: float, large: Array) -> Rows:
    image = astronaut()
    jobs: dict[str, Callable[[], object]] = {}
    for name, options in {
        "values only": {"features": "value"},
        "five features": {},
        "EED": {"operator": "eed"},
    }.items():
        jobs[f"`reconstruct`, {name}"] = partial(
            fi.reconstruct, fi.densify(image, 0.05, **options).data
        )
    jobs["`densify`"] = partial(fi.densify, image, 0.05)
    jobs["`densify`, EED"] = partial(fi.densify, image, 0.05, operator="eed")
    for effort in ("fast", "good", "best"):
        jobs[f'`optimize`, "{effort}"'] = partial(fi.optimize, image, 0.05, effort=effort)
    jobs["`densify`, checkerboard with curvature"] = partial(
        fi.densify, checkerboard(), 0.4, features=["value", "curvature"]
    )
    photo = np.ascontiguousarray(large[::4, ::4][:512, :768])
    jobs['`encode`, "fast", at 45:1'] = partial(fi.encode, astronaut(), ratio=45, effort="fast")
    jobs["`encode`, 768×512 colour at 100:1"] = partial(fi.encode, photo, ratio=100)
    for name, job in jobs.items():
        seconds = median_seconds(job)
        yield name, f"{1000 * seconds:.0f}", in_units(seconds, unit)
    seconds = median_seconds(partial(fi.decode, fi.encode(photo, ratio=100)))
    yield "`decode`, the same", f"{1000 * seconds:.0f}", in_units(seconds, unit)


def photographs(unit: float, large: Array, folder: Path | None) -> Rows:
    def row(name: str, images: Iterable[Array], **options: Any) -> tuple[object, ...]:
        results = (fi.optimize(image, **options) for image in images)
        psnr, seconds = np.mean([(r.psnr, r.steps[-1].seconds) for r in results], axis=0)
        return name, f"{psnr:.2f}", f"{seconds:.1f}", in_units(seconds, unit)

    for effort in ("fast", "good") if folder else ():
        kodak = images_in(folder).values()
        options = {"count": 8000, "features": "rich", "effort": effort}
        yield row(f'Kodak, 8,000 points of the rich set, "{effort}"', kodak, **options)
    yield row('the large photograph at 5%, "good"', [large], density=0.05, effort="good")


def scaling() -> Rows:
    def jobs(image: Array) -> list[Callable[[], object]]:
        data = fi.densify(image, 0.05).data
        return [partial(fi.reconstruct, data), partial(fi.densify, image, 0.05)]

    def ratio(job: Callable[[], object], base: Callable[[], object]) -> float:
        """In turns, since the speed of a shared machine drifts."""
        return statistics.median(
            median_seconds(job, 0.5) / median_seconds(base, 0.5) for _ in range(5)
        )

    small = jobs(astronaut())
    for name, image in {
        "colour against grey": skimage.data.astronaut(),
        "ten times the pixels": np.tile(astronaut(), (2, 5)),
    }.items():
        yield name, *(f"{x:.2f}×" for x in map(ratio, jobs(image), small))


def memory(large: Array, scratch: Path) -> Rows:
    np.save(scratch / "image.npy", large)
    fi.densify(large, 0.05).data.save(scratch / "data.npz")
    for job in ("reconstruct", "densify"):
        command = [
            sys.executable,
            "-c",
            MEMORY_PROBE,
            scratch / "image.npy",
            scratch / "data.npz",
            job,
        ]
        yield f"`{job}`", f"{float(subprocess.check_output(command)):.0f}"


def streaming_rate(pixels: int, threads: int) -> float:
    """Bytes per second of x += y, over as much memory as a solve of this size uses."""
    shares = [np.ones((6, pixels // threads), np.float32) for _ in range(threads)]
    passes = max(1, 30_000_000 // pixels)

    def stream(planes: Array) -> None:
        for _ in range(passes):
            for index in (0, 2, 4):
                planes[index] += planes[index + 1]

    with ThreadPoolExecutor(threads) as pool:
        return 36 * pixels * passes / median_seconds(lambda: list(pool.map(stream, shares)), 1)


def threads_and_bandwidth() -> Rows:
    for tiles in ((1, 1), (4, 4)):
        image = np.tile(astronaut(), tiles)
        loop = [streaming_rate(image.size, threads) for threads in (1, 2)]
        for features in ("value", "paper"):
            data = fi.densify(image, 0.05, features=features).data
            one, two = (median_seconds(partial(fi.reconstruct, data, threads=n), 1) for n in (1, 2))
            with warnings.catch_warnings(action="ignore"):
                short, long = (
                    median_seconds(partial(fi.reconstruct, data, max_iterations=n), 1)
                    for n in (1, 8)
                )
            rate = BYTES_PER_PIXEL * image.size * 7 / (long - short)
            name = f"{len(image)}², {'values only' if features == 'value' else 'five features'}"
            yield (
                name,
                f"{one / two:.2f}×",
                f"{loop[1] / loop[0]:.2f}×",
                f"{rate / 1e9:.0f}",
                f"{loop[1] / 1e9:.0f}",
            )


def iterations(large: Array) -> Rows:
    photograph = grey(large)
    images = [
        photograph[::8, ::8][:256, :256],
        photograph[::2, ::2][:1024, :1024],
        np.pad(photograph, [(0, 2160), (0, 3840)], mode="symmetric")[:2160, :3840],
    ]
    for image in images:
        for name, features in {"values only": "value", "five features": "paper"}.items():
            reports = [
                fi.densify(image, density, features=features, iterations=5).report
                for density in (0.005, 0.05, 0.15, 0.4)
            ]
            counts = [f"{report.iterations} ({1000 * report.seconds:.0f})" for report in reports]
            yield f"{image.shape[1]}×{image.shape[0]}, {name}", *counts


def main() -> None:
    parts = ("jobs", "photographs", "scaling", "memory", "solvers", "threads", "iterations")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", type=Path, help="a colour photograph of 3072×2048 or more")
    parser.add_argument("--kodak", type=Path, help="a folder of colour photographs")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    large = (
        fi.read_image(arguments.large)
        if arguments.large
        else np.tile(skimage.data.astronaut(), (4, 6, 1))
    )
    unit = time_unit()
    print(f"{hardware()}; T = {1000 * unit:.0f} ms")
    with tempfile.TemporaryDirectory() as scratch:
        tables = {
            "jobs": ("The main jobs", ["", "ms", "in T"], main_jobs(unit, large)),
            "photographs": (
                "Colour photographs",
                ["", "mean PSNR in dB", "seconds each", "in T"],
                photographs(unit, large, arguments.kodak),
            ),
            "scaling": ("Scaling", ["", "`reconstruct`", "`densify`"], scaling()),
            "memory": (
                "Peak memory",
                ["", "bytes per pixel and channel"],
                memory(large, Path(scratch)),
            ),
            "solvers": (
                "Other solvers",
                ["time over featinp's (largest error)", "values only", "five features"],
                rivals.solvers(),
            ),
            "threads": (
                "Threads and bandwidth",
                ["", "speed-up of two threads", "the loop's speed-up", "GB/s", "the loop's GB/s"],
                threads_and_bandwidth(),
            ),
            "iterations": (
                "Iterations",
                ["CG iterations (ms)", "0.5%", "5%", "15%", "40%"],
                iterations(large),
            ),
        }
        for part in arguments.only:
            table(*tables[part])


if __name__ == "__main__":
    main()
