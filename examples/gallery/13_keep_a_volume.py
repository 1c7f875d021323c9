"""
Keep 2% of a volume
===================

With ``volume=True`` the points are chosen in three dimensions, so each serves the slices around it
too. The same number of points, spent slice by slice, keeps far less. The plots show three
orthogonal slices, to scale.
"""

import matplotlib.pyplot as plt
import numpy as np

import featinp as fi

spacing = (1.5, 1, 1)
z, y, x = np.ogrid[-1:1:48j, -1:1:72j, -1:1:72j]
ball = np.sqrt(x**2 + y**2 + z**2)
ring = np.hypot(np.hypot(x, y + 0.3 * z) - 0.5, z)
phantom = 0.4 / (1 + np.exp(40 * (ball - 0.9))) + 0.6 / (1 + np.exp(40 * (ring - 0.2)))

result = fi.optimize(phantom, density=0.02, volume=True, spacing=spacing)
apart = np.mean([fi.optimize(each, density=0.02, data_range=1).mse for each in phantom])
print(f"as a volume: {result.psnr:.1f} dB; slice by slice: {-10 * np.log10(apart):.1f} dB")

_, (left, middle, right) = plt.subplots(1, 3, figsize=(11, 4.6), layout="constrained")
left.imshow(result.image[24], cmap="gray", vmin=0, vmax=1)
left.set(title=f"Rebuilt, z = 24: {result.psnr:.1f} dB", xticks=[], yticks=[])
fi.plot.masks(result, ax=middle)
fi.plot.error_map(phantom, result, ax=right)
plt.show()
