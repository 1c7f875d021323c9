"""``featinp interpolate``, with its grids read back by GDAL."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr

import featinp as fi
from commands import featinp, figures, refusal
from globes import globe

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(x, y, values, header="x,y,z"):
    np.savetxt("in.csv", np.c_[x, y, values], delimiter=",", header=header, comments="")


def survey():
    x, y = np.random.default_rng(0).random((2, 200)) * [[3], [2]] + [[10], [40]]
    table(x, y, np.sin(x) + y, "lon,lat,depth")
    return x, y, np.sin(x) + y


@pytest.mark.parametrize("name", ["out.tif", "out.nc"])
def test_north_is_up_and_the_cells_lie_around_their_samples(name):
    x, y, values = survey()
    record = figures(f"interpolate in.csv -o {name} --cell 0.1 --tension 0.5 --smoothing 0.01")
    points = fi.Measurements.at(np.c_[42 - y, x - 10] / 0.1, values)
    expected = fi.interpolate(points, (21, 31), operator=fi.Tension(0.5), smoothing=0.01)
    assert (record["points"], record["shape"], record["held_out_error"]) == (200, [21, 31], None)
    with rasterio.open(name) as grid:
        assert grid.transform.to_gdal() == pytest.approx((9.95, 0.1, 0, 42.05, 0, -0.1))
        assert np.allclose(grid.read(1), expected, rtol=0, atol=1e-3)
        assert name == "out.nc" or grid.crs == "EPSG:4326"


def test_contradictions_are_smoothed_unless_told_otherwise():
    x, y, values = survey()
    table(np.tile(x, 2), np.tile(y, 2), np.r_[values - 0.1, values + 0.1])
    record = figures("interpolate in.csv -o out.npy --cell 0.1")
    assert record["smoothing"] > 0
    assert 0.1 <= record["held_out_error"] < 0.5
    assert "smoothing" in refusal("interpolate in.csv -o out.npy --cell 0.1 --smoothing 0")


def test_a_lattice_of_points_comes_back():
    y, x = np.mgrid[45:0:-10, 5:70:10]
    table(x.ravel(), y.ravel(), (x * y).ravel())
    figures("interpolate in.csv -o out.nc --cell 10 --smoothing 0 --crs EPSG:32633")
    with rasterio.open("out.nc") as grid:
        assert (tuple(grid.bounds), grid.crs) == ((0, 0, 70, 50), "EPSG:32633")
        assert np.allclose(grid.read(1), x * y, atol=0.1)


@pytest.mark.parametrize("turn", [0, 30])
def test_the_grid_of_another_raster(turn):
    place = rasterio.Affine.translation(5e5, 4e6) @ rasterio.Affine.rotation(turn)
    place @= rasterio.Affine.scale(30, -20)
    with rasterio.open("dem.tif", "w", "GTiff", 9, 7, 1, "EPSG:32611", place, "int16"):
        pass
    columns, rows = np.array([[0.1, 8.5, 4.5, 9.2], [0.5, 2.5, 6.5, 3]])
    table(*(place @ (columns, rows)), [1, 2, 3, 4])
    run = featinp("interpolate in.csv -o out.tif --like dem.tif --smoothing 0")
    assert "1 of 4 points lie outside the grid" in run.err
    with rasterio.open("out.tif") as grid:
        assert (grid.shape, grid.crs) == ((7, 9), "EPSG:32611")
        assert grid.transform.almost_equals(place)
        assert np.allclose(grid.read(1)[[0, 2, 6], [0, 8, 4]], [1, 2, 3], atol=1e-3)
    featinp("interpolate in.csv -o fine.tif --like dem.tif --cell 10 --smoothing 1")
    with rasterio.open("fine.tif") as grid:
        assert grid.shape == (14, 27)
        assert grid.transform @ (27, 14) == pytest.approx(place @ (9, 7))
    if turn:
        assert "write a .tif" in refusal("interpolate in.csv -o out.nc --like dem.tif")


def test_a_globe_like_a_netcdf_file():
    sst = globe()
    sst.to_netcdf("sst.nc")
    table([-6, 90, 0], [10, -20, 50], [1, 2, 3])
    figures("interpolate in.csv -o out.nc --like sst.nc --wrap --smoothing 0")
    grid, _ = xr.align(xr.load_dataset("out.nc").z.sortby("lat"), sst, join="exact")
    points = fi.Measurements.at([[17, 59], [11, 15], [25, 0]], [1, 2, 3])
    expected = fi.interpolate(points, (30, 60), operator=fi.Tension(0.25), wrap=1, spacing=(5, 6))
    assert np.allclose(grid, expected, atol=1e-2)
    assert figures("interpolate in.csv -o out.nc --cell 10 --wrap")["shape"] == [8, 36]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "with --cell, or a grid with --like"),
        ("--cell 1e-9", "over the limit"),
        ("--cell 1 --columns lon,lat,salt", "they are 1 'lon', 2 'lat', 3 'depth'"),
        ("--cell 1 --tension 2", "tension must lie in"),
        ("--cell 1 --smoothing -1", "smoothing"),
        ("--cell 7 --wrap", "360°"),
        ("--cell 1 --crs crs.wkt", "a code such as"),
        ("--cell 1 -o out.png", "use .tif, .nc or .npy"),
        ("--like plain.png", "no transform"),
        ("--like absent.tif", "absent.tif"),
    ],
)
def test_refusals(flags, message):
    survey()
    fi.write_image("plain.png", np.eye(3, dtype=bool))
    assert message in refusal(f"interpolate in.csv -o out.tif {flags}")
    assert not list(Path().glob("out.*"))


def test_contradicting_points_are_named_by_their_lines():
    Path("in.csv").write_text("x,y,z\n0,0,1\n3,3,\n1,1,2\n2,2,3\n1,1,4\n")
    error = featinp("interpolate in.csv -o out.npy --cell 1").err
    assert "see line 4, line 6." in error
    assert "set --smoothing" in error


@pytest.mark.parametrize("flags", ["", "--smoothing 0"])
def test_a_cell_larger_than_the_survey_is_named(flags):
    survey()
    error = refusal(f"interpolate in.csv -o out.npy --cell 1000 {flags}")
    assert "--cell 1000 is larger than the points' extent" in error


@pytest.mark.parametrize(
    ("names", "code", "warns"),
    [
        ("longitude,latitude", 32633, True),
        ("longitude,latitude", 4258, False),
        ("x,y", 32633, False),
    ],
)
def test_degrees_in_a_projected_system_draw_a_warning(names, code, warns):
    Path("in.csv").write_text(f"{names},depth\n14,50,1\n15,51,2\n16,50,3\n")
    run = featinp(f"interpolate in.csv -o out.tif --cell 1 --crs EPSG:{code}")
    assert (run.status, "seem to be degrees" in run.err) == (0, warns)
