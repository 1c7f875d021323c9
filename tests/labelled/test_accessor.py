"""The xarray accessor on arrays in memory."""

import numpy as np
import pytest
import xarray as xr

import featinp as fi
import featinp.xarray
from globes import globe


def test_each_slice_is_filled_by_itself_and_the_labels_stay():
    sst = globe().transpose("lon", "time", "lat")
    sst.encoding = {"zlib": True, "_FillValue": -1.0}
    before = sst.copy(deep=True)
    filled = sst.featinp.inpaint(dims=["lat", "lon"], wrap="lon", operator="biharmonic")
    xr.testing.assert_identical(sst, before)
    xr.testing.assert_identical(filled.where(sst.notnull()), sst)
    assert (filled.encoding, filled.dtype) == (sst.encoding, np.float32)
    for time in range(3):
        expected = fi.inpaint(sst.values[:, time], wrap=0, spacing=(6, 5), operator="biharmonic")
        assert np.allclose(filled[:, time], expected, atol=1e-4)
    xr.testing.assert_identical(sst.featinp.inpaint(wrap="lon", operator="biharmonic"), filled)


def test_a_hole_across_the_date_line_has_no_step():
    whole = globe(share=0)
    sst = whole.where((abs(whole.lon - 180) < 150) | (abs(whole.lat) > 30))

    def step(field):
        return float(abs(field[..., 0] - field[..., -1]).max())

    assert step(sst.featinp.inpaint(wrap="lon")) < 1.1 * step(whole)
    assert step(sst.featinp.inpaint()) > 3 * step(whole)


@pytest.mark.parametrize("chunks", [None, {"lon": 20}])
def test_a_repeated_meridian_is_one(chunks):
    sst = globe()
    closed = xr.concat([sst, sst[..., :1].assign_coords(lon=("lon", [360], sst.lon.attrs))], "lon")
    closed = closed.chunk(chunks) if chunks else closed
    filled = closed.featinp.inpaint(wrap="lon", max_extent=5)
    assert (filled.chunks, filled.dtype) == (closed.chunks, sst.dtype)
    assert np.array_equal(filled[..., 0], filled[..., -1], equal_nan=True)
    expected = sst.featinp.inpaint(wrap="lon", max_extent=5)
    xr.testing.assert_allclose(filled[..., :-1], expected, atol=2e-3)


def test_lines_and_volumes():
    sst = globe()
    volume = sst.featinp.inpaint(["lon", "time", "lat"], spacing=[1, 3, 2])
    assert np.allclose(volume, fi.inpaint(sst.values, volume=True, spacing=(3, 2, 1)))
    line = xr.DataArray([np.nan, 1, np.nan, np.nan, 4, np.nan], dims="x")
    assert np.allclose(line.featinp.inpaint(wrap="x"), [2, 1, 2, 3, 4, 3], atol=1e-3)
    inner = line.featinp.inpaint("x", inner=True)
    assert np.allclose(inner, [np.nan, 1, 2, 3, 4, np.nan], atol=1e-3, equal_nan=True)


@pytest.mark.parametrize(
    ("rows", "unit", "expected"),
    [
        (np.arange(12) * -30.0, "metres", (3, 1)),
        (np.float32(4e6 + np.arange(12) * 30.1), "m", (3.01, 1)),
        (np.arange(12) * 30.0, "km", None),
        (np.arange(12) ** 2, "m", None),
        (np.arange(12).astype("datetime64[D]").astype("datetime64[ns]"), "m", None),
    ],
)
def test_spacing_comes_from_even_coordinates_of_one_unit(rows, unit, expected):
    values = globe().values[0, :12]
    coords = {"y": ("y", rows, {"units": unit}), "x": ("x", np.arange(60) * 10, {"units": "m"})}
    field = xr.DataArray(values, coords, ["y", "x"])
    assert np.allclose(field.featinp.inpaint(), fi.inpaint(values, spacing=expected), atol=2e-3)
    given = field.featinp.inpaint(spacing={"x": 4, "y": 1})
    assert np.allclose(given, fi.inpaint(values, spacing=(1, 4)))


def test_a_solver_that_needs_square_pixels_says_so():
    sst = globe()[0]
    with pytest.warns(UserWarning, match="equal spacing: its pixels are 5 high and 6 wide"):
        filled = sst.featinp.inpaint(solver="minres")
    assert np.allclose(filled, fi.inpaint(sst.values, solver="minres"))


def test_eed_goes_by_the_spacing():
    sst, options = globe()[0], {"operator": "eed", "data_range": "spread"}
    filled = sst.featinp.inpaint(**options)
    assert np.allclose(filled, fi.inpaint(sst.values, spacing=(5, 6), **options))


