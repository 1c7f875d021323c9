"""Error against time for each effort of `optimize`, at 5%, and what more features and
``operator="auto"`` gain.

python benchmarks/efforts.py GREY_IMAGE COLOUR_FOLDER [--plot FILE]
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import featinp as fi
from common import Array, centre, image_folder_and_plot, images_in, table, time_unit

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


def errors(image: Array, axes: Axes, unit: float) -> Iterator[list[str]]:
    for index, (name, options) in enumerate(SETTINGS.items()):
        results = all_efforts(image, **options)
        ends = [(result.steps[-1].seconds, result.mse) for result in results]
        axes.plot(*np.transpose(ends), color=f"C{index}", label=name)
        for end, marker, label in zip(ends, "xos*", ("densify", *EFFORTS), strict=True):
            axes.plot(
                *end, marker, color=f"C{index}", label=label if index == len(SETTINGS) - 1 else None
            )
        yield [name, *(f"{mse:.2f} ({seconds / unit:.2g} T)" for seconds, mse in ends)]


def gains(crops: list[Array]) -> Iterator[list[str]]:
    base = np.mean([fi.densify(crop, 0.05).psnr for crop in crops])
    for features in ("paper", "rich"):
        means = np.mean(
            [[r.psnr for r in all_efforts(c, features=features)] for c in crops], axis=0
        )
        yield [f'`"{features}"`', *(f"{mean - base:.2f}" for mean in means)]


def mean_and_seconds(crops: list[Array], **options: Any) -> Array:
    results = [fi.optimize(crop, 0.05, **options) for crop in crops]
    return np.mean([(result.psnr, result.steps[-1].seconds) for result in results], axis=0)


def more_features(crops: list[Array]) -> Iterator[list[str]]:
    bell = np.exp(-(np.arange(-7, 8) ** 2) / 18)
    diagonals = [fi.Stencil([[1, 0], [0, -1]], "falling"), fi.Stencil([[0, 1], [-1, 0]], "rising")]
    base, unit = mean_and_seconds(crops, features="rich", effort="good")
    for name, kernel in [("Gaussian", np.outer(bell, bell)), ("box", np.ones((15, 15)))]:
        features = ["rich", *diagonals, fi.Stencil(kernel, name)]
        psnr, seconds = mean_and_seconds(crops, features=features, effort="good")
        yield [f"15×15 {name}", f"{psnr - base:+.2f}", f"{seconds / unit:.2f}×"]


def operators(sets: dict[str, list[Array]]) -> Iterator[list[str]]:
    for name, crops in sets.items():
        harmonic, eed, auto = (
            mean_and_seconds(crops, operator=operator) for operator in ("harmonic", "eed", "auto")
        )
        gains = (f"{other[0] - harmonic[0]:+.2f}" for other in (eed, auto))
        yield [name, *gains, f"{auto[1] / eed[1]:.1f}×"]


def main() -> None:
    arguments = image_folder_and_plot(__doc__)
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    unit = time_unit()
    table(
        f"{arguments.image.stem}, T = {unit:.3f} s",
        ["MSE", "`densify`", *EFFORTS],
        errors(fi.read_image(arguments.image), axes, unit),
    )
    photographs = images_in(arguments.folder).values()
    crops = [centre(image) for image in photographs]
    corners = [image[-256:, :256] for image in photographs]
    table("central 256×256", ["mean gain in dB", "`densify`", *EFFORTS], gains(crops))
    table('"rich" and three more, "good"', ["", "gain in dB", "time"], more_features(crops))
    table(
        'over harmonic, "fast"',
        ["mean gain in dB", '`"eed"`', '`"auto"`', "time over EED's"],
        operators({"centres": crops, "lower left corners": corners}),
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
