"""From an image to decorrelated planes, and from coded planes to a file."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Indices
from .._image import Image
from .parameters import Parameters

Samples: TypeAlias = NDArray[np.float32]

_MATRIX_UNIT = 64


@dataclass(frozen=True, eq=False)
class Plane:
    samples: Samples
    white: float
    is_mixed: bool
    """Whether it is one of the three that the colour matrix mixes."""
    gap: int
    """If it has just two levels, as a cut-out mask does, the step between them; else 0."""
    threads: int

    def codec(self, parameters: Parameters, positions: Indices) -> _core.PlaneCodec:
        return _core.PlaneCodec(self.samples.shape, parameters, positions, self.white, self.threads)


class Planes:
    """Centred planes. Those of colour are the image's principal components, the strongest first.

    The transform is orthonormal up to rounding, so errors in the planes add up to the image's.
    """

    def __init__(self, source: Image, icc_profile: bytes | None, threads: int) -> None:
        self.source = source
        self.threads = threads
        self.white = float(np.iinfo(source.dtype).max)
        self._profile = zlib.compress(icc_profile, 9) if icc_profile else b""
        channels = np.moveaxis(source.pixels, -1, 0)
        mixed = 3 if len(channels) in (3, 4) else 0
        self._means = [round(float(channel.mean(dtype=np.float64))) for channel in channels]
        gaps = [0] * len(channels)
        for index, channel in list(enumerate(channels))[mixed:]:
            low, high = int(channel.min()), int(channel.max())
            if np.all((channel == low) | (channel == high)):
                gaps[index] = high - low
                self._means[index] = low if 2 * self._means[index] < low + high else high
        centred = [
            np.subtract(channel, mean, dtype=np.float32, order="C")
            for channel, mean in zip(channels, self._means, strict=True)
        ]
        self._matrix = np.zeros((3, 3), np.int64)
        if mixed:
            self._matrix = _principal_axes(centred[:3])
            inverse = np.linalg.inv(self._matrix / _MATRIX_UNIT).astype(np.float32)
            red, green, blue = centred[:3]
            centred[:3] = [r * red + g * green + b * blue for r, g, b in inverse]
        self._planes = [
            Plane(samples, self.white, index < mixed, gaps[index], threads)
            for index, samples in enumerate(centred)
        ]

    def __len__(self) -> int:
        return len(self._planes)

    def __iter__(self) -> Iterator[Plane]:
        return iter(self._planes)

    def __getitem__(self, index: int) -> Plane:
        return self._planes[index]

    @property
    def has_profile(self) -> bool:
        return bool(self._profile)

    @property
    def raw_bytes(self) -> int:
        return self.source.pixels.nbytes

    @property
    def overhead(self) -> int:
        return len(self.file([b""] * len(self)))

    def file(self, streams: Sequence[bytes]) -> bytes:
        axis = self.source.layout.channel_axis
        return _core.write_file(
            self.source.pixels.shape,
            8 * self.source.dtype.itemsize,
            -1 if axis is None else axis,
            self._profile,
            self._means,
            self._matrix.ravel().tolist(),
            streams,
        )


def _principal_axes(planes: Sequence[Samples]) -> NDArray[np.int64]:
    moments = [[np.mean(a * b, dtype=np.float64) for a in planes] for b in planes]
    axes = np.linalg.eigh(moments)[1][:, ::-1]
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), range(3)])
    return np.asarray(np.rint(_MATRIX_UNIT * axes), dtype=np.int64)
