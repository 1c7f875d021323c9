import pickle

import numpy as np
import pytest

import featinp as fi
import reference
from samples import FIVE, grey_photo, random_masks, smooth_image

SHAPE = (13, 14)
PIXELS = np.eye(np.prod(SHAPE))
LAPLACIAN = reference.graph_laplacian(SHAPE)
GUIDE = smooth_image(SHAPE, seed=9)
MATRICES = {
    "harmonic": LAPLACIAN,
    "biharmonic": LAPLACIAN @ LAPLACIAN,
    fi.Guided(GUIDE, 10): reference.graph_laplacian(SHAPE, guide=GUIDE, contrast=10),
}
each_operator = pytest.mark.parametrize("operator", MATRICES, ids=str)
each_seed = pytest.mark.parametrize("seed", range(4))


def saturated(seed, shape=SHAPE):
    """With flat stretches at both bounds, which rows can force."""
    return (2 * smooth_image(shape, seed) - 128).clip(0, 255)


def optimum(matrix, masks, image, margin=0.0, bounds=(-np.inf, np.inf)):
    rows = reference.constraint_matrix(masks)
    values, ones = rows @ image.ravel(), np.ones(image.shape)
    lower = np.concatenate([values - margin, (bounds[0] * ones).ravel()])
    upper = np.concatenate([values + margin, (bounds[1] * ones).ravel()])
    return reference.least_energy(matrix, np.vstack([rows, PIXELS]), lower, upper).reshape(SHAPE)


@each_operator
@each_seed
@pytest.mark.parametrize(("margin", "bounds"), [(0, (0, 255)), (4, None), (4, (0, 255))])
def test_reconstruct_agrees_with_a_qp_solver(operator, seed, margin, bounds):
    image, masks = saturated(seed), random_masks(SHAPE, 0.06, FIVE, seed)
    data = fi.sample(image, masks, operator=operator).replace(margins=dict.fromkeys(FIVE, margin))
    exact = optimum(MATRICES[operator], masks, image, margin, bounds or (-np.inf, np.inf))
    found, report = fi.solve(data, bounds=bounds)
    np.testing.assert_allclose(found, exact, rtol=0, atol=0.05)
    assert abs(exact - fi.reconstruct(fi.sample(image, masks, operator=operator))).max() > 0.5
    assert report.steps <= 40


@each_operator
@each_seed
@pytest.mark.parametrize("share", [0.3, 0.9])
def test_inpaint_agrees_with_it_under_arrays_of_bounds(operator, seed, share):
    image = smooth_image(SHAPE, seed)
    missing = np.random.default_rng(seed).random(SHAPE) < share
    bounds = image - 5, np.where(missing, image + 10, np.inf)
    found = fi.inpaint(image, missing, operator=operator, bounds=bounds)
    exact = optimum(MATRICES[operator], {"value": ~missing}, image, 0, bounds)
    np.testing.assert_allclose(found, exact, rtol=0, atol=0.05)
    assert np.all((bounds[0] <= found) & (found <= bounds[1]))


@pytest.mark.parametrize("how", ["inpaint", "reconstruct"])
def test_eed_is_the_optimum_for_its_own_tensor(how):
    image, known = smooth_image(SHAPE), random_masks(SHAPE, 0.2)["value"]
    bounds, options = (image - 8, image + 8), {"operator": fi.EED(contrast=8)}
    if how == "inpaint":
        found = fi.inpaint(image, ~known, bounds=bounds, tolerance=1e-7, **options)
    else:
        found = fi.reconstruct(
            fi.sample(image, {"value": known}, **options), bounds=bounds, tolerance=1e-7
        )
    exact = optimum(reference.eed_matrix(found, contrast=8), {"value": known}, image, 0, bounds)
    np.testing.assert_allclose(found, exact, rtol=0, atol=0.05)


@pytest.mark.parametrize("share", [0.1, 0.9])
def test_channels_and_volumes_have_their_own_bounds(share):
    field = np.stack([saturated(seed, (12, 13, 2)) for seed in range(9)])
    missing = np.random.default_rng(0).random(field.shape[:3]) < share
    options = {"volume": True, "operator": "biharmonic"}
    upper = np.broadcast_to([255, 300], field.shape)
    found = fi.inpaint(field, missing, bounds=(0, upper), **options)
    for c in (0, 1):
        alone = fi.inpaint(field[..., c], missing, bounds=(0, upper[0, 0, 0, c]), **options)
        np.testing.assert_allclose(found[..., c], alone, atol=0.05)
    assert found.min() == 0 > fi.inpaint(field, missing, **options).min()


def test_a_photograph_with_black_areas_settles():
    image = (1.5 * grey_photo(128) - 60).clip(0, 255)
    data = fi.densify(image, 0.05, operator="biharmonic").data
    found, report = fi.solve(data, bounds=(0, 255))
    assert report.steps <= 100
    again = fi.sample(found, data.masks)
    for name, values in data.values.items():
        np.testing.assert_allclose(again.values[name], values, atol=0.02)


def test_margins_that_admit_a_constant_give_one():
    data = fi.sample(smooth_image(SHAPE), random_masks(SHAPE, 0.1, ("value",)))
    found = fi.reconstruct(data.replace(margins={"value": 200}))
    assert np.ptp(found) < 0.05
    assert abs(found[0, 0] - data.values["value"]).max() <= 200.01


def test_margins_are_saved_with_the_data(tmp_path):
    plain = fi.sample(smooth_image(SHAPE), random_masks(SHAPE))
    data = plain.replace(margins={"value": 4, "dx": np.arange(len(plain.values["dx"]))})
    data.save(tmp_path / "a.npz")
    assert fi.load(tmp_path / "a.npz") == pickle.loads(pickle.dumps(data)) == data != plain
    assert list(data.margins) == ["value", "dx"]
    assert data.replace(margins={"value": 0, "dx": 0}) == plain


def test_contradictions_say_where():
    image = np.full(SHAPE, 100.0)
    image[4, 7] = 300
    with pytest.raises(ValueError, match="known value 300 at row 4, column 7"):
        fi.inpaint(image, np.eye(*SHAPE, dtype=bool), bounds=(0, 255))
    with pytest.raises(ValueError, match="stored at row 4, column 7"):
        fi.reconstruct(fi.sample(image, {"value": image > 0}), bounds=(None, 255))
    before = np.roll(image == 300, -1, axis=1)
    with pytest.raises(ValueError, match=r"near row 4, column [67]"):
        fi.reconstruct(fi.sample(image, {"value": before, "dx": before}), bounds=(0, 255))
    with pytest.raises(ValueError, match="leave no value at row 4, column 7"):
        fi.inpaint(image, image > 200, bounds=(image, 200))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda data: data.replace(margins={"value": -1}), "negative"),
        (lambda data: data.replace(margins={"value": [1]}), "shape"),
        (lambda data: data.replace(margins={"dz": 1}), "dz"),
        (lambda data: fi.reconstruct(data, bounds=255), "pair"),
        (lambda data: fi.reconstruct(data, bounds=(np.nan, 1)), "NaN"),
        (lambda data: fi.reconstruct(data, bounds=(np.zeros((2, 2)), None)), "shape"),
        (
            lambda data: fi.reconstruct(data.replace(operator=LAPLACIAN), bounds=(0, 255)),
            "built-in",
        ),
    ],
)
def test_bad_inequalities_are_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call(fi.sample(smooth_image(SHAPE), random_masks(SHAPE)))
