"""What the benchmarks share: images, timing, the time unit T, and tables."""

import argparse
import functools
import platform
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import scipy.ndimage
import scipy.sparse
import skimage.color
import skimage.data
from numpy.typing import NDArray

import featinp as fi

Array = NDArray[Any]


def grey(image: Array) -> Array:
    return np.rint(255 * skimage.color.rgb2gray(image)).astype(np.uint8)


def astronaut() -> Array:
    return grey(skimage.data.astronaut())


def checkerboard() -> Array:
    tiles = np.arange(64) // 8
    return (255 * ((tiles[:, None] + tiles) % 2)).astype(np.uint8)


def centre(image: Array) -> Array:
    """The central 256×256 pixels."""
    top, left = (max(extent - 256, 0) // 2 for extent in image.shape[:2])
    return image[top : top + 256, left : left + 256]


def filled_from_nearest(field: Array) -> Array:
    """For codecs that know nothing of masked or infinite samples."""
    masked = np.ma.masked_invalid(field)
    nearest = scipy.ndimage.distance_transform_edt(
        np.ma.getmaskarray(masked), return_distances=False, return_indices=True
    )
    return np.ascontiguousarray(masked.data[tuple(nearest)])


def images_in(folder: Path) -> dict[str, Array]:
    paths = sorted(p for p in folder.iterdir() if p.suffix.lower() in (".png", ".pgm", ".ppm"))
    if not paths:
        raise SystemExit(f"{folder} has no PNG, PGM or PPM files")
    return {path.stem: fi.read_image(path) for path in paths}


def image_folder_and_plot(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("image", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--plot", type=Path)
    return parser.parse_args()


def median_seconds(call: Callable[[], object], budget: float = 2.0) -> float:
    """Of at least three runs, and of as many more as fit the budget."""
    times: list[float] = []
    while len(times) < 3 or (sum(times) < budget and len(times) < 51):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def timed(call: Callable[[], Array]) -> tuple[float, Array]:
    """Seconds and result. What takes seconds is run once."""
    start = time.perf_counter()
    result = call()
    first = time.perf_counter() - start
    return first if first > 2 else median_seconds(call, 1), result


def laplacian(shape: Sequence[int]) -> Any:
    def along(size: int) -> Any:
        difference = scipy.sparse.eye(size - 1, size, k=1) - scipy.sparse.eye(size - 1, size)
        return difference.T @ difference

    return functools.reduce(scipy.sparse.kronsum, map(along, reversed(shape))).tocsr()


def time_unit() -> float:
    """T: PyAMG's set-up and solve for the values at 5% of the grey astronaut, known pixels
    eliminated. Assembling the matrix is not counted."""
    import pyamg

    data = fi.densify(astronaut(), 0.05, features=["value"]).data
    known = data.masks["value"].ravel()
    rows = laplacian(data.shape)[~known]
    matrix, rhs = rows[:, ~known].tocsr(), -rows[:, known] @ data.values["value"]
    return median_seconds(
        lambda: pyamg.ruge_stuben_solver(matrix).solve(rhs, tol=1e-6, accel="cg"), 4
    )


def hardware() -> str:
    description = Path("/proc/cpuinfo")
    lines = description.read_text().splitlines() if description.exists() else []
    models = [line.split(": ")[1] for line in lines if line.startswith("model name")]
    return f"{len(models)} × {models[0]}" if models else platform.processor()


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, a row as soon as it is known."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
