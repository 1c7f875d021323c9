"""NIfTI files, as nibabel writes and reads them."""

import gzip
import sys
from pathlib import Path

import nibabel
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

import featinp as fi
from commands import featinp, figures, refusal

pytestmark = pytest.mark.usefixtures("folder")

SPACING = (2.5, 1.0, 0.75)
AFFINE = np.array([[0, -1, 0, 30], [0.75, 0, 0, -12], [0, 0, 2.5, 7], [0, 0, 0, 1]])
Z, Y, X = np.indices((6, 9, 10))
SCAN = np.int16(9000 * np.sin(X / 3 + Z / 2) * np.cos(Y / 4))
HOLES = np.random.default_rng(0).random(SCAN.shape) < 0.3


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, voxels, kind=nibabel.Nifti1Image, order="<", affine=AFFINE, scaling=(0.5, -3)):
    """`voxels` has our order of axes."""
    header = kind.header_class(endianness=order)
    header.set_data_dtype(voxels.dtype)
    image = kind(voxels.T, affine, header)
    image.header["descrip"] = b"a scan"
    image.header.set_xyzt_units("mm", "sec")
    image.header.set_slope_inter(*scaling)
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"of nobody"))
    image.to_filename(name)


def stored(name):
    return np.asarray(nibabel.load(name, mmap=False).dataobj.get_unscaled()).T


def content(name):
    raw = Path(name).read_bytes()
    return gzip.decompress(raw) if name.endswith(".gz") else raw


def before_voxels(name):
    return content(name)[: nibabel.load(name).dataobj.offset]


def amend(name, **fields):
    raw = Path(name).read_bytes()
    header = nibabel.Nifti1Header(raw[:348], check=False)
    for field, value in fields.items():
        header[field] = value
    Path(name).write_bytes(header.binaryblock + raw[348:])


@pytest.mark.parametrize("name", ["a.nii", "a.b.NII.gz"])
@pytest.mark.parametrize("kind", [nibabel.Nifti1Image, nibabel.Nifti2Image])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("dtype", ["uint8", "int16", "int64", "float32"])
def test_a_file_is_read_as_stored_and_written_back_whole(name, kind, order, dtype):
    save(name, SCAN.astype(dtype), kind, order)
    voxels = fi.read_image(name, volume=True)
    assert_array_equal(voxels, SCAN.astype(dtype), strict=True)
    fi.write_image(f"copy-{name}", voxels, like=name, volume=True)
    assert content(f"copy-{name}") == content(name)


def test_metadata():
    save("a.nii.gz", SCAN)
    said = fi.read_metadata("a.nii.gz")
    assert (said["format"], said["shape"], said["volumes"]) == ("NIfTI", SCAN.shape, 1)
    assert (said["spacing"], said["scales"], said["offsets"]) == (SPACING, (0.5,), (-3,))
    assert_array_equal(said["affine"], AFFINE)
    assert figures("info a.nii.gz")["affine"] == AFFINE.tolist()


def test_headers_that_nibabel_would_mend_are_read_and_kept(capfd):
    save("a.nii", SCAN)
    amend("a.nii", pixdim=[0, -0.75, 1, 2.5, 0, 0, 0, 0], sform_code=0, qform_code=1, scl_slope=0)
    said = fi.read_metadata("a.nii")
    assert (said["spacing"], said["scales"]) == (SPACING, None)
    assert_allclose(said["affine"], AFFINE, atol=1e-6)
    fi.write_image("b.nii", SCAN, like="a.nii", volume=True)
    assert content("b.nii") == content("a.nii")
    amend("a.nii", pixdim=np.zeros(8))
    assert fi.read_metadata("a.nii")["spacing"] is None
    assert capfd.readouterr().err == ""


def test_a_volume_is_no_image_but_one_slice_is():
    save("a.nii", SCAN)
    with pytest.raises(ValueError, match="6 slices; read it as a volume"):
        fi.read_image("a.nii")
    save("b.nii", SCAN[:1])
    assert_array_equal(fi.read_image("b.nii"), SCAN[0])
    assert_array_equal(fi.read_image("b.nii", volume=True), SCAN[:1])
    assert fi.read_metadata("b.nii")["spacing"] == SPACING[1:]


