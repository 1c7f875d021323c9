"""Error against time for each effort of `optimize`, at 5%.

python benchmarks/efforts.py GREY_IMAGE COLOUR_FOLDER [--plot FILE]
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import featinp as fi
from common import Array, centre, image_folder_and_plot, images_in, table

EFFORTS = ("fast", "good", "best")
SETTINGS: dict[str, dict[str, Any]] = {
    "harmonic, five features": {},
    "harmonic, values only": {"features": "value"},
    "harmonic, rich set": {"features": "rich"},
    "biharmonic, values only": {"features": "value", "operator": "biharmonic"},
    "EED, five features": {"operator": "eed"},
}


def all_efforts(image: Array, **options: Any) -> list[fi.Result]:
    refined = [fi.optimize(image, 0.05, effort=effort, **options) for effort in EFFORTS]
    return [fi.densify(image, 0.05, **options), *refined]


def errors(image: Array, axes: Axes) -> Iterator[list[str]]:
    for index, (name, options) in enumerate(SETTINGS.items()):
        results = all_efforts(image, **options)
        ends = [(result.steps[-1].seconds, result.mse) for result in results]
        axes.plot(*np.transpose(ends), color=f"C{index}", label=name)
        for end, marker, label in zip(ends, "xos*", ("densify", *EFFORTS), strict=True):
            axes.plot(
                *end, marker, color=f"C{index}", label=label if index == len(SETTINGS) - 1 else None
            )
        yield [name, *(f"{mse:.2f} ({seconds:.2g} s)" for seconds, mse in ends)]


def gains(images: dict[str, Array]) -> Iterator[list[str]]:
    crops = [centre(image) for image in images.values()]
    base = np.mean([fi.densify(crop, 0.05).psnr for crop in crops])
    for features in ("paper", "rich"):
        means = np.mean(
            [[r.psnr for r in all_efforts(c, features=features)] for c in crops], axis=0
        )
        yield [f'`"{features}"`', *(f"{mean - base:.2f}" for mean in means)]


def main() -> None:
    arguments = image_folder_and_plot(__doc__)
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    table(
        arguments.image.stem,
        ["MSE", "`densify`", *EFFORTS],
        errors(fi.read_image(arguments.image), axes),
    )
    table(
        "central 256×256",
        ["mean gain in dB", "`densify`", *EFFORTS],
        gains(images_in(arguments.folder)),
    )
    axes.set(
        xscale="log",
        xlabel="seconds",
        ylabel="MSE",
        ylim=(0, None),
        title=f"{arguments.image.stem} at 5%",
    )
    figure.legend(loc="outside right center", frameon=False)
    if arguments.plot:
        figure.savefig(arguments.plot, dpi=100)


if __name__ == "__main__":
    main()
