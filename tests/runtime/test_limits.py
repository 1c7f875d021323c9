import struct

import numpy as np
import pytest
from PIL import Image

from featinp import read_image, write_image
from featinp._files.formats.registry import IMAGE_SUFFIXES
from featinp._runtime import limits
from featinp._runtime.limits import check_size, get_pixel_limit, set_pixel_limit


@pytest.fixture(autouse=True)
def default_limit(monkeypatch):
    monkeypatch.setattr(limits, "_chosen_limit", None)
    monkeypatch.delenv("FEATINP_MAX_PIXELS", raising=False)


def test_function_overrides_environment_overrides_default(monkeypatch):
    assert get_pixel_limit() == 2**28
    monkeypatch.setenv("FEATINP_MAX_PIXELS", "1000")
    assert get_pixel_limit() == 1000
    set_pixel_limit(np.int64(50))
    assert get_pixel_limit() == 50


@pytest.mark.parametrize("text", ["many", "0", "-5", "1.5"])
def test_bad_environment_variable(monkeypatch, text):
    monkeypatch.setenv("FEATINP_MAX_PIXELS", text)
    with pytest.raises(ValueError, match=f"FEATINP_MAX_PIXELS is '{text}'"):
        get_pixel_limit()


@pytest.mark.parametrize(
    ("pixels", "error"), [(0, ValueError), (1e9, TypeError), (None, TypeError), (True, TypeError)]
)
def test_bad_limit(pixels, error):
    with pytest.raises(error, match="pixels must be"):
        set_pixel_limit(pixels)


def test_pixels_and_samples_are_limited():
    set_pixel_limit(100)
    check_size((10, 10, 4), "x")
    with pytest.raises(ValueError, match=r"x claims .* 110 pixels.* 100;.*set_pixel_limit\(110\)"):
        check_size((10, 11), "x")
    with pytest.raises(ValueError, match=r"500 samples.*FEATINP_MAX_PIXELS=125"):
        check_size((10, 10, 5), "x")


def test_product_does_not_overflow():
    with pytest.raises(ValueError, match="over the limit"):
        check_size(np.array([2**32, 2**32]), "x")


@pytest.mark.parametrize("suffix", sorted(IMAGE_SUFFIXES))
def test_every_format_obeys_this_limit_and_not_pillows(tmp_path, monkeypatch, suffix):
    path = tmp_path / f"a{suffix}"
    write_image(path, np.zeros((20, 30, 2) if suffix == ".flo" else (20, 30), np.uint8))
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 10)
    set_pixel_limit(600)
    assert read_image(path).shape[:2] == (20, 30)
    assert Image.MAX_IMAGE_PIXELS == 10
    set_pixel_limit(599)
    with pytest.raises(ValueError, match=rf"a\{suffix}.*20 x 30.*set_pixel_limit"):
        read_image(path)


@pytest.mark.parametrize("options", [{}, {"icc_profile": b"makes it an extended file"}])
def test_lossy_webp_header(tmp_path, options):
    Image.new("RGB", (30, 20)).save(tmp_path / "a.webp", **options)
    set_pixel_limit(599)
    with pytest.raises(ValueError, match="20 x 30"):
        read_image(tmp_path / "a.webp")


@pytest.mark.parametrize(
    "header",
    [
        b"P5 1000000 1000000 255\n",
        b"BM" + struct.pack("<IIIIiiHH24x", 0, 0, 54, 40, 10**6, 10**6, 1, 24),
        b"\x93NUMPY\1\0\x50\0"
        + b"{'descr': '<f8', 'fortran_order': False, 'shape': (1000000, 1000000)}".ljust(80),
    ],
)
def test_header_alone_is_refused(tmp_path, header):
    (tmp_path / "a").write_bytes(header)
    with pytest.raises(ValueError, match="1,000,000,000,000 pixels"):
        read_image(tmp_path / "a")
