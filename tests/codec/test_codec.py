"""Encoding and decoding, as a user meets them."""

import io
import zlib
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

import featinp as fi
import featinp.pillow
import fip_reference
from samples import colour_photo, grey_photo, mse, smooth_image

DATA = Path(__file__).parents[1] / "data"


def psnr(blob, image):
    error = mse(fi.decode(blob), image)
    return 10 * np.log10(np.iinfo(image.dtype).max ** 2 / error) if error else np.inf


def with_alpha(image):
    y, x = np.indices(image.shape[:2])
    return np.dstack([image, 255 * (np.hypot(y - 20, x - 25) < 15)]).astype(np.uint8)


IMAGES = {
    "grey": grey_photo(64),
    "one channel": grey_photo(48)[..., None],
    "grey and alpha": with_alpha(grey_photo(48)),
    "colour": colour_photo(56),
    "colour and alpha": with_alpha(colour_photo(48)),
    "16 bits": (257 * smooth_image((50, 41, 3))).astype(np.uint16),
    "five channels": smooth_image((30, 31, 5)).astype(np.uint8),
    "grey as colour": np.dstack([grey_photo(48)] * 3),
    "one row": grey_photo(300)[40:41],
    "noise": np.random.default_rng(0).integers(256, size=(40, 40), dtype=np.uint8),
}
each_image = pytest.mark.parametrize("image", IMAGES.values(), ids=IMAGES)


@each_image
@pytest.mark.parametrize("ratio", [3, 10, 40])
def test_size_is_met_tightly(image, ratio):
    size = max(image.nbytes // ratio, 60)
    blob = fi.encode(image, size=size, effort="fast")
    decoded = fi.decode(blob)
    assert (decoded.shape, decoded.dtype) == (image.shape, image.dtype)
    assert len(blob) <= size
    assert len(blob) >= 0.97 * size or np.array_equal(decoded, image)


@each_image
@pytest.mark.parametrize("target", [24, 36, 48])
def test_psnr_is_met_tightly(image, target):
    blob = fi.encode(image, psnr=target, effort="fast")
    assert target <= psnr(blob, image) < target + 3
    if len(blob) > 60 and psnr(blob, image) >= target + 0.6:
        # An outline and its two values come whole or not at all, so the surplus may be for free.
        assert psnr(fi.encode(image, size=len(blob) - 1, effort="fast"), image) < target


@pytest.mark.parametrize("size", [330, 900])
def test_no_plane_is_starved(size):
    y, x = np.indices((40, 36))
    image = np.dstack([smooth_image((40, 36, 3)), 255 * (x > y)]).astype(np.uint8)
    errors = np.square(fi.decode(fi.encode(image, size=size, effort="fast")) - image.astype(float))
    assert errors[..., 3].mean() < 3 * errors[..., :3].mean()


@each_image
def test_generous_targets_are_lossless(image):
    for blob in (
        fi.encode(image, ratio=0.4, effort="fast"),
        fi.encode(image, psnr=300, effort="fast"),
    ):
        np.testing.assert_array_equal(fi.decode(blob), image)


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 3, 3), (5, 1), (40, 40)])
@pytest.mark.parametrize("target", [{"size": 45}, {"psnr": 30}])
def test_tiny_and_constant_images(shape, target):
    constant = np.full(shape, 200, np.uint8)
    blob = fi.encode(constant, **target)
    assert len(blob) <= 30
    np.testing.assert_array_equal(fi.decode(blob), constant)
    image = smooth_image(shape).astype(np.uint8)
    blob = fi.encode(image, **target)
    assert len(blob) <= target.get("size", np.inf)
    assert psnr(blob, image) >= target.get("psnr", 0)


