"""The xarray accessor on Dask arrays."""

from pathlib import Path

import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr
from dask.callbacks import Callback

import featinp as fi
import featinp.xarray
from commands import ended, posix_only, python
from globes import globe


def never(*_, **__):
    raise AssertionError("it was computed")


def rough(shape, share, seed=0):
    """Its values differ in range from chunk to chunk, and its holes have every small size."""
    random = np.random.default_rng(seed)
    values = random.random(shape) * np.linspace(20, 100, shape[-1])
    values[random.random(shape) < share] = np.nan
    return xr.DataArray(values, dims=["z", "y", "x"][-len(shape) :])


def agrees(field, chunks, within=0.02, **options):
    lazy = field.chunk(chunks)
    with dask.config.set(scheduler=never):
        filled = lazy.featinp.inpaint(**options)
    assert (filled.chunks, filled.dtype) == (lazy.chunks, field.dtype)
    whole = field.featinp.inpaint(**options)
    assert whole.count() > field.count()
    xr.testing.assert_allclose(filled.compute(), whole, rtol=0, atol=within)


def test_chunks_of_the_other_dimensions():
    agrees(globe().transpose("lat", "time", "lon"), {"time": 2}, within=0, wrap="lon")


@pytest.mark.parametrize("wrap", [None, "x", ["x", "y"]])
@pytest.mark.parametrize("inner", [False, True])
def test_holes_of_every_extent_meet_the_seams(wrap, inner):
    chunks = {"z": 1, "y": 13, "x": (20, 2, 17, 1)}
    agrees(rough((2, 41, 40), 0.45), chunks, dims=["y", "x"], wrap=wrap, inner=inner, max_extent=6)


@pytest.mark.parametrize(
    "operator",
    [
        "biharmonic",
        fi.Tension(0.25),
        fi.EED(contrast=10),
        fi.Guided(np.random.default_rng(1).random((20, 180, 2)), 50),
    ],
    ids=str,
)
@pytest.mark.parametrize("wrap", [None, ["y", "x"]])
def test_each_operator_gets_its_reach(operator, wrap):
    options = {"operator": operator, "wrap": wrap, "max_extent": 3, "data_range": "spread"}
    agrees(rough((20, 180), 0.3), {"x": 45}, within=1e-3, tolerance=1e-6, **options)


def test_a_chain_of_holes_that_feel_each_other():
    field = rough((10, 400), 0)
    field[1:-1, np.arange(400) % 9 > 0] = np.nan
    agrees(field, {"x": 100}, within=1e-3, operator="biharmonic", max_extent=8, tolerance=1e-6)


def test_a_hole_around_a_short_periodic_axis():
    field = rough((30, 8), 0.1)
    field[14] = np.nan
    agrees(field, {"y": 10, "x": 4}, wrap="x", max_extent=8)


def test_eed_in_a_volume_with_thick_slices():
    field, operator = rough((5, 6, 120), 0.1), fi.EED(contrast=10, sigma=0.4)
    options = {"dims": field.dims, "spacing": (2, 1, 1), "max_extent": 2, "tolerance": 1e-7}
    lazy = field.chunk({"x": 30}).featinp.inpaint(operator=operator, **options)
    np.testing.assert_allclose(lazy, field.featinp.inpaint(operator=operator, **options), atol=1e-3)


def test_volumes_with_masks_and_bounds():
    field = rough((12, 13, 14), 0)
    missing = rough(field.shape, 0.2, seed=1).isnull()
    options = {"missing": missing, "bounds": (0, field.max(["z", "y"])), "max_extent": 3}
    agrees(field.where(~missing), 5, dims=field.dims, wrap="z", **options)


def test_masked_chunks_are_unknown():
    field = rough((20, 20), 0.2)
    hidden = da.ma.masked_array(field.fillna(1e6).chunk(10).data, field.isnull().values)
    filled = field.copy(data=hidden).featinp.inpaint(max_extent=3)
    xr.testing.assert_allclose(filled.compute(), field.featinp.inpaint(max_extent=3), atol=0.02)


def test_a_chunk_reads_only_its_neighbours():
    read = set()

    def watched(block, block_id=None):
        read.add(block_id)
        return block

    field = rough((50, 50), 0.1).chunk(10)
    field = field.copy(data=field.data.map_blocks(watched, meta=np.empty((0, 0))))
    field.featinp.inpaint(max_extent=3)[:10, :10].compute()
    assert read == {(0, 0), (0, 1), (1, 0), (1, 1)}


def test_most_chunks_are_never_in_memory_together():
    held = []

    def count(key, result, graph, state, worker):
        held.append(sum(getattr(each, "size", 0) == 64 for each in state["cache"].values()))

    field = xr.DataArray(da.random.default_rng(0).random((160, 160), chunks=8))
    with Callback(posttask=count):
        field.featinp.inpaint(max_extent=2).sum().compute(scheduler="sync")
    assert 9 <= max(held) < 400 / 3


@pytest.mark.parametrize("chunks", [{"time": 1}, {"lat": 10, "lon": 20}])
def test_only_an_empty_slice_draws_a_warning(chunks):
    sst = globe()
    sst[1, :, :45] = np.nan
    sst.chunk(chunks).featinp.inpaint(max_extent=3).compute()
    sst[1] = np.nan
    filled = sst.chunk(chunks).featinp.inpaint(max_extent=3)
    with pytest.warns(UserWarning, match="a slice has no known sample"):
        assert filled.compute()[1].isnull().all()


def test_what_needs_whole_slices_says_so():
    field = rough((20, 20), 0.1).chunk({"x": 5})
    with pytest.raises(ValueError, match=r"give max_extent, or join them with .chunk\({'x': -1}\)"):
        field.featinp.inpaint()
    with pytest.raises(ValueError, match="'polyharmonic' reads whole slices"):
        field.featinp.inpaint(max_extent=2, operator=fi.Polyharmonic(1.5))


@posix_only
def test_the_demonstration_on_local_processes():
    script = Path(__file__).parents[2] / "benchmarks" / "cluster.py"
    with python(script, "--size=768", "--chunk=256", "--megabytes=2000") as process:
        run = ended(process)
    assert run.status == 0, run.err
    said = dict(line.split(": ") for line in run.out.splitlines())
    assert int(said["compared"].split()[0]) > 500
    assert float(said["largest difference"]) < 0.05
