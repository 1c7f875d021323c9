"""What adding or removing each single point would do."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.layout import Floats
from .._model.features import Stencil
from .._model.operators import BuiltInOperator
from .._model.sparse_image import SparseImage, image_of
from .._runtime.checks import seed_value, whole_number
from .exchanger import DEFAULT_PROBES
from .problem import Problem
from .workbench import Workbench


@dataclass(frozen=True, eq=False)
class Echoes:
    """Estimated changes of the MSE, by feature name, with the values optimal before and after."""

    gains: Mapping[str, Floats]
    """In the shape of a mask: the fall if that one point is added; 0 where it is there already."""
    costs: Mapping[str, Floats]
    """In the order of the data's values: the rise if that one point is removed."""

    def __repr__(self) -> str:
        gain = max(gains.max() for gains in self.gains.values())
        cost = np.concatenate(list(self.costs.values())).min()
        return (
            f"<Echoes of {', '.join(self.gains)}: largest gain {gain:.3g}, least cost {cost:.3g}>"
        )


def estimate_echoes(
    image: ArrayLike,
    data: SparseImage,
    *,
    probes: int | None = None,
    seed: int = 0,
    nodata: float | None = None,
    threads: int | None = None,
) -> Echoes:
    """Estimate, for all points and candidates at once, what `exchange` decides by.

    It needs linear features and a built-in operator. For EED the figures hold for the tensor of
    the present reconstruction.

    Parameters
    ----------
    probes : int, optional
        The number of noise images to estimate from; the relative error is about
        ``sqrt(2 / probes)``. By default a local model without noise is used for powers of
        the Laplacian from 1 to 2, and else 12 probes.
    """
    problem = Problem.of_data(image_of(data, image, nodata), data, threads)
    linear = all(isinstance(feature, Stencil) for feature in data.features)
    if not (linear and isinstance(data.operator, BuiltInOperator)):
        raise ValueError(f"echoes need linear features and a built-in operator, got {data}")
    bench = Workbench.holding(problem, data, problem.trial(data).reconstruction)
    bench.fit(30)
    default = 0 if probes is None and bench.has_local_echoes() else DEFAULT_PROBES
    count = default if probes is None else whole_number(probes, "probes", least=1)
    bench.estimate_echoes(count, seed_value(seed))

    unit = bench.unit / problem.source.known_samples
    gains = {}
    for kind, (name, mask) in enumerate(data.masks.items()):
        blocked = np.ones((len(data.features), *mask.shape), dtype=bool)
        blocked[kind] = mask | problem.touches_unknown(kind)
        gains[name] = unit * bench.gains(blocked=blocked)[0].clip(min=0).astype(np.float64)
    ends = np.cumsum([len(positions) for positions in data.positions.values()])
    return Echoes(gains, dict(zip(gains, np.split(unit * bench.costs(), ends[:-1]), strict=True)))
