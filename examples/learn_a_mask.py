"""Chooses 5% of the pixels by gradient descent, and sets that beside `densify` and `exchange`.

It needs the extras ``torch`` and ``demo``.
"""

import time

import numpy as np
import skimage.data
import torch
from numpy.typing import NDArray

import featinp as fi
import featinp.torch


def learned_mask(image: NDArray[np.uint8], count: int, steps: int = 300) -> NDArray[np.bool_]:
    """Descends on the error plus the total confidence, and drops the least trusted pixels."""
    target = torch.tensor(image / 255, dtype=torch.float32)[None, None]
    noise = torch.rand(target.shape, generator=torch.Generator().manual_seed(0))
    confidence = (0.5 * noise).requires_grad_()
    optimizer = torch.optim.Adam([confidence], lr=0.05)
    kept = torch.ones_like(target, dtype=torch.bool)
    for left in np.geomspace(image.size, count, steps).round():
        optimizer.zero_grad()
        error = (featinp.torch.inpaint(target, confidence) - target).square().mean()
        (error.log() + 0.5 * confidence.sum() / count).backward()
        optimizer.step()
        with torch.no_grad():
            best = confidence.clamp_(1e-6, 1).mul_(kept).flatten().topk(int(left)).indices
            kept = torch.zeros_like(kept).put_(best, torch.ones_like(best, dtype=torch.bool))
            confidence *= kept
    return kept[0, 0].numpy()


def main(size: int = 256) -> None:
    image = skimage.data.camera()[128 : 128 + size, 128 : 128 + size]
    count = image.size // 20
    methods = {
        "gradient descent": lambda: learned_mask(image, count),
        "densify": lambda: fi.densify(image, count=count, features="value").data.masks["value"],
        "exchange": lambda: fi.optimize(
            image, count=count, features="value", effort="best"
        ).data.masks["value"],
    }
    print(f"{'':16} {'points':>7} {'MSE':>7} {'with best values':>17} {'seconds':>8}")
    for name, choose in methods.items():
        began = time.perf_counter()
        data = fi.sample(image, {"value": choose()})
        seconds = time.perf_counter() - began
        plain = np.mean((fi.reconstruct(data) - image) ** 2)
        tuned = fi.optimize_values(image, data).mse
        print(f"{name:16} {len(data):7} {plain:7.1f} {tuned:17.1f} {seconds:8.2f}")


if __name__ == "__main__":
    main()
