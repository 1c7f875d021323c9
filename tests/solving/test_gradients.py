"""Differentiable inpainting, against the dense equation."""

import numpy as np
import pytest

import featinp as fi
import reference
from featinp import gradients
from samples import FIVE, colour_photo, random_masks

SHAPE = (11, 13)
RANDOM = np.random.default_rng(0)
IMAGES, COTANGENTS = RANDOM.normal(size=(2, 3, 2, *SHAPE))
NOISE = RANDOM.random((3, 1, *SHAPE))
GUIDE = colour_photo(13)[:11]
OPERATORS = {
    "harmonic": ("harmonic", reference.laplacian(SHAPE)),
    "biharmonic": ("biharmonic", reference.laplacian_power(SHAPE, 2)),
    "fractional": (fi.Polyharmonic(1.4), reference.laplacian_power(SHAPE, 1.4)),
    "guided": (fi.Guided(GUIDE, 8), reference.graph_laplacian(SHAPE, guide=GUIDE, contrast=8)),
}
CONFIDENCES = {
    "soft": NOISE,
    "binary": 1.0 * (NOISE < 0.1),
    "mixed": (3 * NOISE - 1.5).clip(0, 1),
    "steep": 1 / (1 + np.exp(80 * (NOISE - 0.2))),
    "faint": 1e-4 * NOISE,
    "full": 1 + 0 * NOISE,
}


def dense(matrix, image, confidence, cotangent):
    """The result and both gradients for one image."""
    c = confidence.reshape(-1, 1).astype(float)
    f, g = (array.reshape(len(image), -1).T.astype(float) for array in (image, cotangent))
    system = np.diagflat(c) + (1 - c) * matrix
    u, adjoint = np.linalg.solve(system, c * f), np.linalg.solve(system.T, g)
    for_confidence = (adjoint * (f - u + matrix @ u)).sum(axis=1, keepdims=True)
    return [array.T.reshape(-1, *image.shape[1:]) for array in (u, c * adjoint, for_confidence)]


def assert_near(found, exact, share):
    np.testing.assert_allclose(found, exact, rtol=0, atol=share * np.abs(exact).max())


@pytest.mark.parametrize(("dtype", "share"), [(np.float32, 1e-3), (np.float64, 1e-8)])
@pytest.mark.parametrize("confidence", CONFIDENCES)
@pytest.mark.parametrize("name", OPERATORS)
def test_result_and_gradients_match_the_dense_equation(name, confidence, dtype, share):
    operator, matrix = OPERATORS[name]
    f, c, g = (array.astype(dtype) for array in (IMAGES, CONFIDENCES[confidence], COTANGENTS))
    u = gradients.inpaint(f, c, operator=operator)
    found = [u, *gradients.inpaint_vjp(f, c, u, g, operator=operator)]
    exact = zip(*(dense(matrix, *each) for each in zip(f, c, g, strict=True)), strict=True)
    for ours, theirs in zip(found, exact, strict=True):
        assert ours.dtype == dtype
        assert_near(ours, theirs, share)
    np.testing.assert_array_equal(np.where(c == 1, u, 0), np.where(c == 1, f, 0))
    assert not np.where(c == 0, found[1], 0).any()


@pytest.mark.parametrize("factor", [1e-30, 1e30])
def test_the_scale_does_not_matter(factor):
    f, c, g = (array.astype(np.float32) for array in (IMAGES, CONFIDENCES["mixed"], COTANGENTS))
    u = gradients.inpaint(f, c)
    scaled = gradients.inpaint(factor * f, c)
    assert_near(scaled / factor, u, 1e-4)
    assert_near(
        gradients.inpaint_vjp(factor * f, c, scaled, g / factor)[1],
        gradients.inpaint_vjp(f, c, u, g)[1],
        1e-3,
    )


@pytest.mark.parametrize("shape", [(0, 1, 4, 4), (1, 1, 1, 1), (2, 1, 1, 9), (1, 5, 2, 2)])
def test_tiny_and_flat_images(shape):
    f, c = np.full(shape, 7.0), np.full((shape[0], 1, *shape[2:]), 0.3)
    u = gradients.inpaint(f, c)
    for_image, for_confidence = gradients.inpaint_vjp(f, c, u, f / 7)
    np.testing.assert_allclose(u, f)
    np.testing.assert_allclose(for_image, f / 7)
    np.testing.assert_allclose(for_confidence, 0 * c, atol=1e-10)


