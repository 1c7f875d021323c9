import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from featinp import read_image, write_image
from featinp._files.write import check_image_output


def noise(shape, dtype):
    values = np.random.default_rng(0).integers(0, 2 ** (8 * np.dtype(dtype).itemsize - 1), shape)
    return (2 * values + 1).astype(dtype)


@pytest.mark.parametrize("size", [(1, 1), (5, 1), (3, 4), (130, 67)])
@pytest.mark.parametrize(
    ("suffix", "dtypes", "channel_counts"),
    [
        (".PNG", ["u1", "u2", ">u2"], [1, 2, 3, 4]),
        (".Tiff", ["u1", "u2", "i4", ">f4"], [1, 2, 3, 4, 5]),
        (".npy", ["u2", "f4"], [1, 5]),
        (".webp", ["u1"], [3, 4]),
        (".bmp", ["u1"], [1, 3]),
        (".pgm", ["u1", "u2"], [1]),
        (".ppm", ["u1", "u2"], [3]),
        (".pnm", ["u2"], [1, 3]),
    ],
)
def test_lossless_round_trip(tmp_path, size, suffix, dtypes, channel_counts):
    path = tmp_path / f"mon été{suffix}"
    for dtype in dtypes:
        for channels in channel_counts:
            image = noise((*size, channels) if channels > 1 else size, dtype)[::-1]
            write_image(path, image)
            native = image.astype(image.dtype.newbyteorder("="))
            assert_array_equal(read_image(path), native, strict=True)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".bmp", ".pgm", ".pbm"])
def test_bool_is_black_and_white_for_other_programs(tmp_path, suffix):
    mask = noise((5, 11, 1), "u1") > 99
    write_image(tmp_path / f"a{suffix}", mask)
    with Image.open(tmp_path / f"a{suffix}") as image:
        assert_array_equal(image.convert("L"), mask[..., 0] * 255)


@pytest.mark.parametrize("suffix", [".webp", ".ppm"])
def test_grey_becomes_rgb(tmp_path, suffix):
    write_image(tmp_path / f"a{suffix}", np.uint8([[3, 9]]))
    assert read_image(tmp_path / f"a{suffix}").tolist() == [[[3, 3, 3], [9, 9, 9]]]


def test_webp_keeps_colour_under_transparency(tmp_path):
    write_image(tmp_path / "a.webp", np.uint8([[[3, 0], [9, 200]]]))
    assert read_image(tmp_path / "a.webp").tolist() == [[[3, 3, 3, 0], [9, 9, 9, 200]]]


def test_jpeg_quality(tmp_path):
    image = noise((32, 32, 3), "u1")
    write_image(tmp_path / "a.JPG", image)
    assert_allclose(read_image(tmp_path / "a.JPG"), image, atol=20)


def test_pil_image(tmp_path):
    write_image(tmp_path / "a.png", Image.new("P", (1, 1), (1, 2, 3)))
    assert read_image(tmp_path / "a.png").tolist() == [[[1, 2, 3]]]


