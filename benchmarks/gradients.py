"""A forward and a backward pass at 256×256, beside plain conjugate gradients in PyTorch.

python benchmarks/gradients.py
"""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
import torch
from torch import Tensor

import featinp as fi
import featinp.torch
from common import astronaut, centre, hardware, median_seconds, table

Layer = Callable[[Tensor, Tensor], Tensor]


def laplacian(u: Tensor) -> Tensor:
    p = torch.nn.functional.pad(u, (1, 1, 1, 1), mode="replicate")
    return 4 * u - p[..., :-2, 1:-1] - p[..., 2:, 1:-1] - p[..., 1:-1, :-2] - p[..., 1:-1, 2:]


def plain_cg(c: Tensor, source: Tensor) -> Iterator[Tensor]:
    """The iterates for (C (I − C) + (I − C) L (I − C)) x = source, which is symmetric and bounded
    for confidences up to 1. The inpainting is u = c f + (1 − c) x."""
    free = 1 - c
    diagonal = c * free
    x, r, p = torch.zeros_like(source), source, source
    rho = r.square().sum()
    while True:
        q = diagonal * p + free * laplacian(free * p)
        alpha = rho / (p * q).sum()
        x, r = x + alpha * p, r - alpha * q
        rho, before = r.square().sum(), rho
        p = r + rho / before * p
        yield x


def inpaintings(f: Tensor, c: Tensor) -> Iterator[Tensor]:
    known = c * f
    return (known + (1 - c) * x for x in plain_cg(c, (1 - c) * (known - laplacian(known))))


def nth(iterates: Iterator[Tensor], count: int) -> Tensor:
    return next(itertools.islice(iterates, count - 1, None))


def unrolled(f: Tensor, c: Tensor, count: int) -> Tensor:
    known = c * f
    return known + (1 - c) * nth(plain_cg(c, (1 - c) * (known - laplacian(known))), count)


def with_adjoint(f: Tensor, c: Tensor, count: int) -> Tensor:
    """The gradient of `step`'s loss from a second run of CG, without autograd."""
    u = unrolled(f, c, count)
    g = 2 * (u - f)
    y = (1 - c) * nth(plain_cg(c, (1 - c) * g), count)
    return (y + g - laplacian(y)) * (f - u + laplacian(u))


def step(layer: Layer, f: Tensor, c: Tensor) -> Tensor:
    c = c.clone().requires_grad_()
    return torch.autograd.grad((layer(f, c) - f).square().sum(), c)[0]


def row(name: str, f: Tensor, c: Tensor) -> list[str]:
    exact = featinp.torch.inpaint(f.double(), c.double())
    error = max((featinp.torch.inpaint(f, c) - exact).abs().max().item(), 1e-5)
    count = next(
        n for n, u in enumerate(inpaintings(f, c), 1) if not (u - exact).abs().max() > error
    )
    ours = median_seconds(lambda: step(featinp.torch.inpaint, f, c))
    theirs = (
        median_seconds(lambda: step(lambda f, c: unrolled(f, c, count), f, c)),
        median_seconds(lambda: with_adjoint(f, c, count)),
    )
    ratios = (f"{1e3 * seconds:.0f} ms ({seconds / ours:.0f}×)" for seconds in theirs)
    return [name, f"{1e3 * ours:.1f} ms", f"{error:.0e}", str(count), *ratios]


def main() -> None:
    image = centre(astronaut())
    noise = np.random.default_rng(0).random(image.shape)
    masks = {
        "5% at random": noise < 0.05,
        "5% by `densify`": fi.densify(image, 0.05, features="value").data.masks["value"],
        "soft, mean 5%": noise**19,
    }
    f, *confidences = (torch.tensor(a).float()[None, None] for a in (image / 255, *masks.values()))
    header = ["Confidence", "featinp", "error", "CG iterations", "unrolled", "CG with an adjoint"]
    rows = (row(name, f, c) for name, c in zip(masks, confidences, strict=True))
    table(f"{hardware()}, PyTorch {torch.__version__}", header, rows)


if __name__ == "__main__":
    main()
