import numpy as np
import pytest

import featinp as fi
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
