"""The public names, which the package loads at the first use of any."""

from ._batch import optimize_files
from ._candidates import Candidates, voronoi
from ._codec import decode, encode
from ._densify import densify
from ._echoes import Echoes, estimate_echoes
from ._exchange import exchange
from ._features import Curvature, NonlinearFeature, Stencil
from ._imagefiles import read_image, write_image
from ._limits import get_pixel_limit, set_pixel_limit
from ._masks import read_mask
from ._operators import EED, Harmonic, Polyharmonic
from ._optimize import optimize
from ._progress import Step
from ._report import ConvergenceWarning, Report
from ._result import Result
from ._solve import Solution, inpaint, reconstruct, sample, solve
from ._sparse_image import SparseImage
from ._storage import load
from ._tonal import optimize_values
from ._user_operators import LinearOperator, NonlinearOperator, QuasiLinearOperator

__all__ = [
    "EED",
    "Candidates",
    "ConvergenceWarning",
    "Curvature",
    "Echoes",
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
