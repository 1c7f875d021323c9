"""Whatever form an image comes in, the result is the same, or a clear error."""

import numpy as np
import PIL.Image
import pytest

import featinp as fi
from samples import colour_photo, random_masks, smooth_image

IMAGE = colour_photo(32) // 2
MASKS = random_masks(IMAGE.shape)
MISSING = random_masks(IMAGE.shape, 0.4, ("value",))["value"]
CALLS = {
    "densify": lambda image, **options: fi.densify(image, 0.1, iterations=5, **options).image,
    "optimize": lambda image, **options: fi.optimize(image, 0.1, iterations=5, **options).image,
    "sample": lambda image, **options: fi.reconstruct(fi.sample(image, MASKS, **options)),
    "inpaint": lambda image, **options: fi.inpaint(image, MISSING, **options),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def misaligned(array):
    records = np.zeros(array.shape, [("padding", "u1"), ("pixel", "f8")])
    records["pixel"] = array
    return records["pixel"]


@each_call
def test_every_form_gives_the_same_result(call):
    dtypes = ["i1", "i2", "i4", "i8", "u2", "u4", "u8", "f2", "f4", "f8", "g", ">u2", ">i4", ">f8"]
    forms = [
        *(IMAGE.astype(dtype) for dtype in dtypes),
        np.asfortranarray(IMAGE),
        IMAGE.repeat(2, axis=1)[:, ::2],
        IMAGE[::-1, ::-1, ::-1].astype(np.float32)[::-1, ::-1, ::-1],
        read_only(IMAGE),
        misaligned(IMAGE),
        IMAGE.tolist(),
        PIL.Image.fromarray(IMAGE),
    ]
    expected = call(IMAGE)
    for form in forms:
        before = np.array(form)
        np.testing.assert_array_equal(call(form), expected)
        np.testing.assert_array_equal(form, before)


@each_call
@pytest.mark.parametrize("axis", [0, 1, -1, -3])
def test_channel_axis(call, axis):
    found = call(np.moveaxis(IMAGE, -1, axis), channel_axis=axis)
    np.testing.assert_array_equal(np.moveaxis(found, axis, -1), call(IMAGE))


@each_call
@pytest.mark.parametrize("factor", [2.0**-40, 2.0**40])
def test_tiny_and_huge_values(call, factor):
    np.testing.assert_allclose(call(IMAGE * factor) / factor, call(IMAGE), atol=1e-6)


@each_call
def test_small_detail_on_a_large_offset(call):
    assert np.median(abs(call(IMAGE + 1e12) - 1e12 - call(IMAGE))) < 0.05


@each_call
@pytest.mark.parametrize("operator", ["harmonic", "eed"])
def test_constant_image(call, operator):
    np.testing.assert_allclose(call(np.full(IMAGE.shape, 0.3), operator=operator), 0.3)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (np.uint8([0, 1]), 255),
        (np.int8([-5, 1]), 255),
        (np.uint16([0, 1]), 65535),
        (np.array([False, True]), 1),
        ([0.2, 0.9], 1),
        ([0, 200], 255),
        ([-10.0, 20.0], 30),
        ([300.0, 300.0], 300),
    ],
)
def test_data_range(values, expected):
    image, masks = np.atleast_2d(values), {"value": [[True, True]]}
    assert fi.sample(image, masks).data_range == expected
    assert fi.sample(image, masks, data_range=7).data_range == 7


def test_sample_ignores_nan_where_no_feature_looks():
    image = smooth_image(MISSING.shape)
    marked, masks = np.where(MISSING, np.nan, image), {"value": ~MISSING}
    np.testing.assert_array_equal(*(fi.reconstruct(fi.sample(v, masks)) for v in (marked, image)))


