"""
Choose an operator
==================

With only 2% of the pixel values, the operator shows. Harmonic diffusion leaves a spike at each
point, biharmonic is smooth, and edge-enhancing diffusion (EED) continues edges.
"""

import matplotlib.pyplot as plt
from skimage import data

import featinp as fi

image = data.camera()[60:260, 150:350]

_, panels = plt.subplots(1, 3, figsize=(10, 3.7), layout="constrained")
for panel, operator in zip(panels, ["harmonic", "biharmonic", "eed"], strict=True):
    result = fi.optimize(image, density=0.02, features="value", operator=operator)
    panel.imshow(result.image, cmap="gray", vmin=0, vmax=255)
    panel.set(title=f"{operator}: {result.psnr:.1f} dB", xticks=[], yticks=[])
plt.show()
