"""`interpolate`, against dense statements of its minimisation."""

import pickle

import numpy as np
import pytest
import scipy.ndimage
import scipy.sparse

import featinp as fi
import reference

TIGHT = {"tolerance": 1e-9}
GRIDS = [
    ((13, 18), {}),
    ((1, 20), {}),
    ((15, 11), {"wrap": (1,), "spacing": (1, 2.5)}),
    ((2, 9), {"wrap": (0, 1)}),
    ((5, 6, 7), {}),
    ((7, 3, 6), {"wrap": (0, 1), "spacing": (2, 1, 1.2)}),
]
TENSIONS = {"harmonic": 1, "biharmonic": 0, fi.Tension(0.25): 0.25}


def point_matrix(positions, shape):
    """By SciPy's interpolation of each unit grid."""
    units = np.eye(np.prod(shape)).reshape(-1, *shape)
    at = np.transpose(positions)
    return np.transpose(
        [scipy.ndimage.map_coordinates(unit, at, order=1, mode="grid-wrap") for unit in units]
    )


def mixed(shape, wrap=(), weighted=False):
    """Points, means and other rows in two channels, and the same as A, b and the weights."""
    rng = np.random.default_rng(3)
    size = np.prod(shape)
    ends = np.array([n - (axis not in wrap) for axis, n in enumerate(shape)])
    positions = ends * rng.random((size // 10, len(shape)))
    positions[0] = ends - 0.3 * np.isin(range(len(shape)), wrap)
    labels = (np.arange(size) * 4 // size - 1).reshape(shape)
    other = rng.normal(size=(3, size)) * (rng.random((3, size)) < 0.3)
    other[0] = np.eye(size)[2] - np.eye(size)[1]
    means = [(labels.ravel() == k) / (labels == k).sum() for k in range(3)]
    matrices = [point_matrix(positions, shape), np.array(means), other]
    values = [100 * rng.random((len(matrix), 2)) for matrix in matrices]
    weights = [10 ** rng.uniform(-weighted, weighted, len(matrix)) for matrix in matrices]
    makers = fi.Measurements.at, fi.Measurements.means, fi.Measurements
    rows = positions, labels, scipy.sparse.coo_matrix(other)
    groups = [m(r, v, weights=w) for m, r, v, w in zip(makers, rows, values, weights, strict=True)]
    return groups, np.vstack(matrices), np.vstack(values), np.concatenate(weights)


def minimiser(energy, rows, values, smoothing, weights=1):
    compliances = np.diag(smoothing / np.broadcast_to(weights, len(rows)))
    system = np.block([[energy, rows.T], [rows, -compliances]])
    right = np.concatenate([np.zeros((len(energy), *np.shape(values)[1:])), values])
    return np.linalg.solve(system, right)[: len(energy)]


def assert_close(grid, expected, share=1e-6):
    np.testing.assert_allclose(grid.ravel(), expected.ravel(), 0, share * np.ptp(expected))


@pytest.mark.parametrize("smoothing", [0, 1e-7, 0.02, 300])
@pytest.mark.parametrize("operator", [*TENSIONS, "guided"], ids=str)
@pytest.mark.parametrize(("shape", "domain"), GRIDS, ids=str)
def test_mixed_rows(shape, domain, operator, smoothing):
    groups, rows, values, weights = mixed(shape, domain.get("wrap", ()), weighted=True)
    if operator == "guided":
        guide = np.random.default_rng(0).integers(0, 255, shape, np.uint8)
        energy = reference.graph_laplacian(shape, guide=guide, contrast=5, **domain)
        operator = fi.Guided(guide, 5)
    else:
        links = reference.graph_laplacian(shape, **domain)
        energy = reference.in_tension(links, TENSIONS[operator])
    grid = fi.interpolate(groups, shape, operator=operator, smoothing=smoothing, **domain, **TIGHT)
    assert (grid.shape, grid.dtype) == ((*shape, 2), np.float64)
    assert_close(grid, minimiser(energy, rows, values, smoothing, weights))


@pytest.mark.parametrize("operator", TENSIONS, ids=str)
def test_the_default_tolerance_holds_and_exact_rows_are_met_to_rounding(operator):
    groups, rows, values, _ = mixed((24, 31))
    energy = reference.in_tension(reference.laplacian((24, 31)), TENSIONS[operator])
    fit = fi.fit_grid(groups, (24, 31), operator=operator)
    assert_close(fit.grid, minimiser(energy, rows, values, 0), 0.01 / 255)
    np.testing.assert_allclose(rows @ fit.grid.reshape(-1, 2), values, atol=1e-9)
    assert (fit.smoothing, fit.held_out_error, fit.report.converged) == (0, None, True)
    assert fit.report.constraint_violation < 1e-9


@pytest.mark.parametrize("smoothing", [1e-8, 1e-3, 1])
def test_crowded_points(smoothing):
    rng = np.random.default_rng(0)
    positions, values = 3 + 3 * rng.random((400, 2)), rng.normal(size=400)
    weights = rng.uniform(0.5, 2, 400)
    rows, energy = point_matrix(positions, (10, 12)), reference.laplacian_power((10, 12), 2)
    normal = rows.T * weights
    expected = np.linalg.solve(normal @ rows + smoothing * energy, normal @ values)
    points = fi.Measurements.at(positions, values, weights=weights)
    grid = fi.interpolate(points, (10, 12), operator="biharmonic", smoothing=smoothing, **TIGHT)
    assert_close(grid, expected, 1e-5)


@pytest.mark.parametrize("smoothing", [0, 0.1])
@pytest.mark.parametrize("wrap", [(), (1,)])
def test_eed_is_a_fixed_point(wrap, smoothing):
    groups, rows, values, _ = mixed((14, 17), wrap)
    options = {"smoothing": smoothing, "wrap": wrap, "tolerance": 1e-8}
    grid = fi.interpolate(groups, (14, 17), operator=fi.EED(20), **options)
    energy = reference.eed_matrix(grid, 20, wrap=wrap)
    assert_close(grid, minimiser(energy, rows, values, smoothing), 1e-4)


def bounded_problem(shape, wrap):
    rng = np.random.default_rng(5)
    positions = (np.array(shape) - 1) * rng.random((12, len(shape)))
    labels = np.indices(shape)[-1] // 4
    truth = np.maximum(200 * np.cos(np.indices(shape).sum(axis=0) / 3), 1.0).ravel()
    means = [(labels.ravel() == k) / (labels == k).sum() for k in range(labels.max() + 1)]
    rows = np.vstack([point_matrix(positions, shape), means])
    values = rows @ truth
    groups = [
        fi.Measurements.at(positions, values[:12]),
        fi.Measurements.means(labels, values[12:]),
    ]
    return groups, rows, values, reference.graph_laplacian(shape, wrap=wrap)


@pytest.mark.parametrize("operator", TENSIONS, ids=str)
@pytest.mark.parametrize(("shape", "wrap"), [((12, 15), ()), ((4, 5, 9), (2,))])
def test_bounds_with_exact_rows(shape, wrap, operator):
    groups, rows, values, links = bounded_problem(shape, wrap)
    size = len(links)
    upper = np.linspace(200, 210, size)
    expected = reference.least_energy(
        reference.in_tension(links, TENSIONS[operator]),
        np.vstack([rows, np.eye(size)]),
        np.concatenate([values, np.zeros(size)]),
        np.concatenate([values, upper]),
    )
    grid = fi.interpolate(
        groups, shape, operator=operator, wrap=wrap, bounds=(0, upper.reshape(shape))
    )
    assert grid.min() == 0
    assert_close(grid, expected, 3e-4)


@pytest.mark.parametrize("operator", ["biharmonic", fi.EED(20)], ids=str)
def test_bounds_with_smoothing_are_optimal(operator):
    groups, rows, values, links = bounded_problem((12, 15), ())
    options = {"smoothing": 0.1, "bounds": (20, 150), "tolerance": 1e-8}
    grid = fi.interpolate(groups, (12, 15), operator=operator, **options)
    energy = links @ links if operator == "biharmonic" else reference.eed_matrix(grid, 20)
    u = grid.ravel()
    slope = rows.T @ (rows @ u - values) + 0.1 * energy @ u
    assert (u.min(), u.max()) == (20, 150)
    np.testing.assert_allclose((u - slope).clip(20, 150), u, atol=1e-3)


def test_a_mean_on_its_bound_holds_the_whole_region():
    labels = np.add.outer(np.arange(40) // 20 * 2, np.arange(40) // 20)
    means = fi.Measurements.means(labels, [0, 50, 3, 100])
    grid = fi.interpolate(means, (40, 40), operator="biharmonic", bounds=(0, None))
    assert grid.min() == 0
    np.testing.assert_allclose(scipy.ndimage.mean(grid, labels, range(4)), [0, 50, 3, 100], 0, 0.01)


@pytest.mark.parametrize("operator", [*TENSIONS, fi.EED(20)], ids=str)
def test_turning_the_points_turns_the_grid(operator):
    rng = np.random.default_rng(0)
    positions, values = rng.random((60, 2)) * [20, 33], 255 * rng.random(60)
    options = {"operator": operator, "wrap": 1, "smoothing": 0.1, "tolerance": 1e-7}
    grid, turned = (
        fi.interpolate(fi.Measurements.at(positions - [0, step], values), (21, 33), **options)
        for step in (0, 50)
    )
    assert_close(np.roll(turned, 50, 1), grid, 1e-4)


def test_repeated_and_dependent_rows_that_agree():
    rng = np.random.default_rng(0)
    positions = np.vstack([rng.random((30, 2)) + 2, 7 * rng.random((8, 2))] * 2)
    halves, whole = np.indices((8, 8))[0] // 4, np.zeros((8, 8), int)
    rows = np.vstack([point_matrix(positions, (8, 8)), np.repeat(np.eye(2), 32, 1) / 32])
    truth = 100 * rng.random(64)
    values = rows @ truth
    groups = [
        fi.Measurements.at(positions, values[:-2]),
        fi.Measurements.means(halves, values[-2:]),
        fi.Measurements.means(whole, [truth.mean()]),
    ]
    expected = reference.decoder(reference.laplacian((8, 8)), rows) @ values
    assert_close(fi.interpolate(groups, (8, 8), **TIGHT), expected)


def test_one_point_or_equal_values_give_a_constant():
    for positions in ([[1.5, 2]], [[0, 0.1], [3.3, 1], [3.3, 1], [2, 2.7]]):
        points = fi.Measurements.at(positions, [0.1] * len(positions))
        np.testing.assert_allclose(fi.interpolate(points, (5, 6), operator="biharmonic"), 0.1)


def test_a_weight_of_zero_leaves_a_row_out():
    labels = np.array([[0, 0, 2, 2]])
    means = fi.Measurements.means(labels, [1, 99, 4], weights=[1, 0, 1])
    np.testing.assert_allclose(fi.interpolate(means, (1, 4)), [[0.5, 1.5, 3.5, 4.5]], atol=1e-3)


def at(positions, values=None, **options):
    return fi.Measurements.at(
        positions, np.arange(len(positions)) if values is None else values, **options
    )


HALVES = np.indices((4, 6))[1] // 3
ONE = at([[1, 1]])


@pytest.mark.parametrize(
    ("measurements", "options", "message"),
    [
        (at([[0, 0], [1, 1.5], [1, 1.5]]), {}, "contradict.*row 1, row 2.*smoothing"),
        (
            at([[3, 3], [1, 1], [1, 1.5], [1, 2]], [0, 1, 5, 2]),
            {},
            "row 1, row 2, row 3.*smoothing",
        ),
        (at(np.random.default_rng(0).random((99, 2))), {}, "contradict.*smoothing"),
        (
            [fi.Measurements.means(HALVES, [1, 2]), fi.Measurements.means(0 * HALVES, [2])],
            {},
            "row 1 of measurements 0, row 0 of measurements 1",
        ),
        ([ONE, fi.Measurements(np.zeros((1, 24)), [3])], {}, "row 0 of measurements 1"),
        (at([[0, 0], [1.5, 2.5]]), {"bounds": (None, 0.5)}, "bounds contradict.*row 1"),
        (fi.Measurements.means(HALVES, [-1, 2]), {"bounds": (0, 9)}, "bounds contradict.*row 0"),
        (at([[1, 1], [1, 1.5]], [0, 0.9]), {"bounds": (0, 1)}, "bounds contradict.*row [01]"),
        (at([[0, 0], [3.01, 0]]), {}, "row 1 lies outside the grid.*axis 0 is 3.01"),
        (at([[-0.2, 9]]), {"wrap": 1}, "row 0 lies outside"),
        (fi.Measurements.means(HALVES, [1, 2, 3]), {}, "region of row 2 is empty"),
        (fi.Measurements.means(HALVES, [1]), {}, "label 1 has no value"),
        (fi.Measurements([np.eye(24)[0] - np.eye(24)[1]], [1]), {}, "too few measurements"),
        ([], {}, "no measurements"),
        (at([[1, 1]], weights=0), {}, "no measurements with a positive weight"),
        (at([[1, 1], [2, 2]]), {"smoothing": "auto"}, "too few measurements to choose"),
        (at([[1, 1, 1]]), {}, "positions have 3 axes"),
        (fi.Measurements.means(HALVES.T, [1, 2]), {}, r"labels have shape \(6, 4\)"),
        (fi.Measurements(np.ones((1, 5)), [1]), {}, "matrix has 5 columns"),
        ([ONE, at([[2, 2]], [[1, 2]])], {}, "same channels"),
        (ONE, {"smoothing": -1}, "smoothing must be finite and not negative"),
        (ONE, {"smoothing": "best"}, "unknown smoothing"),
        (ONE, {"operator": fi.Polyharmonic(1.5)}, "needs the harmonic, biharmonic, tension"),
        (ONE, {"operator": np.eye(24)}, "needs a built-in operator"),
    ],
)
def test_problems_without_an_answer(measurements, options, message):
    with pytest.raises(ValueError, match=message):
        fi.interpolate(measurements, (4, 6), **options)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: at([[0, 0], [1, 1]], [1, np.nan]), "values are NaN.*1 of 2 rows, first in row 1"),
        (lambda: at([[0, np.inf]]), "positions are NaN or infinite"),
        (lambda: at([[0, 0]], np.ma.array([1], mask=True)), "values has masked"),
        (lambda: at([[0, 0]], [1, 2]), r"values must have shape \(1,\)"),
        (lambda: at([0, 0]), r"positions must have shape \(n, 2\)"),
        (lambda: at([[0, 0]], weights=-1), "weights must not be negative"),
        (lambda: at([[0, 0]], weights=[1, 1]), "weights must be one number or 1"),
        (lambda: fi.Measurements([[np.nan, 1]], [1]), "entry that is NaN"),
    ],
)
def test_bad_measurements(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_measurements_are_copies_and_can_be_pickled():
    positions, values = np.array([[0.0, 0], [0, 2]]), np.array([1.0, 3])
    points = at(positions, values)
    positions[:], values[:] = 0, 0
    grid = fi.interpolate(pickle.loads(pickle.dumps(points)), (1, 3))
    np.testing.assert_allclose(grid, [[1, 2, 3]], atol=1e-4)


def field(positions, size):
    y, x = np.transpose(positions) / size
    return 100 * np.sin(9 * x + 3 * y) * np.cos(7 * y)


def tracks(size, noise, seed=0):
    """Points along lines, with errors that eight in a row share."""
    rng = np.random.default_rng(seed)
    ends = (size - 1) * rng.random((2, size // 4, 1, 2))
    positions = ends[0] + np.linspace(0, 1, 2 * size)[:, None] * (ends[1] - ends[0])
    positions = positions.reshape(-1, 2)
    errors = rng.normal(0, noise, len(positions))[np.arange(len(positions)) // 8]
    return at(positions, field(positions, size) + errors)


@pytest.mark.parametrize("noise", [0, 20])
def test_auto_is_nearly_as_good_as_the_best_smoothing(noise):
    points, options = tracks(64, noise), {"operator": fi.Tension(0.1)}
    truth = field(np.argwhere(np.ones((64, 64))), 64).reshape(64, 64)

    def error(grid):
        return np.sqrt(np.mean((grid - truth)[10:-10, 10:-10] ** 2))

    fit = fi.fit_grid(points, (64, 64), smoothing="auto", **options)
    others = [fi.interpolate(points, (64, 64), smoothing=10.0**k, **options) for k in range(-3, 4)]
    assert error(fit.grid) < 1.15 * min(map(error, others))
    assert_close(
        fit.grid, fi.interpolate(points, (64, 64), smoothing=fit.smoothing, **options), 1e-4
    )


def test_auto_smooths_a_few_noisy_stations_on_a_fine_grid():
    rng = np.random.default_rng(0)
    positions = 99 * rng.random((150, 2))
    points = at(positions, field(positions, 300) + rng.normal(0, 30, 150))
    truth = field(np.argwhere(np.ones((100, 100))), 300).reshape(100, 100)
    auto, exact = (
        fi.interpolate(points, (100, 100), operator="biharmonic", smoothing=s) for s in ("auto", 0)
    )
    assert (auto - truth).std() < 0.5 * (exact - truth).std()


def test_the_held_out_error_of_pure_noise_is_its_deviation():
    rng = np.random.default_rng(0)
    points = at(39 * rng.random((3000, 2)), 1000 + 7 * rng.normal(size=3000))
    fit = fi.fit_grid(points, (40, 40), smoothing="auto", data_range="spread")
    assert fit.held_out_error == pytest.approx(7, rel=0.04)
    assert fit.grid.std() < 0.7


def regions(size):
    seeds = np.random.default_rng(0).random((30, 2)) * size
    labels = np.linalg.norm(np.indices((size, size)).T[:, :, None] - seeds, axis=-1).argmin(axis=-1)
    return fi.Measurements.means(labels, field(seeds, size))


def corner(size):
    positions = 30 * np.random.default_rng(0).random((150, 2))
    return at(positions, field(positions, 40))


@pytest.mark.parametrize("operator", ["biharmonic", fi.Tension(0.25)], ids=str)
@pytest.mark.parametrize(
    ("make", "smoothing"), [(lambda n: tracks(n, 5), 0.3), (corner, 0.3), (corner, 0), (regions, 0)]
)
def test_iterations_stay_flat_with_size_and_empty_areas(make, smoothing, operator):
    small, large = (
        fi.fit_grid(make(n), (n, n), operator=operator, smoothing=smoothing).report.iterations
        for n in (50, 300)
    )
    assert large <= min(1.6 * small, 100)


@pytest.mark.parametrize(
    "options", [{"smoothing": "auto"}, {"smoothing": 1e-5, "bounds": (-80, 90)}]
)
def test_threads_change_no_bit(options):
    groups = [corner(130), regions(130)]
    one, three = (fi.interpolate(groups, (130, 130), threads=n, **options) for n in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_it_says_when_it_has_not_converged():
    with pytest.warns(fi.ConvergenceWarning):
        fit = fi.fit_grid(corner(40), (40, 40), smoothing=0.1, max_iterations=2)
    assert (fit.report.status, fit.report.iterations) == ("iteration_limit", 2)


def test_a_long_call_can_be_interrupted():
    def interrupt(step):
        if step.index > 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fi.interpolate(tracks(600, 5), (600, 600), smoothing="auto", progress=interrupt)
