"""
Fill a scan along its edges
===========================

Nine voxels in ten are missing. In a volume an edge is a surface, and EED diffuses within it.
"""

import matplotlib.pyplot as plt
import numpy as np

import featinp as fi

z, y, x = np.ogrid[-1:1:48j, -1:1:64j, -1:1:64j]
radius = np.sqrt(x**2 + (y + 0.3 * x) ** 2 + z**2) + 0.05 * np.sin(7 * x) * np.cos(5 * y + 3 * z)
scan = np.select([radius < 0.35, radius < 0.65, radius < 0.9], [220.0, 70, 160], 10)
sparse = np.where(np.random.default_rng(0).random(scan.shape) < 0.1, scan, np.nan)

pictures = {"Original": scan, "What is known": sparse}
for operator in ("harmonic", "eed"):
    filled = fi.inpaint(sparse, volume=True, operator=operator)
    pictures[f"{operator}: MSE {np.mean((filled - scan) ** 2):.0f}"] = filled

_, panels = plt.subplots(1, 4, figsize=(11, 3.1), layout="constrained")
for panel, (title, volume) in zip(panels, pictures.items(), strict=True):
    panel.imshow(volume[24], cmap="gray", vmin=0, vmax=255)
    panel.set(title=title, xticks=[], yticks=[])
plt.show()
