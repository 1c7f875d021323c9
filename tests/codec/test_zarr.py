"""The Zarr codec, with real Zarr and a Dask cluster on loopback."""

import subprocess
import sys

import dask.array
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster

from featinp.zarr import FipCodec
from samples import smooth_image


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
