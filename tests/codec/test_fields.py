"""Measured fields in .fip files: types, unknown samples, error bounds, edges and tiles."""

import tracemalloc

import numpy as np
import pytest

import featinp as fi
from featinp._codec import source
from samples import mse, smooth_image

TYPES = ["?", "u1", "u2", "u4", "u8", "i1", "i2", ">i2", "i4", "i8", "f2", "f4", ">f4", "f8"]


def depth_map(shape=(60, 70)):
    """Three slanted planes, between 0 and 100."""
    y, x = np.indices(shape) / np.reshape(shape, (2, 1, 1))
    floor = np.where(y > 0.8 - 0.3 * x, 40 + 20 * y, 5 + 10 * x)
    return np.where(np.hypot(y - 0.4, x - 0.5) < 0.25, 80 + 15 * x - 9 * y, floor)


def field(dtype, shape=(33, 41)):
    values = depth_map(shape[:2]).reshape(*shape[:2], *[1] * (len(shape) - 2))
    values = values + np.random.default_rng(1).uniform(0, 6, shape)
    kind = np.dtype(dtype).kind
    return (values > 50 if kind == "b" else values if kind == "u" else values - 50).astype(dtype)


def round_trip(image, **options):
    return fi.decode(fi.encode(image, **{"effort": "fast", **options}))


@pytest.fixture(params=["fast", "good"])
def effort(request):
    """Under an error bound, these two use different methods."""
    return request.param


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr(source, "_TILE_SAMPLES", 40**2)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("shape", [(1, 1), (9, 14), (7, 5, 3)])
def test_any_bits_come_back_without_loss(dtype, shape, effort):
    dtype = np.dtype(dtype)
    noise = np.random.default_rng(0).integers(
        2 if dtype.kind == "b" else 256, size=(*shape, dtype.itemsize)
    )
    for image in (noise.astype(np.uint8).view(dtype)[..., 0], field(dtype, shape)):
        decoded = round_trip(image, effort=effort, max_error=0)
        assert decoded.dtype == dtype.newbyteorder("=")
        assert decoded.astype(dtype).tobytes() == image.tobytes()


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("bound", [1e-7, 0.02, 0.9, 1, 2.5, 11, 1e300])
def test_the_bound_holds_at_every_sample(dtype, bound, effort):
    for image in (field(dtype), field(dtype, (20, 18, 3))):
        assert (
            abs(round_trip(image, effort=effort, max_error=bound).astype(float) - image).max()
            <= bound
        )


@pytest.mark.parametrize(
    ("scale", "offset", "dtype"),
    [
        (1e-30, 0, "f4"),
        (1e36, 0, "f4"),
        (1e-4, 1e3, "f4"),
        (1e-7, 1e8, "f8"),
        (1e306, 0, "f8"),
        (1e-310, 0, "f8"),
        (1, 2048, "f2"),
    ],
)
def test_the_bound_holds_at_the_limits_of_a_type(scale, offset, dtype, effort):
    image = (offset + scale * field("f8")).astype(dtype)
    for bound in (0.7 * scale, 5 * scale):
        assert (
            abs(round_trip(image, effort=effort, max_error=bound).astype(float) - image).max()
            <= bound
        )


def test_the_bound_holds_for_integers_beyond_a_double(effort):
    image = field("i8") * 1000 + 2**62
    for bound in (3, 2000, 30000):
        assert abs(round_trip(image, effort=effort, max_error=bound) - image).max() <= bound


@pytest.mark.parametrize("dtype", TYPES[1:])
def test_size_and_psnr_work_in_any_type(dtype):
    image = field(dtype)
    spread = np.ptp(image.astype(float))
    assert mse(round_trip(image, psnr=33, data_range="spread"), image) <= spread**2 / 10**3.3
    blob = fi.encode(image, size=200, effort="fast")
    assert 194 <= len(blob) <= 200
    assert mse(fi.decode(blob), image) < 0.02 * image.astype(float).var()