def test_more_effort_is_better_and_all_beat_jpeg():
    image = grey_photo(80)
    jpeg = io.BytesIO()
    PIL.Image.fromarray(image).save(jpeg, "JPEG", quality=12, optimize=True)
    size = len(jpeg.getvalue())
    errors = [
        mse(fi.decode(fi.encode(image, size=size, effort=e)), image)
        for e in ("fast", "good", "best")
    ]
    assert errors[2] < errors[1] < errors[0] < 0.6 * mse(PIL.Image.open(jpeg), image)


def test_the_same_call_gives_the_same_file():
    image = colour_photo(100)
    assert fi.encode(image, ratio=50, threads=1) == fi.encode(image, size=600, threads=2)


def test_channel_axis_and_byte_order():
    image = IMAGES["16 bits"]
    moved = np.moveaxis(image, -1, 0).astype(">u2")
    found = fi.decode(fi.encode(moved, ratio=30, effort="fast", channel_axis=0))
    expected = fi.decode(fi.encode(image, ratio=30, effort="fast"))
    np.testing.assert_array_equal(np.moveaxis(found, 0, -1), expected)


def test_stopping_early_still_meets_the_target():
    def stop(step):
        raise StopIteration

    assert 290 < len(fi.encode(grey_photo(), size=300, effort="best", progress=stop)) <= 300


