"""
Colour a grey image
===================

Colour is known at one pixel in 400. The grey image guides it to the others.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import color, data

import featinp as fi

original = color.rgb2yuv(data.astronaut())
grey, chroma = original[..., 0], original[..., 1:]
missing = np.ones(grey.shape, bool)
missing[10::20, 10::20] = False
spread = fi.inpaint(chroma, missing, operator=fi.Guided(grey.clip(0, 1)))

_, (left, right) = plt.subplots(1, 2, figsize=(10, 5.2), layout="constrained")
rows, columns = np.nonzero(~missing)
left.imshow(grey, cmap="gray")
left.scatter(columns, rows, 16, color.yuv2rgb(original)[rows, columns].clip(0, 1))
left.set(title="Grey, and the known colours", xticks=[], yticks=[])
right.imshow(color.yuv2rgb(np.dstack([grey, spread])).clip(0, 1))
right.set(title="Coloured", xticks=[], yticks=[])
plt.show()
