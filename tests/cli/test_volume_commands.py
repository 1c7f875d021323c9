"""The commands on volumes."""

from pathlib import Path

import nibabel
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

import featinp as fi
from commands import featinp, figures, refusal, strict_json
from globes import globe

Z, Y, X = np.indices((6, 12, 14))
SCAN = np.uint8(128 + 100 * np.sin(X / 3 + Z / 2) * np.cos(Y / 4))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save_stack(name, axes="ZYX"):
    metadata = {"axes": axes, "spacing": 2, "unit": "um"}
    tifffile.imwrite(name, SCAN, imagej=True, resolution=(2, 2), metadata=metadata)


def test_a_stack_goes_by_its_own_spacing_and_keeps_it():
    save_stack("a.tif")
    record = figures("optimize a.tif --volume -o a.npz --density 10% --plot a.png")
    result = fi.optimize(SCAN, density=0.1, volume=True, spacing=(2, 0.5, 0.5))
    assert (record["points"], record["mse"]) == (100, result.mse)
    assert "dz" in record["features"]
    figures("reconstruct a.npz -o b.tif --plot b.png")
    assert_array_equal(tifffile.imread("b.tif"), result.image.round().clip(0, 255))
    assert fi.read_metadata("b.tif")["spacing"] == (2, 0.5, 0.5)
    assert fi.read_image("a.png").shape[1] > fi.read_image("b.png").shape[1]
    assert "holds no volume" in refusal("reconstruct a.npz -o b.png")
    described = figures("info a.npz")
    assert (described["volumes"], described["spacing"]) == (1, [2, 0.5, 0.5])


@pytest.mark.parametrize("axis", [0, 1, 3])
def test_an_array_with_channels_and_unknown_samples(axis):
    field = np.stack([SCAN / 255, np.where(X == Y, np.nan, Z / 5)], axis)
    np.save("a.npy", field)
    figures(f"optimize a.npy --volume --channel-axis {axis} --spacing 3,1,2 -o a.npz --plot a.png")
    figures("reconstruct a.npz -o b.npy")
    result = fi.optimize(field, density=0.05, volume=True, spacing=(3, 1, 2), channel_axis=axis)
    assert_allclose(np.load("b.npy"), np.where(np.isnan(field), np.nan, result.image), atol=1e-3)
    figures("reconstruct a.npz -o b.nii")
    assert nibabel.load("b.nii").header.get_zooms()[:3] == (2, 1, 3)
    assert_array_equal(fi.read_image("b.nii", volume=True), np.moveaxis(np.load("b.npy"), axis, -1))


def test_a_start_brings_its_grid():
    save_stack("a.tif")
    figures("optimize a.tif --volume --spacing 1,1,1 -o a.npz --count 30 --features value,dz")
    figures("optimize a.tif --start a.npz -o b.npz --count 50")
    data = fi.load("b.npz")
    assert (len(data), data.volume, data.spacing) == (50, True, None)


def test_eed_and_a_guide():
    save_stack("a.tif")
    for flags, operator in [("--operator eed", fi.EED()), ("--guide a.tif", fi.Guided(SCAN))]:
        figures(f"optimize a.tif --volume -o a.npz --iterations 3 {flags}")
        assert fi.load("a.npz").operator == operator


def test_an_image_has_square_pixels_unless_told():
    tifffile.imwrite("a.tif", SCAN[0], resolution=(100, 200))
    for flags, spacing in [("", None), ("--spacing 1,2", (1, 2))]:
        figures(f"optimize a.tif -o a.npz {flags}")
        assert fi.load("a.npz").spacing == spacing


def test_a_film_needs_a_spacing_for_time():
    save_stack("a.tif", "TYX")
    assert "--spacing T,Y,X" in refusal("optimize a.tif --volume -o a.npz")
    figures("optimize a.tif --volume --spacing 2,1,1 -o a.npz")
    figures("reconstruct a.npz -o b.tif")
    assert fi.read_metadata("b.tif")["volumes"] == 6


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("a.tif -o a.npz", "read a TIFF stack as a volume, with --volume"),
        ("a.tif --volume --spacing 1,2 -o a.npz", "3 numbers"),
        ("a.tif --volume --spacing 1,2 -o out/", "3 numbers"),
        ("a.png --volume -o a.npz", "holds no volume"),
    ],
)
def test_mistakes_are_named(command, cause):
    save_stack("a.tif")
    fi.write_image("a.png", SCAN[0])
    assert cause in refusal(f"optimize {command}")


def test_advice_names_flags_and_leaves_file_names_alone():
    np.save("a.npy", np.tile(SCAN, (2, 2)))
    warning = featinp("encode a.npy -o a.fip --max-error 1 --effort fast").err
    assert all(f in warning for f in ("--channel-axis 0 ", "--channel-axis -1 ", "pass --volume"))
    assert "=" not in warning
    save_stack(name := "my volume=True data_range .tif")
    assert f"'{name}'" in refusal("optimize -o a.npz", name)
    figures("optimize a.npy --volume -o a.npz")
    for flag in ("", "--volume"):
        assert "; keep the .npz file" in refusal(f"encode a.npz -o a.fip {flag}")


def test_a_netcdf_variable_is_sent_to_zarr():
    globe().to_netcdf("a.nc")
    line = refusal("encode a.nc --volume -o a.fip")
    assert "reads no NetCDF variable" in line
    assert "Zarr" in line


def test_reports_count_time_points_and_voxels():
    tifffile.imwrite("a.tif", np.stack([SCAN] * 2), imagej=True, metadata={"axes": "TZYX"})
    figures("encode a.tif --volume -o a.fip --max-error 1 --effort fast")
    assert "2, of 6 slices" in featinp("info a.fip").out
    assert "2 volumes of 6 x 12 x 14," in featinp("decode a.fip -o b.tif").out
    np.save("a.npy", np.where(X + Y + Z == 0, np.nan, SCAN))
    assert "1 of 1008 voxels" in featinp("inpaint a.npy --volume -o b.npy").out


def test_nifti_keeps_the_pixel_size_of_a_stack():
    save_stack("a.tif")
    figures("optimize a.tif --volume -o a.npz")
    assert featinp("reconstruct a.npz -o b.nii").err.endswith("the original's description\n")
    assert nibabel.load("b.nii").header.get_zooms() == (0.5, 0.5, 2)
    assert "pixel size" in featinp("reconstruct a.npz -o b.npy").err


def test_a_data_set_of_volumes():
    Path("scans").mkdir()
    save_stack("scans/a.tif")
    np.save("scans/b.npy", SCAN)
    nibabel.Nifti1Image(SCAN.T, np.diag([1, 1, 3, 1])).to_filename("scans/c.1.nii.gz")
    run = featinp("optimize scans --volume -o out --features value,dz --json")
    assert (run.status, run.err, len(strict_json(run.out))) == (0, "", 3)
    spacings = [fi.load(f"out/{name}.npz").spacing for name in ("a", "b", "c.1")]
    assert spacings == [(2, 0.5, 0.5), None, (3, 1, 1)]

    def skipped(**options):
        options |= {"density": 0.05, "features": ["value", "dz"], "volume": True}
        return [record["skipped"] for record in fi.optimize_files("scans", "out", **options)]

    assert all(skipped())
    assert not any(skipped(spacing=(2, 1, 1)))
    assert all(skipped(spacing=[2.0, 1, 1]))
