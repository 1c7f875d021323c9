"""Filling Dask arrays lazily, with overlap between the chunks of a slice.

Each chunk of the result is one task on its neighbours. Dask's own overlap makes a dozen, and then
orders them so that the whole array waits in memory as soon as anything else reads it too.
"""

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.graph_manipulation import clone
from dask.highlevelgraph import HighLevelGraph

from .._arrays.layout import Array
from .._model.operators import EED, Guided, Harmonic, Polyharmonic, Tension
from .._model.user_operators import Operator, operator_name
from .slices import Fields, SliceFiller, result_type

_COUPLED_HOLES = 4
"""Along a chain of holes that are within each other's reach, an influence shrinks from one to
the next: about thirtyfold in a plane, and fourfold on a line. The overlap holds this many."""


class _Span(NamedTuple):
    """A chunk with its overlap, along one axis."""

    pieces: tuple[tuple[int, slice], ...]
    """The numbers of the chunks that it is made of, each with the part that is taken."""
    core: slice


_WHOLE = _Span(((0, slice(None)),), slice(None))


def fill_lazily(filler: SliceFiller, fields: Fields, dims: tuple[Hashable, ...]) -> Any:
    """`dims` names the filled axes."""
    values, first = fields["values"], fields["values"].ndim - filler.axes
    if not isinstance(values, da.Array):
        values = da.from_array(values, ("auto",) * first + (-1,) * filler.axes)
    if isinstance(da.utils.meta_from_array(values), np.ma.MaskedArray):
        values = da.ma.filled(values.astype(result_type(values.dtype)), np.nan)
    if values.npartitions > 1 and filler.options["threads"] is None:
        filler = replace(filler, options=filler.options | {"threads": 1})  # Dask uses the others.
    split = [axis for axis in range(first, values.ndim) if values.numblocks[axis] > 1]
    depth = _overlap(filler, [dims[axis - first] for axis in split]) if split else 0
    # On a short axis the overlap would be all of it, and a hole might meet itself.
    work = values.rechunk({axis: -1 for axis in split if values.shape[axis] <= 2 * depth})
    fields = {name: _chunked_like(each, work) for name, each in (fields | {"values": work}).items()}
    return _by_windows(filler, fields, depth).rechunk(values.chunks)


def _overlap(filler: SliceFiller, split: list[Hashable]) -> int:
    """How far around a chunk the samples lie that its holes depend on."""
    extent, reach = filler.choice.max_extent, _reach(filler.operator)
    whole = f"join them with .chunk({dict.fromkeys(split, -1)})"
    if extent is None:
        raise ValueError(f"{split} are in several chunks; give max_extent, or {whole}")
    if reach is None:
        raise ValueError(
            f"{split} are in several chunks, but the operator "
            f"{operator_name(filler.operator)!r} reads whole slices; {whole}"
        )
    # Holes share no side, so with a reach of 1 none depends on another.
    return extent if reach == 1 else (1 + _COUPLED_HOLES) * (extent + reach)


def _reach(operator: Operator) -> int | None:
    """Other operators take every unknown sample for a hole, so any sample may matter."""
    if isinstance(operator, EED):
        return int(4 * operator.sigma) + 2  # As in the core's description of it.
    if isinstance(operator, Harmonic | Guided):
        return 1
    whole_power = isinstance(operator, Polyharmonic) and operator.alpha in (1, 2)
    return 2 if whole_power or isinstance(operator, Tension) else None


def _chunked_like(field: Any, values: Any) -> Any:
    sizes = zip(values.chunks, field.shape, strict=True)
    chunks = tuple(own if size > 1 else (1,) for own, size in sizes)
    return field.rechunk(chunks) if isinstance(field, da.Array) else da.from_array(field, chunks)


