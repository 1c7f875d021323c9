"""
Keep 5% of a photograph
=======================

`featinp.optimize` chooses where to keep values, derivatives and local averages. Most points go to
the edges, since diffusion rebuilds smooth areas from very few.
"""

import matplotlib.pyplot as plt
from skimage import data

import featinp as fi

image = data.astronaut()[20:276, 100:356]
result = fi.optimize(image, density=0.05, effort="good")

_, (left, middle, right) = plt.subplots(1, 3, figsize=(10, 4.2), layout="constrained")
left.imshow(image)
left.set(title="Original", xticks=[], yticks=[])
fi.plot.masks(result, ax=middle)
right.imshow(result.image.clip(0, 255) / 255)
right.set(title=f"Rebuilt: {result.psnr:.1f} dB", xticks=[], yticks=[])
plt.show()
