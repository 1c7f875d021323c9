"""The public names, which the package loads at the first use of any."""

from ._batch.run import optimize_files
from ._codec.decoder import decode
from ._codec.encoder import encode
from ._features import Curvature, NonlinearFeature, Stencil
from ._files.masks import read_mask
from ._files.npz import load
from ._files.read import read_image
from ._files.write import write_image
from ._operators import EED, Guided, Harmonic, Polyharmonic
from ._report import ConvergenceWarning, Report
from ._result import Result
from ._runtime.limits import get_pixel_limit, set_pixel_limit
from ._runtime.progress import Step
from ._selection.candidates import Candidates, voronoi
from ._selection.densify import densify
from ._selection.echoes import Echoes, estimate_echoes
from ._selection.exchange import exchange
from ._selection.optimize import optimize
from ._selection.tonal import optimize_values
from ._solving.holes import inpaint
from ._solving.reconstruction import Solution, reconstruct, solve
from ._solving.sampling import sample
from ._sparse_image import SparseImage
from ._user_operators import LinearOperator, NonlinearOperator, QuasiLinearOperator

__all__ = [
    "EED",
    "Candidates",
    "ConvergenceWarning",
    "Curvature",
    "Echoes",
    "Guided",
    "Harmonic",
    "LinearOperator",
    "NonlinearFeature",
    "NonlinearOperator",
    "Polyharmonic",
    "QuasiLinearOperator",
    "Report",
    "Result",
    "Solution",
    "SparseImage",
    "Stencil",
    "Step",
    "decode",
    "densify",
    "encode",
    "estimate_echoes",
    "exchange",
    "get_pixel_limit",
    "inpaint",
    "load",
    "optimize",
    "optimize_files",
    "optimize_values",
    "read_image",
    "read_mask",
    "reconstruct",
    "sample",
    "set_pixel_limit",
    "solve",
    "voronoi",
    "write_image",
]
