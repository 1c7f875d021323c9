"""The Zarr codec, with real Zarr and a Dask cluster on loopback."""

import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import dask.array
import numpy as np
import pytest
import xarray
import zarr
from distributed import Client, LocalCluster
from zarr.codecs import TransposeCodec, numcodecs

import featinp as fi
from featinp.zarr import FipCodec
from samples import smooth_image

DATA = Path(__file__).parents[1] / "data"
NETCDF_FILL = 9.969209968386869e36
LOSSY = [{"max_error": 2}, {"psnr": 40, "data_range": 255}, {"ratio": 4}]


def array_like(image, folder, codec, chunks, **options):
    return zarr.create_array(
        folder,
        shape=image.shape,
        dtype=image.dtype,
        chunks=chunks,
        serializer=codec,
        compressors=None,
        **options,
    )


@pytest.mark.parametrize(
    ("shape", "chunks", "channels_last"),
    [
        ((), (), False),
        ((90,), (40,), False),
        ((50, 45), (32, 32), False),
        ((5, 20, 21), (2, 16, 16), False),
        ((30, 31, 3), (16, 16, 3), True),
    ],
)
@pytest.mark.parametrize("dtype", ["i2", ">f4", "f8"])
def test_it_is_lossless_by_default(tmp_path, shape, chunks, channels_last, dtype):
    image = np.asarray(np.random.default_rng(0).normal(0, 300, shape), dtype)
    array_like(image, tmp_path, FipCodec(channels_last=channels_last), chunks)[...] = image
    np.testing.assert_array_equal(zarr.open_array(tmp_path)[...], image)


def test_shards_nodata_and_a_reader_without_the_import(tmp_path):
    image = smooth_image((70, 60)).astype(np.float32)
    image[5:9] = -9999
    codec = FipCodec(max_error=np.float32(0.5), nodata=-9999)
    array_like(image, tmp_path / "a", codec, (32, 32), shards=(64, 64), fill_value=-9999)[:] = image
    script = "import numpy, zarr; numpy.save('a.npy', zarr.open_array('a')[:])"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert 0 < abs(np.load(tmp_path / "a.npy") - image).max() <= 0.5


def test_a_cluster_writes_and_reads(tmp_path):
    image = smooth_image((120, 100))
    image[30:40, 60:] = np.nan
    stored = array_like(image, tmp_path, FipCodec(max_error=1, effort="fast"), (64, 64))
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster):
        dask.array.store(dask.array.from_array(image, stored.chunks), stored, lock=False)
        found = dask.array.from_zarr(str(tmp_path)).compute()
    np.testing.assert_allclose(found, image, rtol=0, atol=1)
    assert stored.nbytes_stored() < image.nbytes / 10


