"""The compiled module. Import `_core`, which loads it."""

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
_Bounds: TypeAlias = tuple[float | _Floats, float | _Floats]
_PlaneParameters: TypeAlias = Sequence[int]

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

def curvature_values(patches: _Floats, /) -> _Floats: ...
def curvature_gradients(patches: _Floats, /) -> _Floats: ...
def curvature_hessian_products(patches: _Floats, directions: _Floats, /) -> _Floats: ...

@final
class Operator:
    @staticmethod
    def harmonic() -> Operator: ...
    @staticmethod
    def polyharmonic(alpha: float, /) -> Operator: ...
    @staticmethod
    def tension(t: float, /) -> Operator: ...
    @staticmethod
    def eed(contrast: float, sigma: float, alpha: float, gamma: float, /) -> Operator: ...
    @staticmethod
    def guided(guide: _Array, contrast: float, data_range: float, /) -> Operator: ...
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
        extents: Sequence[int],
        spacing: Sequence[float],
        features: Sequence[Feature],
        operator: Operator,
        data_range: float,
        stride: int,
        threads: int,
        tick: Callable[[], None],
        /,
    ) -> None: ...
    @property
    def scale(self) -> float: ...
    def ignore(self, unknown: NDArray[np.bool_], /) -> None: ...
    def set_points(self, points: _Indices, /) -> _Indices: ...
    def inpaint(self, steps: int, iterations: int, /) -> None: ...
    def set_reconstruction(self, image: _Array, /) -> None: ...
    def adopt_defect(self) -> None: ...
    def store_reconstruction(self, out: _Array, /) -> None: ...
    def mse(self) -> float: ...
    def squared_error(self) -> _Map: ...
    def error_per_cell(self, cells: NDArray[np.int32], count: int, /) -> _Floats: ...
    def operator_magnitude(self) -> _Map: ...
    def error_scores(self, blocked: NDArray[np.bool_], /) -> tuple[_Map, NDArray[np.int32]]: ...
    def best_points(
        self, blocked: NDArray[np.bool_], cells: NDArray[np.int32], count: int, chosen: _Indices, /
    ) -> _Indices: ...
    def fit(self, steps: int, /) -> None: ...
    def has_local_echoes(self) -> bool: ...
    def calibrate(self, probes: int, seed: int, /) -> None: ...
    def estimate(self, probes: int, seed: int, /) -> None: ...
    def gains(
        self, blocked: NDArray[np.bool_], neighbours: int, /
    ) -> tuple[_Map, NDArray[np.int32]]: ...
    def costs(self, neighbours: int, /) -> _Floats: ...
    def moves(
        self,
        blocked: NDArray[np.bool_],
        point_costs: _Map | None,
        radius: int,
        variance_factor: float,
        neighbours_to_rank: int,
        neighbours_to_judge: int,
        turn: int,
        /,
    ) -> tuple[_Indices, _Floats]: ...

@final
class PlaneDecoder:
    def __init__(
        self,
        grid: Sequence[int],
        parameters: _PlaneParameters,
        positions: _Indices,
        white: float,
        threads: int,
        /,
    ) -> None: ...
    def draft(self, values: _Floats, /) -> _Map: ...
    def apply(self, values: _Floats, /) -> _Map: ...
    def apply_transpose(self, image: _Map, /) -> _Floats: ...

@final
class PlaneWriter:
    def __init__(self, grid: Sequence[int], stride: int, positions: _Indices, /) -> None: ...
    def steps(self, parameters: _PlaneParameters, /) -> _Floats: ...
    def write(
        self, parameters: _PlaneParameters, levels: _Indices, /
    ) -> tuple[bytes, _Floats, _Floats]: ...

def codec_kernel(sixteenths: int, /) -> _Floats: ...
def codec_eed(parameters: _PlaneParameters, /) -> tuple[float, float, float, float]: ...
def read_header(
    file: bytes, /
) -> tuple[int, tuple[int, int, int], int, int, int, bool, int | None, bytes, bytes]: ...
def read_contents(file: bytes, /) -> tuple[list[int], list[tuple[_PlaneParameters, int, int]]]: ...
def decode(
    file: bytes, threads: int, tick: Callable[[], None] | None, out: _Array, mask: _Array | None, /
) -> bool: ...

