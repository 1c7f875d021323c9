"""EED in volumes, and with unequal spacing."""

import numpy as np
import pytest
import scipy.ndimage

import featinp as fi
import reference
from samples import mse, smooth_image

# The two shares take the two ways: a sparse matrix, and the whole grid.
both_ways = pytest.mark.parametrize("share", [0.03, 0.7])


def holes_of(shape, share):
    return np.random.default_rng(0).random(shape) < share


def smooth_field(grid, channels=1):
    noise = np.random.default_rng(1).random((*grid, channels))
    field = scipy.ndimage.gaussian_filter(noise, [1.5] * len(grid) + [0])
    return 255 * (field - field.min()) / np.ptp(field)


def scan(shape=(32, 40, 44)):
    """Nested ellipsoids with blurred edges, and noise."""
    z, y, x = np.ogrid[tuple(slice(-1, 1, n * 1j) for n in shape)]
    radius = np.sqrt(z**2 + (y + 0.3 * x) ** 2 + x**2)
    tissue = np.select([radius < 0.4, radius < 0.75, radius < 1], [200.0, 80, 150], 10)
    return scipy.ndimage.gaussian_filter(tissue, 0.7) + np.random.default_rng(2).normal(0, 4, shape)


@both_ways
@pytest.mark.parametrize(
    ("grid", "channels", "spacing", "wrap", "parameters"),
    [
        ((9, 10, 11), 1, (1, 1, 1), (), {}),
        ((8, 9, 10), 3, (2.4, 1, 1), (), {"sigma": 1.2, "alpha": 0.1, "gamma": -0.6}),
        ((7, 8, 17), 2, (0.5, 1.3, 1), (0, 2), {"alpha": 0.4, "gamma": 0.3}),
        ((2, 16, 17), 1, (1, 1, 1), (0, 1), {"sigma": 0.1}),
        ((20, 19, 1), 1, (1, 2, 1), (2,), {}),
        ((2, 2, 270), 1, (1, 1, 1), (2,), {}),
        ((22, 23), 1, (1, 3), (), {}),
        ((21, 22), 3, (1.2, 1), (1,), {}),
    ],
)
def test_result_is_a_fixed_point_of_the_dense_matrix(
    grid, channels, spacing, wrap, parameters, share
):
    field, missing = smooth_field(grid, channels), holes_of(grid, share)
    parameters = {"contrast": 6, **parameters}
    options = {"volume": len(grid) == 3, "spacing": spacing, "wrap": wrap, "tolerance": 1e-10}
    found = fi.inpaint(field, missing, operator=fi.EED(**parameters), data_range=255, **options)
    matrix = reference.eed_matrix_on(found, spacing, wrap, **parameters)
    for c in range(channels):
        step = reference.filled(matrix, field[..., c], missing)
        np.testing.assert_allclose(found[..., c], step, rtol=0, atol=1e-4)


@both_ways
@pytest.mark.parametrize(("axis", "thickness"), [(0, 1), (0, 2.4), (0, 0.5), (1, 3), (2, 1)])
@pytest.mark.parametrize("channels", [1, 3])
def test_equal_slices_give_the_result_of_one(channels, axis, thickness, share):
    image, missing = smooth_image((18, 19, channels)), holes_of((18, 19), share)
    options = {"operator": fi.EED(contrast=5), "tolerance": 1e-10}
    volume, holes, expected = (
        np.stack([each] * 3, axis)
        for each in (image, missing, fi.inpaint(image, missing, **options))
    )
    spacing = np.insert([1.0, 1.0], axis, thickness).tolist()
    found = fi.inpaint(volume, holes, volume=True, spacing=spacing, **options)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-4)


def test_equal_slices_avoid_unknown_samples_as_one_does():
    image, missing = smooth_image((18, 19)), holes_of((18, 19), 0.3)
    image[5:9, 4:12], missing[5:9, 4:12] = np.nan, False
    options = {"operator": fi.EED(contrast=5), "tolerance": 1e-10}
    found = fi.inpaint([image] * 3, [missing] * 3, volume=True, **options)
    np.testing.assert_allclose(found, [fi.inpaint(image, missing, **options)] * 3, atol=1e-4)


@both_ways
def test_without_contrast_it_is_harmonic(share):
    field, missing = smooth_field((9, 10, 11)), holes_of((9, 10, 11), share)
    options = {"volume": True, "spacing": (2, 1, 1.3), "tolerance": 1e-9}
    found = fi.inpaint(field, missing, operator=fi.EED(contrast=1e9, alpha=0), **options)
    np.testing.assert_allclose(found, fi.inpaint(field, missing, **options), atol=1e-4)


@pytest.mark.parametrize("thickness", [1, 2])
def test_a_scan_has_far_less_error_than_with_the_harmonic_operator(thickness):
    field = scan()[::thickness]
    missing = holes_of(field.shape, 0.9)
    options = {"volume": True, "spacing": (thickness, 1, 1), "max_iterations": 40}
    harmonic, eed = (fi.inpaint(field, missing, operator=o, **options) for o in ("harmonic", "eed"))
    assert mse(eed, field) < 0.6 * mse(harmonic, field)


@both_ways
def test_the_bits_are_the_same_on_any_threads(share):
    field = np.stack([scan(), scan().T.reshape(scan().shape)], -1)[:14]
    options = {"volume": True, "operator": fi.EED(contrast=8), "tolerance": 1e-3}
    missing = holes_of(field.shape[:3], share)
    np.testing.assert_array_equal(
        *(fi.inpaint(field, missing, threads=n, **options) for n in (1, 3))
    )


def test_bounds_hold_in_a_volume():
    field = np.clip(scan((12, 14, 16)), 20, 140)
    options = {"volume": True, "operator": "eed", "missing": holes_of(field.shape, 0.8)}
    assert fi.inpaint(field, **options).max() > 140.5
    assert fi.inpaint(field, bounds=(20, 140), **options).max() <= 140


def test_points_on_samples_are_interpolated_as_they_are_inpainted():
    field, missing = smooth_field((7, 8, 9))[..., 0], holes_of((7, 8, 9), 0.7)
    options = {"operator": fi.EED(contrast=8), "spacing": (2, 1, 1), "data_range": 255}
    points = fi.Measurements.at(np.argwhere(~missing), field[~missing])
    found = fi.interpolate(points, field.shape, tolerance=1e-8, **options)
    expected = fi.inpaint(field, missing, volume=True, tolerance=1e-8, **options)
    np.testing.assert_allclose(found, expected, atol=1e-2)
