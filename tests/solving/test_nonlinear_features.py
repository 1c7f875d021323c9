import numpy as np
import pytest

import featinp as fi
import reference
from samples import Variance, checkerboard, grey_photo, random_masks, smooth_image

SHAPE = (12, 11)
IMAGE = smooth_image(SHAPE)
MASKS = {
    **random_masks(SHAPE, 0.2, ("value",)),
    "curvature": abs(reference.curvature(IMAGE))
    > np.quantile(abs(reference.curvature(IMAGE)), 0.95),
}
LAPLACIAN = reference.laplacian(SHAPE)
DRIFT = LAPLACIAN - 0.3 * reference.filter_matrix(reference.KERNELS["dx"], SHAPE)


class General:
    def apply(self, u):
        return (LAPLACIAN @ u.ravel()).reshape(SHAPE) + 1e-6 * (u - 100) ** 3


class Weighted:
    def matrix_at(self, u):
        return LAPLACIAN / (1 + u.reshape(-1, 1) / 500)


def test_curvature_is_the_papers_formula():
    data = fi.sample(IMAGE, {"curvature": np.ones(SHAPE, bool)})
    np.testing.assert_allclose(data.values["curvature"], reference.curvature(IMAGE).ravel())


def test_curvature_derivatives_match_finite_differences():
    patches, directions = np.random.default_rng(0).normal(size=(2, 20, 3, 3))
    feature = fi.Curvature()

    def slope(function):
        return (
            function(patches + 1e-5 * directions) - function(patches - 1e-5 * directions)
        ) / 2e-5

    along = (feature.gradient(patches) * directions).sum(axis=(1, 2))
    np.testing.assert_allclose(along, slope(feature.value), atol=1e-7)
    np.testing.assert_allclose(
        feature.hessian_product(patches, directions), slope(feature.gradient), atol=1e-7
    )


@pytest.mark.parametrize(
    ("operator", "psi", "solver"),
    [
        ("harmonic", lambda u: LAPLACIAN @ u.ravel(), "auto"),
        ("harmonic", lambda u: LAPLACIAN @ u.ravel(), "cgnr"),
        ("biharmonic", lambda u: LAPLACIAN @ LAPLACIAN @ u.ravel(), "auto"),
        (fi.EED(contrast=5), lambda u: reference.eed_matrix(u, contrast=5) @ u.ravel(), "auto"),
        (DRIFT, lambda u: DRIFT @ u.ravel(), "auto"),
        (Weighted(), lambda u: Weighted().matrix_at(u) @ u.ravel(), "auto"),
        (General(), lambda u: General().apply(u).ravel(), "auto"),
    ],
    ids=["harmonic", "paper", "biharmonic", "eed", "linear", "quasi-linear", "general"],
)
def test_result_meets_the_first_order_conditions(operator, psi, solver):
    data = fi.sample(IMAGE, MASKS, operator=operator)
    found, report = fi.solve(data, solver=solver, tolerance=1e-7)
    curved, known = MASKS["curvature"], MASKS["value"]
    np.testing.assert_allclose(found[known], IMAGE[known], atol=1e-8)
    np.testing.assert_allclose(reference.curvature(found)[curved], data.values["curvature"], 1e-6)
    jacobian = np.vstack(
        [
            np.eye(IMAGE.size)[known.ravel()],
            reference.jacobian(reference.curvature, found)[curved.ravel()],
        ]
    )
    stationarity = abs(reference.tangential(jacobian, psi(found))).max()
    assert stationarity < 1e-3
    assert report.stationarity == pytest.approx(stationarity, abs=1e-7)
    assert report.steps <= 80


def test_a_users_feature_in_colour():
    image, feature = smooth_image((*SHAPE, 3)), Variance()
    masks = {"binomial3": MASKS["value"], feature: MASKS["curvature"]}
    data = fi.sample(image, masks)
    expected = reference.windows(image[..., 1], (3, 3)).var(axis=(2, 3))[MASKS["curvature"]]
    np.testing.assert_allclose(data.values["variance"][:, 1], expected)
    again = fi.sample(fi.reconstruct(data), masks)
    np.testing.assert_allclose(again.values["variance"], data.values["variance"], rtol=1e-4)


def test_dependent_and_vanishing_rows_are_survived():
    image, masks = IMAGE.copy(), {name: mask.copy() for name, mask in MASKS.items()}
    image[:3, :3] = 50
    masks["value"][:3, :3] = masks["value"][-3:, -3:] = True
    masks["curvature"][1, 1] = masks["curvature"][-2, -2] = True
    assert fi.solve(fi.sample(image, masks)).report.constraint_violation < 1e-3


def test_impossible_constraints_are_a_stall():
    data = fi.sample(IMAGE, {"value": MASKS["value"], Variance(): MASKS["curvature"]})
    data = data.replace(values={"variance": -data.values["variance"]})
    with pytest.warns(fi.ConvergenceWarning, match="stalled"):
        found, report = fi.solve(data, max_iterations=5000)
    assert report.constraint_violation > 1
    np.testing.assert_allclose(found[MASKS["value"]], IMAGE[MASKS["value"]], atol=1e-6)


@pytest.mark.parametrize("factor", [1e-9, 1 / 255, 1e9])
def test_the_scale_of_grey_values_does_not_matter(factor):
    scaled = fi.reconstruct(fi.sample(IMAGE * factor, MASKS))
    np.testing.assert_allclose(scaled / factor, fi.reconstruct(fi.sample(IMAGE, MASKS)), atol=0.1)


def test_checkerboard_reaches_the_papers_error_from_any_seed():
    board, seeds = checkerboard(), range(16)
    results = [fi.densify(board, 0.4, features=["value", "curvature"], seed=s) for s in seeds]
    assert max(result.mse for result in results) <= 1.53
    assert max(result.report.constraint_violation for result in results) < 1e-3
    assert fi.densify(board, 0.4, features=["value"]).mse > 3 * results[0].mse


@pytest.mark.parametrize("feature", ["curvature", Variance()])
def test_densify_on_a_photograph_avoids_flat_regions(feature):
    image = grey_photo(48)
    image[:, :20] = 90
    result = fi.densify(image, 0.1, features=["value", feature], iterations=8)
    chosen = list(result.data.masks.values())[1]
    assert chosen.any()
    assert not chosen[:, :19].any()
