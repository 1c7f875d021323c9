"""A SparseImage in a .fip file."""

import numpy as np
import pytest

import featinp as fi
from samples import colour_photo, grey_photo, mse

LAPLACIAN = fi.Stencil([[0, 1, 0], [1, -4.5, 1], [0, 1, 0]], name="laplacian")
DATA = {
    "values": lambda: fi.densify(grey_photo(48), 0.06, features=["value"]).data,
    "five features": lambda: fi.densify(colour_photo(40), 0.05).data,
    "own stencil": lambda: fi.densify(grey_photo(32), 0.1, features=["value", LAPLACIAN]).data,
    "biharmonic": lambda: DATA["values"]().replace(operator="biharmonic"),
    "eed": lambda: DATA["values"]().replace(operator=fi.EED(contrast=4)),
}


@pytest.fixture(params=DATA, scope="module")
def data(request):
    return DATA[request.param]()


def test_without_loss_it_decodes_to_the_reconstruction(data):
    np.testing.assert_allclose(
        fi.decode(fi.encode(data, max_error=0)), fi.reconstruct(data), atol=1e-9
    )


def test_each_target_is_met(data):
    image, exact = fi.reconstruct(data), len(fi.encode(data, max_error=0))
    blob = fi.encode(data, psnr=40)
    assert mse(fi.decode(blob), image) <= 255**2 / 1e4
    assert len(blob) < exact
    assert abs(fi.decode(fi.encode(data, max_error=5)) - image).max() <= 5
    assert 0.95 * len(blob) <= len(fi.encode(data, size=len(blob) - 5)) <= len(blob) - 5


def test_eight_bit_values_cost_under_two_bytes_a_point():
    data = fi.densify(grey_photo(96), 0.05, features=["value"]).data
    assert len(fi.encode(data, max_error=0)) < 2 * len(data)


def test_what_a_file_cannot_hold_is_named():
    data = DATA["values"]()
    curved = fi.sample(
        grey_photo(48), {"value": data.masks["value"], "curvature": np.eye(48, dtype=bool)}
    )
    for refused, options, message in [
        (data, {"size": 50}, "points alone take"),
        (data, {"psnr": 40, "nodata": 0}, "leave them out"),
        (data.replace(margins={"value": 2}), {"psnr": 40}, "margins"),
        (data.replace(operator=fi.Guided(grey_photo(48))), {"psnr": 40}, "operator"),
        (curved, {"psnr": 40}, "linear features, not 'curvature'"),
    ]:
        with pytest.raises(ValueError, match=message):
            fi.encode(refused, **options)


@pytest.mark.parametrize("target", [{"psnr": 40}, {"max_error": 3}, {"size": 200}])
def test_unknown_samples_stay_unknown(target):
    unknown = np.tri(32, k=-20, dtype=bool)
    data = fi.densify(np.ma.array(grey_photo(32), mask=unknown), 0.06, features=["value"]).data
    decoded = fi.decode(fi.encode(data, **target))
    np.testing.assert_array_equal(decoded.mask, unknown)
    assert abs(decoded - fi.reconstruct(data)).max() < 20


def test_a_stencil_without_points_takes_no_room():
    image, mask = np.arange(400.0).reshape(20, 20) % 37, np.eye(20, dtype=bool)
    wide = fi.Stencil(np.ones((41, 41)) / 3, "wide")
    plain, padded = (
        fi.sample(image, m) for m in ({"value": mask}, {wide: ~mask & mask, "value": mask})
    )
    assert fi.encode(padded, psnr=50) == fi.encode(plain, psnr=50)
