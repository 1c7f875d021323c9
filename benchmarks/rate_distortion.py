"""PSNR against compression ratio, for featinp's files and Pillow's four lossy codecs.

python benchmarks/rate_distortion.py GREY_IMAGE COLOUR_FOLDER [--plot FILE]
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import skimage.data
from matplotlib.figure import Figure

import featinp as fi
import peers
from common import Array, image_folder_and_plot, images_in, table

NAMES = ["featinp", *peers.CODECS]


def depth_map() -> Array:
    """scikit-image's disparity map in 8 bits, with its gaps filled."""
    disparity = skimage.data.stereo_motorcycle()[2]
    filled = fi.inpaint(disparity, ~np.isfinite(disparity))
    return np.rint(255 * filled / filled.max()).clip(0, 255).astype(np.uint8)


def qualities(image: Array, ratio: int, effort: str) -> list[float]:
    blob = fi.encode(image, ratio=ratio, effort=effort, threads=1)
    others = [
        peers.psnr_at_size(codec, image, image.nbytes // ratio) for codec in peers.CODECS.values()
    ]
    return [peers.psnr(image, fi.decode(blob)), *others]


def main() -> None:
    arguments = image_folder_and_plot(__doc__)
    photographs = list(images_in(arguments.folder).values())
    sets = {
        f"{arguments.image.stem}, effort best": (
            [fi.read_image(arguments.image)],
            (15, 45, 90),
            "best",
        ),
        f"{arguments.folder.name}, mean of {len(photographs)}": (
            photographs,
            (100, 200),
            "good",
        ),
        "depth map": ([depth_map()], (50, 100, 200), "good"),
    }
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    with ProcessPoolExecutor() as pool:
        futures = {
            name: [
                [pool.submit(qualities, image, ratio, effort) for image in images]
                for ratio in ratios
            ]
            for name, (images, ratios, effort) in sets.items()
        }
        for axes, (name, (_, ratios, _)) in zip(figure.subplots(1, 3), sets.items(), strict=True):
            means = np.mean([[future.result() for future in row] for row in futures[name]], axis=1)
            rows = [
                [f"{ratio}:1", *(f"{q:.2f}".replace("nan", "–") for q in row)]
                for ratio, row in zip(ratios, means, strict=True)
            ]
            table(name, ["PSNR", *NAMES], rows)
            lines = axes.plot(ratios, means, "o-", markersize=4)
            lines[0].set(linewidth=3, color="black")
            axes.set(xscale="log", title=name, xlabel="ratio", ylabel="PSNR in dB")
            axes.set_xticks(ratios, [f"{ratio}:1" for ratio in ratios])
            axes.minorticks_off()
    figure.legend(lines, NAMES, loc="outside right center", frameon=False)
    if arguments.plot:
        figure.savefig(arguments.plot, dpi=100)


if __name__ == "__main__":
    main()
