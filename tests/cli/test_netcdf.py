"""``featinp inpaint`` from NetCDF to NetCDF."""

import os
import shutil
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import featinp as fi
from commands import featinp, figures, posix_only, refusal
from featinp._cli import inpaint_netcdf
from globes import globe


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def add(group, name, dims, values, attributes=(), **options):
    variable = group.createVariable(name, values.dtype, dims, **options)
    variable.set_auto_maskandscale(False)
    variable[...] = values
    variable.setncatts(dict(attributes))


def one_field(values, attributes=(), **options):
    with netCDF4.Dataset("in.nc", "w") as file:
        file.createDimension("y", len(values))
        file.createDimension("x", len(values[0]))
        add(file, "v", ("y", "x"), values, attributes, **options)


def stored(path, name="v"):
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        return file[name][...]


def described(group, but):
    """All that it holds, but for one variable's samples."""
    group.set_auto_maskandscale(False)
    variables = {
        name: (
            repr([each, each.filters(), each.chunking(), each.endian(), vars(each)]),
            None if name == but else each[...].tobytes(),
        )
        for name, each in group.variables.items()
    }
    groups = {name: described(each, but) for name, each in group.groups.items()}
    return group.data_model, repr(vars(group)), repr(group.dimensions), variables, groups


@pytest.mark.parametrize(
    "kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4"]
)
def test_nothing_changes_but_the_holes_of_a_packed_variable(kind, monkeypatch):
    monkeypatch.setattr(inpaint_netcdf, "_SLAB_SAMPLES", 4000)
    sst = globe()
    packed = np.rint((sst - 10) / 0.01).fillna(-32000).values.astype(np.int16)
    packing = {"scale_factor": np.float32(0.01), "add_offset": np.float32(10), "units": "°C"}
    with netCDF4.Dataset("in.nc", "w", format=kind) as file:
        file.title = "Mer Égée"
        for dim, size in {"time": None, "latitude": 30, "longitude": 60}.items():
            file.createDimension(dim, size)
        dims = tuple(file.dimensions)
        add(file, "time", dims[:1], np.float32([0, 1, 2]), {"units": "months since 0-1-1"})
        add(file, "latitude", dims[1:2], sst.lat.values, sst.lat.attrs)
        add(file, "longitude", dims[2:], sst.lon.values, sst.lon.attrs)
        add(file, "other", dims, sst.values)
        group = file.createGroup("ocean") if kind == "NETCDF4" else file
        add(group, "sst", dims, packed, packing, fill_value=-32000, zlib=True, complevel=3)
    record = figures("inpaint in.nc -o out.nc --variable sst --dims lat,lon --wrap lon")
    with netCDF4.Dataset("in.nc") as before, netCDF4.Dataset("out.nc") as after:
        assert described(after, "sst") == described(before, "sst")
    filled, holes = stored("out.nc", record["variable"]), packed == -32000
    assert record["missing"] == holes.sum()
    assert np.array_equal(filled[~holes], packed[~holes])
    for own, given in zip(filled, packed, strict=True):
        assert abs(own - fi.inpaint(given, nodata=-32000, wrap=1, spacing=(5, 6))).max() < 0.7


@pytest.mark.parametrize(
    ("dtype", "row", "attributes", "expected"),
    [
        ("i2", [-4, -2, 0, 2, 4], {"missing_value": np.int16(0)}, {-1, 1}),
        ("i2", [-4, -2, 1, 2, 4], {"missing_value": np.int16([0, 1])}, {-1}),
        ("i1", [20, 120, 127, 120, 20], {"missing_value": np.int8(127)}, {126}),
        ("i1", [100, -6, -1, -6, 100], {"missing_value": np.int8(-1), "_Unsigned": "true"}, {-2}),
        ("u1", [9, 99, 255, 99, 9], {"missing_value": 255, "valid_max": np.uint8(100)}, {100}),
        ("i2", [9, 99, -32767, 99, 9], {"scale_factor": -0.5, "valid_range": [-52.0, 0]}, {104}),
        ("i8", [0, 2**63 - 2, 5, 2**63 - 2, 0], {"missing_value": 5}, {2**63 - 1024}),
        (">f4", [1, 2, 1e20, 4, 5], {"missing_value": 1e20}, {3}),
    ],
)
def test_a_fill_is_a_valid_number_and_no_mark(dtype, row, attributes, expected):
    values = np.array([row] * 2, dtype)
    one_field(values, attributes, endian="big" if ">" in dtype else "native")
    figures("inpaint in.nc -o out.nc --operator biharmonic")
    filled = stored("out.nc")
    assert set(filled[:, 2].round(3).tolist()) <= expected
    assert np.array_equal(np.delete(filled, 2, 1), np.delete(values, 2, 1))


def test_flags_outside_the_valid_range_are_neither_read_nor_changed():
    one_field(np.uint8([[40, 255, 254, 7]]), {"valid_range": np.uint8([0, 100])}, fill_value=255)
    figures("inpaint in.nc -o out.nc")
    assert stored("out.nc").tolist() == [[40, 40, 254, 7]]


