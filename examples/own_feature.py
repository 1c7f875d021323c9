"""A nonlinear feature of your own: the squared slope, which keeps an edge's strength but not its
direction. It is chosen, saved and decoded like the built-in ones."""

import tempfile
from pathlib import Path

import numpy as np
import skimage.data
from numpy.typing import NDArray

import featinp as fi

Floats = NDArray[np.float64]

DX = np.array([[0, 0, 0], [-1, 0, 1], [0, 0, 0]]) / 2
DY = DX.T


class SquaredSlope:
    """Each method gets a stack of 3×3 windows, (n, 3, 3)."""

    name = "squared slope"
    window = (3, 3)

    def value(self, patches: Floats) -> Floats:
        return sum(np.sum(kernel * patches, axis=(1, 2)) ** 2 for kernel in (DX, DY))

    def gradient(self, patches: Floats) -> Floats:
        return sum(
            2 * kernel * np.sum(kernel * patches, axis=(1, 2), keepdims=True) for kernel in (DX, DY)
        )

    def hessian_product(self, patches: Floats, directions: Floats) -> Floats:
        """Optional. The gradient is linear here, so it is its own derivative."""
        return self.gradient(directions)


def main() -> None:
    image = skimage.data.camera()[80:176, 180:276]
    result = fi.densify(image, 0.1, features=["value", SquaredSlope()], iterations=15)
    print(result, result.report, sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        result.data.save(Path(folder) / "slopes.npz")
        # The file holds the feature's name; the code comes from us.
        data = fi.load(Path(folder) / "slopes.npz", features=[SquaredSlope()])
    print("decodes the same:", np.array_equal(fi.reconstruct(data), result.image))


if __name__ == "__main__":
    main()
