"""Masks whose rows overlap so much that the Gram matrix gets an incomplete factor."""

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg

import featinp as fi
import reference
from samples import FIVE, random_masks, smooth_image


def sparse_rows(masks):
    blocks = []
    for name, mask in masks.items():
        kernel = reference.KERNELS[name]
        indices = np.arange(mask.size).reshape(mask.shape)
        columns = reference.windows(indices, kernel.shape)[mask].reshape(-1, kernel.size)
        rows = np.indices(columns.shape)[0]
        entries = np.broadcast_to(kernel.ravel(), columns.shape).ravel()
        shape = len(columns), mask.size
        blocks.append(scipy.sparse.csr_array((entries, (rows.ravel(), columns.ravel())), shape))
    return scipy.sparse.vstack(blocks)


def least_squares_solution(masks, values):
    """The saddle-point system, in which a tiny slack meets rows that depend on each other."""
    rows = sparse_rows(masks)
    weights = 1 / np.maximum(scipy.sparse.linalg.norm(rows, axis=1), 1e-9)
    rows = scipy.sparse.diags_array(weights) @ rows
    shape = next(iter(masks.values())).shape
    slack = -1e-11 * scipy.sparse.eye(rows.shape[0])
    system = scipy.sparse.bmat([[reference.sparse_laplacian(shape), rows.T], [rows, slack]], "csc")
    wanted = weights * np.concatenate(list(values.values()))
    # The part that no image can produce would only inflate the multipliers.
    wanted = rows @ scipy.sparse.linalg.lsqr(rows, wanted, atol=1e-14, btol=1e-14, iter_lim=9999)[0]
    right = np.concatenate([np.zeros(rows.shape[1]), wanted])
    return scipy.sparse.linalg.splu(system).solve(right)[: rows.shape[1]].reshape(shape)


@pytest.mark.parametrize(("names", "density"), [(FIVE, 0.09), (("binomial5",), 0.2)])
def test_the_tolerance_holds(names, density):
    image = smooth_image((250, 40))  # Tall enough for two strips.
    masks = random_masks(image.shape, density, names)
    data = fi.sample(image, masks)
    expected = least_squares_solution(masks, data.values)
    for tolerance, error in (None, 0.01), (1e-8, 1e-4):
        found, report = fi.solve(data, tolerance=tolerance)
        assert report.converged
        assert report.iterations < (20 if tolerance is None else 60)
        np.testing.assert_allclose(found, expected, atol=error)


def test_wide_rows_that_contradict_each_other_are_met_by_least_squares():
    image = smooth_image((60, 60))
    masks = random_masks(image.shape, 0.2, ("binomial5",))
    twin = fi.Stencil(reference.KERNELS["binomial5"], "twin")
    some = masks["binomial5"] & (np.random.default_rng(1).random(image.shape) < 0.03)
    data = fi.sample(image, {**masks, twin: some})
    apart = data.replace(values={"twin": data.values["twin"] + 2})
    between = data.values["binomial5"] + some[masks["binomial5"]]
    expected = least_squares_solution(masks, {"binomial5": between})
    np.testing.assert_allclose(fi.reconstruct(apart), expected, atol=0.01)
