"""From an image to decorrelated planes, and from coded planes to a file."""

import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Image

Plane = NDArray[np.float32]

_MATRIX_UNIT = 64


class Planes:
    """Centred planes. Those of colour are the image's principal components, the strongest first.

    The transform is orthonormal up to rounding, so errors in the planes add up to the image's.
    """

    def __init__(self, image: Image, icc_profile: bytes | None) -> None:
        self.image = image
        self.white = float(np.iinfo(image.dtype).max)
        self._profile = zlib.compress(icc_profile, 9) if icc_profile else b""
        self.has_profile = bool(icc_profile)
        channels = np.moveaxis(image.pixels, -1, 0)
        self._means = [round(float(channel.mean(dtype=np.float64))) for channel in channels]
        self.mixed = 3 if len(channels) in (3, 4) else 0
        """The number of planes that the colour matrix mixes."""
        self.gaps = [0] * len(channels)
        """For a plane of just two levels, such as a cut-out mask, the step between them."""
        for index, channel in list(enumerate(channels))[self.mixed :]:
            low, high = int(channel.min()), int(channel.max())
            if np.all((channel == low) | (channel == high)):
                self.gaps[index] = high - low
                self._means[index] = low if 2 * self._means[index] < low + high else high
        self.planes: list[Plane] = [
            np.subtract(channel, mean, dtype=np.float32, order="C")
            for channel, mean in zip(channels, self._means, strict=True)
        ]
        self._matrix = np.zeros((3, 3), np.int64)
        if self.mixed:
            self._matrix = _principal_axes(self.planes[:3])
            inverse = np.linalg.inv(self._matrix / _MATRIX_UNIT).astype(np.float32)
            red, green, blue = self.planes[:3]
            self.planes[:3] = [r * red + g * green + b * blue for r, g, b in inverse]

    def file(self, streams: Sequence[bytes]) -> bytes:
        axis = self.image.layout.channel_axis
        return _core.write_file(
            self.image.pixels.shape,
            8 * self.image.dtype.itemsize,
            -1 if axis is None else axis,
            self._profile,
            self._means,
            self._matrix.ravel().tolist(),
            streams,
        )


def _principal_axes(planes: Sequence[Plane]) -> NDArray[np.int64]:
    moments = [[np.mean(a * b, dtype=np.float64) for a in planes] for b in planes]
    axes = np.linalg.eigh(moments)[1][:, ::-1]
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), range(3)])
    return np.asarray(np.rint(_MATRIX_UNIT * axes), dtype=np.int64)
