"""Tonal optimisation, echoes and exchange."""

import itertools

import numpy as np
import pytest
import scipy.sparse.linalg
import skimage.data

import featinp as fi
import reference
from samples import FIVE, checkerboard, colour_photo, grey_photo, mse, random_masks, smooth_image

EFFORTS = ("fast", "good", "best")


def least_squares(operator, rows, image):
    decoder = reference.decoder(operator, rows)
    flat = image.reshape(len(operator), -1)
    return (decoder @ np.linalg.lstsq(decoder, flat, rcond=1e-9)[0]).reshape(image.shape)


@pytest.mark.parametrize("alpha", [0.6, 1, 1.5, 2, 3])
@pytest.mark.parametrize(
    ("names", "density"), [(("value",), 0.08), (FIVE, 0.03), (("value", "dx", "dy"), 0.3)]
)
def test_values_match_dense_least_squares(alpha, names, density):
    image, masks = colour_photo(18)[:15], random_masks((15, 18), density, names)
    operator = reference.laplacian_power((15, 18), alpha)
    exact = least_squares(operator, reference.constraint_matrix(masks), image)
    data = fi.sample(image, masks, operator=fi.Polyharmonic(alpha))
    result = fi.optimize_values(image, data)
    assert result.mse == pytest.approx(mse(image, exact), rel=1e-4)
    np.testing.assert_allclose(result.image, exact, atol=0.2)
    assert all(np.array_equal(result.data.masks[name], masks[name]) for name in names)


@pytest.mark.parametrize("shape", [(1, 16), (1, 129), (2, 33), (5, 33), (40, 3)])
@pytest.mark.parametrize("seed", range(3))
def test_values_of_thin_images_where_the_cycle_is_not_definite(shape, seed):
    random = np.random.default_rng(seed)
    image = random.uniform(0, 255, shape)
    masks = {"value": random.permutation(image.size).reshape(shape) < 2 + 2 * seed}
    exact = least_squares(reference.laplacian(shape), reference.constraint_matrix(masks), image)
    result = fi.optimize_values(image, fi.sample(image, masks))
    assert result.mse == pytest.approx(mse(image, exact), rel=1e-4)


def test_values_of_derivatives_alone():
    image, masks = grey_photo(14), random_masks((14, 14), 0.15, ("dx", "dy"))
    rows = np.vstack([reference.constraint_matrix(masks), np.ones(image.size)])
    exact = least_squares(reference.laplacian(image.shape), rows, image)
    np.testing.assert_allclose(
        fi.optimize_values(image, fi.sample(image, masks)).image, exact, atol=0.1
    )


@pytest.mark.parametrize("operator", ["eed", reference.sparse_laplacian((64, 64)) * 3])
def test_values_improve_for_other_operators(operator):
    image = grey_photo(64)
    start = fi.densify(image, 0.08, operator=operator, iterations=6)
    assert fi.optimize_values(image, start.data).mse < 0.95 * start.mse


@pytest.mark.parametrize(
    ("alpha", "probes", "slack"), [(1, 400, 1.25), (2, 200, 2.0), (1, None, 1.1), (2, None, 2.0)]
)
def test_gains_and_costs_match_brute_force(alpha, probes, slack):
    image, names = grey_photo(20), ("value", "dx", "binomial3")
    masks = random_masks(image.shape, 0.05, names)
    masks["dx"][:, -1] = False
    operator = reference.laplacian_power(image.shape, alpha)
    rows = reference.constraint_matrix(masks)

    def error(some_rows):
        return mse(image, least_squares(operator, some_rows, image))

    data = fi.sample(image, masks, operator=fi.Polyharmonic(alpha))
    echoes = fi.estimate_echoes(image, data, probes=probes)
    pairs, base = [], error(rows)
    inner = np.pad(np.ones((12, 12), bool), 4)  # The local model knows nothing of borders.
    is_inner = np.concatenate([inner[mask] for mask in masks.values()])
    for row, cost in list(enumerate(np.concatenate(list(echoes.costs.values()))))[::2]:
        if probes or is_inner[row]:
            pairs.append((cost, error(np.delete(rows, row, axis=0)) - base))
    for name in names:
        for position in np.flatnonzero(inner & ~masks[name])[::23]:
            row = reference.filter_matrix(reference.KERNELS[name], image.shape)[position]
            pairs.append((echoes.gains[name].flat[position], base - error(np.vstack([rows, row]))))
    estimated, true = np.transpose(pairs) + 1e-3 * np.mean(pairs)
    assert np.all((true / slack < estimated) & (estimated < true * slack))
    assert np.median(estimated / true) == pytest.approx(1, abs=0.1)


