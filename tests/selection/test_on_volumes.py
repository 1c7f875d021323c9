"""Features on volumes and with unequal spacing, against the dense statement of the same."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.ndimage

import featinp as fi
import reference
from reference import VOLUME_KERNELS
from samples import mse, smooth_image, smooth_volume

SHAPE = (6, 7, 10)
SPACINGS = [None, (2.4, 1, 1), (1, 1.7, 1.2)]


def masks_for(shape, density=0.02, names=tuple(VOLUME_KERNELS)):
    random = np.random.default_rng(len(names))
    masks = {name: random.random(shape) < density for name in names}
    masks[names[0]].flat[0] = True
    return masks


def best_fit(operator, rows, volume):
    decoder = reference.decoder(operator, rows)
    return (decoder @ np.linalg.lstsq(decoder, volume.ravel())[0]).reshape(volume.shape)


@pytest.mark.parametrize("shape", [SHAPE, (1, 5, 6), (2, 1, 3), (5, 4, 1)])
def test_sampling_is_correlation_with_the_mirrored_volume(shape):
    volume = smooth_volume(shape)
    own = fi.Stencil(np.random.default_rng(0).random((2, 3, 4)), "own", origin=(1, 0, 3))
    everywhere = np.ones(shape, bool)
    data = fi.sample(volume, dict.fromkeys([*VOLUME_KERNELS, own], everywhere), volume=True)
    padded = np.pad(own.kernel, [(0, 1), (2, 0), (0, 3)])
    for name, kernel in {**VOLUME_KERNELS, "own": padded}.items():
        expected = reference.filter_matrix(kernel, shape) @ volume.ravel()
        np.testing.assert_allclose(data.values[name], expected, atol=1e-10)
        assert data.masks[name].shape == shape


@pytest.mark.parametrize("spacing", SPACINGS)
@pytest.mark.parametrize("alpha", [1, 1.5, 2])
@pytest.mark.parametrize("shape", [SHAPE, (1, 9, 11), (3, 2, 17)])
def test_reconstruction_matches_the_dense_solution(shape, alpha, spacing):
    volume, masks = smooth_volume((*shape, 2)), masks_for(shape)
    expected = reference.inpainting(
        reference.laplacian_power(shape, alpha, spacing=spacing),
        reference.constraint_matrix(masks, VOLUME_KERNELS),
        volume,
    )
    data = fi.sample(volume, masks, volume=True, spacing=spacing, operator=fi.Polyharmonic(alpha))
    np.testing.assert_allclose(fi.reconstruct(data), expected, atol=0.01)
    np.testing.assert_allclose(fi.reconstruct(data, tolerance=1e-10), expected, atol=1e-6)


def test_an_image_takes_a_spacing_too():
    image, spacing = smooth_image((12, 15)), (3, 1)
    result = fi.optimize(image, 0.15, spacing=spacing, effort="good")
    rows = reference.constraint_matrix(result.data.masks)
    expected = best_fit(reference.graph_laplacian(image.shape, spacing=spacing), rows, image)
    assert result.mse == pytest.approx(mse(image, expected), rel=0.02)


@pytest.mark.parametrize("channel_axis", [0, 1, 2, 3])
def test_channels_may_be_anywhere(channel_axis):
    volume = smooth_volume((*SHAPE, 2))
    expected = fi.optimize(volume, 0.1, volume=True, effort="good")
    moved = np.moveaxis(volume, -1, channel_axis)
    result = fi.optimize(moved, 0.1, volume=True, effort="good", channel_axis=channel_axis)
    np.testing.assert_array_equal(np.moveaxis(result.image, channel_axis, -1), expected.image)


@pytest.mark.parametrize("spacing", SPACINGS)
@pytest.mark.parametrize("operator", ["harmonic", "biharmonic"])
def test_iterations_stay_few(operator, spacing):
    volume = smooth_volume((32, 40, 48))
    report = fi.densify(volume, 0.02, volume=True, spacing=spacing, operator=operator).report
    assert report.converged
    assert report.iterations <= (25 if operator == "harmonic" else 120)


@pytest.mark.parametrize("spacing", SPACINGS)
def test_a_rule_sees_the_papers_scores_and_euclidean_cells(spacing):
    volume, masks = smooth_volume(SHAPE), masks_for(SHAPE, names=("value",))
    seen = []

    def look(candidates):
        seen.append(candidates)
        return np.argsort(-candidates.gain.ravel())

    start = fi.sample(volume, masks, volume=True, spacing=spacing)
    fi.optimize(volume, count=len(start) + 1, start=start, features="paper", select=look)
    first = seen[0]
    assert first.gain.shape == first.error.shape == first.cells.shape == SHAPE

    offsets = np.argwhere(masks["value"])[first.cells] - np.moveaxis(np.indices(SHAPE), 0, -1)
    np.testing.assert_allclose(
        np.linalg.norm(offsets * (spacing or 1), axis=-1),
        scipy.ndimage.distance_transform_edt(~masks["value"], spacing),
    )

    error = (fi.reconstruct(start) - volume).ravel()
    rows = [reference.unit_rows(reference.filter_matrix(k, SHAPE)) for k in VOLUME_KERNELS.values()]
    scores = np.max([(some @ error) ** 2 for some in rows], axis=0)
    # The rule's error is of a few iterations only.
    found = first.gain.ravel() / first.error.mean() * np.mean(error**2)
    np.testing.assert_allclose(found, scores, atol=0.05 * scores.max())


@pytest.mark.parametrize("spacing", SPACINGS)
def test_cells_stay_euclidean_as_points_are_added(spacing):
    shape, random = (20, 23, 41), np.random.default_rng(0)
    mask = np.zeros(shape, bool)
    mask.flat[17] = True

    def check_and_add(candidates):
        offsets = np.argwhere(mask)[candidates.cells] - np.moveaxis(np.indices(shape), 0, -1)
        np.testing.assert_allclose(
            np.linalg.norm(offsets * (spacing or 1), axis=-1),
            scipy.ndimage.distance_transform_edt(~mask, spacing),
        )
        chosen = random.choice(np.flatnonzero(~mask), candidates.count, replace=False)
        mask.flat[chosen] = True
        return chosen

    volume = smooth_volume(shape)
    start = fi.sample(volume, {"value": mask}, volume=True, spacing=spacing)
    fi.optimize(volume, count=600, start=start, iterations=10, select=check_and_add)
    assert mask.sum() == 600


def test_cells_that_are_spread_out_do_not_touch_across_slices():
    checked = []

    def spread(candidates):
        best = candidates.best_per_cell()
        chosen = candidates.spread_out(best[best >= 0])
        cells = candidates.cells
        taken = np.isin(cells, cells.ravel()[chosen])
        for axis in range(3):
            both = np.delete(taken, 0, axis) & np.delete(taken, -1, axis)
            checked.append(not np.diff(cells, axis=axis)[both].any())
        return chosen

    fi.densify(smooth_volume((12, 13, 14)), 0.1, volume=True, iterations=4, select=spread)
    assert len(checked) > 6
    assert all(checked)


@pytest.mark.parametrize("spacing", SPACINGS)
def test_values_match_dense_least_squares(spacing):
    volume, masks = smooth_volume(SHAPE), masks_for(SHAPE)
    rows = reference.constraint_matrix(masks, VOLUME_KERNELS)
    expected = best_fit(reference.graph_laplacian(SHAPE, spacing=spacing), rows, volume)
    result = fi.optimize_values(volume, fi.sample(volume, masks, volume=True, spacing=spacing))
    assert result.mse == pytest.approx(mse(volume, expected), rel=1e-3)


@pytest.mark.parametrize(("probes", "slack"), [(300, 1.3), (None, 1.3)])
@pytest.mark.parametrize("spacing", [None, (1.5, 1, 1)])
def test_gains_match_brute_force(spacing, probes, slack):
    shape, names = (9, 9, 9), ("value", "dz", "binomial3")
    volume, masks = smooth_volume(shape), masks_for(shape, 0.025, names)
    masks["dz"][-1] = False
    operator = reference.graph_laplacian(shape, spacing=spacing)
    rows = reference.constraint_matrix(masks, VOLUME_KERNELS)
    data = fi.sample(volume, masks, volume=True, spacing=spacing)
    echoes = fi.estimate_echoes(volume, data, probes=probes)
    base = mse(volume, best_fit(operator, rows, volume))
    inner = np.pad(np.ones((3, 3, 3), bool), 3)  # The local model knows nothing of borders.
    pairs = []
    for name in names:
        candidates = reference.filter_matrix(VOLUME_KERNELS[name], shape)
        for position in np.flatnonzero(inner & ~masks[name])[::13]:
            more = np.vstack([rows, candidates[position]])
            true = base - mse(volume, best_fit(operator, more, volume))
            pairs.append((echoes.gains[name].flat[position], true))
    estimated, true = np.transpose(pairs) + 1e-3 * np.mean(pairs)
    assert np.all((true / slack < estimated) & (estimated < true * slack))


def test_three_axes_beat_slices():
    volume = smooth_volume((16, 24, 24))
    by_slices = np.mean([fi.densify(part, 0.02).mse for part in volume])
    assert fi.densify(volume, 0.02, volume=True).mse < by_slices * 10**-0.25


@pytest.mark.parametrize("operator", ["harmonic", "eed"])
def test_effort_pays(operator):
    volume, options = smooth_volume((16, 24, 24)), {"density": 0.02, "operator": operator}
    plain = fi.densify(volume, volume=True, **options)
    good = fi.optimize(volume, volume=True, effort="good", **options)
    assert [feature.name for feature in good.data.features] == list(VOLUME_KERNELS)
    assert len(plain.data) == len(good.data) == volume.size // 50
    assert good.mse < 0.85 * plain.mse
    assert good.mse == pytest.approx(mse(volume, fi.reconstruct(good.data)), rel=1e-9)


def test_a_volume_of_one_slice_is_the_image():
    image = smooth_image((20, 24))
    volume = fi.optimize(image[None], 0.1, volume=True, effort="good")
    np.testing.assert_array_equal(volume.image[0], fi.optimize(image, 0.1, effort="good").image)


def test_more_effort_is_never_worse_where_the_fit_is_too_hopeful():
    image, efforts = smooth_image((32, 32)), ("fast", "good", "best")
    errors = [fi.optimize(image, 0.03, spacing=(1, 100), effort=e).mse for e in efforts]
    assert errors == sorted(errors, reverse=True)


def test_threads_change_no_bit():
    volume = smooth_volume((84, 20, 24))  # Enough slices for two strips of the factor.
    one, two = (fi.optimize(volume, 0.05, volume=True, effort="good", threads=n) for n in (1, 2))
    assert one.data == two.data
    np.testing.assert_array_equal(one.image, two.image)


def test_no_point_looks_at_an_unknown_sample():
    volume = smooth_volume((10, 12, 14))
    volume[4, 3:8, 5:9] = np.nan
    result = fi.optimize(volume, 0.1, volume=True, spacing=(2, 1, 1), effort="good")
    for name, mask in result.data.masks.items():
        seen = scipy.ndimage.correlate(np.isnan(volume) * 1.0, abs(VOLUME_KERNELS[name]))
        assert not seen[mask].any()
    np.testing.assert_array_equal(result.data.unknown, np.isnan(volume))
    assert result.mse == pytest.approx(np.nanmean((result.image - volume) ** 2))


def test_bounds_hold_in_a_volume():
    volume = smooth_volume(SHAPE)
    data = fi.sample(volume, masks_for(SHAPE), volume=True, operator="biharmonic")
    assert (fi.reconstruct(data) > volume + 5).any()
    assert (fi.reconstruct(data, bounds=(None, volume + 5)) <= volume + 5).all()
    ceiling = np.full(SHAPE, 999.0)
    ceiling[4, 2, 3] = -1
    pinned = fi.sample(volume, {"value": ceiling < 0}, volume=True)
    for floor in (None, 0):
        with pytest.raises(ValueError, match="slice 4, row 2, column 3"):
            fi.reconstruct(pinned, bounds=(floor, ceiling))


def stored_data():
    volume = np.arange(3 * 4 * 5 * 2, dtype=np.uint8).reshape(3, 4, 5, 2)
    masks = {name: volume[..., 0] % 34 == 2 * i for i, name in enumerate(VOLUME_KERNELS)}
    return fi.sample(volume, masks, volume=True, spacing=(2.5, 1, 1), nodata=119)


def test_files_and_pickles_keep_the_grid(tmp_path):
    data = stored_data()
    data.save(tmp_path / "volume.npz")
    with np.load(tmp_path / "volume.npz") as archive:
        assert json.loads(archive["header"].tobytes())["version"] == 4
    for copy in (fi.load(tmp_path / "volume.npz"), pickle.loads(pickle.dumps(data))):
        assert copy == data
        assert (copy.volume, copy.spacing) == (True, (2.5, 1, 1))


def test_a_file_of_version_4_still_opens():
    assert fi.load(Path(__file__).parents[1] / "data" / "version4.npz") == stored_data()


def test_equal_spacing_needs_no_new_version(tmp_path):
    fi.densify(smooth_image((8, 9)), 0.2, spacing=(3, 3)).data.save(tmp_path / "image.npz")
    with np.load(tmp_path / "image.npz") as archive:
        assert json.loads(archive["header"].tobytes())["version"] == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"volume": True, "features": ["value", "curvature"]}, "'curvature' is nonlinear"),
        ({"channel_axis": -1, "features": ["value", "dz"]}, "'dz'.*volume=True"),
        ({"volume": True, "spacing": (1, 1)}, "3 numbers"),
        ({"volume": True, "spacing": (0, 1, 1)}, "spacing"),
        ({"volume": True, "channel_axis": 0}, "has none"),
        ({"volume": True, "operator": reference.laplacian(SHAPE[1:])}, "built-in operator"),
    ],
)
def test_what_cannot_be_is_refused_by_name(options, message):
    with pytest.raises(ValueError, match=message):
        fi.densify(smooth_volume(SHAPE), 0.1, **options)


def test_a_start_keeps_its_grid():
    volume = smooth_volume(SHAPE)
    start = fi.densify(volume, 0.05, volume=True, spacing=(2, 1, 1)).data
    assert fi.optimize(volume, 0.1, start=start).data.spacing == (2, 1, 1)
    with pytest.raises(ValueError, match="spacing is"):
        fi.optimize(volume, start=start, spacing=(3, 1, 1))
