"""Choosing a plane's points on a lattice."""

import math

import numpy as np

from .. import _core
from .._arrays import Floats, Image, Indices
from .._candidates import chosen_points
from .._densify import worst_cells
from .._features import Stencil
from .._problem import Problem
from .._refinement import Refinement, VerifiedRefinement
from .._sparse_image import SparseImage
from .._working_set import WorkingSet
from ._parameters import Parameters
from ._planes import Plane
from ._quantiser import Quantiser


class PlanePoints:
    """The points of one plane, and their best values before quantisation.

    With the harmonic operator the decoder inpaints from a kernel's values and then smooths by the
    same kernel. That spans the same images as inpainting from the kernel applied twice, which is
    what is optimised here; but the values to store are just the final image's at the points, and
    these are far less sensitive to quantisation than those of the wider kernel.
    """

    def __init__(
        self,
        plane: Plane,
        white: float,
        parameters: Parameters,
        start: int | Indices,
        threads: int,
        probes: int = 0,
    ) -> None:
        """`start` is a number of points to find, or their positions."""
        self.plane = plane
        self.white = white
        self.parameters = parameters
        self.threads = threads
        kernel = _core.codec_kernel(parameters.kernel)
        if parameters.blur:
            taps = np.convolve(kernel.sum(axis=0), _core.codec_kernel(parameters.blur).sum(axis=0))
            kernel = np.outer(taps, taps)
        problem = Problem(
            Image.of(plane, None), (Stencil(kernel),), parameters.operator, white, threads
        )
        working = WorkingSet(problem)
        blocked = working.blocked.reshape(plane.shape)
        blocked[:] = True
        blocked[:: parameters.stride, :: parameters.stride] = False
        if isinstance(start, int):
            _densify(working, start)
        else:
            working.change(add=start)
            working.set_reconstruction(self._decode(problem.sample(working.points)))
        refiner = _core.Refiner(working.bench, parameters.stride)
        refiner.fit(3)
        if parameters.steps:
            self.refinement: Refinement = VerifiedRefinement(working, refiner, 0, self._decode)
            self.refinement.probes = probes
        else:
            self.refinement = Refinement(working, refiner, 0)

    def __len__(self) -> int:
        return len(self.refinement)

    @property
    def positions(self) -> Indices:
        return self.refinement.working.points

    def values(self) -> Floats:
        data = self.refinement.data()
        if self.parameters.blur:
            return self.refinement.working.reconstruction().ravel()[self.positions]
        return data.values["stencil"]

    def restarted(
        self, parameters: Parameters, positions: Indices, probes: int | None = None
    ) -> "PlanePoints":
        probes = probes or self.refinement.probes
        return PlanePoints(self.plane, self.white, parameters, positions, self.threads, probes)

    def favour_even_pixels(self, price: float) -> None:
        """On the finest lattice, lets points take odd rows and columns only where that pays.

        The coder learns the preference, so this blends the lattices of stride 1 and 2.
        """
        if self.parameters.stride > 1 or len(self) > 0.12 * self.plane.size:
            return
        odd = np.add.outer(*(np.arange(size, dtype=np.float32) % 2 for size in self.plane.shape))
        odd -= odd.ravel()[self.positions].mean()
        bits = 1.5 if self.parameters.steps else 3.5  # For each odd index; found by trial.
        odd *= bits * price / self.refinement.working.bench.scale**2
        self.refinement.tolls = odd

    def costs(self) -> Floats:
        """What removing each point would add to the squared error, ascending."""
        self.refinement.estimate()
        return np.sort(self.refinement.refiner.costs()) * self.refinement.working.bench.scale**2

    def largest_gain(self) -> float:
        """What the best new point would take off the squared error. Follows `costs`."""
        working = self.refinement.working
        return (
            float(self.refinement.refiner.gains(working.blocked)[0].max()) * working.bench.scale**2
        )

    def quantiser(self) -> Quantiser:
        return Quantiser(
            self.plane, self.white, self.parameters, self.positions, self.values(), self.threads
        )

    def _decode(self, data: SparseImage) -> Floats:
        codec = _core.PlaneCodec(
            self.plane.shape, self.parameters, data.positions["stencil"], self.white, self.threads
        )
        return codec.decode(data.values["stencil"], True).astype(np.float64)


def _densify(working: WorkingSet, count: int) -> None:
    """A short Algorithm 1, since exchange will follow."""
    share = math.ceil(count / 12)
    free = np.flatnonzero(~working.blocked)
    working.change(add=np.random.default_rng(0).choice(free, min(share, len(free)), replace=False))
    for _ in range(40):
        working.bench.inpaint(1, 3)
        if len(working) >= count:
            break
        scores = working.bench.error_scores(working.blocked)
        candidates = working.candidates(min(share, count - len(working)), scores)
        working.change(add=chosen_points(worst_cells, candidates))