WITH_NAN = np.where(np.eye(32)[..., None], np.nan, IMAGE)
NOWHERE = np.zeros((32, 32), bool)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fi.sample(IMAGE, {"value": NOWHERE}), "masks are empty"),
        (lambda: fi.sample(IMAGE, {}), "masks is empty"),
        (lambda: fi.sample(IMAGE, NOWHERE), "must map features"),
        (lambda: fi.sample(IMAGE, {"dx": NOWHERE[1:]}), r"masks\['dx'\] has shape \(31, 32\)"),
        (lambda: fi.sample(IMAGE, {"dw": ~NOWHERE}), "unknown feature 'dw'.*'dx'"),
        (lambda: fi.sample(WITH_NAN, {"value": np.isnan(WITH_NAN)}), "every point.*NaN"),
        (lambda: fi.sample(IMAGE, MASKS, operator="tv"), "unknown operator 'tv'"),
        (lambda: fi.sample(IMAGE, MASKS, operator=fi.EED), "an instance"),
        (lambda: fi.sample(IMAGE, MASKS, data_range=0), "data_range must be positive"),
        (lambda: fi.inpaint(IMAGE * np.nan), "no known sample"),
        (lambda: fi.inpaint(IMAGE, ~NOWHERE), "every pixel"),
        (lambda: fi.inpaint(IMAGE, NOWHERE[1:]), "missing has shape"),
        (lambda: fi.inpaint(IMAGE, MISSING, tolerance=-1), "tolerance must be positive"),
        (lambda: fi.inpaint(IMAGE, MISSING, solver="lu"), "unknown solver"),
        (lambda: fi.inpaint(IMAGE, MISSING, threads=0), "threads must be from 1"),
        (lambda: fi.densify(IMAGE * np.nan, 0.1), "no known sample"),
        (lambda: fi.densify(IMAGE, 0.1, nodata="none"), "nodata must be one number"),
        (lambda: fi.densify(IMAGE), "exactly one of density, count"),
        (lambda: fi.densify(IMAGE, 0.1, count=5), "got density and count"),
        (lambda: fi.densify(IMAGE, 5), r"\(0, 1\], got 5; 5% is 0.05"),
        (lambda: fi.densify(IMAGE, 0), r"\(0, 1\]"),
        (lambda: fi.densify(IMAGE, 1e-5), "keeps no point"),
        (lambda: fi.densify(IMAGE, count=2000), "count must be from 1 to 1024"),
        (lambda: fi.densify(IMAGE, 0.1, iterations=2.5), "iterations must be an integer"),
        (lambda: fi.densify(IMAGE, 0.1, features=["dx", "dx"]), "two features are named"),
        (lambda: fi.densify(IMAGE, 0.1, features=[]), "features is empty"),
        (lambda: fi.densify(IMAGE, 0.1, select=lambda c: [-1]), "outside the image"),
        (lambda: fi.densify(IMAGE[0, 0], 0.1), r"shape \(H, W\)"),
        (lambda: fi.densify(IMAGE[:0], 0.1), r"got \(0, 32, 3\)"),
        (lambda: fi.densify(IMAGE * 1j, 0.1), "real numbers"),
        (lambda: fi.densify("photo.png", 0.1), "real numbers"),
        (lambda: fi.densify(NOWHERE, 0.1, channel_axis=0), "no channel axis"),
        (lambda: fi.reconstruct(IMAGE), "must be a SparseImage"),
        (lambda: fi.Stencil([1, 2], name="flat"), "must be 2-D"),
        (lambda: fi.Stencil([[0]], name="zero"), "not all zero"),
        (lambda: fi.Polyharmonic(0), r"alpha must lie in \(0, 4\]"),
        (lambda: fi.EED(contrast=0), "contrast must be positive"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_channels_that_seem_to_come_first_draw_a_warning():
    image = np.random.default_rng(0).random((3, 20, 24))
    with pytest.warns(UserWarning, match="24 channels.*channel_axis=0") as caught:
        fi.densify(image, 0.1)
    assert [warning.filename for warning in caught] == [__file__]
    for axis in (0, -1):
        fi.optimize_values(image, fi.densify(image, 0.1, channel_axis=axis).data)
