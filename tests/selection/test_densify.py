import time

import numpy as np
import pytest
import scipy.ndimage

import featinp as fi
import reference
from featinp._selection.candidates import descending
from samples import FIVE, colour_photo, grey_photo, mse, smooth_image


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (300, 1), (37, 53), (140, 333)])
@pytest.mark.parametrize("points", [1, 3, 40, 2000])
def test_voronoi_is_exactly_euclidean(shape, points):
    mask = np.zeros(shape, bool)
    mask.flat[np.random.default_rng(points).integers(mask.size, size=points)] = True
    nearest = np.argwhere(mask)[fi.voronoi(mask)]
    offsets = nearest - np.moveaxis(np.indices(shape), 0, -1)
    expected = scipy.ndimage.distance_transform_edt(~mask) ** 2
    np.testing.assert_array_equal((offsets**2).sum(axis=-1), np.rint(expected))


@pytest.mark.parametrize(("shape", "count"), [((1, 300), 40), ((90, 131), 25), ((60, 70), 900)])
def test_cells_stay_exactly_euclidean_as_points_are_added(shape, count):
    random = np.random.default_rng(count)
    chosen = [[17]]

    def check_and_add_one_or_more(candidates):
        sites = np.sort(np.concatenate(chosen))
        offsets = np.indices(shape)[..., None] - np.array(np.divmod(sites, shape[1]))[:, None, None]
        distances = (offsets**2).sum(axis=0)
        own = np.take_along_axis(distances, candidates.cells[..., None], axis=2)
        np.testing.assert_array_equal(own[..., 0], distances.min(axis=2))
        free = np.flatnonzero(candidates.gain >= 0)
        chosen.append(random.choice(free, min(candidates.count, 30), replace=False))
        return chosen[-1]

    def stop_at_twenty(step):
        if step.index == 20:
            raise StopIteration

    start = fi.sample(
        smooth_image(shape), {"value": np.arange(np.prod(shape)).reshape(shape) == 17}
    )
    fi.optimize(
        smooth_image(shape),
        count=count,
        start=start,
        iterations=25,
        select=check_and_add_one_or_more,
        progress=stop_at_twenty,
    )
    assert len(chosen) > 15


def test_a_step_is_the_papers():
    image, seen = smooth_image((14, 15, 2)), []

    def stop(step):
        raise StopIteration

    def spy(candidates):
        seen.append(candidates)
        return []

    options = {"count": 24, "iterations": 2, "features": [*FIVE, "curvature"]}
    start = fi.densify(image, progress=stop, **options)
    fi.densify(image, select=spy, **options)
    error = (start.image - image).reshape(-1, 2)
    scores = [
        ((reference.unit_rows(reference.filter_matrix(kernel, (14, 15))) @ error) ** 2).sum(axis=1)
        for kernel in reference.KERNELS.values()
    ]
    jacobians = [reference.jacobian(reference.curvature, image[..., c]) for c in (0, 1)]
    scores.append(
        sum((reference.unit_rows(j) @ e) ** 2 for j, e in zip(jacobians, error.T, strict=True))
    )
    best, squared = np.max(scores, axis=0), (error**2).sum(axis=1)
    # The last call saw the settled reconstruction, in the workbench's own units.
    unit = squared.sum() / seen[-1].error.sum()
    np.testing.assert_allclose(unit * seen[-1].gain.ravel(), best, rtol=2e-3, atol=0.1)
    chosen = np.array(scores)[seen[-1].feature.ravel(), np.arange(210)]
    np.testing.assert_allclose(chosen, best, rtol=2e-3, atol=0.1)


@pytest.mark.parametrize("count", [None, -1, 0, 1, 40, 300, 301])
def test_scores_are_ranked_as_by_a_stable_sort(count):
    scores = np.random.default_rng(0).choice(
        [-np.inf, -2.5, -1e-30, -0.0, 0.0, 1e-30, 3, np.inf], 300
    )
    expected = np.argsort(-scores, kind="stable")[: None if count is None else max(count, 0)]
    np.testing.assert_array_equal(descending(scores, count), expected)


def test_the_default_rule_takes_the_best_pixel_of_the_worst_cells():
    def plain(candidates):
        cells = candidates.cells.ravel()
        errors = np.bincount(cells, candidates.error.ravel())
        worst = np.argsort(-errors, kind="stable")[: candidates.count]
        return [np.argmax(np.where(cells == cell, candidates.gain.ravel(), -1)) for cell in worst]

    options = {"density": 0.05, "iterations": 6, "features": ["value"]}
    image = grey_photo(48)
    assert fi.densify(image, select=plain, **options).data == fi.densify(image, **options).data


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (3, 2), (17, 19)])
@pytest.mark.parametrize("density", [0.3, 1.0])
@pytest.mark.parametrize("iterations", [1, 2, 30])
@pytest.mark.parametrize("features", [FIVE, ["value"], ["dx", "dy"]])
def test_budget_is_exact(shape, density, iterations, features):
    count = max(1, int(density * shape[0] * shape[1]))
    for image in (smooth_image(shape), np.full(shape, 7)):
        result = fi.densify(image, count=count, iterations=iterations, features=features)
        assert len(result.data) == sum(m.sum() for m in result.data.masks.values()) == count


