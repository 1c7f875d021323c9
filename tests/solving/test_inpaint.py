import numpy as np
import pytest
from PIL import Image

import featinp as fi
import reference
from samples import colour_photo, smooth_image


def scattered_holes(shape):
    missing = np.zeros(shape, bool)
    missing[:5, :6] = missing[40:50, 40:44] = missing[44:47, 45:60] = missing[-1, -9:] = True
    missing[100, 20:90] = missing[100:150, 20] = True  # Its box holds the next hole.
    missing[125:135, 85:95] = True
    return missing


@pytest.mark.parametrize(
    "operator", ["harmonic", "biharmonic", fi.EED(contrast=8), fi.Polyharmonic(3)]
)
def test_holes_solved_one_by_one_match_the_whole(operator):
    image = smooth_image((200, 220, 2))
    missing = scattered_holes(image.shape[:2])
    whole = fi.reconstruct(fi.sample(image, {"value": ~missing}, operator=operator), tolerance=1e-9)
    found = fi.inpaint(image, missing, operator=operator, tolerance=1e-9)
    np.testing.assert_allclose(found, whole, atol=1e-4)
    np.testing.assert_array_equal(found[~missing], image[~missing])


def test_what_lies_under_the_holes_is_ignored():
    image = colour_photo(160).astype(float)
    missing = scattered_holes(image.shape[:2])
    marked = np.where(missing[..., None], np.nan, image)
    np.testing.assert_array_equal(fi.inpaint(marked, missing), fi.inpaint(image, missing))


def test_nothing_missing():
    image = colour_photo(8)
    np.testing.assert_array_equal(fi.inpaint(image, np.zeros((8, 8), bool)), image)


@pytest.mark.parametrize("operator", ["harmonic", "biharmonic", "eed"])
def test_one_known_pixel(operator):
    image = smooth_image((30, 20))
    missing = image != image[7, 3]
    np.testing.assert_allclose(fi.inpaint(image, missing, operator=operator), image[7, 3])


def holes_of(shape, share, seed=0):
    return np.random.default_rng(seed).random(shape) < share


# The two shares take the two ways: a sparse matrix, and the whole grid.
both_ways = pytest.mark.parametrize("share", [0.08, 0.8])
each_power = pytest.mark.parametrize(("operator", "power"), [("harmonic", 1), ("biharmonic", 2)])


@both_ways
@each_power
@pytest.mark.parametrize(
    ("shape", "spacing"),
    [
        ((9, 11, 12), None),
        ((7, 12, 13), (2.5, 1, 0.7)),
        ((1, 30, 31), (3, 1, 1)),
        ((30, 1, 29), None),
        ((31, 33), (1, 3)),
    ],
)
def test_volumes_and_spacing_match_the_dense_solution(shape, spacing, operator, power, share):
    field, missing = 255 * np.random.default_rng(1).random(shape), holes_of(shape, share)
    matrix = np.linalg.matrix_power(reference.graph_laplacian(shape, spacing=spacing), power)
    exact = reference.filled(matrix, field, missing)
    options = {"volume": len(shape) == 3, "spacing": spacing, "operator": operator}
    np.testing.assert_allclose(fi.inpaint(field, missing, **options), exact, rtol=0, atol=0.01)
    tight = fi.inpaint(field, missing, tolerance=1e-10, **options)
    np.testing.assert_allclose(tight, exact, rtol=0, atol=1e-6)


def test_a_volumes_channels_may_be_anywhere_and_have_their_own_holes():
    field = np.random.default_rng(0).random((2, 5, 6, 7))
    marked = np.where(holes_of(field.shape, 0.3), np.nan, field)
    apart = [fi.inpaint(channel, volume=True) for channel in marked]
    np.testing.assert_allclose(fi.inpaint(marked, volume=True, channel_axis=0), apart, atol=1e-4)


@pytest.mark.parametrize(
    ("operator", "options", "most"),
    [("harmonic", {}, 20), ("biharmonic", {}, 50), ("harmonic", {"spacing": (5, 1, 1)}, 20)],
)
@pytest.mark.parametrize("radius", [9, 40])
def test_iterations_in_a_volume_are_few(operator, options, most, radius):
    z, y, x = np.indices((36, 40, 44))
    missing = ((z - 18) ** 2 + (y - 20) ** 2 + (x - 22) ** 2 < radius**2) & holes_of(z.shape, 0.99)
    field = np.sin(x / 5) * np.cos(y / 7 + z / 4)
    fi.inpaint(field, missing, operator=operator, volume=True, max_iterations=most, **options)


