"""`make test-torch` runs these."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
import torch

import featinp as fi
import featinp.torch
from samples import FIVE, colour_photo, random_masks

ROOT = Path(__file__).parents[2]


def noise(*shape, seed=0):
    return torch.from_numpy(np.random.default_rng(seed).random(shape))


@pytest.mark.parametrize("operator", ["harmonic", "biharmonic"])
@pytest.mark.parametrize("masks", [1, 2])
def test_inpaint_passes_gradcheck(operator, masks):
    inputs = noise(2, 2, 5, 6), 0.01 + 0.98 * noise(masks, 1, 5, 6, seed=1) ** 3
    assert torch.autograd.gradcheck(
        lambda *pair: featinp.torch.inpaint(*pair, operator=operator),
        [tensor.requires_grad_() for tensor in inputs],
    )


@pytest.mark.parametrize("batch", [(), (2,)])
def test_reconstruct_passes_gradcheck(batch):
    data = fi.sample(colour_photo(8), random_masks((8, 8), 0.06, FIVE))
    names = ["dy", "value"]
    assert torch.autograd.gradcheck(
        lambda *values: featinp.torch.reconstruct(data, dict(zip(names, values, strict=True))),
        [noise(*batch, *data.values[name].shape).requires_grad_() for name in names],
    )


def test_descent_finds_the_best_values():
    image = colour_photo(24)
    data = fi.densify(image, 0.1).data
    values = torch.nn.ParameterDict({n: torch.tensor(v) for n, v in data.values.items()})
    optimizer = torch.optim.LBFGS(values.parameters(), max_iter=100, line_search_fn="strong_wolfe")

    def loss():
        optimizer.zero_grad()
        error = (featinp.torch.reconstruct(data, values) - torch.tensor(image)).square().mean()
        error.backward()
        return error.detach()

    optimizer.step(loss)
    assert loss().item() == pytest.approx(fi.optimize_values(image, data).mse, rel=1e-3)


@pytest.mark.parametrize("dtype", [torch.bfloat16, torch.float32, torch.float64])
def test_types_and_layouts(dtype):
    image = noise(2, 3, 9, 8).to(dtype).contiguous(memory_format=torch.channels_last)
    mask = noise(2, 1, 9, 8) < 0.2
    result = featinp.torch.inpaint(image.requires_grad_(), mask)
    result.sum().backward()
    assert result.dtype == torch.promote_types(dtype, torch.float32)
    assert image.grad.dtype == dtype
    np.testing.assert_allclose(image.grad.double().sum((2, 3)), 9 * 8, rtol=1e-2)


def test_backward_keeps_only_the_inputs_and_the_result():
    kept = []
    with torch.autograd.graph.saved_tensors_hooks(
        lambda t: kept.append(t.numel()) or t, lambda t: t
    ):
        featinp.torch.inpaint(noise(1, 3, 8, 8), noise(1, 1, 8, 8).requires_grad_())
    assert sorted(kept) == [64, 192, 192]


@pytest.mark.parametrize("power", [1, 2])
def test_second_derivatives_are_refused(power):
    logits = noise(1, 1, 4, 4).requires_grad_()
    loss = featinp.torch.inpaint(noise(1, 1, 4, 4, seed=1), logits.sigmoid()).pow(power).sum()
    (first,) = torch.autograd.grad(loss, logits, create_graph=True)
    with pytest.raises(RuntimeError, match="no second derivatives"):
        torch.autograd.grad(first.square().sum(), logits)


def test_an_overflow_reaches_the_inputs():
    confidence = noise(1, 1, 4, 4).requires_grad_()
    (torch.inf * featinp.torch.inpaint(noise(1, 1, 4, 4, seed=1), confidence)).sum().backward()
    assert confidence.grad.isnan().all()


def test_arrays_are_refused():
    with pytest.raises(TypeError, match="image must be a tensor"):
        featinp.torch.inpaint(np.zeros((1, 1, 4, 4)), noise(1, 1, 4, 4))


def test_the_example_learns_a_good_mask(capsys):
    runpy.run_path(str(ROOT / "examples" / "learn_a_mask.py"))["main"](size=64)
    learned, densified, _ = (line.split()[-4:] for line in capsys.readouterr().out.splitlines()[1:])
    assert learned[0] == densified[0]
    assert float(learned[2]) < 1.5 * float(densified[2])


def test_the_manuals_examples_run():
    names = {}
    page = (ROOT / "docs" / "gradients.md").read_text("utf-8")
    for code in re.findall(r"^```py\n(.*?)^```", page, re.M | re.S):
        exec(code, names)
    assert names["logits"].grad.abs().max() > 0
