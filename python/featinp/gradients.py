"""Inpainting that can be differentiated, on NumPy arrays.

`featinp.torch` wraps these functions, and any other framework can. Each that ends in ``_vjp`` is a
vector-Jacobian product: from the gradient of a loss with respect to a result, the *cotangent*, it
gives those with respect to the inputs. That takes one adjoint solve, and nothing of the forward one
but its result.

Results are float32 if the arrays' common type is that or a shorter float, and otherwise float64.
The default `tolerance` goes with that type: 0.01/255, or 1e-12, which finite differences need.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays.image import for_the_core
from ._arrays.inputs import array_and_mask, as_array
from ._arrays.layout import Array
from ._model.features import Stencil
from ._model.operators import Guided, Harmonic, Polyharmonic, Tension
from ._model.report import ConvergenceWarning, Report, report_from_core
from ._model.sparse_fields import SparseFields
from ._model.sparse_image import SparseImage, fields_of
from ._model.user_operators import OperatorLike, as_operator, operator_name
from ._runtime.checks import warn
from ._runtime.limits import check_size
from ._runtime.threads import map_on_threads, thread_count
from ._solving.options import solve_options
from ._solving.reconstruction import solve_quietly

__all__ = ["inpaint", "inpaint_vjp", "reconstruct", "reconstruct_vjp"]

_DOUBLE_TOLERANCE = 1e-12


def inpaint(
    image: ArrayLike,
    confidence: ArrayLike,
    *,
    operator: OperatorLike = "harmonic",
    tolerance: float | None = None,
    threads: int | None = None,
) -> Array:
    """Solve ``c (u − f) + (1 − c) L u = 0`` for each image ``f`` of a batch.

    Parameters
    ----------
    image : (N, C, H, W) array
    confidence : (N, 1, H, W) array
        In [0, 1]: where it is 1 the image is kept, and where it is 0 it is inpainted. With 1 for
        ``N`` it serves all images.
    operator : {"harmonic", "biharmonic"}, Polyharmonic, Tension or Guided
    tolerance : float, optional
        The largest error at any pixel, as a share of its channel's spread.
    threads : int, optional
        They share the images of a batch. The result is the same.

    Examples
    --------
    >>> inpaint([[[[0, 5, 5, 9]]]], [[[[1, 0, 0, 1]]]]).round(6)
    array([[[[0., 3., 6., 9.]]]])
    """
    images, confidences = _checked_pair(image, confidence)
    out = np.empty(images.shape, images.dtype)
    core = _linear_operator(operator, images.shape[2:])

    def one(index: int, options: _core.SolveOptions) -> Report:
        f, c, u = _images_at(index, images, confidences, out)
        return report_from_core(_core.inpaint_soft(f, c, core, options, u))

    _for_batch(one, len(out), out.dtype, tolerance, threads)
    return out


def inpaint_vjp(
    image: ArrayLike,
    confidence: ArrayLike,
    result: ArrayLike,
    cotangent: ArrayLike,
    *,
    operator: OperatorLike = "harmonic",
    tolerance: float | None = None,
    threads: int | None = None,
) -> tuple[Array, Array]:
    """The gradients with respect to `image` and `confidence`, for the `result` of `inpaint`."""
    images, confidences = _checked_pair(image, confidence)
    results = _shaped(result, images.shape, "result")
    cotangents = _shaped(cotangent, images.shape, "cotangent")
    dtype = images.dtype
    for_image, for_confidence = np.empty(images.shape, dtype), np.empty_like(images[:, :1], dtype)
    core = _linear_operator(operator, images.shape[2:])

    def one(index: int, options: _core.SolveOptions) -> Report:
        f, c, u, g, df, dc = _images_at(
            index, images, confidences, results, cotangents, for_image, for_confidence
        )
        return report_from_core(_core.inpaint_soft_vjp(f, c, core, options, u, g, df, dc))

    _for_batch(one, len(images), dtype, tolerance, threads)
    shared = len(confidences) != len(images)
    return for_image, for_confidence.sum(axis=0, keepdims=True) if shared else for_confidence


def reconstruct(
    data: SparseImage,
    values: Mapping[str, ArrayLike],
    *,
    tolerance: float | None = None,
    threads: int | None = None,
) -> Array:
    """Rebuild the image from the points of `data` and other values, or a batch of images.

    Parameters
    ----------
    data : SparseImage
        With linear features, no margins, and an operator that `inpaint` takes.
    values : mapping
        Like ``data.values``; features that it leaves out keep theirs. With an axis of ``N`` in
        front of each entry, the result has that axis too.
    tolerance, threads
        As in `inpaint`.
    """
    fields = _linear_fields(data)
    if not isinstance(values, Mapping) or not values:
        raise TypeError("values must map one or more names of features to arrays, as data.values")
    arrays = {name: as_array(some, f"values[{name!r}]") for name, some in values.items()}
    batched = any(array.ndim > fields.values[0].ndim for array in arrays.values())
    if not batched:
        arrays = {name: array[np.newaxis] for name, array in arrays.items()}
    if len(counts := {len(array) for array in arrays.values()}) > 1:
        shapes = {name: array.shape for name, array in arrays.items()}
        raise ValueError(f"all of values must have the same batch axis in front, got {shapes}")
    out = np.empty((counts.pop(), *data.shape), _float_type(*arrays.values()))

    def one(index: int, options: _core.SolveOptions) -> Report:
        member = data.replace(values={name: array[index] for name, array in arrays.items()})
        out[index], report = solve_quietly(fields_of(member), options)
        return report

    _for_batch(one, len(out), out.dtype, tolerance, threads)
    return out if batched else np.asarray(out[0])


def reconstruct_vjp(
    data: SparseImage,
    cotangent: ArrayLike,
    *,
    tolerance: float | None = None,
    threads: int | None = None,
) -> dict[str, Array]:
    """The gradients with respect to the values of each feature, which do not depend on the values.

    `cotangent` has the image's shape, or an axis of ``N`` before it.

    Examples
    --------
    >>> from featinp import sample
    >>> data = sample([[0, 0, 0, 9]], {"value": [[True, False, False, True]]})
    >>> reconstruct_vjp(data, [[0, 3, 0, 0]])["value"].round(6)
    array([2., 1.])
    """
    fields = _linear_fields(data)
    array = as_array(cotangent, "cotangent")
    batch = array.shape[:1] if array.ndim > len(data.shape) else ()
    cotangents = _shaped(array, (*batch, *data.shape), "cotangent").reshape(-1, *data.shape)
    dtype = _float_type(cotangents)
    out = [np.empty((len(cotangents), *some.shape), dtype) for some in fields.values]
    groups, core = fields.core_groups(), _linear_operator(data.operator, fields.layout.extents)

    def one(index: int, options: _core.SolveOptions) -> Report:
        layout = fields.layout
        source = layout.channels_last(cotangents[index])
        gradients, report = _core.reconstruct_vjp(
            groups, layout.slices, layout.core_spacing, core, options, source
        )
        for target, flat in zip(out, gradients, strict=True):
            target[index] = flat.reshape(target.shape[1:])
        return report_from_core(report)

    _for_batch(one, len(cotangents), dtype, tolerance, threads)
    return {name: some if batch else some[0] for name, some in zip(data.values, out, strict=True)}


def _unmasked(value: ArrayLike, name: str) -> Array:
    array, masked = array_and_mask(value, name)
    if masked is not None:
        raise ValueError(f"{name} has masked samples; fill them, and give them a confidence of 0")
    return array


def _checked_pair(image: ArrayLike, confidence: ArrayLike) -> tuple[Array, Array]:
    """Both in the type of the results."""
    images, confidences = _unmasked(image, "image"), _unmasked(confidence, "confidence")
    if images.ndim != 4 or 0 in images.shape[1:]:
        raise ValueError(f"image must have shape (N, C, H, W), got {images.shape}")
    count, channels, height, width = images.shape
    check_size((height, width, channels), "image")
    if confidences.shape not in [(n, 1, height, width) for n in (count, 1)]:
        raise ValueError(
            f"confidence must have shape {(count, 1, height, width)}, got {confidences.shape}"
        )
    dtype = _float_type(images, confidences)
    return np.require(images, dtype, "A"), np.require(confidences, dtype, "A")


def _shaped(value: ArrayLike, shape: tuple[int, ...], name: str) -> Array:
    array = as_array(value, name)
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, got {array.shape}")
    return for_the_core(array)


def _float_type(*arrays: Array) -> np.dtype[Any]:
    """Booleans and small integers go along with float32."""
    common = np.result_type(*arrays)
    return np.dtype(np.float32 if common.kind == "f" and common.itemsize <= 4 else np.float64)


def _linear_operator(operator: OperatorLike, grid: tuple[int, ...]) -> _core.Operator:
    chosen = as_operator(operator)
    if not isinstance(chosen, Harmonic | Polyharmonic | Tension | Guided):
        raise ValueError(
            "gradients need the harmonic, a polyharmonic or a guided operator, "
            f"got {operator_name(chosen)!r}"
        )
    return chosen._on_grid(grid)


def _linear_fields(data: SparseImage) -> SparseFields:
    fields = fields_of(data)
    _linear_operator(fields.operator, fields.layout.extents)
    for feature, positions in zip(fields.features, fields.positions, strict=True):
        if len(positions) and not isinstance(feature, Stencil):
            raise ValueError(f"gradients need linear features, got {feature.name!r}")
    if fields.margins:
        raise ValueError("gradients need data without margins")
    return fields


def _images_at(index: int, *batches: Array) -> list[Array]:
    """As (H, W, C). A batch of one serves every index."""
    return [batch[index % len(batch)].transpose(1, 2, 0) for batch in batches]


def _for_batch(
    solve: Callable[[int, _core.SolveOptions], Report],
    count: int,
    dtype: np.dtype[Any],
    tolerance: float | None,
    threads: int | None,
) -> None:
    """Gives each thread whole images while there are enough, since those share nothing."""
    if tolerance is None and dtype == np.float64:
        tolerance = _DOUBLE_TOLERANCE
    available = thread_count(threads)
    workers = max(1, min(available, count))
    options = solve_options(tolerance, threads=available // workers)

    def one(index: int) -> Report:
        try:
            return solve(index, options)
        except ValueError as error:
            if count == 1:
                raise
            raise ValueError(f"in image {index} of the batch, {error}") from None

    reports = list(map_on_threads(one, count, workers))
    for index, report in enumerate(reports):
        if not report.converged:
            ending = f"{report.status} after {report.iterations} iterations"
            warn(f"image {index} did not reach the tolerance: {ending}", ConvergenceWarning)
