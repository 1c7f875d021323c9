"""Pickles of the public classes, as the first release wrote them, load whole."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import featinp as fi
from commands import ended, python

STORED = Path(__file__).parents[1] / "data" / "release1.pickle"
Y, X = np.mgrid[:6, :7]
IMAGE = np.dstack([Y * X, Y + X]).astype(np.uint8)
OWN = fi.Stencil([[1, 2, 1]], "own", origin=(0, 0))


@pytest.fixture(params=["as stored", "pickled again"])
def stored(request):
    objects = pickle.loads(STORED.read_bytes())
    return objects if request.param == "as stored" else pickle.loads(pickle.dumps(objects))


def test_data_features_and_operators(stored):
    masks = {"value": (Y + X) % 4 == 0, "curvature": (Y == 2) & (X == 3), OWN: Y * X == 4}
    expected = fi.sample(IMAGE, masks, operator="biharmonic").replace(icc_profile=b"profile")
    assert stored["data"] == expected
    assert (stored["stencil"], stored["curvature"]) == (OWN, fi.Curvature())
    assert stored["operators"] == [fi.Harmonic(), fi.Polyharmonic(1.5), fi.EED(2, 0.5, 0.1, 0.3)]
    assert stored["protocols"][0] is fi.LinearOperator


def test_results_and_reports(stored):
    result = stored["result"]
    np.testing.assert_allclose(fi.reconstruct(result.data), result.image, atol=0.5)
    assert result.mse == pytest.approx(np.mean((result.image - IMAGE) ** 2))
    assert (result.steps[0], result.report) == (stored["step"], stored["report"])
    assert isinstance(stored["step"], fi.Step)
    assert isinstance(stored["solution"], fi.Solution)
    assert stored["solution"].report.converged
    assert isinstance(stored["warning"], fi.ConvergenceWarning)


def test_what_selection_shows(stored):
    assert stored["candidates"].sum_per_cell(np.ones(X.shape)).sum() == X.size
    assert isinstance(stored["echoes"], fi.Echoes)
    assert list(stored["echoes"].gains) == ["value", "own"]


def test_they_load_in_a_process_that_has_imported_nothing():
    script = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))))"
    with python("-c", script, STORED) as process:
        assert ended(process) == (0, "12\n", "")


def test_new_pickles_name_no_room():
    again = pickle.dumps(pickle.loads(STORED.read_bytes()))
    assert [room for room in (b"_runtime", b"_solving", b"_selection") if room in again] == []
