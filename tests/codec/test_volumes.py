"""Volumes in .fip files."""

import numpy as np
import pytest

import featinp as fi
import fip_reference
from featinp._codec import source
from samples import mse

EFFORTS = ["fast", "good"]


def waves(shape, dtype="f4"):
    """Between 0 and 100. Any fourth axis has the channels."""
    phases = np.tensordot((0.2, 0.3, 0.15, 1)[: len(shape)], np.indices(shape), 1)
    return (48 + 46 * np.sin(phases) + np.random.default_rng(0).uniform(0, 3, shape)).astype(dtype)


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr(source, "_TILE_SAMPLES", 12**3)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize(
    "shape", [(1, 30, 40), (9, 11, 13), (25, 14, 27), (900, 2, 3), (9, 8, 30, 3)]
)
def test_a_volume_meets_every_target(shape, effort, small_tiles):
    volume = waves(shape)

    def round_trip(**target):
        return fi.decode(fi.encode(volume, volume=True, effort=effort, **target))

    np.testing.assert_array_equal(round_trip(max_error=0), volume, strict=True)
    assert abs(round_trip(max_error=0.7) - volume).max() <= 0.7
    assert mse(round_trip(psnr=36, data_range=100), volume) <= 100**2 / 10**3.6
    blob = fi.encode(volume, ratio=20, volume=True, effort=effort)
    assert 0.97 <= len(blob) / (volume.nbytes / 20) <= 1
    assert mse(fi.decode(blob), volume) < 0.05 * volume.var()


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("axis", range(-4, 4))
def test_channels_and_unknown_samples_stay_in_their_places(axis, effort, small_tiles):
    last = np.ma.array(waves((14, 15, 16, 2)))
    last[3:9, 2:13, 5, 0], last[13, :, 7:] = np.ma.masked, np.nan
    volume = np.moveaxis(last, -1, axis)
    blob = fi.encode(volume, max_error=1, volume=True, channel_axis=axis, effort=effort)
    decoded = fi.decode(blob)
    assert decoded.flags.c_contiguous
    np.testing.assert_array_equal(decoded.mask, volume.mask)
    np.testing.assert_allclose(decoded.filled(0), volume.filled(0), rtol=0, atol=1)
    described = fi.read_metadata(blob)
    assert [described[key] for key in ("shape", "channel_axis")] == [volume.shape, axis % 4]
    assert described["volumes"] == 1


@pytest.mark.parametrize("target", [{"max_error": 0}, {"max_error": 2}, {"size": 300}])
def test_volumes_decode_as_specified(target, monkeypatch):
    monkeypatch.setattr(source, "_TILE_SAMPLES", 5**3)
    blob = fi.encode(waves((7, 6, 9), "i2"), volume=True, effort="fast", **target)
    assert blob[4] == 4
    np.testing.assert_array_equal(fi.decode(blob), fip_reference.read(blob)[1][..., 0])


@pytest.mark.parametrize("grid", [(500, 500, 500), (3, 4000, 900), (9000, 20, 30), (40, 5000, 9)])
def test_tiles_are_large_and_compact(grid):
    volume = np.broadcast_to(np.uint8(0), grid)
    boxes = source.Source.of(volume, None, None, None, None, volume=True).cut(8).boxes
    sides = np.array([list(map(len, box)) for box in boxes])
    assert sides.prod(axis=1).sum() == volume.size
    assert 1152**2 / 2 < sides.prod(axis=1).max() <= 1152**2
    cut = sides[0][sides[0] < grid]
    assert sides[0].max() < 1.5 * cut.min()


def test_what_is_no_volume_is_refused():
    with pytest.raises(ValueError, match="a volume must have shape"):
        fi.encode(np.zeros((4, 4)), max_error=1, volume=True)
    with pytest.raises(ValueError, match="volume=True"):
        fi.encode(np.zeros((4, 4, 4, 4)), max_error=1)
