"""Very generous targets, and samples far from all others."""

import numpy as np
import pytest

import featinp as fi
import fip_reference
from featinp._codec import source
from featinp._codec.decoder import read_header
from samples import mse

EFFORTS = ["fast", "good"]


def smooth(side=16):
    z, y, x = np.ogrid[:side, :side, :side]
    return np.sin(z / 9) * np.cos(y / 7) * np.sin(x / 11 + 1)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("shape", [(16, 16, 16), (64, 64)])
def test_more_bytes_give_no_larger_error(shape, effort):
    field, errors = smooth().reshape(shape), []
    for ratio in (8, 4, 3, 2, 1.5, 1):
        blob = fi.encode(field, ratio=ratio, volume=len(shape) == 3, effort=effort)
        assert len(blob) <= field.nbytes / ratio
        errors.append(mse(fi.decode(blob), field))
    assert errors == sorted(errors, reverse=True)
    assert errors[-2] < 1e-18
    assert errors[-1] == 0


@pytest.mark.parametrize("psnr", [170, 190, 200, 250])
def test_a_very_high_psnr_is_met(psnr):
    field = smooth()
    blob = fi.encode(field, psnr=psnr, data_range=1, volume=True)
    assert mse(fi.decode(blob), field) <= 10 ** (-psnr / 10)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize(
    ("dtype", "outlier"),
    [("f2", 6e4), ("f4", 1e6), ("f4", -1e20), (">f4", 3e38), ("f8", -1.7e308), ("i4", 2**31 - 1)],
)
def test_an_outlier_costs_a_few_bytes(dtype, outlier, effort):
    field = (100 * smooth()).astype(dtype)
    bound = 1 if dtype == "i4" else 0.05 if dtype == "f4" else 2
    plain = fi.encode(field, max_error=bound, volume=True, effort=effort)
    field[2, 3, 4] = outlier
    blob = fi.encode(field, max_error=bound, volume=True, effort=effort)
    assert len(blob) < 1.1 * len(plain) + 40
    assert abs(fi.decode(blob).astype("f8") - field).max() <= bound


@pytest.mark.parametrize("effort", EFFORTS)
def test_an_undeclared_fill_value_costs_what_a_declared_one_does(effort):
    field = smooth().reshape(64, 64).astype("f4")
    field[:, :45] = 2.0**100
    declared = fi.encode(field, max_error=0.01, nodata=2.0**100, effort=effort)
    blob = fi.encode(field, max_error=0.01, effort=effort)
    assert len(blob) <= len(declared) + 1  # Version 4 has one more byte of header.
    assert read_header(blob).nodata is None
    np.testing.assert_array_equal(fi.decode(blob), fi.decode(declared))
    np.testing.assert_array_equal(fip_reference.read(blob)[1].reshape(field.shape), fi.decode(blob))


@pytest.mark.parametrize("effort", EFFORTS)
def test_outliers_leave_unknown_samples_as_they_are(effort, monkeypatch):
    monkeypatch.setattr(source, "_TILE_SAMPLES", 20**2)
    field = np.ma.array(smooth().reshape(32, 32, 4).astype("f4"), mask=False)
    field[0, :6, 1] = 1e20, -1e30, 7, np.nan, 1e9, 1e20
    field[30, 5:9] = np.ma.masked
    blob = fi.encode(field, max_error=0.01, nodata=7, effort=effort)
    decoded = fi.decode(blob)
    assert len(blob) < len(fi.encode(field, max_error=0, nodata=7, effort=effort)) / 2
    assert read_header(blob).nodata == 7
    np.testing.assert_array_equal(decoded.mask, field.mask)
    np.testing.assert_allclose(decoded.filled(0), field.filled(0), rtol=0, atol=0.01)


def test_a_field_of_many_magnitudes_has_no_outliers():
    field = np.exp(np.random.default_rng(0).normal(0, 9, (64, 64))).astype("f4")
    blob = fi.encode(field, max_error=1e-4, effort="fast")
    assert read_header(blob).nodata is None
    assert abs(fi.decode(blob) - field).max() <= 1e-4


def test_more_effort_gives_no_larger_lossless_file():
    fast, good = (fi.encode(smooth(32), max_error=0, volume=True, effort=e) for e in EFFORTS)
    assert len(good) <= len(fast)
