"""Storing a SparseImage. Its points and operator are kept, and its values are quantised."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._arrays.layout import Floats
from .._model.features import Stencil
from .._model.operators import BuiltInOperator, Guided, Tension
from .._model.sparse_fields import SparseFields
from .._model.sparse_image import SparseImage, fields_of
from .._model.user_operators import operator_name, operator_to_core
from .._runtime.progress import Tracker
from .container import Container, Filler, Kind, block, tile_bytes
from .decoder import decode_pixels
from .line_search import least_slack
from .source import check_channels, codes_of
from .targets import ON_TARGET, ErrorTarget, Request, SizeTarget, Target

_SIZE_SLOPE, _ERROR_SLOPE = 0.15, -1.2
"""The slack that an octave of the step gives, for each target."""
_FINEST = 0.01
"""In octaves of the step."""
_SOLVER_ERROR = 0.1 / 255
"""Of the data range. It covers the difference between two decoders' solves."""


def encode_given(
    data: SparseImage, request: Request, profile: bytes | None, tracker: Tracker, threads: int
) -> bytes:
    fields = _storable(data)
    layout = fields.layout
    widest = np.finfo(np.float64).max
    fillers = [] if fields.unknown is None else [Filler(True, int(codes_of(np.array(np.nan))))]
    extras = profile or data.icc_profile, fields.metadata, fillers
    version = 3 if isinstance(fields.operator, Tension) and fields.operator.t != 0 else 2
    container = Container(layout, np.array([-widest, widest]), *extras, version=version)
    marks = b"" if fields.unknown is None else _core.write_marks(np.moveaxis(fields.unknown, -1, 0))
    groups = fields.core_groups()
    operator = operator_to_core(fields.operator, layout)

    def file(steps: Sequence[float]) -> bytes:
        shape = (*layout.grid, layout.channels)
        stream = _core.write_given(shape, groups, operator, fields.data_range, fields.mean, steps)
        return container.file([tile_bytes(Kind.GIVEN, block(stream), marks)])

    exact_steps = [_exact_step(values) for values in fields.values]
    exact = file(exact_steps)
    target: Target
    if request.max_error is not None:
        target = ErrorTarget(request.max_error / fields.data_range - _SOLVER_ERROR)
        if target.error <= 0:
            return exact
    else:
        samples = layout.pixels * layout.channels
        known = samples - (0 if fields.unknown is None else int(fields.unknown.sum()))
        target = request.target(samples * fields.dtype.itemsize, known)
    if isinstance(target, SizeTarget) and len(exact) <= target.size:
        return exact

    def lossy(step: float) -> bytes:
        """Each feature's step goes with its stencil's norm, so that unit rows are rounded alike."""
        norms = [np.linalg.norm(f.kernel) for f in fields.features if isinstance(f, Stencil)]
        return file(
            [max(_rounded(step * float(n)), e) for n, e in zip(norms, exact_steps, strict=True)]
        )

    reference = decode_pixels(exact, threads) if isinstance(target, ErrorTarget) else None
    met = [] if reference is None else [exact]
    first_step = fields.data_range / 64

    def slack_at(step: float) -> float:
        tried, error = lossy(step), math.nan
        if reference is not None:
            misses = np.abs(decode_pixels(tried, threads) - reference) / fields.data_range
            error = float(np.nansum(misses**2) if request.max_error is None else np.nanmax(misses))
        slack = target.slack(len(tried), error)
        if slack >= 0:
            met.append(tried)
        tracker.record("encode", len(data), math.nan)
        return 0 if tracker.stopped and met else slack

    if reference is not None:
        least_slack(slack_at, first_step, _ERROR_SLOPE, 10 * ON_TARGET, _FINEST)
        return min(reversed(met), key=len)  # Of equal sizes, the latest is nearest to the target.
    least_slack(slack_at, first_step, _SIZE_SLOPE, ON_TARGET, _FINEST)
    if not met:
        raise ValueError(
            "no file of these data is that small; "
            f"with their stencils, the points alone take {len(lossy(first_step * 2**40))} bytes"
        )
    return max(met, key=len)  # It has the finest steps, so it needs no decode to be the best.


def _storable(data: SparseImage) -> SparseFields:
    """Without the features that have no points, whose stencils would take room."""
    fields = fields_of(data)
    if data.volume or data.spacing:
        raise ValueError(
            "a .fip file holds no points on a volume or with unequal spacing; use save, or encode "
            "the array itself"
        )
    used = [kind for kind, positions in enumerate(fields.positions) if len(positions)]
    fields = dataclasses.replace(
        fields,
        features=tuple(fields.features[kind] for kind in used),
        positions=[fields.positions[kind] for kind in used],
        values=[fields.values[kind] for kind in used],
    )
    check_channels(fields.layout)
    if not isinstance(fields.operator, BuiltInOperator) or isinstance(fields.operator, Guided):
        raise ValueError(
            "a .fip file holds the harmonic, polyharmonic, tension or EED operator, "
            f"not {operator_name(fields.operator)!r}; use save"
        )
    for feature in fields.features:
        if not isinstance(feature, Stencil):
            raise ValueError(f"a .fip file holds linear features, not {feature.name!r}; use save")
    if fields.margins:
        raise ValueError("a .fip file holds no margins; set them to 0, or use save")
    return fields


def _exact_step(values: Floats) -> float:
    """The largest power of two that divides all."""
    fractions, exponents = np.frexp(values[values != 0])
    digits = np.ldexp(np.abs(fractions), 53).astype(np.int64)
    return float(np.ldexp(digits & -digits, exponents - 53).min()) if len(digits) else 1.0


def _rounded(step: float) -> float:
    """Rounded to a mantissa of 12 bits, so that it is stored in three bytes."""
    fraction, exponent = math.frexp(step)
    return math.ldexp(round(fraction * 4096), exponent - 12)
