"""Other solvers and other hole fillers, on the same problems."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import cv2
import cvxopt
import cvxopt.cholmod
import numpy as np
import scipy.sparse
import skimage.draw
import skimage.restoration

import featinp as fi
from common import Array, astronaut, grey, laplacian, median_seconds


def _timed(call: Callable[[], Array]) -> tuple[float, Array]:
    """What takes seconds is run once."""
    start = time.perf_counter()
    result = call()
    first = time.perf_counter() - start
    return first if first > 2 else median_seconds(call, 1), result


def _unit_rows(data: fi.SparseImage) -> tuple[Any, Array]:
    index = np.pad(np.arange(np.prod(data.shape)).reshape(data.shape), 8, mode="symmetric")
    blocks = []
    for feature, mask in zip(data.features, data.masks.values(), strict=True):
        y, x = np.nonzero(mask)
        shape = (len(y), mask.size)
        block = scipy.sparse.csr_matrix(shape)
        for (i, j), weight in np.ndenumerate(feature.kernel):
            columns = index[y + i + 8 - feature.origin[0], x + j + 8 - feature.origin[1]]
            block += scipy.sparse.csr_matrix(
                (np.full(len(y), weight), (np.arange(len(y)), columns)), shape
            )
        blocks.append(block)
    rows = scipy.sparse.vstack(blocks)
    scale = scipy.sparse.diags(1 / np.sqrt(rows.multiply(rows).sum(axis=1).A1))
    return scale @ rows, scale @ np.concatenate(list(data.values.values()))


def _cholmod(data: fi.SparseImage) -> Callable[[], Array]:
    """Supernodal Cholesky of L + 10⁷ AᵀA. Assembling the matrix is not counted."""
    rows, values = _unit_rows(data)
    lower = scipy.sparse.tril(laplacian(data.shape) + 1e7 * rows.T @ rows).tocoo()
    matrix = cvxopt.spmatrix(lower.data, lower.row.astype(int), lower.col.astype(int))

    def solve() -> Array:
        unknowns = cvxopt.matrix(1e7 * rows.T @ values)
        cvxopt.cholmod.linsolve(matrix, unknowns)
        return np.array(unknowns).reshape(data.shape)

    return solve


def solvers() -> Iterator[tuple[str, ...]]:
    problems = [fi.densify(astronaut(), 0.05, features=names).data for names in ("value", "paper")]
    methods = {
        "featinp": lambda data: partial(fi.reconstruct, data),
        "featinp, `tolerance=1e-10`": lambda data: partial(fi.reconstruct, data, tolerance=1e-10),
        "CHOLMOD": _cholmod,
        'the paper\'s MINRES, `solver="minres"`': lambda data: partial(
            fi.reconstruct, data, solver="minres"
        ),
    }
    exact = [fi.reconstruct(data, tolerance=1e-12) for data in problems]
    for name, method in methods.items():
        runs = [_timed(method(data)) for data in problems]
        yield (
            name,
            *(
                f"{1000 * t:.0f} ({abs(u - e).max():.0e})"
                for (t, u), e in zip(runs, exact, strict=True)
            ),
        )


FILLERS: dict[str, Callable[[Array, Array], Array]] = {
    "harmonic": fi.inpaint,
    "biharmonic": partial(fi.inpaint, operator="biharmonic"),
    "EED": partial(fi.inpaint, operator="eed"),
    "scikit-image": lambda image, holes: 255 * skimage.restoration.inpaint_biharmonic(image, holes),
    "OpenCV Telea": lambda image, holes: cv2.inpaint(
        image, holes.view(np.uint8), 3, cv2.INPAINT_TELEA
    ),
    "OpenCV NS": lambda image, holes: cv2.inpaint(image, holes.view(np.uint8), 3, cv2.INPAINT_NS),
}


def holes(large: Array) -> Iterator[tuple[str, ...]]:
    random, image = np.random.default_rng(0), astronaut()
    scratches = np.zeros(image.shape, bool)
    for ends in random.integers(1, 510, (12, 4)):
        y, x = skimage.draw.line(*ends)
        scratches[y, x] = scratches[y + 1, x] = scratches[y, x + 1] = True
    y, x = np.indices(image.shape)
    spots = np.zeros(large.shape[:2], bool)
    for centre in random.integers(20, 2000, (10, 2)):
        spots[skimage.draw.disk(centre, 8)] = True
    cases = {
        "scratches": (image, scratches),
        "one hole of radius 80": (image, np.hypot(y - 330, x - 250) < 80),
        "95% missing": (image, random.random(image.shape) < 0.95),
        "ten spots in the large photograph": (grey(large), spots),
    }
    for name, (original, missing) in cases.items():
        damaged = np.where(missing, 0, original)
        runs = [_timed(partial(fill, damaged, missing)) for fill in FILLERS.values()]
        errors = [
            np.mean((found[missing] - original[missing].astype(float)) ** 2) for _, found in runs
        ]
        yield name, *(f"{1000 * t:.0f} ({e:.0f})" for (t, _), e in zip(runs, errors, strict=True))
