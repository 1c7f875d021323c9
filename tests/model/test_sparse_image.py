"""SparseImage in memory and on disk."""

import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest

import featinp as fi
import reference
from samples import FIVE, Variance, random_masks, smooth_image

SHAPE = (9, 11)


@pytest.fixture
def data():
    masks = {
        **random_masks(SHAPE, 0.1),
        fi.Stencil([[1, 2]], 'é, "odd"', origin=(0, 1)): np.eye(*SHAPE),
    }
    masks["dy"][:] = False
    image = np.moveaxis(257 * smooth_image((*SHAPE, 3)), -1, 0).astype(np.uint16)
    sampled = fi.sample(image, masks, operator=fi.EED(contrast=2), channel_axis=0)
    return sampled.replace(icc_profile=b"\0profile")


def test_masks_and_values_are_in_row_major_order():
    image, masks = smooth_image((*SHAPE, 2)), random_masks(SHAPE, 0.2)
    data = fi.sample(image, masks)
    assert len(data) == sum(mask.sum() for mask in masks.values())
    assert tuple(data.masks) == tuple(data.values) == FIVE
    np.testing.assert_array_equal(data.masks["dx"], masks["dx"])
    np.testing.assert_array_equal(data.values["value"], image[masks["value"]])
    np.testing.assert_allclose(data.mean, image.mean(axis=(0, 1)))


def test_it_is_immutable_even_after_pickling(data):
    for version in (data, pickle.loads(pickle.dumps(data))):
        assert version == data
        for array in (version.values["dx"], version.masks["dx"], version.features[-1].kernel):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 1
        with pytest.raises(TypeError):
            version.values["dx"] = None
        with pytest.raises(AttributeError):
            version.shape = (1, 1)


def test_it_does_not_share_the_callers_arrays():
    values = np.array([1.0])
    data = fi.SparseImage((1, 2), {"value": [[True, False]]}, {"value": values})
    values[0] = 2
    assert data.values["value"][0] == 1


def test_replace_changes_only_what_is_given(data):
    changed = data.replace(values={"dx": 0 * data.values["dx"]})
    assert not changed.values["dx"].any()
    assert changed != data
    assert changed.replace(values=data.values) == data


def test_repr_tells_the_contents(data):
    assert all(
        part in repr(data) for part in ("3×9×11 uint16", f"{len(data)} points", "dy 0", "EED")
    )


def test_round_trip(data, tmp_path):
    path = tmp_path / "ä b.data"
    data.save(path)
    assert fi.load(path) == data
    assert list(tmp_path.iterdir()) == [path]
    with np.load(path, allow_pickle=False) as archive:
        np.testing.assert_array_equal(archive["positions_0"], np.flatnonzero(data.masks["value"]))


def test_a_file_of_version_2_still_opens():
    data = fi.load(Path(__file__).parents[1] / "data" / "version2.npz")
    image = np.arange(42.0).reshape(6, 7) ** 2
    image[0, 3:] = np.nan
    guide = fi.Guided(255 * np.tri(6, 7, dtype=np.uint8), contrast=2)
    expected = fi.sample(image, {"value": np.eye(6, 7)}, operator=guide)
    assert data == expected.replace(margins={"value": 3})


def test_a_file_of_version_1_still_opens():
    data = fi.load(Path(__file__).parents[1] / "data" / "version1.npz")
    image = (np.arange(6 * 7 * 3).reshape(6, 7, 3) ** 2 % 251).astype(np.uint8)
    masks = {
        "value": np.eye(6, 7),
        fi.Stencil([[1, 2], [3, 4]], "own", origin=(1, 0)): np.eye(6, 7, 3),
        "curvature": np.eye(6, 7, -4),
    }
    expected = fi.sample(image, masks, operator=fi.EED(2, 0.5, 0.1, 0.9))
    assert data == expected.replace(icc_profile=b"profile")


def test_users_objects_come_from_the_caller(tmp_path):
    matrix, feature = reference.sparse_laplacian(SHAPE), Variance()
    masks = {"value": np.eye(*SHAPE), feature: np.eye(*SHAPE, 9)}
    data, path = fi.sample(smooth_image(SHAPE), masks, operator=matrix), tmp_path / "user.npz"
    data.save(path)
    with pytest.raises(ValueError, match="operator named 'matrix'"):
        fi.load(path, features=[feature])
    with pytest.raises(ValueError, match="feature named 'variance'"):
        fi.load(path, operator=matrix)
    assert fi.load(path, operator=matrix, features=[feature]) == data


def rewritten(data, path, arrays=(), **header_fields):
    data.save(path)
    with np.load(path) as archive:
        members = dict(archive)
    header = {**json.loads(members["header"].tobytes()), **header_fields}
    members["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    np.savez(path, **{**members, **dict(arrays)})
    return path


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 5}, "version 5.*newer featinp"),
        ({"shape": [3, 10**6, 10**6]}, "over the limit"),
        ({"shape": [3, 2, 2]}, "count|positions"),
        ({"operator": {"kind": "eed", "sigma": -1}}, "sigma"),
        ({"operator": {"kind": "unheard of"}}, "unheard of"),
        ({"dtype": "O"}, "real type"),
        ({"arrays": {"values_0": np.array([print], dtype=object)}}, "wrong size or type"),
        ({"arrays": {"values_0": np.zeros(10**5)}}, "wrong size or type"),
    ],
)
def test_a_file_that_does_not_add_up_is_refused(data, tmp_path, changes, message):
    with pytest.raises(ValueError, match=message):
        fi.load(rewritten(data, tmp_path / "bad.npz", **changes))


def test_other_files_are_refused(tmp_path):
    other = io.BytesIO()
    np.savez(other, x=[1])
    for content in (b"", b"text", other.getvalue()):
        (tmp_path / "other").write_bytes(content)
        with pytest.raises(ValueError, match="not a readable featinp"):
            fi.load(tmp_path / "other")


def test_damage_is_never_misread(data, tmp_path):
    path = tmp_path / "damaged.npz"
    data.save(path)
    whole = path.read_bytes()
    directory = zipfile.ZipFile(io.BytesIO(whole)).start_dir
    refused = 0
    for index in [*range(0, directory, 7), *range(directory, len(whole))]:
        path.write_bytes(whole[:index] + bytes([whole[index] ^ 0x24]) + whole[index + 1 :])
        try:
            loaded = fi.load(path)
        except ValueError:
            refused += 1
        else:
            assert loaded == data
    assert refused > directory // 14
    for length in range(0, len(whole), 97):
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match="not a readable"):
            fi.load(path)