@pytest.mark.parametrize(
    ("voxels", "shape", "label"),
    [
        (SCAN > 0, (10, 9, 6), "uint8"),
        (SCAN.astype(np.float16), (10, 9, 6), "float32"),
        (np.stack([X, Y, Z], -1).astype(np.uint8), (10, 9, 6), "RGB"),
        (np.stack([X, Y, Z, X], -1).astype(np.uint8), (10, 9, 6), "RGBA"),
        (np.stack([X, Y, Z], -1).astype(np.float32), (10, 9, 6, 1, 3), "float32"),
        (np.arange(80000, dtype=np.int32).reshape(1, 2, -1), (40000, 2, 1), "int32"),
    ],
)
def test_new_files(voxels, shape, label):
    fi.write_image("a.nii.gz", voxels, volume=True)
    header, found = nibabel.load("a.nii.gz").header, stored("a.nii.gz")
    assert (header.get_data_shape(), header.get_value_label("datatype")) == (shape, label)
    if voxels.ndim == 4:
        found = np.stack(
            [found[n] for n in found.dtype.names] if "RGB" in label else found[:, 0], -1
        )
    assert_array_equal(found, voxels)
    assert_array_equal(fi.read_image("a.nii.gz", volume=True), voxels)
    fi.write_image("b.nii.gz", fi.read_image("a.nii.gz", volume=True), like="a.nii.gz", volume=True)
    assert Path("b.nii.gz").read_bytes() == Path("a.nii.gz").read_bytes()


def test_like_fits_the_type_and_the_time_points_but_no_other_grid():
    save("a.nii", np.stack([SCAN, -SCAN]))
    fi.write_image("b.nii", SCAN / 3, like="a.nii", dtype="float64", volume=True)
    assert_allclose(nibabel.load("b.nii").get_fdata().T, SCAN / 6 - 3)
    assert_array_equal(nibabel.load("b.nii").affine, AFFINE)
    with pytest.warns(UserWarning, match="scale and offset"):
        fi.write_image("b.nii", Z, like="a.nii", dtype="uint8", data_range=5, volume=True)
    assert nibabel.load("b.nii").get_fdata().max() == 255
    with pytest.raises(ValueError, match=r"header is for \(12, 9, 10\)"):
        fi.write_image("c.nii", SCAN[:, 1:], like="a.nii", volume=True)
    assert sorted(path.name for path in Path().iterdir()) == ["a.nii", "b.nii"]


@pytest.mark.parametrize("flag", ["", "--volume"])
def test_inpaint_changes_nothing_but_the_holes(flag):
    save("a.nii.gz", SCAN, order=">")
    save("mask.nii", np.int16(HOLES * 300 - 100), scaling=(1 / 300, 1 / 3))
    assert_array_equal(fi.read_mask("mask.nii", volume=True), HOLES)
    assert (
        figures(f"inpaint a.nii.gz mask.nii -o b.nii --operator eed {flag}")["missing"]
        == HOLES.sum()
    )
    assert before_voxels("b.nii") == before_voxels("a.nii.gz")
    assert_array_equal(stored("b.nii")[~HOLES], SCAN[~HOLES])
    expected = fi.inpaint(SCAN, HOLES, volume=True, spacing=SPACING, operator="eed")
    assert_array_equal(stored("b.nii"), expected.round())


def test_a_mask_that_lies_elsewhere_draws_a_warning():
    save("a.nii", SCAN)
    save("mask.nii", np.uint8(HOLES), affine=AFFINE * [-1, 1, 1, 1], scaling=(1, 0))
    assert (
        "the mask 'mask.nii' has another affine" in featinp("inpaint a.nii mask.nii -o b.nii").err
    )


def test_time_is_not_depth():
    series = np.where(HOLES, np.nan, np.float32([SCAN, 50 - SCAN]))
    save("a.nii", series)
    with pytest.warns(UserWarning, match="2 time points"):
        assert fi.read_image("a.nii", volume=True).shape == (12, 9, 10)
    figures("inpaint a.nii -o b.nii")
    apart = [fi.inpaint(each, volume=True, spacing=SPACING) for each in series]
    assert_allclose(stored("b.nii"), apart, rtol=1e-6)
    assert before_voxels("b.nii") == before_voxels("a.nii")
    assert "2 time points" in refusal("optimize a.nii -o a.npz")