def test_an_impossible_size_names_the_possible():
    with pytest.raises(ValueError, match=r"fits 10 bytes; the smallest has 14, a ratio of 292.57"):
        fi.encode(grey_photo(64), size=10)
    assert len(fi.encode(grey_photo(64), size=14)) == 14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fi.encode(grey_photo()), "exactly one of ratio, size, psnr"),
        (lambda: fi.encode(grey_photo(), ratio=0), "ratio must be positive"),
        (lambda: fi.encode(grey_photo(), ratio=9, effort="most"), "unknown effort"),
        (lambda: fi.encode(grey_photo(), max_error=-1), "must not be negative"),
        (lambda: fi.encode(grey_photo(), max_error=np.nan), "max_error"),
        (lambda: fi.encode(grey_photo() * 1j, ratio=9), "real"),
        (lambda: fi.decode("photo.fip"), "read_bytes"),
        (lambda: fi.decode(b""), "not a .fip file"),
        (lambda: fi.decode(b"\x89PNG\r\n\x1a\n"), "not a .fip file"),
        (lambda: fi.decode(b"\x8fFIP\x05" + bytes(20)), "version 5.*newer"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize("path", sorted(DATA.glob("*.fip")), ids=lambda path: path.stem)
def test_every_truncation_and_every_changed_byte_is_found(path):
    blob = path.read_bytes()
    for index in range(1, len(blob)):
        with pytest.raises(ValueError, match="truncated"):
            fi.decode(blob[:index])
        with pytest.raises(ValueError, match=r"damaged|truncated|not a \.fip|over the limit"):
            fi.decode(blob[:index] + bytes([blob[index] ^ 0x10]) + blob[index + 1 :])


def test_a_small_file_that_claims_a_huge_image():
    body = b"\x8fFIP\x01\x00" + b"\xff\xff\x01" * 2 + b"\x80\x00"
    with pytest.raises(ValueError, match=r"32768 x 32768.*limit"):
        fi.decode(body + zlib.crc32(body).to_bytes(4, "little"))


@pytest.mark.parametrize("name", ["colour", "eed", "lossless"])
def test_files_of_version_1_decode_as_specified(name):
    blob = (DATA / f"version1-{name}.fip").read_bytes()
    decoded, specified = fi.decode(blob), fip_reference.decode(blob)
    assert abs(decoded - specified.reshape(decoded.shape)).max() < 0.6
    for_the_core = np.loadtxt(DATA / f"version1-{name}.txt")
    np.testing.assert_allclose(for_the_core.ravel(), specified.ravel(), atol=0.006)


def test_pillow_saves_and_opens(tmp_path):
    original = PIL.Image.fromarray(IMAGES["colour and alpha"])
    original.save(tmp_path / "a.fip", size=500, effort="fast", icc_profile=b"profile")
    with PIL.Image.open(tmp_path / "a.fip") as opened:
        assert (opened.format, opened.mode, opened.size) == ("FIP", "RGBA", original.size)
        assert opened.info["icc_profile"] == b"profile"
        np.testing.assert_array_equal(opened, fi.decode((tmp_path / "a.fip").read_bytes()))


@pytest.mark.parametrize(
    ("mode", "expected"), [("1", "L"), ("L", "L"), ("LA", "LA"), ("P", "RGB"), ("I;16", "I;16")]
)
def test_pillow_modes(mode, expected):
    original, file = (
        PIL.Image.fromarray(colour_photo(24))
        .convert("L" if mode == "I;16" else mode)
        .convert(mode),
        io.BytesIO(),
    )
    original.save(file, "FIP", psnr=300, data_range=255, effort="fast")
    np.testing.assert_array_equal(PIL.Image.open(file), original.convert(expected))


def test_pillow_reports_damage_as_it_does_for_other_formats():
    with pytest.raises(OSError, match="truncated"):
        PIL.Image.open(io.BytesIO((DATA / "version1-eed.fip").read_bytes()[:-9]))
    deep = fi.encode(IMAGES["16 bits"], ratio=50, effort="fast")
    with pytest.raises(OSError, match=r"featinp.decode"):
        PIL.Image.open(io.BytesIO(deep))


@pytest.mark.parametrize("target", [{"size": 4000}, {"psnr": 40}, {"psnr": 99}])
def test_a_loose_target_does_not_inflate_a_black_and_white_image(target):
    image = np.uint8(255) * (grey_photo(96) > 99)
    lossless = fi.encode(image, size=600, effort="fast")
    np.testing.assert_array_equal(fi.decode(lossless), image)
    assert len(fi.encode(image, **target, effort="fast")) <= len(lossless)


def through_pillow(image, **options):
    file = io.BytesIO()
    image.save(file, "FIP", effort="fast", **options)
    return np.asarray(PIL.Image.open(file))


@pytest.mark.parametrize("dtype", [np.uint16, np.int32, np.float32])
def test_pillow_goes_by_the_spread_of_a_depth_frame(dtype):
    depth = (900 + smooth_image((40, 50))).astype(dtype)
    for options, decibels in [({}, 36), ({"quality": 20}, 25), ({"quality": 100}, 41)]:
        error = mse(through_pillow(PIL.Image.fromarray(depth), **options), depth)
        assert decibels <= 10 * np.log10(float(np.ptp(depth)) ** 2 / error) < decibels + 2
    np.testing.assert_array_equal(through_pillow(PIL.Image.fromarray(depth), lossless=True), depth)


def test_pillow_applies_the_orientation():
    pixels = grey_photo(30)[:20]
    image = PIL.Image.fromarray(pixels)
    image.getexif()[274] = 6
    np.testing.assert_array_equal(through_pillow(image, lossless=True), np.rot90(pixels, -1))


@pytest.mark.parametrize(
    ("mode", "options", "message"),
    [
        ("LAB", {}, "mode LAB"),
        ("L", {"lossless": True, "ratio": 9}, "no room for ratio"),
        ("L", {"quality": 50, "psnr": 30}, "only one"),
        ("L", {"quality": 101}, "between 0 and 100"),
    ],
)
def test_pillow_refuses_what_it_cannot_honour(mode, options, message):
    with pytest.raises((OSError, ValueError), match=message):
        through_pillow(PIL.Image.new(mode, (8, 8)), **options)


def test_pillow_keeps_the_nodata_of_a_tiff(tmp_path):
    heights = smooth_image((30, 40)).astype(np.float32)
    heights[:5] = -9999
    PIL.Image.fromarray(heights).save(tmp_path / "a.tif", tiffinfo={42113: "-9999"})
    with PIL.Image.open(tmp_path / "a.tif") as image:
        errors = through_pillow(image) - heights
    assert not errors[:5].any()
    assert abs(errors).max() < 30
