"""The protocols for a user's operator, and the way from any operator to the core."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays.inputs import as_array, returned_array
from .._arrays.layout import Floats, Layout
from .._runtime.checks import one_of
from .features import checked_name
from .operators import EED, NAMED_OPERATORS, BuiltInOperator, Harmonic

Matrix: TypeAlias = Any
"""A SciPy sparse matrix, a SciPy ``LinearOperator`` or a NumPy array, of shape (H·W, H·W)."""


@runtime_checkable
class LinearOperator(Protocol):
    """``ψ(u) = L u`` on each channel, whose pixels are numbered row by row.

    A bare matrix may be passed in place of such an object. Its name is then ``"matrix"``.
    """

    def matrix(self, shape: tuple[int, int]) -> Matrix:
        """``L`` for images of this height and width. It need not be symmetric."""


@runtime_checkable
class QuasiLinearOperator(Protocol):
    """``ψ(u) = L(u) u``, solved by Kačanov iteration."""

    def matrix_at(self, u: Floats) -> Matrix:
        """``L(u)``, which all channels share. ``u`` has the image's shape and scale."""


@runtime_checkable
class NonlinearOperator(Protocol):
    """Any ``ψ(u)``, solved by a trust-region Newton method.

    An object may also have ``jacobian_product(u, v)`` and ``jacobian_transpose_product(u, v)``.
    Finite differences stand in for what is missing. All arrays have the image's shape.
    """

    def apply(self, u: Floats) -> ArrayLike:
        """``ψ(u)``."""


Operator: TypeAlias = (
    BuiltInOperator | LinearOperator | QuasiLinearOperator | NonlinearOperator | Matrix
)
OperatorLike: TypeAlias = str | Operator

_WITH_ARGUMENTS = {"tension": "fi.Tension(t)", "guided": "fi.Guided(guide)"}
"""Messages speak of these operators by name, but a name does not define them."""


def _is_matrix(candidate: object) -> bool:
    return isinstance(candidate, np.ndarray) or any(
        hasattr(candidate, method) for method in ("tocsr", "matvec")
    )


def is_auto(operator: OperatorLike) -> bool:
    return isinstance(operator, str) and operator == "auto"


def as_operator(operator: OperatorLike, *, auto: bool = False) -> Operator:
    """With `auto`, the name "auto" is allowed too. It starts as the harmonic operator."""
    if is_auto(operator) and not auto:
        raise ValueError("only optimize and densify can choose the operator, as 'auto' asks")
    if isinstance(operator, str):
        if operator in _WITH_ARGUMENTS:
            raise ValueError(
                f"operator {operator!r} has a parameter, so pass {_WITH_ARGUMENTS[operator]}"
            )
        named = NAMED_OPERATORS | ({"auto": Harmonic()} if auto else {})
        return named[one_of(operator, "operator", named)]
    kinds = BuiltInOperator | LinearOperator | QuasiLinearOperator | NonlinearOperator
    if isinstance(operator, type) or not (isinstance(operator, kinds) or _is_matrix(operator)):
        raise TypeError(
            "operator must be a name, an instance such as EED(), a matrix, or an object with "
            f"matrix(), matrix_at() or apply(); got {operator!r}"
        )
    return _not_zero(operator, "operator")


def _not_zero(matrix: Matrix, label: str) -> Matrix:
    """Every image would solve its equation. Only a single pixel's Laplacian is rightly zero.

    What is no square matrix passes, and is left to the checks that know the image.
    """
    shape = tuple(matrix.shape) if _is_matrix(matrix) else ()
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 2:
        return matrix
    if hasattr(matrix, "tocsr"):
        entries = _summed_rows(matrix).data
    elif isinstance(matrix, np.ndarray):
        entries = as_array(matrix, label)
    else:
        entries = matrix.matvec(np.random.default_rng(0).standard_normal(shape[1]))
    if not np.any(entries):
        raise ValueError(f"{label} is all zero, so it says nothing about the missing pixels")
    return matrix


def is_linear(operator: Operator) -> bool:
    if isinstance(operator, BuiltInOperator):
        return not isinstance(operator, EED)
    return _is_matrix(operator) or isinstance(operator, LinearOperator)


def operator_name(operator: Operator) -> str:
    """Its ``name`` attribute, else "matrix" or the name of its class."""
    fallback = "matrix" if _is_matrix(operator) else type(operator).__name__
    return checked_name(getattr(operator, "name", fallback), "an operator")


def operator_to_core(operator: Operator, layout: Layout) -> _core.Operator:
    if isinstance(operator, BuiltInOperator):
        return operator._on_grid(layout.extents)
    label = f"operator {operator_name(operator)!r}"
    if layout.volume or layout.spacing:
        raise ValueError(f"volumes and unequal spacing need a built-in operator, not {label}")
    if _is_matrix(operator):
        return _matrix_to_core(operator, layout, label)
    if isinstance(operator, LinearOperator):
        return _matrix_to_core(_not_zero(operator.matrix(layout.grid), label), layout, label)
    if isinstance(operator, QuasiLinearOperator):

        def matrix_at(u: Floats) -> _core.Operator:
            matrix = operator.matrix_at(layout.as_given(u))
            is_flat = not np.ptp(u, axis=(0, 1)).any()  # There a diffusivity may rightly vanish.
            return _matrix_to_core(matrix if is_flat else _not_zero(matrix, label), layout, label)

        return _core.Operator.quasi_linear(matrix_at)

    def wrapped(name: str) -> Callable[..., Floats] | None:
        method = getattr(operator, name, None)
        return method and (
            lambda *images: layout.channels_last(
                returned_array(
                    method(*map(layout.as_given, images)), layout.shape, f"{name}() of {label}"
                )
            ).ravel()
        )

    return _core.Operator.nonlinear(
        wrapped("apply"), wrapped("jacobian_product"), wrapped("jacobian_transpose_product")
    )


def _summed_rows(matrix: Matrix) -> Matrix:
    rows = matrix.tocsr(copy=True)
    rows.check_format()
    rows.sum_duplicates()
    return rows


def _matrix_to_core(matrix: Matrix, layout: Layout, label: str) -> _core.Operator:
    size = layout.pixels
    if not _is_matrix(matrix):
        raise TypeError(
            f"{label} must give a matrix or LinearOperator, got {type(matrix).__name__}"
        )
    if tuple(matrix.shape) != (size, size):
        raise ValueError(
            f"{label} has shape {matrix.shape}, but an image of {layout.grid} needs {(size, size)}"
        )
    if hasattr(matrix, "tocsr"):
        rows = _summed_rows(matrix)
        entries = returned_array(rows.data, rows.data.shape, label)
        if not np.isfinite(entries).all():
            raise ValueError(f"{label} has an entry that is NaN or infinite")
        return _core.Operator.sparse(rows.indptr, rows.indices, entries)

    transposed: Any
    if isinstance(matrix, np.ndarray):
        product, transposed = np.asarray(matrix).dot, np.asarray(matrix).T.dot
    else:
        product, transposed = matrix.matvec, getattr(matrix, "rmatvec", None)
    try:
        available = transposed is not None and transposed(np.zeros(size)) is not None
    except NotImplementedError:
        available = False
    return _core.Operator.linear(
        size,
        lambda v: returned_array(product(v), (size,), label),
        (lambda v: returned_array(transposed(v), (size,), label)) if available else None,
    )
