"""
Remove scratches
================

`featinp.inpaint` fills the pixels that a mask marks, and leaves the others exactly as they are.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import featinp as fi

image = data.chelsea()[20:260, 100:400]
y, x = np.indices(image.shape[:2])
missing = (x + 25 * np.sin(y / 30)) % 45 < 5
damaged = np.where(missing[..., np.newaxis], 255, image)
repaired = fi.inpaint(damaged, missing, operator="eed")

_, panels = plt.subplots(1, 2, figsize=(10, 4.3), layout="constrained")
for panel, picture, title in zip(panels, [damaged, repaired], ["Damaged", "Filled"], strict=True):
    panel.imshow(picture.clip(0, 255) / 255)
    panel.set(title=title, xticks=[], yticks=[])
plt.show()
