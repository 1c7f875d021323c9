"""The mathematics, stated again with dense NumPy and SciPy, and without any of featinp's code."""

import functools
import itertools

import numpy as np
import scipy.linalg
import scipy.ndimage
import scipy.optimize
import scipy.sparse

KERNELS = {
    "value": np.array([[1.0]]),
    "dx": np.array([[0.0, -1.0, 1.0]]),
    "dy": np.array([[0.0], [-1.0], [1.0]]),
    "binomial3": np.outer([1, 2, 1], [1, 2, 1]) / 16,
    "binomial5": np.outer([1, 4, 6, 4, 1], [1, 4, 6, 4, 1]) / 256,
}
_TAPS3, _TAPS5 = np.array([1, 2, 1]) / 4, np.array([1, 4, 6, 4, 1]) / 16
VOLUME_KERNELS = {
    **{name: KERNELS[name][None] for name in ("value", "dx", "dy")},
    "dz": np.array([0.0, -1.0, 1.0]).reshape(3, 1, 1),
    "binomial3": np.einsum("i,j,k", *[_TAPS3] * 3),
    "binomial5": np.einsum("i,j,k", *[_TAPS5] * 3),
}


def windows(image, size):
    """The window around each pixel of the mirrored image: (H, W, *size). Sizes are odd."""
    padded = np.pad(image, [(n // 2, n // 2) for n in size], mode="symmetric")
    return np.lib.stride_tricks.sliding_window_view(padded, size)


def filter_matrix(kernel, shape):
    indices = windows(np.arange(np.prod(shape)).reshape(shape), kernel.shape)
    matrix = np.zeros((np.prod(shape),) * 2)
    for row, columns in zip(matrix, indices.reshape(-1, kernel.size), strict=True):
        np.add.at(row, columns, kernel.ravel())
    return matrix


def constraint_matrix(masks, kernels=KERNELS):
    return np.vstack([filter_matrix(kernels[n], m.shape)[m.ravel()] for n, m in masks.items()])


def unit_rows(matrix):
    norms = np.linalg.norm(matrix, axis=1, keepdims=True)
    return matrix / np.where(norms > 1e-12, norms, 1)


def laplacian(shape):
    return filter_matrix(np.array([[0.0, -1, 0], [-1, 4, -1], [0, -1, 0]]), shape)


def sparse_laplacian(shape):
    def one_dimensional(n):
        difference = scipy.sparse.eye(n - 1, n, k=1) - scipy.sparse.eye(n - 1, n)
        return difference.T @ difference

    return scipy.sparse.kronsum(one_dimensional(shape[1]), one_dimensional(shape[0]), format="csr")


def laplacian_power(shape, alpha, wrap=(), spacing=None):
    eigenvalues, vectors = np.linalg.eigh(graph_laplacian(shape, wrap=wrap, spacing=spacing))
    return vectors * np.where(eigenvalues > 1e-12, eigenvalues, 0) ** alpha @ vectors.T


def in_tension(laplacian, t):
    return t * laplacian + (1 - t) * laplacian @ laplacian


def decoder(operator, constraints):
    """B with u = B b, by a basis of the null space, which also copes with dependent rows."""
    free = scipy.linalg.null_space(constraints, rcond=1e-9)
    particular = np.linalg.pinv(constraints, rcond=1e-9)
    if free.shape[1] == 0:
        return particular
    reduced = np.linalg.pinv(free.T @ operator @ free, rcond=1e-13)
    return particular - free @ reduced @ free.T @ operator @ particular


def inpainting(operator, constraints, image):
    flat = image.reshape(len(operator), -1)
    return (decoder(operator, constraints) @ constraints @ flat).reshape(image.shape)


def tangential(jacobian, vector):
    """The part of `vector` in the null space of `jacobian`."""
    free = scipy.linalg.null_space(unit_rows(jacobian), rcond=1e-9)
    return free @ (free.T @ vector)


def eed_matrix(image, contrast=1.0, sigma=0.8, alpha=0.25, gamma=1.0, wrap=()):
    height, width = image.shape[:2]
    channels = image.reshape(height, width, -1)
    modes = ["wrap" if axis in wrap else "reflect" for axis in range(3)]
    smooth = scipy.ndimage.gaussian_filter(channels, (sigma, sigma, 0), mode=modes, truncate=4)
    smooth = smooth.reshape(height * width, -1)
    down, across = (
        np.pad(np.arange(size), 1, mode="wrap" if axis in wrap else "symmetric")
        for axis, size in enumerate((height, width))
    )
    index = down[:, None] * width + across
    gradient = np.array([[-1, 1, -1, 1], [-1, -1, 1, 1]]) / 2
    mixed = np.array([1, -1, -1, 1])
    matrix = np.zeros((height * width,) * 2)
    for y, x in np.ndindex(height + 1, width + 1):
        cell = index[y : y + 2, x : x + 2].ravel()
        slopes = gradient @ smooth[cell]
        eigenvalues, vectors = np.linalg.eigh(slopes @ slopes.T / slopes.shape[1])
        tensor = vectors * [1, 1 / np.sqrt(1 + eigenvalues[1] / contrast**2)] @ vectors.T
        extra = (1 - 2 * alpha) * (np.trace(tensor) - 2 * gamma * abs(tensor[0, 1])) / 4
        weight = (0.5 if y in (0, height) else 1) * (0.5 if x in (0, width) else 1)
        local = gradient.T @ tensor @ gradient + extra * np.outer(mixed, mixed)
        np.add.at(matrix, np.ix_(cell, cell), weight * local)
    return matrix


def eed_matrix_on(field, spacing, wrap=(), contrast=1.0, sigma=0.8, alpha=0.25, gamma=1.0):
    """For a field with two or three axes, and then one of channels."""
    shape, axes = field.shape[:-1], range(field.ndim - 1)
    steps = np.divide(spacing, min(spacing))
    unit = np.sort(steps)[1]
    modes = ["wrap" if axis in wrap else "reflect" for axis in range(field.ndim)]
    widths = [*(sigma * np.minimum(unit / steps, 1)), 0]
    smooth = scipy.ndimage.gaussian_filter(field, widths, mode=modes).reshape(-1, field.shape[-1])
    index = np.arange(len(smooth)).reshape(shape)
    for axis in axes:
        ends = [(1, 1) if other == axis else (0, 0) for other in axes]
        index = np.pad(index, ends, mode="wrap" if axis in wrap else "symmetric")

    def difference(*along):
        return functools.reduce(np.kron, [[-1, 1] if a in along else [0.5, 0.5] for a in axes])

    gradient = np.array([difference(axis) / steps[axis] for axis in axes])
    matrix = np.zeros((len(smooth),) * 2)
    for corner in np.ndindex(*np.add(shape, 1)):
        cell = index[tuple(slice(i, i + 2) for i in corner)].ravel()
        slopes = unit * gradient @ smooth[cell]
        eigenvalues, vectors = np.linalg.eigh(slopes @ slopes.T / slopes.shape[1])
        across = 1 / np.sqrt(1 + eigenvalues[-1] / contrast**2)
        tensor = vectors * [*[1] * (len(shape) - 1), across] @ vectors.T
        scaled = tensor / np.outer(steps, steps)
        weights = {
            (i, j): (scaled[i, i] + scaled[j, j]) / 4
            - alpha * (tensor[i, i] + tensor[j, j]) / (2 * max(steps[i], steps[j]) ** 2)
            - (1 - 2 * alpha) * gamma * abs(scaled[i, j]) / 2
            for i, j in itertools.combinations(axes, 2)
        }
        if len(shape) == 3:
            weights[0, 1, 2] = (1 - 2 * alpha) / 8 * sum(weights.values()) + alpha / steps.max()
        local = gradient.T @ tensor @ gradient
        for along, weight in weights.items():
            local += weight * np.outer(difference(*along), difference(*along))
        outside = sum(i in (0, size) for i, size in zip(corner, shape, strict=True))
        np.add.at(matrix, np.ix_(cell, cell), local / 2**outside)
    return matrix


def curvature(image):
    p = np.moveaxis(windows(image, (3, 3)), (2, 3), (0, 1))
    ux, uy = (p[1, 2] - p[1, 0]) / 2, (p[2, 1] - p[0, 1]) / 2
    uxx, uyy = p[1, 2] - 2 * p[1, 1] + p[1, 0], p[2, 1] - 2 * p[1, 1] + p[0, 1]
    uxy = (p[2, 2] - p[2, 0] - p[0, 2] + p[0, 0]) / 4
    return uy**2 * uxx - 2 * ux * uy * uxy + ux**2 * uyy


def jacobian(function, image):
    """By complex steps, which are exact to rounding for a polynomial."""
    steps = 1e-30j * np.eye(image.size).reshape(-1, *image.shape)
    return np.array([function(image + step).imag.ravel() / 1e-30 for step in steps]).T


def graph_laplacian(shape, *, spacing=None, valid=None, guide=None, contrast=1.0, wrap=()):
    """Of any dimension, without the links of pixels that are not `valid`."""
    index = np.arange(np.prod(shape)).reshape(shape)
    matrix = np.zeros((index.size, index.size))
    for axis, step in enumerate(spacing or [1] * len(shape)):
        first, second = (np.delete(index, end, axis).ravel() for end in (-1, 0))
        if axis in wrap:
            first, second = index.ravel(), np.roll(index, -1, axis).ravel()
        weights = np.full(len(first), 1 / step**2)
        if guide is not None:
            flat = np.reshape(guide, (index.size, -1)).astype(float)
            squares = ((flat[first] - flat[second]) ** 2).mean(axis=1)
            weights *= np.maximum(1 / (1 + squares / contrast**2), 1e-4)
        if valid is not None:
            weights *= valid.ravel()[first] & valid.ravel()[second]
        np.subtract.at(matrix, (first, second), weights)
        np.subtract.at(matrix, (second, first), weights)
    return matrix - np.diag(matrix.sum(axis=1))


def filled(matrix, image, missing):
    """One channel with its missing pixels at the least of the energy."""
    u, free = np.where(missing, 0, image).ravel().astype(float), missing.ravel()
    u[free] = np.linalg.solve(matrix[np.ix_(free, free)], -matrix[free] @ u)
    return u.reshape(missing.shape)


def least_energy(matrix, rows, lower, upper):
    """min ½ uᵀ·matrix·u with lower ≤ rows·u ≤ upper, by Lawson and Hanson's way through NNLS."""
    root = np.linalg.cholesky(matrix + 1e-10 * np.eye(len(matrix)))
    normals, limits = np.vstack([rows, -rows]), np.concatenate([lower, -upper])
    normals, limits = normals[np.isfinite(limits)], limits[np.isfinite(limits)] - 1e-7
    stacked = np.vstack([np.linalg.solve(root, normals.T), limits / 255])
    target = np.eye(len(stacked))[-1]
    residual = stacked @ scipy.optimize.nnls(stacked, target, maxiter=50_000)[0] - target
    return 255 * np.linalg.solve(root.T, -residual[:-1] / residual[-1])
