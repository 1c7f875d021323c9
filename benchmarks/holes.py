"""Filling holes, beside OpenCV, scikit-image, PyAMG and GDAL.

python benchmarks/holes.py LARGE_PHOTOGRAPH TERRAIN_TIFF [--scan FILE Z,Y,X]... [--only PART ...]
"""

import argparse
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import cv2
import numpy as np
import pyamg
import rasterio.fill
import skimage.data
import skimage.draw
from skimage.restoration import inpaint_biharmonic

import featinp as fi
from common import Array, astronaut, hardware, laplacian, table, time_unit, timed

Rows = Iterator[tuple[object, ...]]

FILLERS: dict[str, Callable[[Array, Array], Array]] = {
    "harmonic": fi.inpaint,
    "biharmonic": partial(fi.inpaint, operator="biharmonic"),
    "EED": partial(fi.inpaint, operator="eed"),
    "scikit-image": lambda image, holes: (
        255 * inpaint_biharmonic(image, holes, channel_axis=-1 if image.ndim == 3 else None)
    ),
    "OpenCV NS": lambda image, holes: cv2.inpaint(image, holes.view(np.uint8), 3, cv2.INPAINT_NS),
}


def scratches(shape: tuple[int, ...]) -> Array:
    missing = np.zeros(shape, bool)
    for ends in np.random.default_rng(0).integers(1, np.tile(shape, 2) - 2, (12, 4)):
        y, x = skimage.draw.line(*ends)
        missing[y, x] = missing[y + 1, x] = missing[y, x + 1] = True
    return missing


def at_random(shape: tuple[int, ...], share: float) -> Array:
    return np.random.default_rng(0).random(shape) < share


def ball(shape: tuple[int, ...], centre: tuple[int, ...], radius: float) -> Array:
    return (
        sum((axis - at) ** 2 for axis, at in zip(np.indices(shape), centre, strict=True))
        < radius**2
    )


def photographs(large: Array) -> Rows:
    small = astronaut()
    cases = {
        "large, 12 long scratches": (large, scratches(large.shape[:2])),
        "large, 0.1% dead pixels": (large, at_random(large.shape[:2], 0.001)),
        "512², 12 scratches": (small, scratches(small.shape)),
        "512², a hole of radius 80": (small, ball(small.shape, (330, 250), 80)),
        "512², 95% missing": (small, at_random(small.shape, 0.95)),
    }
    for name, (original, missing) in cases.items():
        damaged = original.copy()
        damaged[missing] = 0
        cells = []
        for fill in FILLERS.values():
            seconds, found = timed(partial(fill, damaged, missing))
            error = np.mean((found[missing] - original[missing].astype(float)) ** 2)
            cells.append(f"{1000 * seconds:.0f} ({error:.0f})")
        yield name, *cells


def waves(side: int) -> Array:
    z, y, x = np.indices((side,) * 3)
    return 0.5 + 0.4 * np.sin(x / 9 + y / 14) * np.cos(z / 11 + y / 8)


def by_pyamg(volume: Array, missing: Array) -> Callable[[], Array]:
    """As for T. Assembling the matrix is not counted."""
    free = missing.ravel()
    rows = laplacian(volume.shape)[free]
    matrix, rhs = rows[:, free].tocsr(), -rows[:, ~free] @ volume.ravel()[~free]
    return lambda: pyamg.ruge_stuben_solver(matrix).solve(rhs, tol=1e-6, accel="cg")


def volumes() -> Rows:
    volume, tenth = waves(100), waves(46)
    sparse, hole = at_random(volume.shape, 0.95), ball(volume.shape, (50, 50, 50), 15)
    fill = partial(fi.inpaint, volume=True)
    harmonic = partial(fill, volume, sparse)
    pairs = {
        "95% missing, harmonic; PyAMG": (harmonic, by_pyamg(volume, sparse)),
        "a ball of radius 15, biharmonic; scikit-image": (
            partial(fill, volume, hole, operator="biharmonic"),
            partial(inpaint_biharmonic, volume, hole),
        ),
        "95% missing, harmonic; featinp on 46³, a tenth": (
            harmonic,
            partial(fill, tenth, at_random(tenth.shape, 0.95)),
        ),
    }
    seconds = cache(lambda job: timed(job)[0])  # A job that is in two rows has one time.
    for name, jobs in pairs.items():
        ours, theirs = map(seconds, jobs)
        yield name, f"{1000 * ours:.0f}", f"{1000 * theirs:.0f}", f"{ours / theirs:.3g}"