def test_bad_settings_fail_at_once(tmp_path):
    for settings, message in [
        ({"psnr": 40}, "data_range"),
        ({"ratio": 0}, "positive"),
        ({"ratio": 9, "max_error": 1}, "exactly one"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            FipCodec(**settings)
    with pytest.raises(TypeError, match="real numbers"):
        array_like(np.zeros((4, 4), complex), tmp_path, FipCodec(), (4, 4))


def stored_copy(image, chunks, settings, **options):
    array = array_like(image, {}, FipCodec(effort="fast", **settings), chunks, **options)
    array[...] = image
    return array


def chunk_bytes(store):
    return sum(len(chunk) for key, chunk in store.items() if key.startswith("c"))


def assert_error_within(settings, found, original):
    errors = np.abs(found.astype(object) - original.astype(object)).astype(float)
    if "max_error" in settings:
        assert errors.max() <= settings["max_error"]
    elif "psnr" in settings:
        assert np.mean(errors**2) <= settings["data_range"] ** 2 / 10 ** (settings["psnr"] / 10)


@pytest.mark.filterwarnings("ignore:Numcodecs codecs")
def test_arrays_of_the_second_release_open_to_the_same_values(tmp_path):
    """The release could write "bitround" but not read it, so those values are Zarr's own."""
    with zipfile.ZipFile(DATA / "release2.zarr.zip") as archive:
        archive.extractall(tmp_path)
    arrays = dict(zarr.open_group(tmp_path).arrays())
    with np.load(DATA / "release2.zarr-values.npz") as expected:
        assert sorted(arrays) == sorted(expected)
        for name, array in arrays.items():
            np.testing.assert_allclose(array[...], expected[name], rtol=1e-6, strict=True)


@pytest.mark.parametrize("fill", [0, np.nan, NETCDF_FILL, -np.inf, 900])
@pytest.mark.parametrize("settings", LOSSY, ids=str)
def test_padding_counts_towards_no_target(settings, fill):
    image, store = np.float32(800 + smooth_image((44, 50))), {}
    array = array_like(image, store, FipCodec(effort="fast", **settings), (32, 32), fill_value=fill)
    array[...] = image
    found = array[...]
    for corner in np.s_[:32, :32], np.s_[32:, :32], np.s_[32:, 32:]:
        assert_error_within(settings, found[corner], image[corner])
    assert 0 < abs(found - image).max() < 12
    assert chunk_bytes(store) <= image.nbytes / 4
    array.resize((60, 60))
    np.testing.assert_array_equal(array[44:], np.float32(fill))


@pytest.mark.parametrize(
    ("shape", "chunks", "channels_last"),
    [((150,), (128,), False), ((3, 20, 21), (2, 16, 16), False), ((20, 21, 3), (16, 16, 4), True)],
)
@pytest.mark.parametrize(
    ("dtype", "fill"),
    [("u1", 0), ("i2", 0), ("i2", -32768), ("u8", 2**64 - 1), ("f2", 100), (">f4", -999.9)],
)
def test_samples_equal_to_the_fill_value_come_back(shape, chunks, channels_last, dtype, fill):
    rng = np.random.default_rng(0)
    image = (40 + 2 * sum(np.indices(shape)) % 200 + rng.normal(0, 3, shape)).astype(dtype)
    image[rng.random(shape) < 0.1] = fill
    gaps, shards = image == image.dtype.type(fill), tuple(2 * side for side in chunks)
    for settings in LOSSY[:2]:
        all_settings = settings | {"channels_last": channels_last}
        found = stored_copy(image, chunks, all_settings, fill_value=fill, shards=shards)[...]
        np.testing.assert_array_equal(found == image.dtype.type(fill), gaps)
        assert_error_within(settings, found[~gaps], image[~gaps])


def test_a_nodata_value_and_another_fill_value_both_come_back():
    image = smooth_image((30, 30)).astype(np.int16)
    image[:4], image[-4:] = 100, 150
    found = stored_copy(image, (32, 32), {"max_error": 9, "nodata": 100}, fill_value=150)[...]
    np.testing.assert_array_equal(found == 100, image == 100)
    assert (found[image == 150] == 150).all()
    assert 0 < abs(found - image).max() <= 9


def test_the_default_fill_value_does_not_cost_signed_integers_their_loss():
    image = (smooth_image((40, 40)) - 128).astype(np.int16)
    found = stored_copy(image, (40, 40), {"max_error": 1})[...]
    assert abs(found - image).max() == 1
    assert not found[image == 0].any()


def awkward_chunks():
    rng, field = np.random.default_rng(0), smooth_image((16, 16))
    scattered = rng.random(field.shape) < 0.3
    for special in np.nan, np.inf, -0.0, 1e300:
        yield np.where(scattered, special, field)
        yield np.full(field.shape, special)
    yield np.zeros(field.shape)
    yield field * 5e-324
    yield field.astype(np.int64) + 2**62
    yield scattered


@pytest.mark.filterwarnings("ignore:a chunk falls short")
@pytest.mark.parametrize("settings", [{}, *LOSSY], ids=str)
def test_no_chunk_fails_for_its_content(settings):
    for chunk in awkward_chunks():
        for fill in 0, 1:
            options = {"fill_value": chunk.dtype.type(fill), "config": {"write_empty_chunks": True}}
            found = stored_copy(chunk, chunk.shape, settings, **options)[...]
            exact = ~np.isfinite(chunk) | (chunk == fill)
            np.testing.assert_array_equal(found[exact], chunk[exact])
            if not settings:
                assert found.tobytes() == chunk.tobytes()
            elif not exact.all():
                assert_error_within(settings, found[~exact], chunk[~exact])


def test_gaps_that_use_up_a_ratio_draw_a_warning_and_leave_the_samples_usable():
    image = np.float32(sum(np.indices((64, 64))))
    image[np.random.default_rng(0).random(image.shape) < 0.3] = np.nan
    with pytest.warns(UserWarning, match="falls short of ratio=40"):
        found = stored_copy(image, image.shape, {"ratio": 40})[...]
    np.testing.assert_array_equal(np.isnan(found), np.isnan(image))
    assert np.nanstd(found - image) < np.nanstd(image) / 10


def test_a_masked_array_is_stored_as_zarr_stores_it():
    image = np.arange(256, dtype=np.int16).reshape(16, 16)
    for chunks in (8, 8), (16, 16):
        found = stored_copy(np.ma.array(image, mask=image % 7 == 0), chunks, {})[...]
        np.testing.assert_array_equal(found, image, strict=True)


@pytest.mark.filterwarnings("ignore:Numcodecs codecs")
@pytest.mark.parametrize(
    ("make", "recodes"),
    [
        (lambda: numcodecs.BitRound(keepbits=8), True),
        (lambda: numcodecs.Delta(dtype="f4"), True),
        (lambda: numcodecs.FixedScaleOffset(offset=9, scale=0.5, dtype="f4", astype="i2"), True),
        (lambda: numcodecs.AsType(encode_dtype="f8", decode_dtype="f4"), False),
        (lambda: TransposeCodec(order=(1, 0)), False),
    ],
)
def test_filters_read_back_as_with_zarrs_own_serializer(make, recodes):
    image, options = np.float32(smooth_image((20, 30))), {"filters": [make()]}
    plain = array_like(image, {}, "auto", (16, 24), **options)
    plain[...] = image
    np.testing.assert_array_equal(stored_copy(image, (16, 24), {}, **options)[...], plain[...])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = stored_copy(image, (16, 24), {"max_error": 1}, **options)[...]
    assert any("without loss" in str(warning.message) for warning in caught) == recodes
    np.testing.assert_allclose(found, plain[...], rtol=0, atol=0 if recodes else 1.0001)


@pytest.mark.filterwarnings("ignore:Numcodecs codecs")
def test_a_chunk_that_could_not_be_read_is_not_written():
    image, store = smooth_image((8, 8)), {}
    narrowing = numcodecs.Quantize(digits=1, dtype="f8", astype="f4")
    with pytest.raises(ValueError, match="could not be read"):
        array_like(image, store, FipCodec(), (8, 8), filters=[narrowing])[...] = image
    assert chunk_bytes(store) == 0


@pytest.mark.parametrize("sharded", [False, True])
@pytest.mark.parametrize(
    ("dtype", "chunks", "settings", "message"),
    [
        ("c8", (4, 4), {}, "real numbers"),
        ("M8[s]", (4, 4), {}, "real numbers"),
        ("f4", (4, 4, 300), {"channels_last": True}, "300 channels"),
        ("u1", (8, 8), {"ratio": 10}, "larger chunks"),
        ("u1", (2**15, 2**15), {}, "over the limit"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_stored(
    dtype, chunks, settings, message, sharded
):
    options = {"shape": chunks, "dtype": dtype, "chunks": chunks}
    for serializer in FipCodec(**settings), {"name": "featinp.fip", "configuration": settings}:
        store = {}
        with pytest.raises((TypeError, ValueError), match=message):
            zarr.create_array(
                store, serializer=serializer, shards=chunks if sharded else None, **options
            )
        assert not store


@pytest.mark.parametrize("shards", [None, (4, 4, 200)])
def test_it_is_the_chunks_shape_that_must_fit(shards):
    image, codec = np.ones((4, 4, 300), np.uint8), FipCodec(channels_last=True)
    array = array_like(image, {}, codec, (4, 4, 100), shards=shards)
    array[...] = image
    assert array.serializer == codec
    np.testing.assert_array_equal(array[...], image)


def test_a_partial_write_adds_its_error_only_to_its_own_chunks():
    image = 500 + smooth_image((40, 32))
    array = stored_copy(image[:24], (16, 32), {"max_error": 1})
    array.append(image[24:])
    errors = abs(array[...] - image)
    assert errors[16:24].max() <= 2
    assert max(errors[:16].max(), errors[24:].max()) <= 1


@pytest.mark.parametrize(
    ("encoding", "bound"),
    [
        ({}, 2),
        ({"_FillValue": -999.9, "fill_value": -999.9}, 2),
        ({"_FillValue": -32768, "fill_value": -32768, "dtype": "i2", "scale_factor": 0.1}, 0.2501),
    ],
)
def test_gaps_survive_xarray_and_dask(encoding, bound):
    image, store = np.float32(smooth_image((40, 50))), {}
    image[10:20, 25:45] = np.nan
    encoding = encoding | {"serializer": FipCodec(max_error=2, effort="fast"), "compressors": None}
    lazy = xarray.Dataset({"z": (("y", "x"), image)}).chunk(32)
    lazy.to_zarr(store, encoding={"z": encoding}, consolidated=False)
    found = xarray.open_zarr(store, consolidated=False).z.values
    np.testing.assert_allclose(found, image, rtol=0, atol=bound)


def with_gaps(encoding, bound):
    """A data set as if it had been read from a NetCDF file, and its gaps."""
    image = np.float32(smooth_image((40, 50)) - 100)
    image[abs(image) < 0.2] = 1
    image[10:20, 25:45] = image[33, 3] = np.nan
    data = xarray.Dataset({"z": (("y", "x"), image)}).chunk(32)
    data.z.encoding = dict(encoding)
    return data, lambda store: np.testing.assert_allclose(
        xarray.open_zarr(store, consolidated=False).z, image, rtol=0, atol=bound
    )


@pytest.mark.parametrize("settings", [{"max_error": 2}, {"psnr": 55, "data_range": 255}], ids=str)
@pytest.mark.parametrize(
    "encoding",
    [
        {"_FillValue": -9999.0},
        {"missing_value": np.float32(-999.9)},
        {"_FillValue": 1e20},
        {"_FillValue": NETCDF_FILL},
        {"_FillValue": -32767, "dtype": "i2", "scale_factor": 0.1},
        {"_FillValue": 65535, "dtype": "u2", "scale_factor": 0.1, "add_offset": -200.0},
    ],
    ids=str,
)
def test_the_usual_codes_for_gaps_survive_though_xarray_hides_them(encoding, settings):
    data, check = with_gaps(encoding | {"serializer": FipCodec(**settings)}, 3)
    data.to_zarr(store := {}, consolidated=False)
    check(store)


@pytest.mark.parametrize(
    "encoding",
    [{}, {"_FillValue": 7.25, "zlib": True}, {"_FillValue": 0, "dtype": "i2", "scale_factor": 0.1}],
    ids=str,
)
def test_the_codec_builds_an_encoding_that_keeps_any_code_for_gaps(encoding):
    data, check = with_gaps(encoding, 2)
    entry = FipCodec(max_error=2).encoding_for(data.z)
    data.to_zarr(store := {}, encoding={"z": entry}, consolidated=False)
    check(store)
    assert zarr.open_group(store)["z"].dtype == encoding.get("dtype", "f4")


@pytest.mark.parametrize(
    ("chunks", "channels_last", "coded"),
    [
        ((6, 7, 8), False, (6, 7, 8)),
        ((1, 7, 8), False, (7, 8)),
        ((6, 7, 8, 1), False, (6, 7, 8)),
        ((2, 3, 7, 8), False, (6, 7, 8)),
        ((6, 7, 8, 2), True, (6, 7, 8, 2)),
    ],
)
def test_a_chunk_is_coded_along_its_axes_and_fast_by_default(chunks, channels_last, coded):
    image, store = np.float32(1 + sum(np.indices(chunks))), {}
    array = array_like(image, store, FipCodec(max_error=0.1, channels_last=channels_last), chunks)
    array[...] = image
    assert abs(array[...] - image).max() <= 0.1
    file = store["/".join(["c", *"0" * len(chunks)])].to_bytes()
    assert file == fi.encode(
        image.reshape(coded), max_error=0.1, effort="fast", nodata=0, volume=len(coded) > 2
    )