def test_the_halftoned_start_follows_the_laplacian():
    image = np.random.default_rng(0).random((300, 500))
    image[:, 250:] *= 3
    mask = fi.densify(image, count=600, iterations=1).data.masks["value"]
    counts = mask.reshape(3, 100, 2, 250).sum(axis=(1, 3))
    np.testing.assert_allclose(counts, [[50, 150]] * 3, atol=8)


def test_density_is_rounded_down_as_it_is_written():
    assert [len(fi.densify(grey_photo(10), d).data) for d in (0.29, 0.57, 0.119)] == [29, 57, 11]


# About one full set in thirty is so nearly dependent that its decode is reported as stalled.
_MAY_STALL = pytest.mark.filterwarnings("ignore::featinp.ConvergenceWarning")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("density", [0.6, 0.9, pytest.param(1.0, marks=_MAY_STALL)])
def test_no_budget_goes_to_dependent_rows(density, seed):
    image = np.random.default_rng(seed).uniform(0, 255, (16, 16))
    result = fi.densify(image, density, iterations=5)
    assert np.linalg.matrix_rank(reference.constraint_matrix(result.data.masks)) == len(result.data)
    if density == 1:
        np.testing.assert_allclose(result.image, image, rtol=0, atol=0.01)


@pytest.mark.parametrize("start", ["halftone", "random"])
def test_the_seed_fixes_the_result(start):
    first, again, other = (fi.densify(grey_photo(), 0.05, start=start, seed=s) for s in (1, 1, 2))
    assert first.data == again.data
    assert first.data != other.data


@pytest.mark.parametrize("operator", ["harmonic", "biharmonic", "eed"])
def test_result_is_the_cold_decode_of_the_images_own_values(operator):
    image = colour_photo(64)
    result = fi.densify(image, 0.08, operator=operator)
    assert result.data == fi.sample(image, result.data.masks, operator=operator)
    np.testing.assert_array_equal(result.image, fi.reconstruct(result.data))
    assert result.history[-1] == result.mse == pytest.approx(mse(result.image, image))
    assert result.psnr == pytest.approx(10 * np.log10(255**2 / result.mse))
    assert len(result.history) == 30


def test_five_features_beat_values_which_beat_chance():
    image = grey_photo(160)
    five, values, chance = (
        fi.densify(image, 0.05, **options).mse
        for options in ({}, {"features": "value"}, {"iterations": 1, "start": "random"})
    )
    assert five < 0.7 * values
    assert values < 0.4 * chance


def test_a_callback_sees_each_step_and_can_stop():
    steps = []

    def stop_at_three(step):
        steps.append(step)
        if step.index == 3:
            raise StopIteration

    result = fi.densify(grey_photo(), count=300, iterations=10, progress=stop_at_three)
    assert [(s.stage, s.points) for s in steps] == [("densify", n) for n in (30, 60, 90)]
    assert len(result.data) == 90


def test_progress_bar_goes_to_standard_error(capsys):
    fi.densify(grey_photo(32), 0.1, progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "densify" in err


def test_a_long_step_shows_signs_of_life(monkeypatch):
    class Slow:
        def apply(self, u):
            time.sleep(0.06)  # Longer than the core's period of polling.
            return (reference.sparse_laplacian(u.shape) @ u.ravel()).reshape(u.shape)

    monkeypatch.setattr("featinp._runtime.progress._LONGEST_SILENCE", 0)
    seen = []
    result = fi.densify(grey_photo(3), count=8, iterations=1, operator=Slow(), progress=seen.append)
    assert "solve" in [step.stage for step in seen]
    assert [step.stage for step in result.steps] == ["decode"]


def test_sums_per_cell_skip_masked_entries_and_refuse_a_transposed_map():
    random = np.random.default_rng(0)
    cells, values = random.integers(0, 7, (5, 19), np.int32), random.random((5, 19), np.float32)
    candidates = fi.Candidates(1, values, cells, values, cells)
    expected = np.bincount(cells.ravel(), np.where(values > 0.5, 0, values).ravel())
    np.testing.assert_allclose(candidates.sum_per_cell(np.ma.masked_greater(values, 0.5)), expected)
    with pytest.raises(ValueError, match=r"\(19, 5\), but cells \(5, 19\)"):
        candidates.sum_per_cell(values.T)
