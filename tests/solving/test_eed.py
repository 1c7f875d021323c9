import numpy as np
import pytest

import featinp as fi
import reference
from samples import colour_photo, grey_photo, mse, random_masks, smooth_image


@pytest.mark.parametrize("shape", [(1, 12), (9, 1), (2, 3), (14, 17), (12, 11, 3)])
@pytest.mark.parametrize(
    "parameters",
    [{}, {"contrast": 4, "sigma": 1.5, "alpha": 0.1, "gamma": 0.3}, {"contrast": 9, "sigma": 0.1}],
)
def test_result_is_a_fixed_point_of_the_dense_matrix(shape, parameters):
    image, masks = smooth_image(shape), random_masks(shape)
    found = fi.reconstruct(fi.sample(image, masks, operator=fi.EED(**parameters)), tolerance=1e-10)
    matrix = reference.eed_matrix(found, **parameters)
    step = reference.inpainting(matrix, reference.constraint_matrix(masks), image)
    np.testing.assert_allclose(found, step, atol=1e-5)


def test_default_tolerance_is_close_to_the_fixed_point():
    data = fi.densify(smooth_image((48, 48)), 0.1, operator=fi.EED(contrast=3)).data
    found, report = fi.solve(data)
    assert mse(found, fi.reconstruct(data, tolerance=1e-9)) < 0.01
    assert 3 < report.steps <= 40


@pytest.mark.parametrize("image", [grey_photo(200), colour_photo(160)])
def test_photographs_converge_and_beat_harmonic(image):
    result = fi.densify(image, 0.05, operator="eed", iterations=10)
    assert result.report.steps <= 60
    assert result.mse < fi.densify(image, 0.05, iterations=10).mse


def test_without_contrast_it_is_harmonic():
    data = fi.sample(smooth_image((20, 21)), random_masks((20, 21)))
    found = fi.reconstruct(data.replace(operator=fi.EED(contrast=1e9, alpha=0)), tolerance=1e-9)
    np.testing.assert_allclose(found, fi.reconstruct(data), atol=0.01)


def test_grey_saved_as_colour_behaves_as_grey():
    image, masks = smooth_image((20, 21)), random_masks((20, 21))
    grey, colour = (
        fi.reconstruct(fi.sample(version, masks, operator="eed"), tolerance=1e-9)
        for version in (image, np.dstack([image] * 3))
    )
    np.testing.assert_allclose(colour, np.dstack([grey] * 3), atol=1e-4)


def test_contrast_goes_with_the_data_range():
    image, masks = smooth_image((20, 21)), random_masks((20, 21))
    bright, dark = (
        fi.reconstruct(fi.sample(version, masks, operator="eed"), tolerance=1e-9)
        for version in (image, image / 255)
    )
    np.testing.assert_allclose(255 * dark, bright, atol=1e-4)


def test_the_papers_solver_finds_the_same_image():
    data = fi.sample(smooth_image((16, 16)), random_masks((16, 16)), operator="eed")
    found = fi.reconstruct(data, solver="minres", tolerance=1e-7)
    np.testing.assert_allclose(found, fi.reconstruct(data, tolerance=1e-9), atol=0.01)


def test_too_few_steps_are_not_silent():
    data = fi.sample(grey_photo(), random_masks((96, 96), 0.01), operator="eed")
    with pytest.warns(fi.ConvergenceWarning):
        assert fi.solve(data, max_iterations=2).report.steps == 2