@pytest.mark.parametrize(
    "target", [{"max_error": 0}, {"max_error": 2}, {"size": 900}, {"psnr": 30}]
)
@pytest.mark.parametrize("shape", [(33, 41), (25, 30, 2), (50, 90)])
def test_unknown_samples_are_kept(target, shape, small_tiles, effort):
    image = field("f4", shape)
    image[3:9, 5:20] = np.nan
    image.flat[[7, 99, 500, 501]] = np.inf, -np.inf, -9999, -9999
    decoded = round_trip(image, effort=effort, nodata=-9999, **target)
    known = np.isfinite(image) & (image != -9999)
    np.testing.assert_array_equal(decoded[~known], image[~known])
    assert abs(decoded[known] - image[known]).max() <= target.get("max_error", 60)


def test_a_masked_array_comes_back_as_one(effort):
    mask = np.random.default_rng(0).random((33, 41)) < 0.1
    image = np.ma.array(np.where(mask, 30000, field("i2")).astype("i2"), mask=mask)
    decoded = round_trip(image, effort=effort, max_error=1)
    np.testing.assert_array_equal(decoded.mask, mask)
    assert abs(decoded - image).max() <= 1
    assert (decoded.data[mask] == 30000).all()


@pytest.mark.parametrize("target", [{"max_error": 0}, {"max_error": 1}, {"psnr": 30}, {"size": 99}])
def test_an_image_of_nothing_but_unknown_samples(target, effort):
    assert np.isnan(round_trip(np.full((9, 9), np.nan), effort=effort, **target)).all()


@pytest.mark.parametrize("dtype", ["i2", "f2", "f4"])
@pytest.mark.parametrize("target", [{"max_error": 1}, {"max_error": 3}, {"size": 300}])
def test_no_known_sample_becomes_nodata(dtype, target, effort):
    image = np.rint(field("f8") / 8).astype(dtype)
    decoded = round_trip(image, effort=effort, nodata=0, **target)
    np.testing.assert_array_equal(decoded == 0, image == 0)
    assert abs(decoded - image).max() <= target.get("max_error", 20)


def test_a_psnr_on_a_sliver_of_the_range_warns():
    with pytest.warns(UserWarning, match="spread"):
        fi.encode(field("u2"), psnr=40, effort="fast")


def test_planes_between_edges_cost_little():
    image = depth_map((120, 140))
    assert len(fi.encode(image, psnr=55, data_range=100)) < 0.25 * image.size / 8


@pytest.mark.parametrize("shape", [(100, 130), (3, 1500), (1500, 2), (45, 81, 3)])
def test_tiles_meet_every_target(shape, small_tiles):
    image = field("f4", shape)
    np.testing.assert_array_equal(round_trip(image, max_error=0), image)
    assert abs(round_trip(image, max_error=1.5) - image).max() <= 1.5
    assert mse(round_trip(image, psnr=36, data_range=100), image) <= 100**2 / 10**3.6
    files = [fi.encode(image, ratio=20, effort="fast", threads=threads) for threads in (1, 3)]
    assert files[0] == files[1]
    assert 0.97 <= len(files[0]) / (image.nbytes / 20) <= 1


def test_tiles_leave_no_seams(small_tiles):
    image = smooth_image((160, 160))
    steps = abs(np.diff(round_trip(image, psnr=28, data_range=255) - image, axis=1)).mean(axis=0)
    assert steps[35:-35].max() < 2.5 * np.median(steps)


def test_memory_does_not_go_with_the_image(small_tiles):
    image = field("f4", (400, 400))
    tracemalloc.start()
    fi.encode(image, max_error=4, effort="fast", threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < image.nbytes


def test_the_marks_are_not_coded_again_in_every_pass(monkeypatch):
    monkeypatch.setattr(source, "_TILE_SAMPLES", 32**2)
    calls, write_marks = [], source._core.write_marks
    monkeypatch.setattr(source._core, "write_marks", lambda m: calls.append(m) or write_marks(m))
    field = np.random.default_rng(0).normal(size=(64, 64)).cumsum(axis=1)
    field[::7, ::5] = np.nan
    decoded = fi.decode(fi.encode(field, ratio=40, effort="fast"))
    assert len(calls) == 2 * 4  # Four tiles: for the flat file, and for all passes of the layers.
    np.testing.assert_array_equal(np.isnan(decoded), np.isnan(field))
