"""The files in tests/data decode as the specification says."""

from pathlib import Path

import numpy as np
import pytest

import featinp as fi
import fip_reference
from featinp._codec.container import Kind
from featinp._codec.decoder import read_contents

FILES = sorted((Path(__file__).parents[1] / "data").glob("version[234]-*.fip"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_files_from_version_2_on_decode_as_specified(path):
    blob = path.read_bytes()
    values, samples = fip_reference.read(blob)
    decoded, axis = fi.decode(blob), fi.read_metadata(blob)["channel_axis"]
    decoded = decoded[..., np.newaxis] if axis is None else np.moveaxis(decoded, axis, -1)
    assert (type(decoded), decoded.dtype) == (type(samples), samples.dtype)
    np.testing.assert_array_equal(np.ma.getmaskarray(decoded), np.ma.getmaskarray(samples))

    decoded, samples = np.asarray(decoded), np.asarray(samples)
    if {Kind.POINTS, Kind.GIVEN} & set(read_contents(blob)[0]):
        assert abs(decoded - values).max() < (0.1 if samples.dtype.kind == "f" else 0.6)
    elif samples.dtype.kind == "f":
        np.testing.assert_array_max_ulp(decoded, samples, 1)
    else:
        np.testing.assert_array_equal(decoded, samples)

    for_the_core = np.loadtxt(path.with_suffix(".txt"))
    np.testing.assert_allclose(for_the_core.ravel(), values.ravel(), rtol=0, atol=0.05)


def test_the_files_have_every_kind_of_tile():
    assert {kind for path in FILES for kind in read_contents(path.read_bytes())[0]} == set(Kind)
