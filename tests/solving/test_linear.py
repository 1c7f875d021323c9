"""Harmonic and polyharmonic inpainting under linear constraints."""

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg

import featinp as fi
import reference
from samples import FIVE, grey_photo, mse, random_masks, smooth_image

SHAPES = [
    (1, 1),
    (1, 2),
    (2, 1),
    (2, 2),
    (1, 17),
    (23, 1),
    (2, 19),
    (3, 3),
    (4, 5),
    (13, 17),
    (16, 33),
]


def assert_accurate(data, exact):
    np.testing.assert_allclose(fi.reconstruct(data), exact, rtol=0, atol=0.01)
    np.testing.assert_allclose(fi.reconstruct(data, tolerance=1e-10), exact, rtol=0, atol=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("density", [0.02, 0.1, 0.5])
def test_matches_dense_solution(shape, density):
    for seed in range(3):
        image = np.random.default_rng(seed).uniform(0, 255, shape)
        masks = random_masks(shape, density, seed=seed)
        rows = reference.constraint_matrix(masks)
        exact = reference.inpainting(reference.laplacian(shape), rows, image)
        assert_accurate(fi.sample(image, masks), exact)


@pytest.mark.parametrize("shape", [(200, 181), (2, 3001), (1, 4000), (515, 40)])
@pytest.mark.parametrize("points", [2, 60])
@pytest.mark.parametrize(("operator", "power"), [("harmonic", 1), ("biharmonic", 2)])
def test_matches_direct_solve_with_large_gaps(shape, points, operator, power):
    if power == 2 and shape[0] <= 2:
        shape = (shape[0], 300)  # Longer, the direct solve itself is not accurate enough.
    rng = np.random.default_rng(points)
    image = rng.uniform(0, 255, shape)
    known = rng.choice(image.size, points, replace=False)
    rows = scipy.sparse.eye(image.size, format="csr")[known]
    matrix = scipy.sparse.linalg.matrix_power(reference.sparse_laplacian(shape), power)
    system = scipy.sparse.bmat([[matrix, rows.T], [rows, None]], format="csc")
    rhs = np.concatenate([np.zeros(image.size), image.ravel()[known]])
    exact = scipy.sparse.linalg.spsolve(system, rhs)[: image.size].reshape(shape)
    mask = np.isin(np.arange(image.size), known).reshape(shape)
    found = fi.reconstruct(fi.sample(image, {"value": mask}, operator=operator))
    np.testing.assert_allclose(found, exact, rtol=0, atol=0.01)


@pytest.mark.parametrize("alpha", [0.3, 0.75, 1, 1.25, 1.6, 2, 3])
@pytest.mark.parametrize("shape", [(1, 9), (12, 15), (37, 5)])
def test_polyharmonic_matches_dense_solution(alpha, shape):
    image, masks = smooth_image(shape), random_masks(shape)
    rows = reference.constraint_matrix(masks)
    exact = reference.inpainting(reference.laplacian_power(shape, alpha), rows, image)
    assert_accurate(fi.sample(image, masks, operator=fi.Polyharmonic(alpha)), exact)


@pytest.mark.parametrize("size", [(1, 3), (3, 5), (7, 7), (11, 9)])
@pytest.mark.parametrize("shape", [(3, 4), (14, 19)])
def test_any_stencil(size, shape):
    kernels = {**reference.KERNELS, "own": np.random.default_rng(1).normal(size=size)}
    image, masks = smooth_image(shape), random_masks(shape, 0.1, ("own", "value"))
    rows = reference.constraint_matrix(masks, kernels)
    own = fi.Stencil(kernels["own"], name="own")
    data = fi.sample(image, {own: masks["own"], "value": masks["value"]})
    np.testing.assert_allclose(np.concatenate(list(data.values.values())), rows @ image.ravel())
    assert_accurate(data, reference.inpainting(reference.laplacian(shape), rows, image))


def test_even_stencil_starts_at_its_point():
    image, everywhere = smooth_image((5, 6)), np.ones((5, 6), bool)
    data = fi.sample(image, {fi.Stencil([[-1, 1]], name="own"): everywhere, "dx": everywhere})
    np.testing.assert_array_equal(data.values["own"], data.values["dx"])


@pytest.mark.parametrize("channels", [1, 2, 3, 7])
def test_channels_are_independent(channels):
    image, masks = smooth_image((15, 14, channels)), random_masks((15, 14))
    rows = reference.constraint_matrix(masks)
    assert_accurate(
        fi.sample(image, masks), reference.inpainting(reference.laplacian((15, 14)), rows, image)
    )


@pytest.mark.parametrize("density", [0.2, 1.0])
def test_derivatives_alone_keep_the_mean(density):
    image, masks = smooth_image((12, 13)), random_masks((12, 13), density, ("dx", "dy"))
    rows = np.vstack([reference.constraint_matrix(masks), np.ones(image.size)])
    exact = reference.inpainting(reference.laplacian(image.shape), rows, image)
    assert_accurate(fi.sample(image, masks), exact)


def test_contradictions_are_met_by_least_squares():
    shape = (9, 10)
    masks = random_masks(shape, 0.5, ("value", "dx", "dy"))
    rng = np.random.default_rng(0)
    values = {name: rng.uniform(0, 255, mask.sum()) for name, mask in masks.items()}
    rows = reference.constraint_matrix(masks)
    norms = np.linalg.norm(rows, axis=1)
    scaled = np.concatenate(list(values.values())) / np.where(norms > 0, norms, np.inf)
    exact = reference.decoder(reference.laplacian(shape), reference.unit_rows(rows)) @ scaled
    data = fi.SparseImage(shape, masks, values)
    assert_accurate(data, exact.reshape(shape))
    assert fi.solve(data).report.constraint_violation > 1


def test_a_line_of_overlapping_averages():
    image = smooth_image((7, 40))
    masks = {"binomial5": np.arange(7)[:, None] == np.full(40, 3)}
    rows = reference.constraint_matrix(masks)
    exact = reference.inpainting(reference.laplacian(image.shape), rows, image)
    np.testing.assert_allclose(fi.reconstruct(fi.sample(image, masks)), exact, atol=0.01)


@pytest.mark.filterwarnings("ignore::featinp.ConvergenceWarning")  # Double cannot settle these.
@pytest.mark.parametrize("density", [0.6, 0.9, 1.0])
def test_nearly_singular_constraints_are_still_met(density):
    image = grey_photo(48)
    data = fi.sample(image, random_masks(image.shape, density, ("binomial5",)))
    found, report = fi.solve(data)
    again = fi.sample(found, data.masks)
    np.testing.assert_allclose(again.values["binomial5"], data.values["binomial5"], atol=1e-3)
    assert report.iterations < 300
    assert mse(found, image) < 30


@pytest.mark.parametrize("operator", ["harmonic", "biharmonic", "eed", fi.Polyharmonic(0.7)])
@pytest.mark.parametrize("level", [0.0, 77.7, -3e12])
def test_constants_are_reproduced(operator, level):
    image = np.full((21, 18), level)
    found = fi.reconstruct(fi.sample(image, random_masks(image.shape), operator=operator))
    np.testing.assert_allclose(found, image, rtol=1e-13)


@pytest.mark.parametrize("operator", ["harmonic", "biharmonic", fi.EED(contrast=5)])
def test_flips_and_transposition_commute(operator):
    def rebuilt(image, masks):
        return fi.reconstruct(fi.sample(image, masks, operator=operator), tolerance=1e-10)

    image, masks = smooth_image((19, 24)), random_masks((19, 24))
    swapped = {{"dx": "dy", "dy": "dx"}.get(name, name): mask.T for name, mask in masks.items()}
    np.testing.assert_allclose(rebuilt(image.T, swapped).T, rebuilt(image, masks), atol=1e-5)
    del masks["dx"]  # A forward difference is not its own mirror image.
    flipped = {name: mask[:, ::-1] for name, mask in masks.items()}
    np.testing.assert_allclose(
        rebuilt(image[:, ::-1], flipped)[:, ::-1], rebuilt(image, masks), atol=1e-5
    )


@pytest.mark.parametrize("size", [64, 300])
@pytest.mark.parametrize("density", [0.005, 0.05, 0.4])
@pytest.mark.parametrize("features", [["value"], FIVE])
def test_iterations_are_few_whatever_the_size_and_density(size, density, features):
    data = fi.densify(grey_photo(size), density, features=features, iterations=8).data
    assert fi.solve(data).report.iterations <= 16
    assert fi.solve(data.replace(operator="biharmonic")).report.iterations <= 80


def test_report_states_the_true_residual():
    image, masks = smooth_image((14, 15)), random_masks((14, 15))
    with pytest.warns(fi.ConvergenceWarning, match="iteration_limit") as caught:
        found, report = fi.solve(fi.sample(image, masks), max_iterations=1)
    assert caught[0].filename == __file__
    rows = reference.constraint_matrix(masks)
    residual = reference.tangential(rows, reference.laplacian(image.shape) @ found.ravel())
    data_norm = np.linalg.norm(reference.unit_rows(rows) @ image.ravel())
    assert (report.converged, report.iterations) == (False, 1)
    assert report.stationarity == pytest.approx(abs(residual).max(), rel=1e-3)
    assert report.residual == pytest.approx(np.linalg.norm(residual) / data_norm, rel=1e-3)


def test_an_impossible_tolerance_is_a_stall():
    data = fi.sample(smooth_image((20, 20)), random_masks((20, 20)))
    with pytest.warns(fi.ConvergenceWarning, match="stalled"):
        assert fi.solve(data, tolerance=1e-30).report.iterations < 200


@pytest.mark.parametrize("solver", ["minres", "bicgstab", "cgnr"])
@pytest.mark.parametrize("names", [("value",), FIVE, ("dx", "dy")])
def test_the_papers_solvers_agree(solver, names):
    data = fi.sample(smooth_image((16, 15, 2)), random_masks((16, 15), 0.08, names))
    found, report = fi.solve(data, solver=solver)
    np.testing.assert_allclose(found, fi.reconstruct(data, tolerance=1e-10), atol=1e-3)
    assert report.iterations > fi.solve(data).report.iterations


def test_sampling_keeps_subnormal_floats():
    image = (np.arange(20).reshape(4, 5) * 1e-41).astype(np.float32)
    data = fi.sample(image, {"value": np.ones(image.shape, bool)})
    np.testing.assert_array_equal(data.values["value"], image.ravel())
    np.testing.assert_allclose(data.mean, image.mean(dtype=np.float64))
