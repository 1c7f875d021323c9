"""
Fill a volume
=============

Of a simulated field 2% of the voxels are kept. A slice has few of them, but its neighbours help.
"""

import matplotlib.pyplot as plt
import numpy as np

import featinp as fi

z, y, x = np.indices((40, 96, 96))
field = np.sin(x / 5 + np.cos(y / 7 + z / 9) * 2)
sparse = np.where(np.random.default_rng(0).random(field.shape) < 0.02, field, np.nan)
pictures = {
    "The samples in one slice": sparse[20],
    "Filled from that slice": fi.inpaint(sparse[20], operator="biharmonic"),
    "Filled as a volume": fi.inpaint(sparse, operator="biharmonic", volume=True)[20],
}

_, panels = plt.subplots(1, 3, figsize=(10, 3.7), layout="constrained")
for panel, (title, picture) in zip(panels, pictures.items(), strict=True):
    panel.imshow(picture, vmin=-1, vmax=1)
    panel.set(title=title, xticks=[], yticks=[])
plt.show()
