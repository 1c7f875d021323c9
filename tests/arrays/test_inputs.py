"""A mask reaches every function, whatever carries it."""

import collections

import dask
import dask.array
import numpy as np
import PIL.Image
import pytest
import xarray

import featinp as fi
from featinp import gradients
from featinp._cli import main
from samples import smooth_image

HIDDEN = np.pad(np.ones((4, 5), bool), [(5, 7), (6, 7)])
MASKED = np.ma.array(np.where(HIDDEN, -9999, smooth_image(HIDDEN.shape)), mask=HIDDEN, dtype="f4")
POINTS = np.random.default_rng(0).random(HIDDEN.shape) < 0.3


class Converts:
    def __init__(self, masked):
        self._masked = masked

    def __array__(self, dtype=None, copy=None):
        return self._masked


class NetcdfVariable(Converts):
    """With its switch, which is true even if nothing is masked."""

    mask = True

    def set_auto_mask(self, mask):
        self.mask = mask

    def __getitem__(self, key):
        return self._masked[key]


def lazy(masked):
    return dask.array.ma.masked_array(dask.array.from_array(masked.data, 8), masked.mask)


def pil_image(masked):
    image = PIL.Image.fromarray(masked.data)
    image.info["nodata"] = -9999
    return image


CARRIERS = {
    "Dask": lazy,
    "delayed": dask.delayed,
    "rows": list,
    "rows of Dask": lambda masked: tuple(lazy(masked)),
    "deque": collections.deque,
    "nested lists": lambda masked: [list(row) for row in masked],
    "__array__": Converts,
    "netCDF": NetcdfVariable,
    "_FillValue": lambda masked: xarray.DataArray(masked.data, attrs={"_FillValue": -9999}),
    "lazy DataArray": lambda masked: CARRIERS["_FillValue"](masked).chunk(8),
    "Pillow": pil_image,
}


@pytest.fixture(params=CARRIERS)
def carried(request):
    return CARRIERS[request.param](MASKED)


def test_an_image_keeps_its_mask(carried, tmp_path):
    np.testing.assert_allclose(fi.inpaint(carried), fi.inpaint(MASKED.data, HIDDEN), atol=0.05)
    np.testing.assert_array_equal(fi.sample(carried, {"value": POINTS}).unknown, HIDDEN)
    np.testing.assert_array_equal(fi.densify(carried, 0.1).data.unknown, HIDDEN)
    fitted = fi.optimize_values(carried, fi.sample(MASKED.filled(0), {"value": POINTS & ~HIDDEN}))
    assert fitted.mse < 50**2
    np.testing.assert_array_equal(fi.decode(fi.encode(carried, max_error=1)).mask, HIDDEN)
    fi.write_image(tmp_path / "a.tif", carried)
    np.testing.assert_array_equal(fi.read_image(tmp_path / "a.tif", masked=True).mask, HIDDEN)


def test_a_masked_bound_is_none(carried):
    filled = fi.inpaint(np.where(HIDDEN, np.nan, -5.0), bounds=(None, carried))
    np.testing.assert_allclose(filled, -5, atol=1e-3)


def test_a_mask_deep_in_a_list_reaches_a_volume():
    volume = [[lazy(MASKED)[row] for row in range(len(MASKED))], MASKED]
    assert fi.inpaint(volume, volume=True).min() >= 0


def test_the_switch_of_a_netcdf_variable_masks_nothing():
    np.testing.assert_array_equal(
        fi.inpaint(NetcdfVariable(MASKED.data), POINTS & False), MASKED.data
    )


def test_a_lazy_array_is_computed_once():
    calls = []

    def counted(array):
        load = dask.delayed(lambda: calls.append(array.dtype) or array)
        return dask.array.from_delayed(load(), array.shape, array.dtype)

    fi.inpaint(counted(MASKED), counted(HIDDEN))
    assert calls == [np.float32, np.bool_]


@pytest.mark.parametrize("carry", [np.ma.array, lazy, Converts])
def test_what_needs_every_number_refuses_a_mask(carry):
    data, masks = fi.sample(MASKED.filled(0), {"value": POINTS}), {"value": POINTS}
    some = carry(np.ma.array(data.values["value"], mask=np.arange(len(data)) == 3))
    batch = carry(MASKED[None, None])
    for call in [
        lambda: fi.Stencil(carry(MASKED)),
        lambda: fi.Guided(carry(MASKED)),
        lambda: fi.SparseImage(POINTS.shape, masks, {"value": some}),
        lambda: data.replace(values={"value": some}),
        lambda: data.replace(margins={"value": some}),
        lambda: gradients.inpaint(batch, np.ones((1, 1, *POINTS.shape))),
        lambda: gradients.reconstruct(data, {"value": some}),
        lambda: gradients.reconstruct_vjp(data, carry(MASKED)),
    ]:
        with pytest.raises(ValueError, match=r"has (masked|unknown) samples"):
            call()


@pytest.mark.parametrize("shape", [(7, 24, 32), (12, 30, 20), (32, 32, 32), (60, 16, 24)])
def test_bands_first_and_volumes_draw_a_warning(shape):
    image = np.zeros(shape)
    for call in fi.inpaint, lambda *given, **axis: fi.encode(*given, max_error=0, **axis):
        with pytest.warns(UserWarning, match="channel_axis=0.*volume=True"):
            call(image)
        call(image, channel_axis=-1)
    fi.inpaint(image, volume=True)


def test_a_volume_with_its_channels_first_draws_a_warning():
    with pytest.warns(UserWarning, match="channel_axis=0"):
        fi.inpaint(np.zeros((2, 5, 20, 20)), volume=True)


@pytest.mark.parametrize("shape", [(30, 30, 13), (30, 30, 20), (3, 30, 3)])
def test_a_few_channels_draw_none(shape):
    assert fi.inpaint(np.zeros(shape)).shape == shape


def test_a_file_of_many_bands_draws_none_but_an_array_file_does(tmp_path, capsys):
    bands = np.float32(smooth_image((20, 20, 30)))
    bands[5, 5] = np.nan
    for name, warns in ("a.tif", False), ("a.npy", True):
        fi.write_image(tmp_path / name, bands)
        assert main(["inpaint", str(tmp_path / name), "-o", str(tmp_path / f"filled-{name}")]) == 0
        assert ("30 channels" in capsys.readouterr().err) == warns


@pytest.mark.parametrize("shape", [(0, 17, 19), (17, 0)])
def test_an_empty_array_is_called_empty(shape):
    with pytest.raises(ValueError, match="must not be empty"):
        fi.inpaint(np.zeros(shape), volume=len(shape) == 3)
