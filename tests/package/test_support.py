"""The manual's table of jobs, operators and grids says what runs, and all else is refused."""

import re
from pathlib import Path

import numpy as np
import pytest

import featinp as fi
import reference
from featinp import gradients
from samples import smooth_image, smooth_volume

GRIDS = {
    "I": (smooth_image((8, 9)), {}),
    "S": (smooth_image((8, 9)), {"spacing": (2, 1)}),
    "V": (smooth_volume((4, 5, 6)), {"volume": True, "spacing": (2, 1, 1)}),
    "W": (smooth_image((8, 9)), {"wrap": 1}),
}
OPERATORS = {
    "harmonic, biharmonic, `Tension`": lambda _: ["harmonic", "biharmonic", fi.Tension(0.3)],
    "other powers": lambda _: [fi.Polyharmonic(1.5)],
    "EED": lambda _: [fi.EED(contrast=30)],
    "`Guided`": lambda image: [fi.Guided(image, contrast=30)],
    "your own": lambda image: [reference.graph_laplacian(image.shape)],
}


def some(image):
    return np.arange(image.size).reshape(image.shape) % 4 == 0


def sampled(image, **options):
    return fi.sample(image, {"value": some(image), "binomial3": image == image.max()}, **options)


def interpolated(image, volume=False, **options):
    points = fi.Measurements.at(np.argwhere(some(image)), image[some(image)])
    return fi.interpolate(points, image.shape, **options)


def with_curvature(image, **options):
    masks = {"value": some(image), "curvature": image == image[~some(image)].max()}
    return fi.reconstruct(fi.sample(image, masks, **options))


def echo_gains(image, **options):
    return fi.estimate_echoes(image, sampled(image, **options)).gains["value"]


def values_gradient(image, **options):
    data = sampled(image, **options)
    gradients.reconstruct_vjp(data, image)
    return gradients.reconstruct(data, data.values)


JOBS = {
    "`inpaint`": lambda image, **options: fi.inpaint(image, ~some(image), **options),
    "`interpolate`": interpolated,
    "`reconstruct`": lambda image, **options: fi.reconstruct(sampled(image, **options)),
    "`reconstruct` within bounds": lambda image, **options: fi.reconstruct(
        sampled(image, **options), bounds=(0, 255)
    ),
    "`reconstruct` with nonlinear features": with_curvature,
    "`densify`, `optimize` and its steps": lambda image, **options: (
        fi.optimize(image, 0.2, effort="good", iterations=3, **options).image
    ),
    "`estimate_echoes`": echo_gains,
    "`gradients.reconstruct`": values_gradient,
    "`gradients.inpaint`": lambda image, **options: gradients.inpaint(
        image[None, None], some(image)[None, None] * 1.0, **options
    )[0, 0],
    "`encode` of a `SparseImage`": lambda image, **options: fi.decode(
        fi.encode(sampled(image, **options), max_error=1)
    ),
}


def cells():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")
    table = re.search(r"^\| Job \|.*?\n\n", page, re.M | re.S)[0].strip().splitlines()
    head, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in table)
    assert (head[1:], [row[0] for row in rows]) == (list(OPERATORS), list(JOBS))
    return [(row[0], *cell) for row in rows for cell in zip(head[1:], row[1:], strict=True)]


@pytest.mark.parametrize(("job", "operators", "supported"), cells())
def test_a_cell_holds(job, operators, supported):
    for letter, (image, grid) in GRIDS.items():
        for operator in OPERATORS[operators](image):
            if letter in supported:
                result = JOBS[job](image, operator=operator, **grid)
                assert result.shape == image.shape
                assert np.isfinite(result).all()
            else:
                causes = "volume|spacing|wrap|operator|nonlinear"
                with pytest.raises((ValueError, TypeError), match=causes):
                    JOBS[job](image, operator=operator, **grid)
