"""
Fill the gaps of a measurement
==============================

Without a mask, `featinp.inpaint` fills what is NaN, infinite or masked. Biharmonic filling
continues slopes and overshoots beside steps, so bounds keep it to what can be measured.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import featinp as fi

measured = np.ma.masked_invalid(data.stereo_motorcycle()[2])
limits = measured.min(), measured.max()
filled = fi.inpaint(measured, operator="biharmonic", bounds=limits)

_, panels = plt.subplots(1, 2, figsize=(10, 3.7), layout="constrained")
for panel, (title, field) in zip(
    panels, {"Measured": measured, "Filled": filled}.items(), strict=True
):
    panel.imshow(field)
    panel.set(title=title, xticks=[], yticks=[])
plt.show()
