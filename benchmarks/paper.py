"""The experiments of Chizhov, Jost and Weickert on a folder of images.

python benchmarks/paper.py FOLDER [--density 0.05] [--figures FOLDER]
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import featinp as fi
from common import Array, centre, checkerboard, images_in, table

FAMILIES = ("value", "dx", "dy", "binomial3", "binomial5")
COUNTS = (1, 3, 4, 5)


def draw(results: list[fi.Result], path: Path) -> None:
    """A column for each q: the reconstruction, and below it the mask of each feature."""
    height, width = results[0].image.shape[:2]
    figure = Figure(figsize=(12, 18 * height / width + 0.5), layout="constrained")
    for column, result in zip(figure.subplots(6, 4).T, results, strict=True):
        shown = (result.image / result.data.data_range).clip(0, 1)
        column[0].imshow(shown, cmap="gray", vmin=0, vmax=1)
        column[0].set_title(f"q = {len(result.data.features)}, MSE {result.mse:.2f}")
        for axes, (name, mask) in zip(column[1:], result.data.masks.items(), strict=False):
            axes.imshow(mask, cmap="gray_r", vmin=0, vmax=0.5)
            axes.set_title(f"{name}: {mask.sum()}", fontsize="small")
        for axes in column:
            axes.set_axis_off()
    figure.savefig(path, dpi=130)


def errors(
    images: dict[str, Array], density: float, operator: str, figures: Path | None
) -> Iterator[list[str]]:
    rows = []
    for name, image in images.items():
        results = [
            fi.densify(image, density, features=FAMILIES[:q], operator=operator) for q in COUNTS
        ]
        rows.append([*(result.mse for result in results), results[-1].psnr - results[0].psnr])
        if figures:
            draw(results, figures / f"{name}-{operator}.png")
        yield [name, *(f"{figure:.2f}" for figure in rows[-1])]
    yield ["mean", *(f"{figure:.2f}" for figure in np.mean(rows, axis=0))]


def checkerboard_errors() -> Iterator[list[str]]:
    for features in (["value"], ["value", "curvature"]):
        results = [
            fi.densify(checkerboard(), 0.4, features=features, seed=seed) for seed in range(16)
        ]
        low, median, high = np.percentile([result.mse for result in results], [0, 50, 100])
        violation = max(result.report.constraint_violation for result in results)
        yield [
            ", ".join(features),
            f"{results[0].mse:.2f}",
            f"{low:.2f}, {median:.2f}, {high:.2f}",
            f"{violation:.0e}",
        ]


def curvature_errors(images: dict[str, Array], density: float) -> Iterator[list[str]]:
    name, image = next(iter(images.items()))
    result = fi.densify(centre(image), density, features=["value", "curvature"])
    report, points = result.report, len(result.data.values["curvature"])
    ending = f"{report.status} in {report.steps} steps"
    yield [name, f"{result.mse:.2f}", str(points), ending, f"{report.constraint_violation:.0e}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--density", type=float, default=0.05)
    parser.add_argument("--figures", type=Path, help="a folder for the figures of masks")
    arguments = parser.parse_args()
    images = images_in(arguments.folder)
    if arguments.figures:
        arguments.figures.mkdir(parents=True, exist_ok=True)
    for operator in ("harmonic", "eed"):
        header = ["MSE", *(f"q = {q}" for q in COUNTS), "gain in dB"]
        table(operator, header, errors(images, arguments.density, operator, arguments.figures))
    header = ["MSE", "seed 0", "least, median, most of 16 seeds", "constraint violation"]
    table("checkerboard at 40%", header, checkerboard_errors())
    header = ["central 256×256", "MSE", "curvature points", "SQP", "constraint violation"]
    table("values and curvature", header, curvature_errors(images, arguments.density))


if __name__ == "__main__":
    main()
