"""
See where a point would help
============================

`featinp.estimate_echoes` predicts, for every pixel at once, how far the error would fall if a point
were added there. A derivative helps across the edges that it can see.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import featinp as fi

image = data.camera()[60:260, 150:350]
sparse = fi.optimize(image, density=0.02).data
gains = fi.estimate_echoes(image, sparse).gains

_, panels = plt.subplots(1, 3, figsize=(10, 3.7), layout="constrained")
for panel, feature in zip(panels, ["value", "dx", "dy"], strict=True):
    panel.imshow(np.sqrt(gains[feature]), cmap="magma")
    panel.set(title=f"Gain of one more {feature!r}", xticks=[], yticks=[])
plt.show()