@pytest.mark.parametrize("by_attribute", [True, False])
def test_a_variable_that_is_rounded_when_written_keeps_its_known_samples(by_attribute):
    given = globe().values[0, :, :59]
    if by_attribute:
        one_field(given, {"least_significant_digit": 1})
    else:
        one_field(given, significant_digits=3)
        with netCDF4.Dataset("in.nc", "r+") as file:
            file["v"][1] = given[1]
    figures("inpaint in.nc -o out.nc")
    before, after = stored("in.nc"), stored("out.nc")
    assert np.array_equal(after[~np.isnan(given)], before[~np.isnan(given)])
    assert np.allclose(after, fi.inpaint(before), atol=0.1)


def test_the_holes_are_chosen_and_an_empty_slice_stays():
    sst = globe()
    sst[1] = np.nan
    sst.fillna(-5).to_netcdf("in.nc")
    run = featinp("inpaint in.nc -o out.nc --nodata -5 --inner --max-extent 2 --wrap x")
    assert run.err == "featinp: warning: a slice has no known sample, and stays unknown\n"
    chosen = fi.find_holes(sst, channel_axis=0, inner=True, max_extent=2, wrap=2)
    assert np.array_equal(xr.load_dataarray("out.nc") == -5, sst.isnull() & ~chosen)


@posix_only
@pytest.mark.parametrize("name", ["file://in.nc", "[mode=nczarr]file:/a#mode=zarr", "caf\udce9.nc"])
def test_any_name_is_that_of_a_local_file(name):
    one_field(np.float32([[1, np.nan, 1]]))
    Path(name).parent.mkdir(exist_ok=True)
    shutil.move("in.nc", name)
    assert featinp("inpaint -o out.nc", name).status == 0
    assert stored("out.nc").tolist() == [[1, 1, 1]]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "choose a field with --variable; the file has sst, cube"),
        ("--variable salt", "no single variable 'salt'"),
        ("--variable label", "not an array of numbers"),
        ("--variable cube", "to fill along with --dims"),
        ("--variable sst --dims lat,level", "--dims must name some of"),
        ("--variable sst --wrap time", "wrap must name some of"),
        ("--variable sst --bounds 0,1", "contradict"),
        ("--volume", "--volume is for images"),
        ("--variable sst -o out.tif", "NetCDF file as input and as output"),
        ("-o in.nc", "also an input"),
    ],
)
def test_a_refusal_leaves_no_file(flags, message):
    others = {"cube": (("a", "b", "c"), np.zeros((2, 2, 2))), "label": ("a", ["one", "two"])}
    globe().to_dataset().assign(others).to_netcdf("in.nc")
    assert message in refusal(f"inpaint in.nc -o out.nc {flags}")
    assert [path.name for path in Path().iterdir()] == ["in.nc"]


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_truncated_file_is_refused(kind):
    globe().to_netcdf("in.nc", format=kind)
    os.truncate("in.nc", Path("in.nc").stat().st_size - 5000)
    assert "truncated" in refusal("inpaint in.nc -o out.nc")


@pytest.mark.parametrize("library", ["xarray", "netCDF4"])
def test_the_extra_is_named(library, monkeypatch):
    globe().to_netcdf("in.nc")
    monkeypatch.setitem(sys.modules, library, None)
    if library == "xarray":
        monkeypatch.delitem(sys.modules, "featinp.xarray", raising=False)
    assert "featinp[xarray]" in refusal("inpaint in.nc -o out.nc")


def test_info_lists_the_variables():
    sst = globe().assign_attrs(units="K")
    xr.Dataset({"sst": sst, "land": sst[0].isnull().astype("i1").drop_attrs()}).to_netcdf("in.nc")
    assert "sst (time 3, lat 30, lon 60), float32, K" in featinp("info in.nc").out
    assert figures("info in.nc")["variables"][1] == {
        "name": "land",
        "dims": ["lat", "lon"],
        "shape": [30, 60],
        "dtype": "int8",
        "unit": None,
    }


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("absent", [None, "netCDF4"])
def test_info_describes_a_single_variable_as_an_image_too(absent, monkeypatch):
    xr.concat([globe()] * 2, "time").assign_attrs(units="K").to_netcdf("in.nc")
    if absent:
        monkeypatch.setitem(sys.modules, absent, None)
    record = figures("info in.nc")
    assert (record["shape"], "variables" in record) == ([30, 60, 6], not absent)
    assert "K (6 times)" in featinp("info in.nc").out


def test_a_value_beyond_the_bounds_is_named_by_its_dimensions(monkeypatch):
    monkeypatch.setattr(inpaint_netcdf, "_SLAB_SAMPLES", 12)
    values = np.ones((3, 3, 4))
    values[:, 0, 0], values[2, 1, 3] = np.nan, 7.5
    coords = {"lat": [10, 20, 30], "lon": [0.5, 1.5, 2.5, 3.5]}
    xr.DataArray(values, coords, ["run", "lat", "lon"], name="v").to_netcdf("in.nc")
    line = refusal("inpaint in.nc -o out.nc --bounds ,5")
    assert line.endswith("known value 7.5 at index 2 of run, lat 20, lon 3.5")
