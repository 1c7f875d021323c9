"""Axes and spacing come from the file."""

import itertools

import numpy as np
import pytest
import rasterio
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import featinp as fi
from commands import featinp, figures, refusal
from rasters import COLUMNS, HEIGHTS, HOLE, ROWS, create, extra

SCAN = np.random.default_rng(0).integers(1, 60000, (2, 4, 3, 8, 9), np.uint16)
"""Along T, Z, C, Y and X."""
SCAN[:, ::3, :, 3:5, 3:6] = 0
ORDERS = ["".join(order) for order in itertools.permutations("TZC")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(path, array, axes, metadata=None, **options):
    options = {"photometric": "minisblack"} | options
    tifffile.imwrite(path, array, metadata={"axes": axes} | (metadata or {}), **options)


def loaded(path, axes):
    with tifffile.TiffFile(path) as file:
        return file.asarray().transpose([file.series[0].axes.index(letter) for letter in axes])


def each_by_itself(volumes, **options):
    return [fi.inpaint(each, nodata=0, volume=True, **options) for each in volumes]


@pytest.mark.parametrize(
    ("order", "options"),
    [
        *((order, {"ome": True}) for order in ORDERS),
        ("TZC", {"imagej": True}),
        ("TZC", {"imagej": True, "truncate": True}),
        ("CZT", {}),
    ],
)
def test_every_order_of_time_depth_and_channel(order, options):
    save("in.tif", SCAN.transpose(*map("TZC".index, order), 3, 4), order + "YX", **options)
    with pytest.warns(UserWarning, match="2 time points"):
        stack = fi.read_image("in.tif", volume=True)
    assert_array_equal(stack, np.moveaxis(SCAN, 2, -1).reshape(8, 8, 9, 3))
    fi.write_image("copy.tif", stack, volume=True, like="in.tif")
    assert_array_equal(loaded("copy.tif", "TZCYX"), SCAN)
    figures("inpaint in.tif --volume --nodata 0 -o out.tif")
    assert_allclose(loaded("out.tif", "TZCYX"), each_by_itself(SCAN, channel_axis=1), atol=1)


@pytest.mark.parametrize("kind", ["ome", "imagej"])
def test_the_frames_of_a_film_are_filled_by_themselves_unless_time_gets_a_spacing(kind):
    film = SCAN[0, :, 0]
    save("in.tif", film, "TYX", **{kind: True})
    figures("inpaint in.tif --volume --nodata 0 -o out.tif")
    assert_allclose(loaded("out.tif", "TYX"), [fi.inpaint(f, nodata=0) for f in film], atol=1)
    figures("inpaint in.tif --volume --nodata 0 --spacing 1,1,1 -o out.tif")
    assert_allclose(loaded("out.tif", "TYX"), each_by_itself([film])[0], atol=1)


def test_one_mask_and_one_guide_may_serve_all_time_points():
    series = SCAN[:, :, 0]
    save("in.tif", series, "TZYX", ome=True)
    fi.write_image("mask.tif", series[0] == 0, volume=True)
    fi.write_image("guide.tif", guide := SCAN[0, :, 1], volume=True)
    figures("inpaint in.tif mask.tif --volume --guide guide.tif -o out.tif")
    expected = each_by_itself(series, operator=fi.Guided(guide))
    assert_allclose(loaded("out.tif", "TZYX"), expected, atol=1)


def test_the_images_of_one_ome_file_stay_apart():
    with tifffile.TiffWriter("in.tif", ome=True) as file:
        for position in SCAN[:, :, 0]:
            file.write(position, photometric="minisblack", metadata={"axes": "ZYX"})
    figures("inpaint in.tif --volume --nodata 0 -o out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert_allclose([s.asarray() for s in file.series], each_by_itself(SCAN[:, :, 0]), atol=1)


def test_imagejs_colour_table_for_16_bits_is_kept():
    table = (320, 3, 768, tuple(range(768)), True)
    save("in.tif", SCAN[0, :, 0], "ZYX", imagej=True, extratags=[table])
    figures("inpaint in.tif --volume --nodata 0 -o out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert_array_equal(file.pages[0].colormap.ravel(), table[3])


def test_pages_that_are_no_planes_are_refused():
    save("in.tif", np.moveaxis(SCAN[0, :, :2], 1, -1), "ZYXC")
    assert "no planes of Y and X" in refusal("inpaint in.tif --volume -o out.tif")


def ome(**sizes):
    return {"ome": True, "metadata": {f"PhysicalSize{key}": size for key, size in sizes.items()}}


def imagej(resolution=(10, 5), **metadata):
    return {"imagej": True, "resolution": resolution, "metadata": metadata}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (imagej(unit="micron"), (1, 0.2, 0.1)),
        (imagej(unit="um", spacing=-3), (3, 0.2, 0.1)),
        (imagej(unit="\\u00B5m", spacing=500, zunit="nm"), (0.5, 0.2, 0.1)),
        (imagej(unit="nm", yunit="\\u00C5", zunit="microns", spacing=0.002), (2, 0.02, 0.1)),
        (
            imagej((1e5, 1e5), unit="um", spacing=2) | {"resolutionunit": "centimeter"},
            (2, 0.1, 0.1),
        ),
        (imagej(unit="um", zunit="sec"), None),
        (imagej((1, 1)), None),
        (ome(X=0.1, Y=0.2, Z=3), (3, 0.2, 0.1)),
        (ome(X=100, XUnit="nm", Y=1000, YUnit="Å", Z=0.3), (300, 100, 100)),
        (ome(X=1, XUnit="mm", Y=1, YUnit="mm", Z=1, ZUnit="in"), (25.4, 1, 1)),
        (ome(X=1, XUnit="pixel", Y=1, YUnit="pixel", Z=4, ZUnit="pixel"), (4, 1, 1)),
        (ome(X=0.1, Y=0.2), (0.1, 0.2, 0.1)),
        ({"resolution": (72, 72)}, None),
    ],
)
def test_the_spacing_of_a_stack(options, expected):
    save("in.tif", SCAN[0, :, 0], "ZYX", **options)
    assert fi.read_metadata("in.tif")["spacing"] == (expected and pytest.approx(expected))
    run = featinp("inpaint in.tif --volume --nodata 0 -o out.tif")
    assert ("cannot be compared" in run.err) == ("sec" in str(options))
    if not run.err:
        filled = each_by_itself([SCAN[0, :, 0]], spacing=expected)[0]
        assert_allclose(loaded("out.tif", "ZYX"), filled, atol=1)


def test_ome_is_read_as_xml():
    save("in.tif", SCAN[0, :, 0], "ZYX", **ome(X=1, Y=1, Z=0.004, ZUnit="mm", XUnit="µm"))
    tifffile.tiffcomment(
        "in.tif", tifffile.tiffcomment("in.tif").replace("µ", "&#181;").replace('"', "'")
    )
    assert fi.read_metadata("in.tif")["spacing"] == pytest.approx((4, 1, 1))


SADDLE = (1000 + ((3.0 * COLUMNS - 60) ** 2 - (ROWS - 12.0) ** 2) / 10).astype(np.float32)
"""Harmonic, where pixels are three times as wide as they are high."""


def on_the_globe(path, image):
    """At 60° north a degree of longitude is half as long as one of latitude."""
    create(path, image, crs="EPSG:4326", transform=rasterio.Affine(0.06, 0, 5, 0, -0.01, 60.12))


@pytest.mark.parametrize("has_extra", [True, False])
@pytest.mark.parametrize(
    "write",
    [
        lambda path, image: create(path, image, transform=rasterio.Affine(30, 0, 0, 0, -10, 0)),
        lambda path, image: create(path, image, transform=rasterio.Affine(24, 6, 0, 18, -8, 0)),
        on_the_globe,
        lambda path, image: save(path, image, "YX", **ome(X=0.3, Y=100, YUnit="nm")),
        lambda path, image: save(path, image, "YX", **imagej((1, 3), unit="mm")),
        lambda path, image: Image.fromarray(image).save(path, dpi=(100, 300)),
    ],
)
def test_pixels_that_are_not_square(write, has_extra):
    write("in.tif", np.where(HOLE, np.nan, SADDLE))
    with extra(has_extra):
        figures("inpaint in.tif -o out.tif")
        figures("inpaint in.tif -o square.tif --spacing 1,1")
    assert_allclose(fi.read_image("out.tif"), SADDLE, atol=0.05)
    assert abs(fi.read_image("square.tif") - SADDLE).max() > 1


def test_a_solver_that_needs_square_pixels_says_so():
    on_the_globe("in.tif", np.where(HOLE, np.nan, HEIGHTS))
    run = featinp("inpaint in.tif -o out.tif --solver minres")
    assert run.status == 0
    assert "filled with equal spacing" in run.err


def test_a_flow_vector_is_unknown_if_half_of_it_is():
    flow = np.ones((3, 3, 2), np.float32)
    flow[1, 1] = 1e10, 0
    fi.write_image("a.flo", flow)
    assert fi.read_image("a.flo", masked=True).mask.sum(axis=(0, 1)).tolist() == [1, 1]
    figures("inpaint a.flo -o b.flo")
    assert_allclose(fi.read_image("b.flo"), 1, atol=1e-4)