def test_gains_of_wide_means_survive_rounding_where_points_crowd():
    # Few points make the covariances large, and a crowd leaves little of them.
    image, names = grey_photo(200), ("value", "binomial3", "binomial5")
    masks = {name: np.zeros(image.shape, bool) for name in names}
    for name, (y, x) in zip(
        names * 4, np.random.default_rng(0).integers(97, 104, (12, 2)), strict=True
    ):
        masks[name][y, x] = True
    data = fi.sample(image, masks)
    base, echoes = fi.optimize_values(image, data).mse, fi.estimate_echoes(image, data)
    for name, place in itertools.product(names, [(99, 101), (102, 98)]):
        more = {**masks, name: masks[name].copy()}
        more[name][place] = True
        gain = base - fi.optimize_values(image, fi.sample(image, more)).mse
        assert echoes.gains[name][place] == pytest.approx(gain, rel=0.3, abs=1e-4 * base)


@pytest.mark.parametrize("job", [fi.densify, fi.optimize])
@pytest.mark.parametrize("shape", [(20, 20), (8, 9, 10)])
def test_rounding_errors_do_not_choose_the_operator(job, shape):
    result = job(np.full(shape, 7.3), 0.05, operator="auto", volume=len(shape) == 3, data_range=255)
    assert result.data.operator == fi.Harmonic()


@pytest.mark.parametrize(
    ("image", "options", "gain"),
    [
        (grey_photo(), {}, 0.65),
        (colour_photo(), {}, 0.65),
        (grey_photo(), {"features": "value"}, 0.6),
        (grey_photo(48), {"operator": "biharmonic"}, 0.6),
        (grey_photo(48), {"operator": "eed"}, 0.75),
        (grey_photo(40), {"features": ["value", fi.Stencil(np.ones((1, 15)), name="long")]}, 0.8),
    ],
    ids=["grey", "colour", "values", "biharmonic", "eed", "long"],
)
def test_more_effort_is_better(image, options, gain):
    start = fi.densify(image, 0.06, **options)
    fast, good, best = (fi.optimize(image, 0.06, effort=effort, **options) for effort in EFFORTS)
    assert best.mse <= good.mse < fast.mse < start.mse
    assert best.mse < gain * start.mse
    for result in (fast, good, best):
        assert len(result.data) == len(start.data)
        np.testing.assert_array_equal(result.image, fi.reconstruct(result.data))


def test_the_rich_set_is_better():
    paper, rich = (
        fi.optimize(colour_photo(), 0.05, effort="good", features=name)
        for name in ("paper", "rich")
    )
    assert rich.psnr > paper.psnr + 0.5


@pytest.mark.parametrize("kernel", [np.ones((15, 15)), np.outer(*[np.hanning(33)] * 2)])
def test_more_features_do_no_harm(kernel):
    """A greedy search has luck, so this is of the mean, and to a tenth of a decibel."""
    more = [fi.Stencil(k, f"more{i}") for i, k in enumerate([kernel, np.eye(3), [[1, -2, 1]]])]
    rich, richer = (
        np.mean(
            [
                fi.optimize(image, 0.05, effort="good", features=features).psnr
                for image in (grey_photo(), colour_photo(), grey_photo(192)[96:, 96:])
            ]
        )
        for features in ("rich", ["rich", *more])
    )
    assert richer > rich - 0.1