@final
class LayerWriter:
    def finest_unit(self) -> int: ...
    def write(self, unit: int, price: float, kept: float, /) -> tuple[bytes, _Floats]: ...

@final
class LayerSource:
    def __init__(self, planes: _Floats, slices: int, unknown: _Array | None, /) -> None: ...
    def cut(self, threshold: float, joined: bool, /) -> LayerWriter: ...

def write_integers(planes: _Array, unknown: _Array | None, /) -> bytes: ...
def write_filtered(planes: _Floats, slices: int, unknown: _Array | None, /) -> bytes: ...
def write_marks(planes: _Array, /) -> bytes: ...
def write_exact(
    codes: _Array, sample_type: int, unknown: _Array | None, ranked: bool, chained: bool, /
) -> bytes: ...
def write_runs(marks: _Array, /) -> bytes: ...
def write_predicted(
    values: _Array, unknown: _Array | None, low: float, high: float, step: float, thorough: bool, /
) -> tuple[bytes, bytes]: ...
def write_predicted_exactly(
    codes: _Array, unknown: _Array | None, sample_type: int, thorough: bool, /
) -> tuple[bytes, bytes]: ...
def write_given(
    shape: Sequence[int],
    groups: Sequence[_Group],
    operator: Operator,
    data_range: float,
    mean: _Floats,
    steps: Sequence[float],
    /,
) -> bytes: ...
def openmp_threads() -> tuple[int, int]: ...
def instruction_set() -> int: ...
def limit_instruction_set(limit: int, /) -> None: ...
def extremes(image: _Array, skipped: _Array | None, /) -> tuple[float, float]: ...
def sample(
    image: _Array, slices: int, groups: Sequence[_Group], threads: int, /
) -> tuple[list[_Floats], _Floats]: ...
def reconstruct(
    groups: Sequence[_Group],
    mean: _Floats,
    margins: Sequence[_Floats],
    slices: int,
    spacing: Sequence[float],
    bounds: _Bounds,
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
    ignored: _Array | None,
    slices: int,
    spacing: Sequence[float],
    wrap: Sequence[bool],
    bounds: _Bounds,
    operator: Operator,
    data_range: float,
    options: SolveOptions,
    tick: Callable[[], None] | None,
    out: _Array,
    /,
) -> dict[str, Any]: ...
def interpolate(
    groups: Sequence[tuple[str, tuple[_Array, ...], _Floats, _Floats]],
    grid: Sequence[int],
    smoothing: float | None,
    spacing: Sequence[float],
    wrap: Sequence[bool],
    bounds: _Bounds,
    operator: Operator,
    data_range: float,
    options: SolveOptions,
    tick: Callable[[], None] | None,
    out: _Array,
    /,
) -> tuple[float, float, dict[str, Any]]: ...
def voronoi(
    extents: Sequence[int], spacing: Sequence[float], sites: _Indices, threads: int, /
) -> NDArray[np.int32]: ...
def add_cells(
    labels: NDArray[np.int32],
    spacing: Sequence[float],
    sites: _Indices,
    added: _Indices,
    threads: int,
) -> None: ...
def sum_per_cell(
    cells: NDArray[np.int32], values: _Array, count: int, threads: int, /
) -> _Floats: ...
def best_per_cell(
    cells: NDArray[np.int32], values: _Array, count: int, threads: int, /
) -> _Indices: ...
def spread_out(
    labels: NDArray[np.int32], cells: int, wanted: _Array, count: int, threads: int, /
) -> _Indices: ...
def halftone(weights: _Map, phase: float, /) -> _Indices: ...
def inpaint_soft(
    image: _Array, confidence: _Array, operator: Operator, options: SolveOptions, out: _Array, /
) -> dict[str, Any]: ...
def inpaint_soft_vjp(
    image: _Array,
    confidence: _Array,
    operator: Operator,
    options: SolveOptions,
    result: _Array,
    cotangent: _Array,
    image_gradient: _Array,
    confidence_gradient: _Array,
    /,
) -> dict[str, Any]: ...
def reconstruct_vjp(
    groups: Sequence[_Group],
    slices: int,
    spacing: Sequence[float],
    operator: Operator,
    options: SolveOptions,
    cotangent: _Array,
    /,
) -> tuple[list[_Floats], dict[str, Any]]: ...
