"""Coding in one pass: its streams against the specification, and what it gains from each axis."""

import numpy as np
import pytest
import scipy.ndimage

import featinp as fi
import fip_reference
from featinp import _core
from featinp._codec import predicted
from featinp._codec.container import Kind
from featinp._codec.decoder import read_contents
from featinp._codec.source import Source
from featinp._codec.tiles import Tile


def noise(shape, sigma, seed=0):
    """Smoothed, and with a deviation of 1."""
    field = scipy.ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), sigma)
    return (field - field.mean()) / field.std()


def fast(field, max_error, **options):
    return fi.encode(field, max_error=max_error, effort="fast", **options)


def one_tile(field, step, thorough, volume):
    source = Source.of(field, None, None, None, None, volume)
    tile = Tile(source, 0)
    streams = predicted.predicted_streams(tile, step, thorough)
    return source.container.file([tile.coded(Kind.PREDICTED, streams)])


@pytest.mark.parametrize(
    ("shape", "volume", "dtype", "step", "thorough"),
    [
        ((30, 37), False, "f4", 0.5, False),
        ((9, 8, 17), True, "f8", 0.01, True),
        ((40, 5), False, "i2", 2.99, False),
        ((19, 3, 4), True, "f4", 1e-3, False),
        ((24, 45, 2), False, "f2", None, True),
        ((7, 9), False, "f8", None, False),
        ((2, 20, 3, 2), True, "i8", None, False),
        ((1, 1), False, "u1", None, False),
    ],
)
def test_tiles_decode_as_specified(shape, volume, dtype, step, thorough):
    field = np.ma.array((9 * noise(np.add(shape, 1), 1.5)[*map(slice, shape)]).astype(dtype))
    field[noise(np.add(shape, 1), 1, seed=1)[*map(slice, shape)] > 1.1] = np.ma.masked
    if field.dtype.kind == "f":
        field.data.flat[5:9] = np.nan, np.inf, np.inf, -np.inf
    blob = one_tile(field, step, thorough, volume)
    decoded, specified = fi.decode(blob), fip_reference.read(blob)[1].reshape(shape)
    assert np.asarray(decoded).tobytes() == np.asarray(specified).tobytes()
    np.testing.assert_array_equal(np.ma.getmaskarray(decoded), np.ma.getmaskarray(field))
    np.testing.assert_allclose(np.ma.filled(decoded, 0), field.filled(0), 1e-6, (step or 0) / 2)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_in_any_shape_at_any_precision(seed):
    random = np.random.default_rng(seed)
    for _ in range(40):
        shape = np.exp(random.uniform(0, (3, 4, 5))).astype(int)[random.permutation(3)]
        field = random.standard_cauchy(shape) if seed % 2 else random.normal(size=shape).cumsum(1)
        field[random.random(shape) < random.choice([0, 0.05, 0.7])] = np.nan
        bound = 10 ** random.uniform(-12, 2)
        decoded = fi.decode(fast(field, bound, volume=True))
        np.testing.assert_allclose(decoded, field, rtol=0, atol=bound)


def test_white_noise_costs_little_more_than_its_entropy():
    field = np.random.default_rng(0).normal(size=(300, 400))
    for step in (1, 0.1, 1e-4):
        bits = np.log2(np.sqrt(2 * np.pi * np.e * (1 + step**2 / 12)) / step)
        assert bits < 8 * len(fast(field, step / 2)) / field.size < bits + 0.3


@pytest.mark.parametrize("axis", range(3))
def test_a_volume_gains_from_the_axis_along_which_it_is_smooth(axis):
    volume = noise((48, 48, 48), np.roll([5, 0, 0], axis))
    shuffled = np.random.default_rng(0).permutation(volume, axis=axis)
    assert len(fast(volume, 0.02, volume=True)) < len(fast(shuffled, 0.02, volume=True)) / 3


def test_a_channel_gains_from_the_one_before_it():
    grey = noise((128, 128), 0.7)
    assert len(fast(np.dstack([grey, 2 - grey / 2]), 0.01)) < 1.2 * len(fast(grey, 0.01))


def test_looking_closer_gives_smaller_files():
    volume = noise((40, 40, 40), 1.5)
    quick, thorough = (len(one_tile(volume, 0.01, flag, True)) for flag in (False, True))
    assert thorough < quick


def test_a_mask_that_all_slices_share_is_paid_for_once():
    land = noise((60, 70), 2) > 0.5
    one, many = (fast(np.where([land] * n, np.nan, 0), 1, volume=True) for n in (1, 30))
    assert len(many) < len(one) + 30


def test_floats_that_were_widened_cost_no_more_without_loss():
    narrow = (10 + noise((100, 100), 3)).astype("f4")
    assert len(fast(narrow.astype("f8"), 0)) < 1.05 * len(fast(narrow, 0)) < 0.7 * narrow.nbytes


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_unpacked_floats_cost_little_more_than_their_integers_without_loss(dtype):
    packed = (40 * noise((200, 200), 2)).astype("i2")
    unpacked = (273.15 + 0.01 * packed).astype(dtype)
    blob = fast(unpacked, 0)
    assert fi.decode(blob).tobytes() == unpacked.tobytes()
    assert len(blob) < 1.1 * len(fast(packed, 0))


def test_threads_and_instruction_sets_give_the_same_bytes(monkeypatch):
    monkeypatch.setattr(predicted, "_MOST_SAMPLES", 2**14)
    volume = noise((21, 50, 75), 2).astype("f4")
    volume[volume > 2] = np.nan
    blob = fast(volume, 0.003, volume=True, threads=1)
    decoded = fi.decode(blob, threads=1)
    assert read_contents(blob)[0] == [Kind.PREDICTED] * 8
    usual = _core.instruction_set()
    try:
        for limit in range(usual + 1):
            _core.limit_instruction_set(limit)
            assert fast(volume, 0.003, volume=True, threads=3) == blob
            assert fi.decode(blob, threads=3).tobytes() == decoded.tobytes()
    finally:
        _core.limit_instruction_set(usual)


def test_subnormal_samples_survive_several_tiles(monkeypatch):
    monkeypatch.setattr(predicted, "_MOST_SAMPLES", 2**14)
    field = (1e-40 * noise((150, 150), 3)).astype("f4")
    assert abs(fi.decode(fast(field, 1e-43), threads=2).astype(float) - field).max() <= 1e-43