LAPLACIAN = reference.sparse_laplacian((30, 30))
ALONG_ROWS = scipy.sparse.kron(scipy.sparse.eye(30), reference.sparse_laplacian((1, 30)))
USERS_OPERATORS = {
    "negated and scaled": -1e4 * LAPLACIAN,
    "matrix-free": scipy.sparse.linalg.aslinearoperator(LAPLACIAN + 4 * ALONG_ROWS),
    "fourth order": LAPLACIAN @ LAPLACIAN,
    "screened": LAPLACIAN + 1e-2 * scipy.sparse.eye(900),
    "drift": scipy.sparse.csr_array(
        LAPLACIAN - 0.3 * reference.filter_matrix(reference.KERNELS["dx"], (30, 30))
    ),
}


@pytest.mark.parametrize("name", USERS_OPERATORS)
def test_a_users_matrix_gets_best_values_and_exchange(name):
    image, operator = grey_photo(30), USERS_OPERATORS[name]
    fast = fi.optimize(image, 0.06, operator=operator, iterations=8)
    rows = reference.constraint_matrix(fast.data.masks)
    best = mse(image, least_squares(operator @ np.eye(900), rows, image))
    assert fast.mse == pytest.approx(best, rel=0.05 if name == "drift" else 1e-3)
    good = fi.exchange(image, fast.data, rounds=4)
    assert good.mse < 0.85 * fast.mse
    assert len(good.data) == len(fast.data)
    np.testing.assert_array_equal(good.image, fi.reconstruct(good.data))


@pytest.mark.filterwarnings("ignore::featinp.ConvergenceWarning")
def test_an_indefinite_matrix_loses_nothing():
    image = grey_photo(14)
    options = {"operator": reference.sparse_laplacian((14, 14)) - 2 * scipy.sparse.eye(196)}
    fast, good = (fi.optimize(image, 0.08, effort=e, iterations=4, **options) for e in EFFORTS[:2])
    assert good.mse <= fast.mse


def test_the_steps_compose_to_optimize():
    image = grey_photo(64)
    composed = fi.exchange(image, fi.densify(image, 0.05).data, rounds=4)
    assert composed.data == fi.optimize(image, 0.05, effort="good").data


def test_more_rounds_are_never_worse_although_few_are_decoded():
    image = grey_photo(40)
    data = fi.densify(image, 0.06).data
    results = [fi.exchange(image, data, rounds=rounds) for rounds in range(14)]
    errors = [result.mse for result in results]
    assert errors == sorted(errors, reverse=True)
    assert results[-1].history[-2] == pytest.approx(errors[-1], rel=0.01)


def test_the_seed_fixes_the_probes():
    image = grey_photo(40)
    data = fi.densify(image, 0.08).data
    first, again, other = (fi.exchange(image, data, rounds=2, probes=6, seed=s) for s in (1, 1, 2))
    assert first.data == again.data != other.data


def test_exchange_takes_another_rule_and_stops_on_request():
    def stop_after_two(step):
        if (step.stage, step.index) == ("exchange", 2):
            raise StopIteration

    def top_rows_only(candidates):
        calls.append(candidates.count)
        return np.argsort(-candidates.gain[:5], axis=None)

    image, calls = grey_photo(64), []
    data = fi.densify(image, 0.05).data
    result = fi.exchange(image, data, select=top_rows_only, progress=stop_after_two)
    assert [step.stage for step in result.steps] == ["values", "exchange", "exchange", "decode"]
    assert calls
    assert len(result.data) == len(data)