@pytest.mark.parametrize(
    ("name", "values", "options", "expected"),
    [
        ("a.png", [-0.3, 0.2, 1.6], {}, np.uint8([0, 51, 255])),
        ("a.png", [-40, 7.6, 300], {}, np.uint8([0, 8, 255])),
        ("a.png", [-9e3, 1234.4, 9e4], {}, np.uint16([0, 1234, 65535])),
        ("a.png", np.float16([0, 60000]), {}, np.uint16([0, 60000])),
        ("a.png", [0, 1], {}, np.uint8([0, 1])),
        ("a.png", [0, 300], {}, np.uint16([0, 300])),
        ("a.png", [0.2, 1.2], {"dtype": "uint16"}, np.uint16([0, 1])),
        ("a.png", [-5, 300], {"dtype": "uint8"}, np.uint8([0, 255])),
        ("a.png", [0.2, 1.2], {"data_range": 255}, np.uint8([0, 1])),
        ("a.png", [0.2, 9], {"dtype": "uint16", "data_range": 1}, np.uint16([13107, 65535])),
        ("a.png", [819.0, 4095], {"data_range": 4095}, np.uint16([13107, 65535])),
        ("a.png", [0.4, 0.6], {"dtype": bool}, np.uint8([0, 255])),
        ("a.bmp", np.uint16([514, 65535]), {"data_range": 65535}, np.uint8([2, 255])),
        ("a.tif", [np.nan, -0.1], {"data_range": 255}, np.float64([np.nan, -0.1])),
        ("a.tif", [0.1, 300], {"dtype": "float32"}, np.float32([0.1, 300])),
        ("a.tif", [-4e4, 2.6], {"dtype": "int16", "data_range": 9}, np.int16([-32768, 3])),
        ("a.npy", [-1e30, 1e30], {"dtype": "int64"}, np.int64([-(2**63), 2**63 - 1024])),
        ("a.npy", [True, False], {}, np.array([True, False])),
    ],
)
def test_sample_conversion(tmp_path, name, values, options, expected):
    image = np.array([values])
    image.flags.writeable = False
    write_image(tmp_path / name, image, **options)
    assert_array_equal(read_image(tmp_path / name)[0], expected, strict=True)


@pytest.mark.parametrize(
    ("name", "shape", "dtype", "cause"),
    [
        ("a.jpg", (2, 2, 4), "u1", "JPEG cannot hold alpha"),
        ("a.bmp", (2, 2, 2), "u1", "BMP cannot hold alpha"),
        ("a.pgm", (2, 2, 3), "u1", "PGM cannot hold colour"),
        ("a.png", (2, 2, 5), "f8", "PNG cannot hold 5 channels"),
        ("a.jpg", (2, 2), "u2", "8 bits per sample"),
        ("a.webp", (1, 16384), "u1", "at most 16383"),
        ("a.png", (4,), "u1", "has shape"),
        ("a.png", (0, 4), "u1", "not empty"),
        ("a.gif", (2, 2), "u1", "no supported image format"),
    ],
)
def test_refusals_are_foreseen(tmp_path, name, shape, dtype, cause):
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        check_image_output(tmp_path / name, shape, dtype)
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        write_image(tmp_path / name, np.zeros(shape, dtype))


@pytest.mark.parametrize(
    ("name", "values", "options", "error", "cause"),
    [
        ("a.png", [np.nan], {}, ValueError, "NaN"),
        ("a.tif", [np.inf], {"dtype": "uint8"}, ValueError, "infinity"),
        ("a.png", [1e6], {}, ValueError, "fit none of the scales"),
        ("a.png", [-1.0, 1.0], {}, ValueError, "from -1 to 1"),
        ("a.png", [-1000, 3000], {}, ValueError, "fit none of the scales"),
        ("a.jpg", [6e4], {}, ValueError, "data_range=65535"),
        ("a.pbm", [0, 128], {}, ValueError, "only black and white"),
        ("a.png", [0], {"dtype": "float32"}, ValueError, "not dtype=float32"),
        ("a.tif", [1e6], {"dtype": "float16"}, ValueError, "too large"),
        ("a.png", [0], {"data_range": 0}, ValueError, "data_range must be positive"),
        ("a.png", [0], {"data_range": (0, 1)}, TypeError, "data_range must be one number"),
        ("a.png", [0], {"dtype": "pixel"}, TypeError, "dtype must be a real type"),
        ("a.png", [0], {"icc_profile": "sRGB"}, TypeError, "icc_profile must be bytes"),
        ("a.npy", [1j], {}, TypeError, "real numbers"),
    ],
)
def test_refusal_leaves_nothing(tmp_path, name, values, options, error, cause):
    with pytest.raises(error, match=cause):
        write_image(tmp_path / name, [values], **options)
    assert not list(tmp_path.iterdir())


def test_check_passes_floats_and_finds_missing_folder(tmp_path):
    check_image_output(tmp_path / "a.jpg", (2, 2, 3), np.float64)
    assert not list(tmp_path.iterdir())
    with pytest.raises(FileNotFoundError):
        check_image_output(tmp_path / "absent" / "a.png", (2, 2), np.uint8)