def test_one_confidence_serves_a_batch_and_threads_change_nothing():
    u = gradients.inpaint(IMAGES, NOISE[:1], threads=3)
    each = NOISE[[0, 0, 0]]
    np.testing.assert_array_equal(u, gradients.inpaint(IMAGES, each, threads=1))
    np.testing.assert_allclose(
        gradients.inpaint_vjp(IMAGES, NOISE[:1], u, COTANGENTS)[1],
        gradients.inpaint_vjp(IMAGES, each, u, COTANGENTS)[1].sum(axis=0, keepdims=True),
    )


@pytest.mark.parametrize(
    ("image", "confidence", "options", "message"),
    [
        (IMAGES[0], NOISE, {}, r"shape \(N, C, H, W\)"),
        (IMAGES, NOISE[:2], {}, r"confidence must have shape \(3, 1, 11, 13\)"),
        (IMAGES, NOISE + 0.5, {}, r"lie in \[0, 1\], got 1.4"),
        (IMAGES, NOISE - 0.5, {}, r"lie in \[0, 1\], got -0.4"),
        (IMAGES, NOISE * np.nan, {}, "confidence has NaN"),
        (IMAGES, NOISE * np.reshape([1, 1, 0], (3, 1, 1, 1)), {}, "image 2 of the batch.*zero"),
        (np.ma.masked_less(IMAGES, 0), NOISE, {}, "image has masked samples"),
        (IMAGES * np.inf, NOISE, {}, "image has NaN or infinity"),
        (IMAGES, NOISE, {"operator": "eed"}, "got 'eed'"),
        (IMAGES, NOISE, {"tolerance": 0}, "tolerance must be positive"),
    ],
)
def test_bad_input_is_named(image, confidence, options, message):
    with pytest.raises(ValueError, match=message):
        gradients.inpaint(image, confidence, **options)


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.parametrize(("names", "density"), [(FIVE, 0.05), (("value", "dx", "dy"), 0.5)])
def test_gradients_of_values_are_the_transposed_decoder(name, names, density):
    operator, matrix = OPERATORS[name]
    masks = random_masks(SHAPE, density, names)
    data = fi.sample(IMAGES[0], masks, operator=operator, channel_axis=0)
    rows = reference.constraint_matrix(masks)
    norms = np.linalg.norm(rows, axis=1)
    decoder = reference.decoder(matrix, reference.unit_rows(rows)) / np.where(norms, norms, 1)
    found = gradients.reconstruct_vjp(data, COTANGENTS)
    exact = np.swapaxes(COTANGENTS.reshape(3, 2, -1) @ decoder, 1, 2)
    assert_near(np.concatenate(list(found.values()), axis=1), exact, 1e-6)
    np.testing.assert_array_equal(
        gradients.reconstruct_vjp(data, COTANGENTS[1])["dx"], found["dx"][1]
    )
    images = gradients.reconstruct(data, found)
    assert_near(images.reshape(3, 2, -1), np.swapaxes(decoder @ exact, 1, 2), 1e-6)


def test_derivatives_alone_keep_their_mean():
    data = fi.sample(IMAGES[0, 0], random_masks(SHAPE, 0.2, ("dx", "dy")))
    step, g = RANDOM.normal(size=len(data.values["dx"])), COTANGENTS[0, 0] + 1
    moved, still = (gradients.reconstruct(data, {"dx": data.values["dx"] + s}) for s in (step, 0))
    assert np.vdot(g, moved - still) == pytest.approx(
        gradients.reconstruct_vjp(data, g)["dx"] @ step
    )


def test_data_that_are_not_linear_are_refused():
    image, mask = IMAGES[0, 0], NOISE[0, 0] < 0.2
    data = fi.sample(image, {"value": mask})
    for bad, message in [
        (data.replace(operator="eed"), "got 'eed'"),
        (data.replace(margins={"value": 1}), "without margins"),
        (fi.sample(image, {"value": mask, "curvature": ~mask}), "got 'curvature'"),
    ]:
        with pytest.raises(ValueError, match=message):
            gradients.reconstruct_vjp(bad, image)