def scans(named: list[tuple[str, str]]) -> Rows:
    for path, steps in named:
        scan, spacing = fi.read_image(path, volume=True), [float(s) for s in steps.split(",")]
        fill = partial(fi.inpaint, scan, at_random(scan.shape, 0.9), volume=True, spacing=spacing)
        errors = [
            np.mean((fill(operator=o) - scan) ** 2) for o in ("harmonic", "biharmonic", "eed")
        ]
        yield Path(path).stem, *(f"{error / errors[0]:.2f}" for error in errors[1:])


def guided() -> Rows:
    unit = time_unit()
    photo, _, truth = skimage.data.stereo_motorcycle()
    valid = np.isfinite(truth)
    missing = ~(valid & at_random(truth.shape, 0.02))
    operators = {name: name.lower() for name in ("harmonic", "biharmonic", "EED")}
    for name, operator in (operators | {"guided": fi.Guided(photo)}).items():
        seconds, found = timed(partial(fi.inpaint, truth, missing, operator=operator))
        yield name, f"{abs(found - truth)[valid].mean():.3f}", f"{seconds / unit:.2f} T"


def inequalities() -> Rows:
    def cost(limited: Callable[[], Array], free: Callable[[], Array]) -> str:
        return f"{timed(limited)[0] / timed(free)[0]:.1f}"

    for name, image in {"astronaut": astronaut(), "camera": skimage.data.camera()}.items():
        for operator in ("harmonic", "biharmonic", "eed"):
            fill = partial(fi.inpaint, image, at_random(image.shape, 0.95), operator=operator)
            cells = [cost(partial(fill, bounds=(0, 255)), fill)]
            for features in ("value", "paper"):
                data = fi.densify(image, 0.05, features=features, operator=operator).data
                rebuild = partial(fi.reconstruct, data)
                loose = data.replace(margins=dict.fromkeys(data.values, 4))
                cells.append(cost(partial(rebuild, bounds=(0, 255)), rebuild))
                cells.append(cost(partial(fi.reconstruct, loose), rebuild))
            yield f"{name}, {operator}", *cells


def terrain(heights: Array) -> Rows:
    random = np.random.default_rng(0)
    voids = np.zeros(heights.shape, bool)
    for centre in random.integers(0, heights.shape, (40, 2)):
        voids[skimage.draw.disk(centre, random.integers(3, 30), shape=heights.shape)] = True
    cases = {"40 voids of radius 3 to 30": voids, "95% missing": at_random(heights.shape, 0.95)}
    for name, missing in cases.items():
        damaged = np.where(missing, 0, heights).astype(np.float32)
        fillers = [
            partial(fi.inpaint, damaged, missing),
            partial(fi.inpaint, damaged, missing, operator="biharmonic"),
            lambda d=damaged, m=missing: rasterio.fill.fillnodata(d.copy(), ~m),
        ]
        errors = [(t, (found - heights)[missing]) for t, found in map(timed, fillers)]
        yield name, *(f"{1000 * t:.0f} ({np.sqrt(np.mean(e**2)):.1f})" for t, e in errors)


def main() -> None:
    parts = ("photographs", "volumes", "scans", "guided", "inequalities", "terrain")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("large", type=Path, help="a colour photograph of 3072×2048")
    parser.add_argument("terrain", type=Path, help="heights without voids")
    parser.add_argument(
        "--scan", nargs=2, action="append", default=[], help="a volume, its spacing"
    )
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    limits = [f"{kind}, {data}" for data in ("values", "five") for kind in ("bounds", "margins")]
    tables = {
        "photographs": (
            ["ms (MSE in the holes)", *FILLERS],
            photographs(fi.read_image(arguments.large)),
        ),
        "volumes": (["100³ voxels; peer", "featinp, ms", "peer, ms", "ratio"], volumes()),
        "scans": (["MSE over the harmonic one", "biharmonic", "EED"], scans(arguments.scan)),
        "guided": (["", "mean absolute error", "time"], guided()),
        "inequalities": (["Time over that without", "bounds, `inpaint`", *limits], inequalities()),
        "terrain": (
            ["ms (RMS error in metres)", "harmonic", "biharmonic", "GDAL `fillnodata`"],
            terrain(fi.read_image(arguments.terrain)),
        ),
    }
    print(hardware())
    for part in arguments.only:
        table(part.capitalize(), *tables[part])


if __name__ == "__main__":
    main()
