"""The ways to code a tile under an error bound, and the choice among them."""

import zlib

import numpy as np
import pytest
import scipy.ndimage
import scipy.signal

import featinp as fi
import fip_reference
from featinp._codec import methods, source, trials
from featinp._codec.container import Kind
from featinp._codec.decoder import read_contents
from featinp._codec.layers import Links
from featinp._codec.methods import BoundedTile, Method
from featinp._codec.tiles import Tile

METHODS = {
    "filtered": Method(Kind.FLAT, filtered=True),
    "joined": Method(Kind.LAYERS, filtered=True),
    "cracked": Method(Kind.LAYERS, links=Links(cracks=3), coarseness=-3),
    "apart": Method(Kind.LAYERS, links=Links(cracks=3, joined=False), coarseness=-3),
}


def random_field(shape, blur, seed=0):
    """Its standard deviation is 1."""
    field = scipy.ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), blur)
    return (field - field.mean()) / field.std()


def scene(shape):
    """(D, H, W, C), with an edge and a hole that both move through the slices."""
    z, y, x, _ = np.indices(shape)
    values = 10 * random_field(shape, 1.5) + 90 * (x + y / 3 > 7 + z // 3)
    values[(abs(y - 4) < 2) & (abs(x - 3 - z // 2) < 2)] = np.nan
    return values


def coded_by(method, volume, bound):
    checked = source.Source.of(volume, None, None, None, None, volume=True)
    tile = Tile(checked, 0)
    return checked.container.file([tile.coded(*BoundedTile(tile, 2 * bound).code(method))])


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
@pytest.mark.parametrize(
    ("shape", "bound"),
    [((10, 9, 19, 1), 0.5), ((3, 11, 12, 2), 0.01), ((1, 17, 18, 3), 1e-7), ((6, 1, 30, 1), 0.2)],
)
def test_each_method_holds_the_bound_and_decodes_as_specified(method, shape, bound):
    volume = scene(shape)
    blob = coded_by(method, volume, bound)
    decoded = fi.decode(blob)
    np.testing.assert_allclose(decoded, volume, rtol=0, atol=bound + 1e-12)
    np.testing.assert_allclose(decoded, fip_reference.read(blob)[1], rtol=0, atol=1e-11)


def test_a_filter_with_all_its_taps_decodes_as_specified():
    volume = 50 * random_field((6, 48, 45, 1), 2)
    blob = coded_by(METHODS["filtered"], volume, 0.1)
    np.testing.assert_allclose(fi.decode(blob), fip_reference.read(blob)[1], rtol=0, atol=1e-11)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_damaged_stream_is_refused_or_decodes(method):
    body, random = coded_by(method, scene((5, 9, 12, 2)), 0.05)[:-4], np.random.default_rng(0)
    refusals = []
    for place in random.integers(40, len(body), 150):
        changed = body[:place] + random.bytes(1) + body[place + 1 :]
        try:
            fi.decode(changed + zlib.crc32(changed).to_bytes(4, "little"))
        except ValueError as error:
            refusals.append(str(error))
    assert len(refusals) > 100
    assert all("damaged" in text or "truncated" in text for text in refusals)


def test_the_filter_comes_near_the_entropy_of_what_cannot_be_predicted():
    volume = np.random.default_rng(0).normal(size=(24, 60, 70))
    for axis in range(3):
        volume = scipy.signal.lfilter([1], [1, -0.9], volume, axis)
    step = 0.02
    # The rounding errors of the seven neighbours pass through the filter too.
    variance = 1 + ((1 + 0.9**2) ** 3 - 1) * step**2 / 12
    entropy = np.log2(np.sqrt(2 * np.pi * np.e * variance) / step)
    bits = 8 * len(fi.encode(volume, max_error=step / 2, volume=True)) / volume.size
    assert entropy < bits < entropy + 0.15


@pytest.mark.parametrize("effort", ["fast", "good"])
def test_slices_that_resemble_each_other_cost_less_as_a_volume(effort):
    volume = 10 * random_field((30, 40), 1) + random_field((32, 30, 40), (0, 2, 2), seed=1)
    target = {"psnr": 40, "data_range": "spread", "effort": effort}
    stacked = fi.encode(volume.reshape(-1, 40), **target)
    assert len(fi.encode(volume, volume=True, **target)) < 0.3 * len(stacked)


def test_unrelated_slices_are_not_joined():
    y, x = np.indices((40, 40))
    volume = np.array([9.0 * (np.hypot(y - 20, x - 20) < 3 + 7 * z % 16) for z in range(16)])
    target = {"psnr": 60, "data_range": 9}
    volume += 0.01 * x
    stacked = fi.encode(volume.reshape(-1, 40), **target)
    assert len(fi.encode(volume, volume=True, **target)) < 1.2 * len(stacked)


def depth_map():
    y, x = np.indices((260, 300))
    disc = np.hypot(y - 100, x - 170) < 70
    return np.where(disc, 80 + 0.11 * x - 0.07 * y, 0.13 * y + 0.05 * x) + random_field(y.shape, 9)


FIELDS = {
    "rough": (random_field((30, 60, 64), 1), 0.003),
    "smooth": (random_field((30, 60, 64), 5), 0.1),
    "terrain": (random_field((300, 340), 9), 0.1),
    "depth": (depth_map(), 0.3),
    "terraces": (np.rint(random_field((260, 300), 15)) ** 3 * np.pi, 0.01),
}


@pytest.mark.parametrize(("field", "bound"), FIELDS.values(), ids=FIELDS)
def test_trials_on_pieces_choose_nearly_as_well_as_on_the_whole(field, bound):
    good, best = (
        fi.encode(field, max_error=bound, volume=field.ndim == 3, effort=effort)
        for effort in ("good", "best")
    )
    assert max(abs(fi.decode(blob) - field).max() for blob in (good, best)) <= bound
    assert len(best) <= len(good) < 1.1 * len(best)


@pytest.mark.parametrize("name", ["rough", "smooth"])
def test_a_smooth_field_is_encoded_once(name, monkeypatch):
    (field, bound), sizes, code = FIELDS[name], [], methods.BoundedTile._code

    def counted(self, method):
        sizes.append(self.tile.samples.size)
        return code(self, method)

    monkeypatch.setattr(methods.BoundedTile, "_code", counted)
    fi.encode(field, max_error=bound, volume=True)
    assert sizes.count(field.size) == 1
    assert sum(sizes) < 2.5 * field.size


def test_an_image_that_needs_nothing_new_has_version_2():
    blob = fi.encode(depth_map(), max_error=0.3)
    assert (blob[4], read_contents(blob)[0]) == (2, [Kind.LAYERS])


@pytest.mark.parametrize("nodata", [None, 7])
def test_whole_numbers_come_back_exactly_through_the_filter(nodata):
    volume = np.rint(300 * random_field((12, 40, 40), 2)).astype(np.int16)
    blob = fi.encode(volume, max_error=0, nodata=nodata, volume=True)
    assert read_contents(blob)[0] == [Kind.FLAT]
    np.testing.assert_array_equal(fi.decode(blob), volume)


@pytest.mark.parametrize(
    "grid", [(1000, 1000), (100, 100, 100), (700, 5000), (1, 10**6), (5, 700, 1100), (4000, 16, 16)]
)
def test_a_million_samples_make_equal_work_for_two_threads(grid):
    field = np.broadcast_to(np.float32(0), grid)
    whole = source.Source.of(field, None, None, None, None, volume=len(grid) == 3)
    sizes = [np.prod(list(map(len, box))) for box in whole.cut_for_threads().boxes]
    assert sum(sizes) == field.size
    assert max(sum(sizes[::2]), sum(sizes[1::2])) < 0.56 * field.size


@pytest.mark.parametrize("target", [{"max_error": 0.1}, {"size": 3000}])
def test_threads_do_not_change_the_file(target, monkeypatch):
    monkeypatch.setattr(source, "_THREAD_SAMPLES", 10_000)
    field, _ = FIELDS["smooth"]
    one, two = (fi.encode(field, **target, volume=True, threads=n) for n in (1, 2))
    assert one == two
    assert len(read_contents(one)[0]) == 2
    np.testing.assert_array_equal(fi.decode(one, threads=1), fi.decode(one, threads=2))


def test_two_tiles_of_like_fields_take_the_same_method(monkeypatch):
    """Or else one thread would decode for twenty times as long as the other."""
    monkeypatch.setattr(source, "_THREAD_SAMPLES", 10_000)
    verdicts = iter([METHODS["filtered"], Method(Kind.PREDICTED)])
    monkeypatch.setattr(trials.Trials, "_chosen", lambda self: [next(verdicts)])
    field, bound = FIELDS["rough"]
    blob = fi.encode(field, max_error=bound, volume=True, threads=1)
    first, second = read_contents(blob)[0]
    assert first == second
    assert abs(fi.decode(blob) - field).max() <= bound
