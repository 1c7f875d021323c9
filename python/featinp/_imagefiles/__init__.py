"""Reading and writing image files.

Each format has a module that ends in a `Format` record, listed in `_registry`. Pillow,
imagecodecs and tifffile are imported where they are used, to keep ``import featinp`` quick.
"""

from ._pillow import pil_to_array
from ._read import read_image, read_image_and_profile
from ._registry import IMAGE_SUFFIXES
from ._write import check_image_output, write_image

__all__ = [
    "IMAGE_SUFFIXES",
    "check_image_output",
    "pil_to_array",
    "read_image",
    "read_image_and_profile",
    "write_image",
]