def _spans(chunks: tuple[int, ...], depth: int, is_periodic: bool) -> list[_Span]:
    edges, spans = np.cumsum([0, *chunks]).tolist(), []
    size = edges[-1]
    for start, stop in itertools.pairwise(edges):
        low = start - depth if is_periodic else max(start - depth, 0)
        high = stop + depth if is_periodic else min(stop + depth, size)
        pieces, at = [], low
        while at < high:
            number = int(np.searchsorted(edges, at % size, "right")) - 1
            begin = at % size - edges[number]
            length = min(chunks[number] - begin, high - at)
            pieces.append((number, slice(begin, begin + length)))
            at += length
        spans.append(_Span(tuple(pieces), slice(start - low, stop - low)))
    return spans


def _by_windows(filler: SliceFiller, fields: Fields, depth: int) -> Any:
    values = fields["values"]
    first = values.ndim - filler.axes
    split = [axis for axis in range(first, values.ndim) if values.numblocks[axis] > 1]
    spans = [
        _spans(chunks, depth * (axis in split), axis - first in filler.wrapped)
        for axis, chunks in enumerate(values.chunks)
    ]
    # EED's contrast goes by the range of the whole slice. That takes a pass of its own, or all
    # chunks would wait for it in memory.
    all_need_extremes = isinstance(filler.operator, EED) and filler.data_range in (None, "spread")
    read = {name: clone(each) for name, each in fields.items()} if all_need_extremes else fields
    extremes = filler.extremes(read) if split else ()
    # Where a periodic axis is split, the overlap joins its ends.
    filler = replace(filler, wrapped=tuple(a for a in filler.wrapped if a + first not in split))
    name = f"inpaint-{tokenize(filler, fields)}"
    tasks: dict[Any, Any] = {}
    for index in np.ndindex(values.numblocks):
        own = [along[number] for along, number in zip(spans, index, strict=True)]
        windows = {key: _Window.of(field, own) for key, field in fields.items()}
        blocks = [window.keys(fields[key].name) for key, window in windows.items()]
        # The last chunk of a slice is the one that warns if all are empty.
        is_last = all(index[axis] == values.numblocks[axis] - 1 for axis in split)
        asked = extremes if is_last or all_need_extremes else ()
        ends = [(each.name, *index[:first], *[0] * filler.axes) for each in asked]
        tasks[name, *index] = partial(_fill_window, filler, windows, is_last), blocks, ends
    graph = HighLevelGraph.from_collections(name, tasks, [*fields.values(), *extremes])
    meta = np.empty((0,) * values.ndim, result_type(values.dtype))
    return da.Array(graph, name, values.chunks, meta=meta)


@dataclass(frozen=True)
class _Window:
    spans: tuple[_Span, ...]

    @classmethod
    def of(cls, field: Any, spans: list[_Span]) -> "_Window":
        sizes = zip(spans, field.shape, strict=True)
        return cls(tuple(span if size > 1 else _WHOLE for span, size in sizes))

    def keys(self, name: str) -> list[tuple[Any, ...]]:
        numbers = ([number for number, _ in span.pieces] for span in self.spans)
        return [(name, *index) for index in itertools.product(*numbers)]

    def joined(self, blocks: list[Array]) -> Array:
        """Of the chunks that `keys` names."""
        parts = itertools.product(*([part for _, part in span.pieces] for span in self.spans))
        pieces = [block[part] for block, part in zip(blocks, parts, strict=True)]
        for axis, span in reversed(list(enumerate(self.spans))):
            if (count := len(span.pieces)) > 1:
                starts = range(0, len(pieces), count)
                pieces = [np.concatenate(pieces[at : at + count], axis) for at in starts]
        return pieces[0]


def _fill_window(
    filler: SliceFiller,
    windows: dict[str, _Window],
    warns: bool,
    blocks: list[list[Array]],
    extremes: list[Array],
) -> Array:
    fields = {
        key: own.joined(each) for (key, own), each in zip(windows.items(), blocks, strict=True)
    }
    core = tuple(span.core for span in windows["values"].spans)
    return np.ascontiguousarray(filler.fill(fields, extremes, warns)[core])
