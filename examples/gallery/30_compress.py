"""
Make a small file
=================

`featinp.encode` meets a size, a ratio or a PSNR. Where JPEG breaks into blocks, featinp keeps the
outlines and loses texture.
"""

import io

import matplotlib.pyplot as plt
from PIL import Image
from skimage import data

import featinp as fi

image = data.camera()[40:296, 130:386]
jpeg = io.BytesIO()
Image.fromarray(image).save(jpeg, "JPEG", quality=6, optimize=True)
blob = fi.encode(image, size=jpeg.tell())

pictures = {
    "Original": image,
    f"JPEG, {jpeg.tell()} bytes": Image.open(jpeg),
    f"featinp, {len(blob)} bytes": fi.decode(blob),
}
_, panels = plt.subplots(1, 3, figsize=(10, 3.7), layout="constrained")
for panel, (title, picture) in zip(panels, pictures.items(), strict=True):
    panel.imshow(picture, cmap="gray", vmin=0, vmax=255)
    panel.set(title=title, xticks=[], yticks=[])
plt.show()