@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (3, 2), (9, 8)])
@pytest.mark.parametrize("operator", ["harmonic", "eed"])
@pytest.mark.parametrize("features", [FIVE, ["dx"]])
def test_tiny_and_flat_images(shape, operator, features):
    options = {"operator": operator, "features": features}
    for image in (smooth_image(shape), np.full(shape, 9)):
        for count in {1, (image.size + 1) // 2, image.size}:
            result = fi.optimize(image, count=count, effort="good", **options)
            assert len(result.data) == count
            assert result.mse <= fi.densify(image, count=count, **options).mse


@pytest.mark.parametrize("count", [None, 120, 330])
def test_it_starts_from_existing_data(count):
    image = grey_photo(64)
    first = fi.optimize(image, count=200, effort="good", features=["value", "binomial3"])
    data = first.data.replace(icc_profile=b"kept")
    result = fi.optimize(image, count=count, start=data)
    assert len(result.data) == (count or 200)
    assert (result.data.features, result.data.icc_profile) == (data.features, b"kept")
    assert result.mse < fi.optimize(image, count=count or 200, features=data.features).mse


def test_a_start_can_gain_features_but_not_lose_them():
    image = grey_photo(48)
    start = fi.optimize(image, 0.05, features="value", effort="good")
    assert fi.optimize(image, start=start.data, features=FIVE, effort="good").mse < start.mse
    with pytest.raises(ValueError, match="start has points of 'value'"):
        fi.optimize(image, start=start.data, features="dx")
    with pytest.raises(ValueError, match="image has shape"):
        fi.optimize(image[1:], start=start.data)


def test_a_psnr_target_is_met_with_few_points():
    results = [fi.optimize(grey_photo(), psnr=29, effort=effort) for effort in EFFORTS]
    assert all(29 <= result.psnr < 29.3 for result in results)
    assert len(results[2].data) <= len(results[1].data) < 0.8 * len(results[0].data)


def test_a_psnr_out_of_reach_is_named():
    with pytest.raises(ValueError, match="out of reach"):
        fi.optimize(smooth_image((8, 8)), psnr=60, features="dx")
    assert len(fi.optimize(np.full((30, 30), 5), psnr=60).data) == 1


@pytest.mark.parametrize(("image", "density"), [(checkerboard(), 0.4), (grey_photo(40), 0.1)])
def test_nonlinear_features_are_refined_too(image, density):
    options = {"features": ["curvature", "value"], "iterations": 10}
    start = fi.densify(image, density, **options)
    fast, good = (fi.optimize(image, density, effort=effort, **options) for effort in EFFORTS[:2])
    assert good.mse <= fast.mse < start.mse
    assert len(good.data) == len(start.data)
    assert good.data.features == start.data.features


@pytest.mark.parametrize("convert", [lambda g: g / 255, lambda g: g.astype(np.uint16) * 257])
@pytest.mark.parametrize(
    "refine",
    [
        fi.optimize_values,
        lambda image, data: fi.exchange(image, data, rounds=0),
        lambda image, data: fi.optimize(image, start=data),
    ],
)
def test_data_follow_an_image_on_another_scale(refine, convert):
    image = grey_photo(32)
    data = fi.densify(image, 0.1).data
    result = refine(convert(image), data)
    assert result.psnr == pytest.approx(refine(image, data).psnr, abs=0.01)
    assert result.data.dtype == convert(image).dtype


def test_data_keep_a_range_that_was_asked_for():
    image = grey_photo(32) / 255
    data = fi.densify(image, 0.1, data_range=255).data
    assert fi.optimize_values(image, data).data.data_range == 255


def test_values_improve_for_the_highest_power():
    image = grey_photo(48)
    start = fi.densify(image, 0.05, operator=fi.Polyharmonic(4))
    assert fi.optimize_values(image, start.data).mse < 0.6 * start.mse


@pytest.mark.parametrize("row", [180, 260, 400])
def test_exchange_ends_with_fitted_values_on_a_single_row(row):
    image = skimage.data.camera()[row : row + 1, :300]
    result = fi.optimize(image, count=30, effort="good")
    rows = reference.constraint_matrix(result.data.masks)
    exact = least_squares(reference.laplacian(image.shape), rows, image.astype(float))
    assert result.mse <= 1.02 * mse(image, exact)