def test_a_slice_without_known_samples_stays_unknown():
    sst = globe()
    sst[1] = np.nan
    with pytest.warns(UserWarning, match="a slice has no known sample"):
        filled = sst.featinp.inpaint()
    assert filled.isnull().mean(["lat", "lon"]).values.tolist() == [0, 1, 0]


def test_masks_and_bounds_are_broadcast_by_name():
    sst = globe()
    land = (sst.lon < 60) & (sst.lat > 0)
    sst = sst.where(~land)
    ceiling = sst.max(["time", "lat"])
    filled = sst.featinp.inpaint(
        missing=sst.isnull() & ~land, bounds=(None, ceiling), operator="biharmonic"
    )
    assert (filled.isnull() == land).all()
    assert not (filled > ceiling).any()
    expected = fi.inpaint(
        sst.values[2],
        sst[2].isnull().values & ~land.values.T,
        bounds=(None, ceiling.values),
        operator="biharmonic",
        spacing=(5, 6),
    )
    assert np.allclose(filled[2], expected, equal_nan=True)


def test_undecoded_integers_have_their_fill_value_for_holes():
    dem = xr.DataArray(np.int16([[-99, 1, 2], [3, -99, 3], [4, 5, 6]]), attrs={"_FillValue": -99})
    assert np.allclose(dem.featinp.inpaint(inner=True), [[-99, 1, 2], [3, 3, 3], [4, 5, 6]])


def test_a_fill_survives_the_packing_that_is_kept(tmp_path):
    ramp = np.tile([-30, -10, np.nan, 10, 30, 40, 60, np.nan, np.nan, np.nan, 60, 40], (3, 1))
    field = xr.DataArray(ramp, name="v")
    field.encoding = {"dtype": "int8", "scale_factor": 0.5, "_FillValue": 0}
    free = fi.inpaint(ramp, operator="biharmonic")
    assert free.max() > 64
    assert abs(free[:, 2]).max() < 0.2
    field.featinp.inpaint(operator="biharmonic").to_netcdf(tmp_path / "a.nc")
    assert np.allclose(xr.load_dataarray(tmp_path / "a.nc"), free.clip(max=63.5), atol=0.51)
    field.encoding["scale_factor"] = 0.01  # It no longer fits the known values either.
    assert np.allclose(field.featinp.inpaint(operator="biharmonic"), free)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dims": ["lat", "depth"]}, "dims must name some of"),
        ({"dims": ["lat", "lat"]}, "each once"),
        ({"dims": []}, "one, two or three"),
        ({"wrap": "time"}, "wrap must name some of"),
        ({"spacing": [1]}, "a number for each"),
        ({"spacing": {"lat": 1, "lon": 0}}, "spacing must be positive"),
        ({"missing": np.zeros((30, 60))}, "missing must be booleans"),
        ({"missing": np.zeros((60, 30), bool)}, "missing has shape"),
        ({"missing": globe().isnull()[:, ::-1]}, "other sizes or coordinates"),
        ({"bounds": 3}, "bounds must be a pair"),
        ({"operator": fi.Guided(np.eye(3))}, "the guide has shape"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        globe().featinp.inpaint(**options)


def test_dimensions_are_not_guessed():
    with pytest.raises(ValueError, match="name the dimensions"):
        xr.DataArray(np.zeros((3, 4, 5))).featinp.inpaint()


@pytest.mark.parametrize("function", [fi.inpaint, fi.find_holes])
def test_the_plain_functions_point_to_the_accessor(function):
    sst = globe()
    with pytest.raises(ValueError, match=r"featinp\.inpaint\(dims=\['lat', 'lon'\]\)"):
        function(sst)
    expected = [function(each) for each in sst.values]
    assert np.allclose(function(sst, channel_axis=0), expected, atol=2e-3)
    assert np.allclose(function(sst.transpose(..., "time")), np.stack(expected, -1), atol=2e-3)


@pytest.mark.parametrize("dtype", [np.float32, np.int16])
def test_longitudes_that_jump_keep_their_spacing(dtype):
    sst = globe()
    sst = sst.assign_coords(lon=sst.lon.astype(dtype))
    expected = sst.featinp.inpaint(wrap="lon")
    signed = sst.assign_coords(lon=sst.lon.copy(data=(sst.lon.values + 180) % 360 - 180))
    assert np.allclose(signed.featinp.inpaint(wrap="lon"), expected, rtol=0, atol=1e-3)
    rolled = sst.roll(lon=17, roll_coords=True).featinp.inpaint(wrap="lon")
    assert np.allclose(rolled.sortby("lon"), expected, rtol=0, atol=1e-2)


def test_wrapping_what_does_not_go_around_warns():
    with pytest.warns(UserWarning, match="'lon', which lie 54 degrees apart"):
        globe().isel(lon=slice(10)).featinp.inpaint(wrap="lon")
    with pytest.warns(UserWarning, match="'lat' is a latitude"):
        globe().featinp.inpaint(wrap="lat")
