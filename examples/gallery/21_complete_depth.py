"""
Complete a depth map
====================

Only 2% of the disparities are kept here. With `featinp.Guided` they spread along the edges of the
photograph, and stop where an object ends.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import featinp as fi

photo, _, truth = data.stereo_motorcycle()
sparse = np.where(np.random.default_rng(0).random(truth.shape) < 0.02, truth, np.nan)
operators = {"harmonic": "harmonic", "guided": fi.Guided(photo)}

_, panels = plt.subplots(1, 3, figsize=(10, 2.7), layout="constrained")
panels[0].imshow(photo)
panels[0].set(title="Guide", xticks=[], yticks=[])
for panel, (name, operator) in zip(panels[1:], operators.items(), strict=True):
    depth = fi.inpaint(sparse, operator=operator)
    error = np.ma.masked_invalid(abs(depth - truth)).mean()
    panel.imshow(depth)
    panel.set(title=f"{name}: mean error {error:.2f}", xticks=[], yticks=[])
plt.show()