def test_other_formats_keep_time_and_say_what_they_lose():
    series = np.where(HOLES, np.nan, np.float32([SCAN, 50 - SCAN]))
    save("a.nii", series)
    assert "NIfTI header, scale and offset" in featinp("inpaint a.nii -o b.tif").err
    assert tifffile.imread("b.tif").shape == series.shape
    tifffile.imwrite(
        "c.tif", series, imagej=True, metadata={"axes": "TZYX", "spacing": 3, "unit": "um"}
    )
    assert featinp("inpaint c.tif --volume -o d.nii").status == 0
    assert nibabel.load("d.nii").header.get_zooms()[:3] == (1, 1, 3)
    assert stored("d.nii").shape == series.shape


@pytest.mark.parametrize("voxels", [SCAN[:1], SCAN, np.stack([SCAN, -SCAN])])
def test_the_codec_keeps_the_whole_file(voxels):
    save("a.nii.gz", voxels, order=">")
    figures("encode a.nii.gz -o a.fip --max-error 0 --effort fast")
    figures("decode a.fip -o b.nii")
    assert content("b.nii") == content("a.nii.gz")
    assert fi.read_metadata("a.fip") == fi.read_metadata("b.nii") | {"format": "fip", "bands": None}


def test_the_header_passes_through_sparse_data():
    save("a.nii.gz", SCAN, nibabel.Nifti2Image)
    figures("optimize a.nii.gz -o a.npz --density 20%")
    data = fi.load("a.npz")
    assert (data.volume, data.spacing) == (True, SPACING)
    figures("reconstruct a.npz -o b.nii.gz")
    assert before_voxels("b.nii.gz") == before_voxels("a.nii.gz")
    assert_array_equal(stored("b.nii.gz"), fi.reconstruct(data).round())


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"dim": [3, 10, 9, 7, 1, 1, 1, 1]}, "180 bytes of its voxels are missing"),
        ({"dim": [3, 10, -9, -6, 1, 1, 1, 1]}, "damaged"),
        ({"dim": [9, 10, 9, 6, 1, 1, 1, 1]}, "damaged"),
        ({"dim": [4, 9000, 9000, 9000, 9000, 1, 1, 1]}, "over the limit"),
        ({"datatype": 32}, "samples are complex64"),
        ({"datatype": 77}, "damaged"),
        ({"vox_offset": 1e12}, "header extensions"),
        ({"vox_offset": np.nan}, "damaged"),
        ({"scl_inter": np.inf}, "invalid intercept"),
        ({"magic": b"ni1"}, "pair"),
    ],
)
def test_bad_headers_are_refused(fields, cause):
    save("a.nii", SCAN)
    amend("a.nii", **fields)
    with pytest.raises(ValueError, match=rf"a\.nii.*{cause}"):
        fi.read_image("a.nii", volume=True)


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz"])
def test_damage_is_noticed(name):
    save(name, SCAN)
    whole = Path(name).read_bytes()
    versions = [whole[:length] for length in (5, 100, 360, len(whole) - 1)]
    versions += [whole[:-8] + bytes(4) + whole[-4:]] * name.endswith(".gz")  # The checksum.
    for damaged in versions:
        Path(name).write_bytes(damaged)
        with pytest.raises(ValueError, match="truncated, damaged"):
            fi.read_image(name, volume=True)


def test_without_nibabel_the_extra_is_named(monkeypatch):
    save("a.nii", SCAN)
    np.save("a.npy", SCAN)
    Path("text.gz").write_bytes(gzip.compress(b"no scan"))
    monkeypatch.setitem(sys.modules, "nibabel", None)
    assert "featinp[nifti]" in refusal("inpaint a.nii -o b.npy")
    assert "featinp[nifti]" in refusal("inpaint a.npy --volume --nodata 0 -o b.nii.gz")
    assert "gzip, but is not NIfTI" in refusal("info text.gz")
