"""
Store a measured field
======================

With `max_error`, no sample of this disparity map is off by more than a tenth of a pixel, and its
gaps come back exactly.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import featinp as fi

disparity = data.stereo_motorcycle()[2]
blob = fi.encode(disparity, max_error=0.1)
decoded = np.ma.masked_invalid(fi.decode(blob))

pictures = {
    f"{len(blob)} bytes, a ratio of {disparity.nbytes / len(blob):.0f}": decoded,
    "Error": decoded - np.ma.masked_invalid(disparity),
}
figure, panels = plt.subplots(1, 2, figsize=(10, 3.2), layout="constrained")
for panel, (title, picture) in zip(panels, pictures.items(), strict=True):
    figure.colorbar(panel.imshow(picture), shrink=0.8)
    panel.set(title=title, xticks=[], yticks=[])
plt.show()