@both_ways
@each_power
def test_other_unknown_samples_are_neither_read_nor_changed(operator, power, share):
    image, missing = smooth_image((30, 32)), holes_of((30, 32), share)
    unknown = np.zeros(image.shape, bool)
    unknown[:, :3] = unknown[12:16, 10:25] = True
    missing &= ~unknown
    links = reference.graph_laplacian(image.shape, valid=~unknown)
    exact = reference.filled(np.linalg.matrix_power(links, power), image, missing)
    for mark in (-9999, np.nan, np.inf):
        found = fi.inpaint(np.where(unknown, mark, image), missing, operator=operator, nodata=-9999)
        np.testing.assert_allclose(found, np.where(unknown, mark, exact), rtol=0, atol=0.01)


def test_eed_takes_unknown_samples_for_the_border():
    image, missing = smooth_image((20, 30)), holes_of((20, 30), 0.3)
    options = {"operator": fi.EED(contrast=8, sigma=0.1), "tolerance": 1e-9, "data_range": 255}
    wider = np.pad(image, 3, constant_values=np.nan)
    found = fi.inpaint(wider, np.pad(missing, 3), **options)[3:-3, 3:-3]
    np.testing.assert_allclose(found, fi.inpaint(image, missing, **options), atol=1e-4)


@pytest.mark.parametrize("operator", [fi.Polyharmonic(1.5), fi.Polyharmonic(3), "eed"])
def test_any_operator_leaves_nodata_unread(operator):
    image, missing = smooth_image((20, 21)), np.pad(np.ones((4, 4), bool), [(8, 8), (3, 14)])
    results = []
    for mark in (-9999, 1e6):
        image[:, :3] = mark
        results.append(fi.inpaint(image, missing, operator=operator, nodata=mark)[:, 3:])
    np.testing.assert_array_equal(*results)


def test_a_hole_amid_nodata_is_left_with_a_warning():
    image = np.ma.masked_equal([[1.0, 5, 3, -9, -9, -9]], -9)
    with pytest.warns(UserWarning, match="1 missing samples touch only unknown"):
        found = fi.inpaint(image, [[False, True, False, False, True, False]])
    np.testing.assert_allclose(found.data, [[1, 2, 3, -9, -9, -9]], atol=1e-4)
    np.testing.assert_array_equal(found.mask, image.mask)


@pytest.mark.parametrize("channels", [2, 3, 4, 5])
@pytest.mark.parametrize("axis", [0, -1])
def test_a_mask_of_the_images_shape_gives_each_channel_its_holes(channels, axis):
    image = smooth_image((14, 15, channels))
    missing = holes_of(image.shape, 0.2)
    apart = np.dstack([fi.inpaint(image[..., c], missing[..., c]) for c in range(channels)])
    found = fi.inpaint(*(np.moveaxis(a, -1, axis) for a in (image, missing)), channel_axis=axis)
    np.testing.assert_allclose(np.moveaxis(found, axis, -1), apart, atol=0.02)


def test_hidden_black_does_not_bleed_in():
    rgba = np.zeros((12, 12, 4), np.uint8)
    rgba[:, :6] = (200, 100, 50, 255)
    missing = np.pad(np.ones((4, 4), bool), 4)
    for found in fi.inpaint(Image.fromarray(rgba), missing), fi.inpaint(rgba, missing, alpha=True):
        np.testing.assert_allclose(found[missing][:, :3], [[200, 100, 50]] * 16, atol=0.2)
        np.testing.assert_array_equal(found[~missing], rgba[~missing])
    assert fi.inpaint(rgba, missing)[missing][:, 0].min() < 100


@pytest.mark.parametrize("operator", ["harmonic", "biharmonic", "eed"])
def test_scattered_holes_give_the_same_bits_on_any_threads(operator):
    image, missing = colour_photo(330), holes_of((330, 330), 0.1)
    missing[100:104] = True
    first, second = (fi.inpaint(image, missing, operator=operator, threads=n) for n in (1, 3))
    np.testing.assert_array_equal(first, second)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"operator": np.eye(60)}, "volumes and unequal spacing need"),
        ({"spacing": (1, 1)}, "3 numbers"),
        ({"spacing": (1, 0, 1)}, "spacing must be positive"),
        ({"missing": np.ones((4, 5), bool)}, r"missing has shape \(4, 5\)"),
        ({"channel_axis": 0}, "has none"),
    ],
)
def test_mistakes_with_volumes_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        fi.inpaint(np.where(holes_of((3, 4, 5), 0.2), np.nan, 1), volume=True, **options)
