"""The C++ core. Private: use the functions of the package."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Floats: TypeAlias = NDArray[np.float64]
_Map: TypeAlias = NDArray[np.float32]
_Indices: TypeAlias = NDArray[np.int64]
_Callback: TypeAlias = Callable[..., _Array]
_Group: TypeAlias = tuple[Feature, _Indices, _Floats]

has_openmp: bool

@final
class Feature:
    @staticmethod
    def stencil(shape: Sequence[int], origin: Sequence[int], weights: _Floats, /) -> Feature: ...
    @staticmethod
    def curvature() -> Feature: ...
    @staticmethod
    def nonlinear(
        shape: Sequence[int],
        origin: Sequence[int],
        values: _Callback,
        gradients: _Callback,
        hessian_products: _Callback | None,
        /,
    ) -> Feature: ...
    def values(self, patches: _Floats, /) -> _Floats: ...
    def gradients(self, patches: _Floats, /) -> _Floats: ...
    def hessian_products(self, patches: _Floats, directions: _Floats, /) -> _Floats: ...

@final
class Operator:
    @staticmethod
    def harmonic() -> Operator: ...
    @staticmethod
    def polyharmonic(alpha: float, /) -> Operator: ...
    @staticmethod
    def eed(contrast: float, sigma: float, alpha: float, gamma: float, /) -> Operator: ...
    @staticmethod
    def sparse(starts: _Array, columns: _Array, entries: _Floats, /) -> Operator: ...
    @staticmethod
    def linear(size: int, product: _Callback, transposed: _Callback | None, /) -> Operator: ...
    @staticmethod
    def quasi_linear(matrix_at: Callable[[_Floats], Operator], /) -> Operator: ...
    @staticmethod
    def nonlinear(
        apply: _Callback | None, jacobian: _Callback | None, transposed: _Callback | None, /
    ) -> Operator: ...

@final
class SolveOptions:
    def __init__(self, tolerance: float, iterations: int, solver: int, threads: int, /) -> None: ...

@final
class Workbench:
    def __init__(
        self,
        image: _Array,
        features: Sequence[Feature],
        operator: Operator,
        data_range: float,
        threads: int,
        /,
    ) -> None: ...
    @property
    def scale(self) -> float: ...
    def set_points(self, points: _Indices, /) -> _Indices: ...
    def inpaint(self, steps: int, iterations: int, /) -> None: ...
    def set_reconstruction(self, image: _Array, /) -> None: ...
    def mse(self) -> float: ...
    def squared_error(self) -> _Map: ...
    def operator_magnitude(self) -> _Map: ...
    def error_scores(self, blocked: NDArray[np.bool_], /) -> tuple[_Map, NDArray[np.int32]]: ...

def instruction_set() -> int: ...
def limit_instruction_set(limit: int, /) -> None: ...
def sample(image: _Array, groups: Sequence[_Group], /) -> tuple[list[_Floats], _Floats]: ...
def reconstruct(
    groups: Sequence[_Group],
    mean: _Floats,
    operator: Operator,
    data_range: float,
    options: SolveOptions,
    tick: Callable[[], None] | None,
    out: _Array,
    /,
) -> dict[str, Any]: ...
def inpaint(
    image: _Array,
    missing: _Array,
    operator: Operator,
    data_range: float,
    options: SolveOptions,
    tick: Callable[[], None] | None,
    out: _Array,
    /,
) -> dict[str, Any]: ...
def voronoi(height: int, width: int, sites: _Indices, threads: int, /) -> NDArray[np.int32]: ...
def sum_per_cell(cells: NDArray[np.int32], values: _Array, count: int, /) -> _Floats: ...
def best_per_cell(cells: NDArray[np.int32], values: _Array, count: int, /) -> _Indices: ...
def halftone(weights: _Map, /) -> _Indices: ...
